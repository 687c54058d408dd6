"""Two functions that change a turbine's curves (Hedberg 2015, sections 4.1.5 and 4.1.6).

Each takes and gives power and thrust by turbine and wind speed. Thrust moves with power.
"""

import numpy as np

from agents.wind.plant import CURVE_SPEEDS_MS, CURVE_STEP_MS
from cosim.errors import InputError

Curves = tuple[np.ndarray, np.ndarray]


def boosted(power_mw: np.ndarray, thrust: np.ndarray, share: float, below_ms: float) -> Curves:
    """Past its rated speed, power goes on rising with the wind's cube."""
    rated_ms = CURVE_SPEEDS_MS[(power_mw >= 0.999 * power_mw.max(axis=1)[:, None]).argmax(axis=1)]
    factor = ((CURVE_SPEEDS_MS / rated_ms[:, None]) ** 3).clip(1, 1 + share)
    factor[:, below_ms < CURVE_SPEEDS_MS] = 1.0
    return power_mw * factor, thrust * factor


def riding_through(
    power_mw: np.ndarray, thrust: np.ndarray, cut_out_ms: np.ndarray, from_ms: float, stop_ms: float
) -> Curves:
    """Power falls in a straight line, in place of the cut-out."""
    if from_ms >= stop_ms:
        raise InputError(
            f"turbine.high_wind_from_ms={from_ms:g} is impossible. "
            f"Give less than turbine.high_wind_stop_ms={stop_ms:g}."
        )
    held = (np.minimum(CURVE_SPEEDS_MS, cut_out_ms[:, None]) / CURVE_STEP_MS).round().astype(int)
    factor = np.interp(CURVE_SPEEDS_MS, [from_ms, stop_ms], [1, 0])
    power_mw, thrust = (np.take_along_axis(curve, held, 1) * factor for curve in (power_mw, thrust))
    return power_mw, thrust
