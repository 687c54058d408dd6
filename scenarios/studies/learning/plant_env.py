"""The dynamic plant as a Gymnasium environment (Sinner et al. 2023, appendix A.2)."""

from math import exp
from typing import Any

import gymnasium
import numpy as np

from agents.assets.wind.fleet import fleet
from agents.assets.wind.plant import load_plant
from agents.assets.wind.steering import NO_STEERING, Steering, step_yaw
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.turbine_state import TurbineState
from agents.assets.wind.turbulence import typical_intensity
from agents.assets.wind.wake_table import wake_table
from agents.assets.wind.wakes import mean_winds, wake_field
from agents.assets.wind.yaw_table import with_yaw
from agents.records import MeanWind
from cosim.errors import InputError, nearest
from cosim.jit.compiled import specialised, step_function
from cosim.jit.records import Record, Records
from cosim.kernel.clock import STEP_S
from scenarios.studies.learning.config import LearningConfig
from scenarios.studies.learning.episodes import HELD_OUT, episode

TASKS = ("yaw", "power")
ERROR = -2  # index of the tracking error in an observation
_REWARDED_WIDTHS = 3.0  # the Gaussian reward is 0 beyond this many widths
_WIND_UNIT, _LARGEST = 0.2, 10.0  # unit of observed wind over the mean; bound on any observation


class _Scales(Record):
    """The constants that scale actions and observations to about 1."""

    yaws: bool  # the actions are yaw angles, and not power references
    lowest_deg: float
    span_deg: float
    wind_m_s: float
    usual_mw: float
    width_mw: float


@step_function
def _act(
    scales: _Scales,
    drive: Steering,
    action: np.ndarray,
    turbines: Records[TurbineState],
    given_mw: np.ndarray,
) -> bool:
    """Apply an action to the yaw drives or to `given_mw`. Return False on meeting a NaN."""
    for i in range(len(turbines)):
        if np.isnan(action[i]):
            return False
        share = (min(max(action[i], -1.0), 1.0) + 1) / 2
        if scales.yaws:
            step_yaw(drive, turbines[i], scales.lowest_deg + share * scales.span_deg, STEP_S)
        else:
            given_mw[i] = share * turbines[i].rated_mw
    return True


@step_function
def _observe(
    scales: _Scales, turbines: Records[TurbineState], setpoint_mw: float, seen: np.ndarray
) -> None:
    """Write the scaled and clipped observation into `seen`. `PlantEnv` gives its layout."""
    count, power_mw = len(turbines), 0.0
    for i in range(count):
        turbine = turbines[i]
        power_mw += turbine.power_mw
        share = turbine.power_mw / turbine.rated_mw
        if scales.yaws:
            share = (turbine.yaw_deg - scales.lowest_deg) / scales.span_deg
        seen[i], seen[count + i] = (
            (turbine.wind_m_s / scales.wind_m_s - 1) / _WIND_UNIT,
            2 * share - 1,
        )
    seen[ERROR] = (power_mw - setpoint_mw) / scales.width_mw
    seen[-1] = setpoint_mw / scales.usual_mw - 1
    for n in range(len(seen)):
        seen[n] = min(max(seen[n], -_LARGEST), _LARGEST)


