"""The plant of Díaz et al. (2017): a 600 kW turbine at each of 32 nodes, and their winds."""

import numpy as np

from agents.assets.wind.weibull import Weibull, mean_power
from cosim.kernel.streams import Streams

RATED_MW = 0.6
# Table I: the capacity factor in per cent, and the Weibull scale and shape.
TABLE_I = np.array(
    [
        *((44.0, 9.24, 1.55), (43.8, 9.20, 1.54), (44.4, 9.34, 1.53), (44.1, 9.32, 1.52)),
        *((44.2, 9.40, 1.50), (43.8, 9.39, 1.47), (42.9, 9.31, 1.46), (42.3, 9.31, 1.43)),
        *((41.7, 9.34, 1.40), (40.2, 9.12, 1.37), (39.4, 9.19, 1.33), (37.6, 8.80, 1.30)),
        *((37.6, 8.90, 1.30), (36.6, 8.61, 1.30), (36.3, 8.51, 1.33), (36.2, 8.45, 1.35)),
        *((35.7, 8.30, 1.37), (40.9, 8.80, 1.47), (40.7, 8.82, 1.47), (40.4, 8.82, 1.45)),
        *((40.4, 8.88, 1.43), (49.6, 10.28, 1.88), (47.8, 9.97, 1.88), (49.8, 10.40, 1.85)),
        *((45.8, 9.83, 1.48), (44.5, 9.63, 1.45), (43.7, 9.62, 1.41), (42.4, 9.62, 1.35)),
        *((40.0, 9.24, 1.30), (38.5, 9.26, 1.24), (36.9, 8.88, 1.25), (36.6, 8.95, 1.25)),
    ]
)
WINDS = [Weibull(scale_m_s, shape) for _, scale_m_s, shape in TABLE_I.tolist()]
# The paper prints only its cut-in and cut-out. Between them is Enercon's curve of the E-40/6.44.
_SPEEDS_M_S = np.array([2.5, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 12.5, 25])
_POWER = (
    np.array([0, 1.7, 14.7, 40.8, 79.6, 134.8, 207.1, 292.6, 403.4, 508.1, 554.6, 600, 600]) / 600
)


def capacity_factors() -> list[float]:
    """Return the capacity factor of each node's turbine in its Weibull wind."""
    return [mean_power(wind, _SPEEDS_M_S, _POWER) for wind in WINDS]


def site_scores(speed_m_s: np.ndarray) -> np.ndarray:
    """Return the normal scores of wind speeds: standard normal values with the same ranks."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    return ndtri((rankdata(speed_m_s) - 0.5) / len(speed_m_s))


def available_power(scores: np.ndarray, correlation: float, streams: Streams) -> np.ndarray:
    """Return the turbines' available power, per unit, by hour and node.

    A Gaussian copula ties each node's wind to the site's `scores`, such that any two nodes' normal
    scores have the given `correlation`.
    """
    own = streams.generator("nodes").standard_normal((len(WINDS), len(scores)))
    mixed = correlation**0.5 * scores + (1 - correlation) ** 0.5 * own
    speed_m_s = [wind.at_scores(row) for wind, row in zip(WINDS, mixed, strict=True)]
    return np.interp(np.transpose(speed_m_s), _SPEEDS_M_S, _POWER, right=0)
