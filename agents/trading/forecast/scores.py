"""Scores of a forecast that is given as percentiles, a row for each outcome."""

import numpy as np

from agents.percentiles import LEVELS


def pinball(forecast: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """The mean loss at each level."""
    from sklearn.metrics import mean_pinball_loss

    columns = zip(forecast.T, LEVELS, strict=True)
    return np.array([mean_pinball_loss(outcome, values, alpha=level) for values, level in columns])


def crps(forecast: np.ndarray, outcome: np.ndarray) -> float:
    """Twice the pinball loss, integrated over the levels. It is zero at both ends."""
    return 2 * float(pinball(forecast, outcome).sum()) / (len(LEVELS) + 1)


def observed_share(forecast: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """The share of outcomes below each level, which for a reliable forecast is that level.

    A calm ties with many percentiles at once, so a tie is spread evenly over the levels it spans.
    """
    below = (forecast < outcome[:, None]).sum(axis=1, keepdims=True)
    tied = (forecast == outcome[:, None]).sum(axis=1, keepdims=True)
    return np.clip((np.arange(1, len(LEVELS) + 1) - below) / (tied + 1), 0, 1).mean(axis=0)
