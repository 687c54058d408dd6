"""The two reinforcement learners of Sinner et al. (2023), appendix A.2.

Each returns its greedy policy, and the reward of every training step. Each reports the share of its
training that is done to `on_share`.
"""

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
_PROGRESS_EVERY = 500  # steps


@contextmanager
def _one_thread() -> Iterator[None]:
    """Run PyTorch on one thread: the nets are small, and results must not depend on the cores."""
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
    """Train a deep deterministic policy gradient (DDPG) agent that yaws each turbine separately."""
    steps, rewards, zeros = config.ddpg_steps, [], np.zeros(env.action_space.shape or ())
    model = DDPG(
        "MlpPolicy",
        env,
        _LEARNING_RATE,
        buffer_size=min(steps, 10**6),
        learning_starts=steps // 25,
        batch_size=128,
        gamma=config.discount,
        action_noise=NormalActionNoise(zeros, zeros + _NOISE),
        policy_kwargs={"net_arch": [_WIDTH, _WIDTH]},
        seed=seed,
        device="cpu",
    )
    model.set_logger(Logger(None, []))  # the default logger would leave a folder behind

    def record_reward(names: dict[str, Any], _: Any) -> bool:
        rewards.append(float(names["rewards"][0]))
        if len(rewards) % _PROGRESS_EVERY == 0:
            on_share(len(rewards) / steps)
        return True

    model.learn(steps, record_reward)
    return lambda observation: model.predict(observation, deterministic=True)[0], np.array(rewards)


@_one_thread()
def deep_sarsa(
    envs: Sequence[Any], actions: np.ndarray, config: TrainingConfig, seed: int, on_share: OnShare
) -> tuple[Policy, np.ndarray]:
    """Train semi-gradient SARSA, on-policy and epsilon-greedy, to choose a row of `actions`.

    There is no replay memory: each update takes one step from each of `envs`. Episodes end only by
    their time limit, so the last step bootstraps like any other.
    """
    torch.manual_seed(seed)
    random, inputs = np.random.default_rng(seed), envs[0].observation_space.shape[0]
    q_network = torch.nn.Sequential(
        *(torch.nn.Linear(inputs, _WIDTH), torch.nn.ReLU()),
        *(torch.nn.Linear(_WIDTH, _WIDTH), torch.nn.ReLU()),
        torch.nn.Linear(_WIDTH, len(actions)),
    )
    optimiser, each = torch.optim.Adam(q_network.parameters(), _LEARNING_RATE), np.arange(len(envs))

    def values(observed: np.ndarray) -> np.ndarray:
        with torch.no_grad():
            return q_network(torch.from_numpy(observed)).numpy()

    def choose(q_values: np.ndarray, epsilon: float) -> np.ndarray:
        by_chance = random.integers(len(actions), size=len(q_values))
        return np.where(random.random(len(q_values)) < epsilon, by_chance, q_values.argmax(axis=1))

    observed = np.array([env.reset(seed=int(random.integers(2**31)))[0] for env in envs])
    chosen = choose(values(observed), _FIRST_EPSILON)
    rewards = np.zeros((max(config.sarsa_steps // len(envs), 1), len(envs)), np.float32)
    for n, epsilon in enumerate(np.geomspace(_FIRST_EPSILON, _LAST_EPSILON, len(rewards))):
        steps = [env.step(actions[k]) for env, k in zip(envs, chosen, strict=True)]
        after, rewards[n], _, is_over = (np.array([one[i] for one in steps]) for i in range(4))
        next_chosen = choose(q_values := values(after), epsilon)
        target = torch.from_numpy(rewards[n] + config.discount * q_values[each, next_chosen])
        loss = torch.nn.functional.mse_loss(
            q_network(torch.from_numpy(observed))[each, chosen], target
        )
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        for i in np.flatnonzero(is_over).tolist():
            after[i] = envs[i].reset()[0]
            next_chosen[i] = choose(values(after[i : i + 1]), epsilon)[0]
        observed, chosen = after, next_chosen
        if n % _PROGRESS_EVERY == 0:
            on_share(n / len(rewards))
    return lambda observed: actions[values(observed).argmax()], rewards.ravel()
