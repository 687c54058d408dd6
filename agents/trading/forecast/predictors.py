"""The predictors of a power forecast: a weather model's values for each hour and those around."""

from collections.abc import Sequence

import numpy as np

from agents.trading.forecast.config import REACH_H
from cosim.kernel.clock import DAY_MS, HOUR_MS

SPEED, DIRECTION, TIME_OF_DAY, OTHERS = slice(0, 1), slice(1, 3), slice(3, 5), slice(5, None)


def predictors(
    times_ms: np.ndarray,
    day: np.ndarray,
    speed: np.ndarray,
    direction_deg: np.ndarray,
    others: Sequence[np.ndarray] = (),
) -> np.ndarray:
    """Return the predictors as an array by hour, predictor and offset in time.

    The slices above locate the predictors, and the offsets run from -REACH_H to REACH_H hours.
    `day` numbers the forecast that each hour belongs to. A window holds its last value beyond its
    day's end, since the next day's forecast is not yet issued.
    """
    last_ms = times_ms[np.searchsorted(day, day, "right") - 1]
    window_ms = times_ms[:, None] + np.arange(-REACH_H, REACH_H + 1) * HOUR_MS
    window_ms = np.minimum(window_ms, last_ms[:, None])
    angles = np.radians(direction_deg), 2 * np.pi * (times_ms % DAY_MS) / DAY_MS
    circular = [part(angle) for angle in angles for part in (np.sin, np.cos)]
    windows = np.empty((len(times_ms), 5 + len(others), 2 * REACH_H + 1), np.float32)
    for i, values in enumerate([speed, *circular, *others]):
        windows[:, i] = np.interp(window_ms, times_ms, values)
    return windows


def within(windows: np.ndarray, predictor: slice, reach_h: int) -> np.ndarray:
    """Return a row for each hour, with one predictor's values within `reach_h` hours of it."""
    part = windows[:, predictor, REACH_H - reach_h : REACH_H + reach_h + 1]
    return part.reshape(len(part), part.shape[1] * part.shape[2])
