"""The appendix's two learners. Each gives its greedy policy, and its reward at every step."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from stable_baselines3 import DDPG
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.noise import NormalActionNoise

from scenarios.studies.learning.baselines import Policy
from scenarios.studies.learning.config import TrainingConfig
from scenarios.studies.learning.plant_env import PlantEnv

OnShare = Callable[[float], None]
_WIDTH, _LEARNING_RATE, _NOISE = 64, 1e-3, 0.3
_FIRST_EPSILON, _LAST_EPSILON = 0.5, 0.02
_TOLD_EVERY = 500  # steps


@contextmanager
def _one_thread() -> Iterator[None]:
    """The nets are small, and a result must not depend on the number of cores."""
    usual = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(usual)


@_one_thread()
def ddpg(
    env: PlantEnv, config: TrainingConfig, seed: int, on_share: OnShare
) -> tuple[Policy, np.ndarray]:
    """It yaws each turbine by itself."""
    steps, rewards, none = config.ddpg_steps, [], np.zeros(env.action_space.shape or ())
    model = DDPG(
        "MlpPolicy",
        env,
        _LEARNING_RATE,
        buffer_size=min(steps, 10**6),
        learning_starts=steps // 25,
        batch_size=128,
        gamma=config.discount,
        action_noise=NormalActionNoise(none, none + _NOISE),
        policy_kwargs={"net_arch": [_WIDTH, _WIDTH]},
        seed=seed,
        device="cpu",
    )
    model.set_logger(Logger(None, []))  # its own would leave a folder behind

    def note(names: dict[str, Any], _: Any) -> bool:
        rewards.append(float(names["rewards"][0]))
        if len(rewards) % _TOLD_EVERY == 0:
            on_share(len(rewards) / steps)
        return True

    model.learn(steps, note)
    return lambda seen: model.predict(seen, deterministic=True)[0], np.array(rewards)


@_one_thread()
def deep_sarsa(
    envs: Sequence[Any], actions: np.ndarray, config: TrainingConfig, seed: int, on_share: OnShare
) -> tuple[Policy, np.ndarray]:
    """Semi-gradient SARSA over the rows of `actions`, on-policy and epsilon-greedy.

    With no replay memory, each update takes one step from each of `envs`. Their episodes end only
    by the clock, so the last step looks ahead like any other.
    """
    torch.manual_seed(seed)
    random, inputs = np.random.default_rng(seed), envs[0].observation_space.shape[0]
    value = torch.nn.Sequential(
        *(torch.nn.Linear(inputs, _WIDTH), torch.nn.ReLU()),
        *(torch.nn.Linear(_WIDTH, _WIDTH), torch.nn.ReLU()),
        torch.nn.Linear(_WIDTH, len(actions)),
    )
    optimiser, each = torch.optim.Adam(value.parameters(), _LEARNING_RATE), np.arange(len(envs))

    def values(seen: np.ndarray) -> np.ndarray:
        with torch.no_grad():
            return value(torch.from_numpy(seen)).numpy()

    def choose(worth: np.ndarray, epsilon: float) -> np.ndarray:
        by_chance = random.integers(len(actions), size=len(worth))
        return np.where(random.random(len(worth)) < epsilon, by_chance, worth.argmax(axis=1))

    seen = np.array([env.reset(seed=int(random.integers(2**31)))[0] for env in envs])
    chosen = choose(values(seen), _FIRST_EPSILON)
    rewards = np.zeros((max(config.sarsa_steps // len(envs), 1), len(envs)), np.float32)
    for n, epsilon in enumerate(np.geomspace(_FIRST_EPSILON, _LAST_EPSILON, len(rewards))):
        steps = [env.step(actions[k]) for env, k in zip(envs, chosen, strict=True)]
        after, rewards[n], _, is_over = (np.array([one[i] for one in steps]) for i in range(4))
        following = choose(worth := values(after), epsilon)
        target = torch.from_numpy(rewards[n] + config.discount * worth[each, following])
        loss = torch.nn.functional.mse_loss(value(torch.from_numpy(seen))[each, chosen], target)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        for i in np.flatnonzero(is_over).tolist():
            after[i] = envs[i].reset()[0]
            following[i] = choose(values(after[i : i + 1]), epsilon)[0]
        seen, chosen = after, following
        if n % _TOLD_EVERY == 0:
            on_share(n / len(rewards))
    return lambda seen: actions[values(seen).argmax()], rewards.ravel()
