"""The plant as a multi-state unit: the probability of each level of its output.

The model follows Chowdhury (1990), section 3.1.
"""

import numpy as np

from agents.assets.wind.fleet import Fleet
from agents.assets.wind.turbine import settle
from agents.assets.wind.wakes import mean_winds
from agents.assets.wind.weibull import Weibull

SPEEDS_M_S = np.arange(0.125, 40, 0.25)  # each is the middle of a bin
SECTORS = 36
_EDGES_M_S = np.append(SPEEDS_M_S - SPEEDS_M_S[0], np.inf)
_NEGLIGIBLE = 1e-12


class Cluster:
    """A table of a plant's steady output with wakes, by wind direction sector and wind speed."""

    def __init__(self, fleet: Fleet, intensity: np.ndarray, direction_deg: np.ndarray) -> None:
        """Settle the fleet at every speed, in each sector that occurs in `direction_deg`.

        `intensity` is the turbulence intensity at each of `SPEEDS_M_S`. The fleet's state is
        overwritten.
        """
        self.rose = np.bincount(sector_of(direction_deg), minlength=SECTORS) / len(direction_deg)
        # Each turbine's own wind and power, by sector, speed and turbine.
        self.wind_m_s, self.power_mw = np.zeros((2, SECTORS, len(SPEEDS_M_S), len(fleet.turbines)))
        for sector in np.flatnonzero(self.rose):
            winds = mean_winds(SPEEDS_M_S, sector * 360 / SECTORS, intensity)
            for i in range(len(winds)):
                settle(fleet, winds[i : i + 1])
                self.wind_m_s[sector, i] = fleet.turbines["wind_m_s"]
                self.power_mw[sector, i] = fleet.turbines["power_mw"]
        self.total_mw = self.power_mw.sum(axis=2)

    def mean(self, by_turbine: np.ndarray, wind: Weibull) -> np.ndarray:
        """Return each turbine's mean of a quantity, over the wind rose and the speed distribution.

        `by_turbine` is indexed by sector, speed and turbine.
        """
        return np.einsum("s,v,svt->t", self.rose, bin_probabilities(wind), by_turbine)

    def output_mw(self, speed_m_s: np.ndarray, sector: np.ndarray) -> np.ndarray:
        """Look up the plant's total output at each pair of wind speed and sector."""
        return self.total_mw[sector, np.searchsorted(_EDGES_M_S, speed_m_s, "right") - 1]

    def state_probabilities(
        self, levels_mw: np.ndarray, turbines: int, outage_rate: float
    ) -> np.ndarray:
        """Return the probability of each output level, with a row for each wind speed.

        The output is shared equally by `turbines` units, and each is independently out of service
        with the probability `outage_rate`.
        """
        from scipy.stats import binom

        chances = np.zeros((len(SPEEDS_M_S), len(levels_mw)))
        running = binom.pmf(np.arange(turbines + 1), turbines, 1 - outage_rate)
        counts = np.flatnonzero(running > _NEGLIGIBLE)
        weight = np.outer(self.rose, running[counts])
        for i, power_mw in enumerate(self.total_mw.T):
            chances[i] = on_levels(np.outer(power_mw, counts / turbines), weight, levels_mw)
        return chances


def sector_of(direction_deg: np.ndarray) -> np.ndarray:
    """Return the index of each wind direction's sector. Sector 0 is centred on north."""
    return np.round(direction_deg * SECTORS / 360).astype(int) % SECTORS


def bin_probabilities(wind: Weibull) -> np.ndarray:
    """Return the probability that the wind speed lies in each bin of `SPEEDS_M_S`."""
    return np.diff(wind.below(_EDGES_M_S))


def on_levels(power_mw: np.ndarray, chance: np.ndarray, levels_mw: np.ndarray) -> np.ndarray:
    """Return the probability of each of `levels_mw`, given powers and their probabilities.

    Each power's probability is split between the levels on either side, which preserves the mean.
    """
    place = np.interp(power_mw.ravel(), levels_mw, np.arange(len(levels_mw)))
    lower = np.minimum(place.astype(int), len(levels_mw) - 2)
    upper_part = (place - lower) * chance.ravel()
    below = np.bincount(lower, chance.ravel() - upper_part, len(levels_mw))
    return below + np.bincount(lower + 1, upper_part, len(levels_mw))
