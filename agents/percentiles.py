"""A probabilistic forecast as its 99 percentiles, and what can be read from them."""

import numpy as np

LEVELS = np.arange(1, 100) / 100
EACH_FIFTH = slice(4, None, 5)  # of LEVELS: 0.05, 0.10 ... 0.95


def percentiles(members: np.ndarray) -> np.ndarray:
    """Return the 99 percentiles of an ensemble, whose members lie along the last axis.

    The k-th smallest of n members is placed at the level k / (n + 1), which is the probability that
    one more draw from the same distribution falls below it.
    """
    count = members.shape[-1]
    rank = np.clip(LEVELS * (count + 1) - 1, 0, count - 1)
    below, ordered = rank.astype(int), np.sort(members)
    low, high = ordered[..., below], ordered[..., np.minimum(below + 1, count - 1)]
    return low + (rank - below) * (high - low)


def quantile(forecast: np.ndarray, level: float) -> np.ndarray:
    """Interpolate each hour's quantile at `level` (0 to 1) from its 99 percentiles.

    Below the 1st percentile the result falls linearly to zero, the only power that is certain.
    Above the 99th it stays constant.
    """
    rank = min(level, LEVELS[-1]) * (len(LEVELS) + 1)
    below = min(int(rank), len(LEVELS) - 1)
    low, high = forecast[:, below - 1] * (below > 0), forecast[:, below]
    return low + (rank - below) * (high - low)


def chance_below(forecast: np.ndarray, value: np.ndarray) -> np.ndarray:
    """Return the probability that each hour's outcome is below that hour's `value`.

    This is the distribution function F of Sinner et al. (2023), counted from the percentiles.
    """
    return (forecast < value[:, None] - 1e-9).sum(axis=1) / (len(LEVELS) + 1)
