"""Wind as a Weibull distribution, and a turbine's capacity factor in it (Chowdhury 1990)."""

from math import exp, gamma, sqrt
from typing import NamedTuple

import numpy as np

_CORRELATION_KM, _CORRELATION_POWER = 520.0, 0.57
CORRELATION_FROM_KM = 200.0  # the least mean distance for which equation 15 is given


class Weibull(NamedTuple):
    """A Weibull distribution of wind speed (equation 4).

    The Rayleigh distribution of equation 7 is the case of shape 2, with a scale that is √2 times
    the Rayleigh parameter.
    """

    scale_m_s: float
    shape: float

    @classmethod
    def of_mean(cls, mean_m_s: float, shape: float) -> "Weibull":
        """Return the distribution with this mean speed and shape (equations 6 and 20)."""
        return cls(mean_m_s / gamma(1 + 1 / shape), shape)

    @classmethod
    def of_cubes(cls, speed_m_s: np.ndarray, shape: float) -> "Weibull":
        """Return the distribution of this shape that has the speeds' cubic mean (equation 12).

        The cubic mean is not the mean that equation 6 asks for, so the third moment is matched.
        """
        return cls(max(np.cbrt(np.mean(speed_m_s**3) / gamma(1 + 3 / shape)), 1e-3), shape)

    @property
    def mean_m_s(self) -> float:
        """The mean wind speed (equation 6)."""
        return self.scale_m_s * gamma(1 + 1 / self.shape)

    @property
    def std_m_s(self) -> float:
        """The standard deviation of the wind speed."""
        return sqrt(self.scale_m_s**2 * gamma(1 + 2 / self.shape) - self.mean_m_s**2)

    def below(self, speed_m_s: np.ndarray) -> np.ndarray:
        """Return the cumulative probability of each wind speed (equation 5)."""
        return -np.expm1(-((speed_m_s / self.scale_m_s) ** self.shape))

    def at_scores(self, scores: np.ndarray) -> np.ndarray:
        """Return the wind speeds at the same quantiles as these standard normal scores."""
        from scipy.special import log_ndtr

        return self.scale_m_s * (-log_ndtr(-scores)) ** (1 / self.shape)

    def moment_below(self, power: int, speed_m_s: np.ndarray) -> np.ndarray:
        """Return the integral of v**power times the density, from 0 to each speed."""
        from scipy.special import gammainc

        order, reach = 1 + power / self.shape, (speed_m_s / self.scale_m_s) ** self.shape
        return self.scale_m_s**power * gamma(order) * gammainc(order, reach)


def shape_of(std_m_s: float, mean_m_s: float) -> float:
    """Estimate the Weibull shape from the speed's standard deviation and mean (equation 18)."""
    return (std_m_s / mean_m_s) ** -1.086


def mean_power(wind: Weibull, speeds_m_s: np.ndarray, power: np.ndarray) -> float:
    """Return a turbine's mean power in this wind (equation 8, in closed form).

    The power curve is linear between its points, and 0 outside them.
    """
    slope = np.diff(power) / np.diff(speeds_m_s)
    level = power[:-1] - slope * speeds_m_s[:-1]
    return float(
        level @ np.diff(wind.below(speeds_m_s)) + slope @ np.diff(wind.moment_below(1, speeds_m_s))
    )


def cubic_capacity_factor(
    wind: Weibull, cut_in_m_s: float, rated_m_s: float, stop_m_s: float
) -> float:
    """Return a turbine's capacity factor in this wind (equation 11, in closed form).

    The turbine's efficiency is constant up to its rated speed, so power rises with the speed cubed.
    """
    rising = np.diff(wind.moment_below(3, np.array([cut_in_m_s, rated_m_s]))) / rated_m_s**3
    return float((rising + np.diff(wind.below(np.array([rated_m_s, stop_m_s]))))[0])


def mean_distance_km(sites: int, span_km: float) -> float:
    """Return the mean distance between sites that are spread over `span_km` (equation 14)."""
    return (sites + 1) * span_km / (3 * (sites - 1))


def correlation(distance_km: float) -> float:
    """Return the correlation of wind speed between sites at this mean distance.

    This is equation 15, with its power of 0.57 taken inside the exponential.
    """
    return exp(-((distance_km / _CORRELATION_KM) ** _CORRELATION_POWER))


def array_wind(sites: list[Weibull], span_km: float) -> Weibull:
    """Return the one distribution that represents an array of dispersed sites (equations 14-20)."""
    count, rho = len(sites), correlation(mean_distance_km(len(sites), span_km))
    own_std_m_s = sqrt(sum(site.std_m_s**2 for site in sites) / count)
    std_m_s = 1.11 * own_std_m_s * sqrt((1 + (count - 1) * rho) / count)
    mean_m_s = sum(site.mean_m_s for site in sites) / count
    return Weibull.of_mean(mean_m_s, shape_of(std_m_s, mean_m_s))
