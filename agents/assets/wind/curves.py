"""Power boost and high-wind ride-through (Hedberg 2015, sections 4.1.5 and 4.1.6).

Each function takes and returns power and thrust curves, indexed by turbine and wind speed. Thrust
is scaled by the same factor as power.
"""

import numpy as np

from agents.assets.wind.plant import CURVE_SPEEDS_M_S, CURVE_STEP_M_S
from cosim.errors import InputError

Curves = tuple[np.ndarray, np.ndarray]


def boosted(power_mw: np.ndarray, thrust: np.ndarray, share: float, below_m_s: float) -> Curves:
    """Return the curves with a power boost of up to `share` of rated power.

    Above the rated speed, power keeps rising with the cube of the wind speed until it reaches the
    boost. Thrust rises by the same factor, so the wakes deepen. There is no boost above
    `below_m_s`.
    """
    rated_m_s = CURVE_SPEEDS_M_S[(power_mw >= 0.999 * power_mw.max(axis=1)[:, None]).argmax(axis=1)]
    factor = ((CURVE_SPEEDS_M_S / rated_m_s[:, None]) ** 3).clip(1, 1 + share)
    factor[:, below_m_s < CURVE_SPEEDS_M_S] = 1.0
    return power_mw * factor, thrust * factor


def riding_through(
    power_mw: np.ndarray,
    thrust: np.ndarray,
    cut_out_m_s: np.ndarray,
    from_m_s: float,
    stop_m_s: float,
) -> Curves:
    """Return the curves with high-wind ride-through in place of the cut-out.

    Power falls linearly from the wind speed `from_m_s`, and reaches 0 at `stop_m_s`.
    """
    if from_m_s >= stop_m_s:
        raise InputError(
            f"turbine.high_wind_from_ms={from_m_s:g} is impossible. "
            f"Give less than turbine.high_wind_stop_ms={stop_m_s:g}."
        )
    held = (np.minimum(CURVE_SPEEDS_M_S, cut_out_m_s[:, None]) / CURVE_STEP_M_S).round().astype(int)
    factor = np.interp(CURVE_SPEEDS_M_S, [from_m_s, stop_m_s], [1, 0])
    power_mw, thrust = (np.take_along_axis(curve, held, 1) * factor for curve in (power_mw, thrust))
    return power_mw, thrust
