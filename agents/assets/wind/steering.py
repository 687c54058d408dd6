"""Wake steering: the yaw offsets that FLORIS's optimiser finds, and the drive that reaches them."""

import inspect
from dataclasses import dataclass
from math import cos, radians
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents.assets.wind.plant import CURVE_SPEEDS_M_S, Plant
from agents.assets.wind.turbine_state import TurbineState
from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wake_table import WakeConfig, floris_wake
from agents.records import MeanWind
from cosim.config.keys import key
from cosim.errors import InputError, cause_of
from cosim.jit.cache import Arrays, cached
from cosim.jit.compiled import step_function

_SECTORS = 144
_SPEEDS_M_S = np.arange(21.0)  # the last speed's offsets also apply to all stronger winds
_OPTIMISED_AT = (0.7, 1.05)  # shares of the rated speed, beyond which yaw costs a rotor no power
_LEAST_GAIN = 0.001  # the least relative gain in plant power that is worth yawing for
_MOST_REFINED = 20  # most turbines for serial refinement, whose time grows as their number cubed


@dataclass
class SteeringConfig:
    """The `steering.*` keys: whether wakes are steered, and the limits of the yaw drives."""

    enabled: bool = key(
        False, "whether turbines yaw to steer their wakes when the plant is short of power"
    )
    max_offset_deg: float = key(25.0, "largest yaw offset, in either direction", 1, 30)
    rate_deg_per_s: float = key(0.3, "fastest rate at which a turbine yaws", 0.01, 10)
    deadband_deg: float = key(
        4.0, "distance from its target yaw offset beyond which a turbine starts to yaw", 0, 30
    )
    hold_s: float = key(
        600.0, "time for which steering stays on after the plant was last short of power", 0, 86400
    )


class Steering(NamedTuple):
    """The table of optimal yaw offsets, and the settings of the yaw drives."""

    offsets_deg: np.ndarray  # by sector, speed and turbine; positive anticlockwise, as in FLORIS
    rate_deg_per_s: float
    deadband_deg: float
    hold_s: float


NO_STEERING = Steering(np.zeros((0, 0, 0)), 0.0, 0.0, 0.0)


def steering(
    config: SteeringConfig, plant: Plant, wake: WakeConfig, turbulence: TurbulenceConfig
) -> Steering:
    """Return the plant's optimised yaw offsets (cached), or `NO_STEERING` if it does not steer."""
    if not config.enabled or wake.name == "none" or len(plant) <= 1:
        return NO_STEERING
    curve_mw = plant.power_curve_mw[0]
    rated_m_s = CURVE_SPEEDS_M_S[(curve_mw >= 0.99 * curve_mw.max()).argmax()]
    arrays = cached(
        _optimise_yaw,
        plant.floris_input,
        (wake.name, wake.k),
        config.max_offset_deg,
        float(rated_m_s),
        typical_intensity(turbulence, _SPEEDS_M_S).tolist(),
        libraries=("floris",),
        sources=[Path(inspect.getfile(floris_wake))],
    )
    return Steering(
        arrays["offsets_deg"], config.rate_deg_per_s, config.deadband_deg, config.hold_s
    )


def steering_notes(config: SteeringConfig, plant: Plant, wake: WakeConfig) -> list[str]:
    """Return the notes that tell the user about the limits of this run's wake steering."""
    if not config.enabled:
        return []
    if wake.name == "none" or len(plant) == 1:
        return ["There is no wake to steer, so steering.enabled changed nothing."]
    notes = ["Wake steering knows the wind's direction exactly, which flatters its gain."]
    if len(plant) > _MOST_REFINED:
        notes.append(
            f"With over {_MOST_REFINED} turbines the yaw offsets come from FLORIS's geometric "
            "optimiser, which is quicker and gains less."
        )
    return notes


