"""The plant's steady power over wind speed and direction (Sinner et al. 2023, section 4.2)."""

import numpy as np

from agents.wind.turbine import Fleet, settle
from agents.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.wind.wakes import mean_winds

_SPEEDS_MS = np.arange(0, 35.1, 0.5)
_SECTORS = 72


class PowerCurve:
    def __init__(self, fleet: Fleet, turbulence: TurbulenceConfig) -> None:
        """`fleet` is used up: it is settled in every wind in turn."""
        intensity = typical_intensity(turbulence, _SPEEDS_MS)
        directions_deg = np.arange(_SECTORS) * 360 / _SECTORS
        self._table_mw = np.array(
            [
                settle(fleet, mean_winds(_SPEEDS_MS, from_deg, intensity))
                for from_deg in directions_deg
            ]
        )
        if turbulence.name != "none":
            # Gusts round the curve's corners.
            std_ms = intensity * _SPEEDS_MS * np.hypot(1, turbulence.slow_ratio) + 1e-6
            weight = np.exp(-0.5 * ((_SPEEDS_MS[:, None] - _SPEEDS_MS) / std_ms) ** 2)
            self._table_mw = self._table_mw @ (weight / weight.sum(axis=0))

    def power_mw(self, speed_ms: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
        from scipy.ndimage import map_coordinates

        node = np.minimum(speed_ms, _SPEEDS_MS[-1]) / _SPEEDS_MS[1]
        sector = direction_deg * _SECTORS / 360
        return map_coordinates(self._table_mw, [sector, node], order=1, mode="grid-wrap")
