"""The plant's steady power over wind speed and direction (Sinner et al. 2023, section 4.2)."""

import numpy as np

from agents.assets.wind.fleet import Fleet
from agents.assets.wind.turbine import settle
from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wakes import mean_winds

SPEEDS_M_S = np.arange(0, 40.1, 0.5)
_SECTORS = 72
DIRECTIONS_DEG = np.arange(_SECTORS) * 360 / _SECTORS


def _blurred(table: np.ndarray, std_m_s: np.ndarray, shift_m_s: float = 0.0) -> np.ndarray:
    """Average the table over a normal distribution of speed about each speed plus `shift_m_s`."""
    centres_m_s = np.minimum(SPEEDS_M_S + shift_m_s, SPEEDS_M_S[-1])
    weight = np.exp(-0.5 * ((SPEEDS_M_S[:, None] - centres_m_s) / np.maximum(std_m_s, 0.05)) ** 2)
    return table @ (weight / weight.sum(axis=0))


def _gusty(
    steady_mw: np.ndarray, intensity: np.ndarray, slow_ratio: float, hysteresis_m_s: float
) -> np.ndarray:
    """Convert a table of steady power into one of mean power in turbulent wind.

    All gusts round the curve's corners, but only slow ones stop and restart a turbine at cut-out.
    """
    std_m_s = intensity * SPEEDS_M_S
    no_cut_out_mw = np.maximum.accumulate(steady_mw, axis=1)
    running = (steady_mw + 1e-9) / (no_cut_out_mw + 1e-9)
    stops = _blurred(1 - running, slow_ratio * std_m_s)
    restarts = _blurred(running, slow_ratio * std_m_s, hysteresis_m_s) + 1e-9
    return (
        _blurred(no_cut_out_mw, np.hypot(1, slow_ratio) * std_m_s) * restarts / (restarts + stops)
    )


class PowerCurve:
    """A table of the plant's mean power by wind direction and speed, with wakes and turbulence."""

    def __init__(
        self, fleet: Fleet, turbulence: TurbulenceConfig, steady_mw: np.ndarray | None = None
    ) -> None:
        """Build the table from `steady_mw`, the steady power by direction and speed.

        If that is not given, it is found by settling `fleet` in every wind, which overwrites the
        fleet's state.
        """
        intensity = typical_intensity(turbulence, SPEEDS_M_S)
        if steady_mw is None:
            winds = (mean_winds(SPEEDS_M_S, from_deg, intensity) for from_deg in DIRECTIONS_DEG)
            steady_mw = np.array([settle(fleet, each) for each in winds])
        self._table_mw = steady_mw
        if turbulence.name != "none":
            hysteresis_m_s = fleet.dynamics["cut_out_hysteresis_m_s"]
            self._table_mw = _gusty(steady_mw, intensity, turbulence.slow_ratio, hysteresis_m_s)

    def power_mw(self, speed_m_s: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
        """Return the plant's power in each wind, interpolated linearly in the table."""
        from scipy.ndimage import map_coordinates

        node = np.minimum(speed_m_s, SPEEDS_M_S[-1]) / SPEEDS_M_S[1]
        sector = direction_deg * _SECTORS / 360
        return map_coordinates(self._table_mw, [sector, node], order=1, mode="grid-wrap")