def _optimise_yaw(
    given: dict[str, Any],
    wake: tuple[str, float | None],
    max_offset_deg: float,
    rated_m_s: float,
    intensities: list[float],
) -> Arrays:
    """Tabulate the yaw offsets by sector, wind speed and turbine.

    FLORIS optimises at two wind speeds. Each speed of the table then takes the better of those two
    sets of offsets, or no offsets.
    """
    from floris import FlorisModel

    model = FlorisModel(given["config"] | {"wake": floris_wake(given["config"]["wake"], *wake)})

    def set_winds(directions_deg: np.ndarray, speeds_m_s: np.ndarray) -> None:
        speed_m_s, direction_deg = (x.ravel() for x in np.meshgrid(speeds_m_s, directions_deg))
        model.reset_operation()
        model.set(
            wind_directions=direction_deg,
            wind_speeds=np.maximum(speed_m_s, 1.0),
            turbulence_intensities=np.interp(speed_m_s, _SPEEDS_M_S, intensities),
        )

    def power_w(offsets_deg: np.ndarray) -> np.ndarray:
        model.set(yaw_angles=np.repeat(offsets_deg, len(_SPEEDS_M_S), axis=0))
        model.run()
        return model.get_farm_power().reshape(_SECTORS, -1)

    directions_deg = np.arange(_SECTORS) * 360 / _SECTORS
    try:
        model.set_operation_model("cosine-loss")
        set_winds(directions_deg, rated_m_s * np.array(_OPTIMISED_AT))
        found = _optimum_deg(model, max_offset_deg).reshape(_SECTORS, len(_OPTIMISED_AT), -1)
    except KeyError as error:
        raise InputError(
            f"steering.enabled: a turbine of plant.floris_file has no {cause_of(error)}. "
            "Add it to the turbine's power_thrust_table."
        ) from error
    choices_deg = np.concatenate([0 * found[:, :1], found], axis=1)
    set_winds(directions_deg, _SPEEDS_M_S)
    powers_w = np.array([power_w(choice) for choice in choices_deg.swapaxes(0, 1)])
    powers_w[0] *= 1 + _LEAST_GAIN
    return {"offsets_deg": choices_deg[np.arange(_SECTORS)[:, None], powers_w.argmax(axis=0)]}


def _optimum_deg(model: Any, limit_deg: float) -> np.ndarray:
    from floris.optimization.yaw_optimization import yaw_optimizer_geometric, yaw_optimizer_sr

    if model.n_turbines > _MOST_REFINED:
        found = yaw_optimizer_geometric.YawOptimizationGeometric(model, -limit_deg, limit_deg)
        return np.stack(found.optimize()["yaw_angles_opt"])
    found = yaw_optimizer_sr.YawOptimizationSR(model, -limit_deg, limit_deg)
    return np.stack(found.optimize(print_progress=False)["yaw_angles_opt"])


@step_function
def offset_deg(steering: Steering, i: int, wind: MeanWind) -> float:
    """Look up turbine i's target yaw offset, at the nearest tabulated direction and speed."""
    sector = int(wind.direction_deg * (_SECTORS / 360) + 0.5) % _SECTORS
    speed = min(int(wind.speed_m_s + 0.5), steering.offsets_deg.shape[1] - 1)
    return steering.offsets_deg[sector, speed, i]


@step_function
def set_yaw(turbine: TurbineState, yaw_deg: float) -> None:
    """Set a turbine's yaw, and the factors of FLORIS's cosine loss on its wind speed and thrust."""
    turbine.yaw_deg = yaw_deg
    turbine.yawed_thrust = cos(radians(yaw_deg))
    turbine.yawed_speed = turbine.yawed_thrust ** (turbine.yaw_exponent / 3)


@step_function
def step_yaw(steering: Steering, turbine: TurbineState, target_deg: float, step_s: float) -> None:
    """Move a turbine's yaw toward `target_deg` for one step, at the drive's rate.

    The drive starts only outside the deadband, and then turns all the way. A target of 0, which
    faces the wind, ignores the deadband.
    """
    error_deg = target_deg - turbine.yaw_deg
    if error_deg == 0:
        turbine.turning = False
    elif turbine.turning or target_deg == 0 or abs(error_deg) > steering.deadband_deg:
        most_deg = steering.rate_deg_per_s * step_s
        turbine.turning = abs(error_deg) > most_deg
        moved_deg = turbine.yaw_deg + np.copysign(most_deg, error_deg)
        set_yaw(turbine, moved_deg if turbine.turning else target_deg)
