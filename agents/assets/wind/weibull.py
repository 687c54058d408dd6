"""Wind as a Weibull distribution, and a turbine's capacity factor in it (Chowdhury 1990)."""

from math import exp, gamma, sqrt
from typing import NamedTuple

import numpy as np

_CORRELATION_KM, _CORRELATION_POWER = 520.0, 0.57
CORRELATION_FROM_KM = 200.0  # the least mean distance for which equation 15 is given


class Weibull(NamedTuple):
    """Equation 4. Rayleigh's of equation 7 has the shape 2, and a scale that is √2 times its."""

    scale_m_s: float
    shape: float

    @classmethod
    def of_mean(cls, mean_m_s: float, shape: float) -> "Weibull":
        """Equations 6 and 20."""
        return cls(mean_m_s / gamma(1 + 1 / shape), shape)

    @classmethod
    def of_cubes(cls, speed_m_s: np.ndarray, shape: float) -> "Weibull":
        """With the cubic mean of equation 12, which is not the mean that equation 6 asks for."""
        return cls(max(np.cbrt(np.mean(speed_m_s**3) / gamma(1 + 3 / shape)), 1e-3), shape)

    @property
    def mean_m_s(self) -> float:
        return self.scale_m_s * gamma(1 + 1 / self.shape)

    @property
    def std_m_s(self) -> float:
        return sqrt(self.scale_m_s**2 * gamma(1 + 2 / self.shape) - self.mean_m_s**2)

    def below(self, speed_m_s: np.ndarray) -> np.ndarray:
        """Equation 5."""
        return -np.expm1(-((speed_m_s / self.scale_m_s) ** self.shape))

    def at_scores(self, scores: np.ndarray) -> np.ndarray:
        """The speeds that are as likely as these standard normal values."""
        from scipy.special import log_ndtr

        return self.scale_m_s * (-log_ndtr(-scores)) ** (1 / self.shape)

    def moment_below(self, power: int, speed_m_s: np.ndarray) -> np.ndarray:
        """The integral of v to this power times the density, from 0 to each speed."""
        from scipy.special import gammainc

        order, reach = 1 + power / self.shape, (speed_m_s / self.scale_m_s) ** self.shape
        return self.scale_m_s**power * gamma(order) * gammainc(order, reach)


def shape_of(std_m_s: float, mean_m_s: float) -> float:
    """Equation 18."""
    return (std_m_s / mean_m_s) ** -1.086


def mean_power(wind: Weibull, speeds_m_s: np.ndarray, power: np.ndarray) -> float:
    """Equation 8 in closed form, for a curve that is straight between its points and 0 beyond."""
    slope = np.diff(power) / np.diff(speeds_m_s)
    level = power[:-1] - slope * speeds_m_s[:-1]
    return float(
        level @ np.diff(wind.below(speeds_m_s)) + slope @ np.diff(wind.moment_below(1, speeds_m_s))
    )


def cubic_capacity_factor(
    wind: Weibull, cut_in_m_s: float, rated_m_s: float, stop_m_s: float
) -> float:
    """Equation 11 in closed form, for a turbine of one efficiency up to its rated speed."""
    rising = np.diff(wind.moment_below(3, np.array([cut_in_m_s, rated_m_s]))) / rated_m_s**3
    return float((rising + np.diff(wind.below(np.array([rated_m_s, stop_m_s]))))[0])


def mean_distance_km(sites: int, span_km: float) -> float:
    """Equation 14."""
    return (sites + 1) * span_km / (3 * (sites - 1))


def correlation(distance_km: float) -> float:
    """Equation 15, with its power inside the exponential."""
    return exp(-((distance_km / _CORRELATION_KM) ** _CORRELATION_POWER))


def array_wind(sites: list[Weibull], span_km: float) -> Weibull:
    """The one wind that stands for dispersed sites: equations 14 to 20."""
    count, rho = len(sites), correlation(mean_distance_km(len(sites), span_km))
    own_std_m_s = sqrt(sum(site.std_m_s**2 for site in sites) / count)
    std_m_s = 1.11 * own_std_m_s * sqrt((1 + (count - 1) * rho) / count)
    mean_m_s = sum(site.mean_m_s for site in sites) / count
    return Weibull.of_mean(mean_m_s, shape_of(std_m_s, mean_m_s))
