"""What is read off a test's record. NaN means that it never happened."""

from typing import NamedTuple

import numpy as np


class TooWide(ValueError):
    """A band that the response is inside before it moves."""


class Outcome(NamedTuple):
    measured: float
    unit: str
    measure: str  # in words
    axis: str  # what `response` is
    along: np.ndarray  # seconds from the event, or a chart's places
    response: np.ndarray
    low: np.ndarray | float = np.nan  # between these two it is to stay
    high: np.ndarray | float = np.nan
    second: np.ndarray | float = np.nan  # a chart's other side, or the voltage in a dip


def reach_s(seconds: np.ndarray, response: np.ndarray, mark: np.ndarray, way: float) -> float:
    """When the response first passes the mark, upward if `way` is positive."""
    has_passed = (way * (response - mark) >= 0) & (seconds > 0)
    return seconds[has_passed.argmax()] if has_passed.any() else np.nan


def settling_s(seconds: np.ndarray, is_inside: np.ndarray) -> float:
    """From when on it stays inside."""
    last = np.flatnonzero(~is_inside | (seconds <= 0))[-1]
    return seconds[last + 1] if last + 1 < len(seconds) else np.nan


def step_outcome(
    given: dict[str, float],
    rated_mw: float,
    axis: str,
    seconds: np.ndarray,
    response: np.ndarray,
    target: np.ndarray,
) -> Outcome:
    """A plant that was not near its target before the step has not made that step."""
    before = np.flatnonzero(seconds <= 0)[-1]
    start, size = response[before], target[before + 1] - target[before]
    if "reach" in given:
        low = high = np.where(seconds > 0, start + given["reach"] * (target - start), np.nan)
        measured, measure = reach_s(seconds, response, low, size), f"time to {given['reach']:.0%}"
    elif given["band_share"] * rated_mw >= abs(size):
        raise TooWide
    else:
        low, high = (target + side * given["band_share"] * rated_mw for side in (-1, 1))
        measured = settling_s(seconds, (low <= response) & (response <= high))
        measure = f"time to stay within {100 * given['band_share']:g}%"
    was_ready = abs(start - target[before]) < 0.25 * abs(size)
    return Outcome(
        measured if was_ready else np.nan, "s", measure, axis, seconds, response, low, high
    )
