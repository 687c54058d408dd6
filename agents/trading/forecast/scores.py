"""Scores of a probabilistic forecast, given as a row of percentiles for each outcome."""

import numpy as np

from agents.percentiles import LEVELS


def pinball(forecast: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """Return the mean pinball loss at each percentile level."""
    from sklearn.metrics import mean_pinball_loss

    columns = zip(forecast.T, LEVELS, strict=True)
    return np.array([mean_pinball_loss(outcome, values, alpha=level) for values, level in columns])


def crps(forecast: np.ndarray, outcome: np.ndarray) -> float:
    """Return the continuous ranked probability score (CRPS).

    The score is twice the integral of the pinball loss over the levels, with the loss taken as zero
    at levels 0 and 1.
    """
    return 2 * float(pinball(forecast, outcome).sum()) / (len(LEVELS) + 1)


def observed_share(forecast: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """Return the share of outcomes below each percentile, which equals its level if reliable.

    Zero output in a calm ties with many percentiles at once, so a tie is spread evenly over the
    levels that it spans.
    """
    below = (forecast < outcome[:, None]).sum(axis=1, keepdims=True)
    tied = (forecast == outcome[:, None]).sum(axis=1, keepdims=True)
    return np.clip((np.arange(1, len(LEVELS) + 1) - below) / (tied + 1), 0, 1).mean(axis=0)
