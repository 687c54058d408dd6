"""A probabilistic forecast as its 99 percentiles, and what can be read from them."""

import numpy as np

LEVELS = np.arange(1, 100) / 100
EACH_FIFTH = slice(4, None, 5)  # of LEVELS: 0.05, 0.10 ... 0.95


def percentiles(members: np.ndarray) -> np.ndarray:
    """An outcome like the n members falls below the k-th of them k times in n + 1."""
    count = members.shape[-1]
    rank = np.clip(LEVELS * (count + 1) - 1, 0, count - 1)
    below, rising = rank.astype(int), np.sort(members)
    low, high = rising[..., below], rising[..., np.minimum(below + 1, count - 1)]
    return low + (rank - below) * (high - low)


def quantile(forecast: np.ndarray, level: float) -> np.ndarray:
    """Of each hour's percentiles. Below the first it falls to zero, which is certain."""
    rank = min(level, LEVELS[-1]) * (len(LEVELS) + 1)
    below = min(int(rank), len(LEVELS) - 1)
    low, high = forecast[:, below - 1] * (below > 0), forecast[:, below]
    return low + (rank - below) * (high - low)


def chance_below(forecast: np.ndarray, value: np.ndarray) -> np.ndarray:
    """F in Sinner et al. (2023): the share of each hour's percentiles that lie below its value."""
    return (forecast < value[:, None] - 1e-9).sum(axis=1) / (len(LEVELS) + 1)
