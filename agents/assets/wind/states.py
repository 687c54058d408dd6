"""The plant as a multi-state unit: the chance of each level of its output (Chowdhury 1990, 3.1)."""

import numpy as np

from agents.assets.wind.turbine import Fleet, settle
from agents.assets.wind.wakes import mean_winds
from agents.assets.wind.weibull import Weibull

SPEEDS_M_S = np.arange(0.125, 40, 0.25)  # each is the middle of a bin
SECTORS = 36
_EDGES_M_S = np.append(SPEEDS_M_S - SPEEDS_M_S[0], np.inf)
_NEGLIGIBLE = 1e-12


class Cluster:
    """A plant's steady output in its wakes, in a wind from the directions of a record."""

    def __init__(self, fleet: Fleet, intensity: np.ndarray, direction_deg: np.ndarray) -> None:
        """`intensity` is the turbulence at each of `SPEEDS_M_S`. The fleet is used up."""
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
        return np.einsum("s,v,svt->t", self.rose, bin_chances(wind), by_turbine)

    def output_mw(self, speed_m_s: np.ndarray, sector: np.ndarray) -> np.ndarray:
        return self.total_mw[sector, np.searchsorted(_EDGES_M_S, speed_m_s, "right") - 1]

    def state_chances(self, levels_mw: np.ndarray, turbines: int, outage_rate: float) -> np.ndarray:
        """By wind speed and level, if `turbines` that each may be out share its output."""
        from scipy.stats import binom

        chances = np.zeros((len(SPEEDS_M_S), len(levels_mw)))
        running = binom.pmf(np.arange(turbines + 1), turbines, 1 - outage_rate)
        counts = np.flatnonzero(running > _NEGLIGIBLE)
        weight = np.outer(self.rose, running[counts])
        for i, power_mw in enumerate(self.total_mw.T):
            chances[i] = on_levels(np.outer(power_mw, counts / turbines), weight, levels_mw)
        return chances


def sector_of(direction_deg: np.ndarray) -> np.ndarray:
    return np.round(direction_deg * SECTORS / 360).astype(int) % SECTORS


def bin_chances(wind: Weibull) -> np.ndarray:
    return np.diff(wind.below(_EDGES_M_S))


def on_levels(power_mw: np.ndarray, chance: np.ndarray, levels_mw: np.ndarray) -> np.ndarray:
    """Each power's chance is shared between the levels on either side, which keeps the mean."""
    place = np.interp(power_mw.ravel(), levels_mw, np.arange(len(levels_mw)))
    lower = np.minimum(place.astype(int), len(levels_mw) - 2)
    upper_part = (place - lower) * chance.ravel()
    below = np.bincount(lower, chance.ravel() - upper_part, len(levels_mw))
    return below + np.bincount(lower + 1, upper_part, len(levels_mw))
