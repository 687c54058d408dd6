"""Controllers that learn nothing, and the play of an episode."""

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
Player = Callable[[], Policy]  # makes one afresh for each episode
_PROPORTIONAL, _INTEGRAL = (0.0, 0.1, 0.3, 1.0, 3.0), (0.01, 0.03, 0.1, 0.3)


class Play(NamedTuple):
    """By step."""

    power_mw: np.ndarray
    setpoint_mw: np.ndarray
    reward: np.ndarray
    yaw_deg: np.ndarray  # and turbine

    @property
    def rmse_mw(self) -> float:
        return float(np.sqrt(np.mean((self.power_mw - self.setpoint_mw) ** 2)))


def play(env: PlantEnv, player: Player, number: int) -> Play:
    (seen, _), policy, rows, is_over = env.reset(options={"episode": number}), player(), [], False
    while not is_over:
        seen, reward, _, is_over, info = env.step(policy(seen))
        yaw_deg = env.fleet.turbines["yaw_deg"].copy()
        rows.append((info["power_mw"], info["setpoint_mw"], reward, yaw_deg))
    return Play(*map(np.array, zip(*rows, strict=True)))


def common_yaw(share: float, count: int, yaw: YawConfig) -> np.ndarray:
    """The action that turns every turbine by this share of the highest offset."""
    span_deg = yaw.highest_deg - yaw.lowest_deg
    return np.full(count, 2 * (share * yaw.highest_deg - yaw.lowest_deg) / span_deg - 1)


def pi(gains: tuple[float, float], count: int, yaw: YawConfig) -> Policy:
    """Too much power turns all turbines from the wind. Gains are per step and bell width."""
    integral = 0.0

    def policy(seen: np.ndarray) -> np.ndarray:
        nonlocal integral
        integral = min(max(integral + gains[1] * seen.item(ERROR), 0.0), 1.0)
        share = min(max(integral + gains[0] * seen.item(ERROR), 0.0), 1.0)
        return common_yaw(share, count, yaw)

    return policy


def tuned_gains(env: PlantEnv, yaw: YawConfig, numbers: Sequence[int]) -> tuple[float, float]:
    """Those of a small grid that earn the most reward, which is what the learners are after."""
    count = len(env.fleet.turbines)

    def reward(gains: tuple[float, float]) -> float:
        return sum(play(env, lambda: pi(gains, count, yaw), n).reward.sum() for n in numbers)

    return max(product(_PROPORTIONAL, _INTEGRAL), key=reward)


def wppc(env: PlantEnv, plant: Plant) -> Policy:
    """The main job's controller at its default gains. It acts by pitch, in the task `power`."""
    law = controller(ControllerConfig(), float(plant.rated_mw.sum()), STEP_S)
    rule, turbines = sharing(SharingConfig(), plant), env.fleet.turbines
    reference_mw, wind = np.zeros(len(plant)), mean_winds(np.zeros(1), 0.0, 0.0)[0]

    def policy(_: np.ndarray) -> np.ndarray:
        band = Band(env.setpoint_mw, env.setpoint_mw, np.inf, True, 0.0)
        step_controller(law, rule, turbines, wind, band, 0.0, 0.0, reference_mw)
        return 2 * reference_mw / turbines["rated_mw"] - 1

    return policy
