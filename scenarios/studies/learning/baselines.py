"""The conventional controllers that the learners are compared with, and running an episode."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from agents.assets.wind.plant import Plant
from agents.assets.wind.wakes import mean_winds
from agents.messages import Band
from agents.site.control.sharing import SharingConfig, sharing
from agents.site.control.turbines import ControllerConfig, controller, step_controller
from cosim.kernel.clock import STEP_S
from scenarios.studies.learning.config import YawConfig
from scenarios.studies.learning.plant_env import ERROR, PlantEnv

Policy = Callable[[np.ndarray], np.ndarray]  # from an observation to an action
Player = Callable[[], Policy]  # makes a fresh policy for each episode
_PROPORTIONAL, _INTEGRAL = (0.0, 0.1, 0.3, 1.0, 3.0), (0.01, 0.03, 0.1, 0.3)


class Play(NamedTuple):
    """The record of one episode, with a row for each step."""

    power_mw: np.ndarray
    setpoint_mw: np.ndarray
    reward: np.ndarray
    yaw_deg: np.ndarray  # with a column for each turbine

    @property
    def rmse_mw(self) -> float:
        """Return the root mean square of the error against the set point."""
        return float(np.sqrt(np.mean((self.power_mw - self.setpoint_mw) ** 2)))


def play(env: PlantEnv, player: Player, number: int) -> Play:
    """Run episode `number` to its end under a fresh policy from `player`, and return its record."""
    (observation, _), policy, rows, is_over = (
        env.reset(options={"episode": number}),
        player(),
        [],
        False,
    )
    while not is_over:
        observation, reward, _, is_over, info = env.step(policy(observation))
        yaw_deg = env.fleet.turbines["yaw_deg"].copy()
        rows.append((info["power_mw"], info["setpoint_mw"], reward, yaw_deg))
    return Play(*map(np.array, zip(*rows, strict=True)))


def common_yaw(share: float, count: int, yaw: YawConfig) -> np.ndarray:
    """Return the action that yaws all `count` turbines to `share` of the highest offset."""
    span_deg = yaw.highest_deg - yaw.lowest_deg
    return np.full(count, 2 * (share * yaw.highest_deg - yaw.lowest_deg) / span_deg - 1)


def pi(gains: tuple[float, float], count: int, yaw: YawConfig) -> Policy:
    """Return a PI controller that yaws all turbines out of the wind when power is too high.

    `gains` are the proportional gain and the integral gain per step. They act on the error in
    widths of the reward's Gaussian, and give a share of the highest offset.
    """
    integral = 0.0

    def policy(observation: np.ndarray) -> np.ndarray:
        nonlocal integral
        integral = min(max(integral + gains[1] * observation.item(ERROR), 0.0), 1.0)
        share = min(max(integral + gains[0] * observation.item(ERROR), 0.0), 1.0)
        return common_yaw(share, count, yaw)

    return policy


def tuned_gains(env: PlantEnv, yaw: YawConfig, numbers: Sequence[int]) -> tuple[float, float]:
    """Return the PI gains, from a small grid, that earn the most reward in episodes `numbers`.

    Reward is the criterion because the learners maximise it too.
    """
    count = len(env.fleet.turbines)

    def reward(gains: tuple[float, float]) -> float:
        return sum(play(env, lambda: pi(gains, count, yaw), n).reward.sum() for n in numbers)

    return max(product(_PROPORTIONAL, _INTEGRAL), key=reward)


def wppc(env: PlantEnv, plant: Plant) -> Policy:
    """Return the market run's wind plant power controller, at its default gains, as a policy.

    The controller acts by pitch, so `env` must have the task `power`.
    """
    law = controller(ControllerConfig(), float(plant.rated_mw.sum()), STEP_S)
    rule, turbines = sharing(SharingConfig(), plant), env.fleet.turbines
    reference_mw, wind = np.zeros(len(plant)), mean_winds(np.zeros(1), 0.0, 0.0)[0]

    def policy(_: np.ndarray) -> np.ndarray:
        band = Band(env.setpoint_mw, env.setpoint_mw, np.inf, True, 0.0)
        step_controller(law, rule, turbines, wind, band, 0.0, 0.0, reference_mw)
        return 2 * reference_mw / turbines["rated_mw"] - 1

    return policy