class PlantEnv(gymnasium.Env[np.ndarray, np.ndarray]):
    """A Gymnasium environment in which a wind plant follows a set point, in steps of 4 s.

    The plant has the turbines and delayed wakes of a market run, with no battery, network or
    market. Each episode draws a synthetic mean wind, gusts and automatic generation control (AGC)
    signal. It starts uncurtailed and facing the wind, and is truncated after
    ``episode.length_min``. Make the environment with `cosim.environment`.

    Parameters
    ----------
    config : LearningConfig
        The keys of the scenario ``rl_yaw``.
    task : {"yaw", "power"}
        Whether the actions are yaw offsets or power references.

    Attributes
    ----------
    action_space : gymnasium.spaces.Box
        A value from -1 to 1 for each of the n turbines. For ``yaw``, that spans the offsets from
        ``yaw.lowest_deg`` to ``yaw.highest_deg``, which a turbine turns to at
        ``yaw.rate_deg_per_s``. For ``power``, it spans the references from 0 to rated power.
    observation_space : gymnasium.spaces.Box
        2n + 2 values, each clipped to the range from -10 to 10:

        - n values: each rotor's wind speed less ``episode.wind_ms``, in fifths of that speed.
        - n values: each turbine's yaw offset, or its power, on the scale of the actions.
        - The plant's power less the next set point, in widths.
        - The next set point over the usual power, less 1.

    Raises
    ------
    InputError
        If the task is unknown, or if the plant makes no power at ``episode.wind_ms``.

    Notes
    -----
    The usual power is the plant's steady power in the episodes' mean wind, and a width is
    ``episode.reward_share`` of it. The reward is ``exp(-e**2 / 2)`` for a tracking error of ``e``
    widths, and 0 from three widths on.

    The set point is the steady power in the episode's own wind, times ``episode.base_share`` plus
    ``episode.regulation_share`` times the AGC signal. It is never below 0.

    Examples
    --------
    >>> env = cosim.environment("power", {"episode.wind_ms": 9})
    >>> observation, info = env.reset(seed=0)
    >>> observation, reward, terminated, truncated, info = env.step(env.action_space.sample())
    >>> sorted(info)
    ['power_mw', 'setpoint_mw']
    """

    def __init__(self, config: LearningConfig, task: str) -> None:
        if task not in TASKS:
            raise InputError(f"The task {task} is unknown. {nearest(str(task), TASKS)}")
        self._config, self._plant = config, load_plant(config.plant)
        self._table, count = wake_table(self._plant.floris, config.wake), len(self._plant)
        if task == "yaw" and config.wake.name != "none":
            self._table = with_yaw(self._table, self._plant.floris, config.wake)
        self.action_space = gymnasium.spaces.Box(-1, 1, (count,), np.float32)
        self.observation_space = gymnasium.spaces.Box(-_LARGEST, _LARGEST, (2 * count + 2,))
        keys, speed_m_s = config.episode, np.array([config.episode.wind_ms])
        winds = mean_winds(
            speed_m_s, keys.wind_from_deg, typical_intensity(config.turbulence, speed_m_s)
        )
        if not (usual_mw := self._settle(winds)):
            raise InputError(f"episode.wind_ms={keys.wind_ms:g} turns no turbine. Raise it.")
        self._width_mw = keys.reward_share * usual_mw
        self._scales = _Scales.one(
            yaws=task == "yaw",
            lowest_deg=config.yaw.lowest_deg,
            span_deg=config.yaw.highest_deg - config.yaw.lowest_deg,
            wind_m_s=keys.wind_ms,
            usual_mw=usual_mw,
            width_mw=self._width_mw,
        )
        self._drive = NO_STEERING._replace(rate_deg_per_s=config.yaw.rate_deg_per_s)
        self._reference_mw, self._seen = np.full(count, np.inf), np.zeros(2 * count + 2, np.float32)
        self._step, self._setpoints_mw = 0, list[float]()
        self._specialise()

    def _specialise(self) -> None:
        """Bind the compiled step functions to the types of this environment's arguments."""
        turbines, scales, each = self.fleet.turbines, self._scales, self._reference_mw
        wind, free_m_s = mean_winds(np.zeros(1), 0.0, 0.0)[0], np.zeros((2, 2))[:, 0]
        self._act = specialised(_act, scales, self._drive, each, turbines, each)
        self._observe = specialised(_observe, scales, turbines, 0.0, self._seen)
        self._advance = specialised(step_fleet, self.fleet, 0, wind, free_m_s, each, False)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the compiled functions, since machine code cannot be pickled."""
        return vars(self) | dict.fromkeys(("_act", "_observe", "_advance"))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._specialise()

    def _settle(self, winds: Records[MeanWind]) -> float:
        """Build new turbines, settled in the first of `winds`, and return their power in MW."""
        field = wake_field(self._plant, self._table, STEP_S)
        self.fleet = fleet(self._plant, field, self._config.turbine)
        return settle(self.fleet, winds[:1])[0]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """Start an episode.

        Parameters
        ----------
        seed : int, optional
            Seeds the random choice of this episode and of those that follow.
        options : dict, optional
            ``{"episode": n}`` chooses episode number n. Numbers below 1,000 are never drawn at
            random, so they can serve as a test set.

        Returns
        -------
        observation : numpy.ndarray
            The first observation.
        info : dict
            ``episode_number``, by which the episode can be repeated.

        Raises
        ------
        InputError
            If the episode's number is not a whole number from 0.
        """
        super().reset(seed=seed)
        number = (options or {}).get("episode", int(self.np_random.integers(HELD_OUT, 2**62)))
        if not isinstance(number, int | np.integer) or number < 0:
            raise InputError(f"There is no episode {number!r}. Give a whole number from 0.")
        self._inflow, signal = episode(self._config, self._plant, int(number))
        keys, steady_mw = self._config.episode, self._settle(self._inflow.winds)
        shares = (keys.base_share + keys.regulation_share * signal).clip(0)
        self._step, self._setpoints_mw = 0, (steady_mw * shares).tolist()
        self._observe(self._scales, self.fleet.turbines, self.setpoint_mw, self._seen)
        return self._seen.copy(), {"episode_number": int(number)}

    @property
    def setpoint_mw(self) -> float:
        """Return the set point of the next step, or of the last once the episode has ended."""
        return self._setpoints_mw[min(self._step, len(self._setpoints_mw) - 1)]

    def step(self, action: Any) -> tuple[np.ndarray, float, bool, bool, dict[str, Any]]:
        """Apply an action, and advance the plant by 4 s.

        Parameters
        ----------
        action : array-like
            A number for each turbine. Values outside -1 to 1 are clipped.

        Returns
        -------
        observation : numpy.ndarray
            The observation after the step.
        reward : float
            From 0 to 1, which it reaches when the plant's power equals the set point.
        terminated : bool
            Always False, since an episode ends only by its time limit.
        truncated : bool
            Whether this was the episode's last step.
        info : dict
            ``power_mw`` and ``setpoint_mw``: the plant's power and set point in this step. [MW]

        Raises
        ------
        InputError
            If the action has the wrong shape, or contains NaN.
        gymnasium.error.ResetNeeded
            If no episode is running.
        """
        step, turbines, reference_mw = self._step, self.fleet.turbines, self._reference_mw
        if step >= len(self._setpoints_mw):
            raise gymnasium.error.ResetNeeded("No episode is running. Call reset() first.")
        action = np.array(action, float)
        has_shape = action.shape == reference_mw.shape
        if not (has_shape and self._act(self._scales, self._drive, action, turbines, reference_mw)):
            raise InputError(f"{action} is no action. Give {len(turbines)} numbers from -1 to 1.")
        winds, _, free_m_s = self._inflow
        power_mw = self._advance(
            self.fleet, step, winds[step], free_m_s[:, step], reference_mw, False
        )
        info = {"power_mw": power_mw, "setpoint_mw": self._setpoints_mw[step]}
        widths = (power_mw - info["setpoint_mw"]) / self._width_mw
        reward = exp(-(widths**2) / 2) if abs(widths) < _REWARDED_WIDTHS else 0.0
        self._step += 1
        self._observe(self._scales, turbines, self.setpoint_mw, self._seen)
        return self._seen.copy(), reward, False, self._step == len(self._setpoints_mw), info
