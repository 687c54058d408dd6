"""A plant's turbines as a fleet: their keys, and the curves and dynamics built from those."""

from dataclasses import dataclass, replace
from math import exp
from typing import NamedTuple

import numpy as np

from agents.assets.wind.curves import boosted, riding_through
from agents.assets.wind.plant import CURVE_STEP_M_S, Plant
from agents.assets.wind.steering import NO_STEERING, Steering
from agents.assets.wind.turbine_state import TurbineState
from agents.assets.wind.wakes import WakeField
from cosim.config.keys import key
from cosim.jit.records import Record, Records


@dataclass
class TurbineConfig:
    """The `turbine.*` keys: a turbine's dynamics, starts and stops, and options in high wind."""

    frequency_rad_s: float = key(
        0.6, "natural frequency of a turbine's response to its power reference", 0.01, 100
    )
    damping: float = key(
        0.7, "damping ratio of a turbine's response to its power reference", 0.1, 10
    )
    wake_lag_s: float = key(12.0, "time constant with which the wake follows the rotor", 0.01, 600)
    averaging_s: float = key(
        300.0, "time constant of the averaged wind speed that starts and stops a turbine", 1, 3600
    )
    cut_in_hysteresis_ms: float = key(
        0.5, "margin below the cut-in speed at which a running turbine stops", 0, 3
    )
    cut_out_hysteresis_ms: float = key(
        3.0, "margin below the cut-out speed at which a turbine restarts after a storm", 0, 15
    )
    minimum_share: float = key(
        0.0, "share of rated power below which a power reference stops a turbine", 0, 0.5
    )
    restart_s: float = key(
        120.0,
        "time to restart a turbine once its reference is back above its minimum (assumed)",
        0,
        1e6,
    )
    boost_share: float = key(
        0.0, "power boost above rated, as a share of rated power, where the wind allows", 0, 0.2
    )
    boost_below_ms: float = key(20.0, "wind speed above which there is no power boost", 0, 40)
    high_wind_from_ms: float | None = key(
        None,
        "wind speed from which high-wind ride-through lowers power; unset: turbines cut out",
        12,
        38,
    )
    high_wind_stop_ms: float = key(
        32.0, "wind speed at which power reaches 0 in high-wind ride-through", 13, 39.9
    )


class Dynamics(Record):
    """The coefficients, for one step, of the dynamics that all turbines of a fleet share."""

    error_from_error: float  # these four are the second-order response's transition matrix
    error_from_rate: float
    rate_from_error: float
    rate_from_rate: float
    wake_memory: float  # this and the next are the shares of a first-order lag that a step keeps
    wind_memory: float
    restart_s: float
    cut_in_hysteresis_m_s: float
    cut_out_hysteresis_m_s: float
    density_factor: float  # that of the present `MeanWind`


class Fleet(NamedTuple):
    """All of a plant's turbines, with their curves, their wakes and their wake steering."""

    dynamics: Dynamics
    power_curves_mw: np.ndarray  # by kind of turbine, so that they fit in the processor's cache
    thrust_curves: np.ndarray
    turbines: Records[TurbineState]
    wakes: WakeField
    steering: Steering


def fleet(
    plant: Plant, wakes: WakeField, config: TurbineConfig, steering: Steering = NO_STEERING
) -> Fleet:
    """Build a plant's fleet, with any power boost and high-wind ride-through in its curves."""
    working_m_s = [_working_range(curve) for curve in plant.power_curve_mw]
    cut_in_m_s, cut_out_m_s = np.reshape(working_m_s, (-1, 2)).T
    curves = boosted(
        plant.power_curve_mw, plant.thrust_curve, config.boost_share, config.boost_below_ms
    )
    if config.high_wind_from_ms is not None:
        curves = riding_through(
            *curves, cut_out_m_s, config.high_wind_from_ms, config.high_wind_stop_ms
        )
        cut_out_m_s = config.high_wind_stop_ms
        config = replace(config, cut_out_hysteresis_ms=0.0)  # power is already 0 at the cut-out
    ranges = {
        "rated_mw": curves[0].max(axis=1),
        "cut_in_m_s": cut_in_m_s,
        "cut_out_m_s": cut_out_m_s,
    }
    ranges["minimum_mw"] = config.minimum_share * plant.rated_mw
    known: dict[bytes, int] = {}
    first = [known.setdefault(both.tobytes(), i) for i, both in enumerate(np.hstack(curves))]
    rows, kind = np.unique(np.array(first, int), return_inverse=True)
    turbines = TurbineState.array(len(plant), kind=kind, yaw_exponent=plant.yaw_exponent, **ranges)
    power_mw, thrust = (curve[rows] for curve in curves)
    return Fleet(_dynamics(config, wakes.step_s), power_mw, thrust, turbines, wakes, steering)


def _working_range(power_mw: np.ndarray) -> tuple[float, float]:
    """Return a power curve's cut-in and cut-out speeds.

    These are where the curve leaves zero, and where its last steep fall begins.
    """
    holding = (power_mw[1:] > 0) & (power_mw[1:] > 0.98 * power_mw[:-1])
    first, last = np.flatnonzero(holding)[[0, -1]] + 1
    return first * CURVE_STEP_M_S, last * CURVE_STEP_M_S


def _dynamics(config: TurbineConfig, step_s: float) -> Dynamics:
    """Discretise the dynamics, exactly for a target that is held over each step of any length."""
    from scipy.linalg import expm

    omega, zeta = config.frequency_rad_s, config.damping
    transition = expm(np.array([[0, 1], [-(omega**2), -2 * zeta * omega]]) * step_s)
    return Dynamics.one(
        error_from_error=transition[0, 0],
        error_from_rate=transition[0, 1],
        rate_from_error=transition[1, 0],
        rate_from_rate=transition[1, 1],
        wake_memory=exp(-step_s / config.wake_lag_s),
        wind_memory=exp(-step_s / config.averaging_s),
        restart_s=config.restart_s,
        cut_in_hysteresis_m_s=config.cut_in_hysteresis_ms,
        cut_out_hysteresis_m_s=config.cut_out_hysteresis_ms,
        density_factor=1.0,
    )
