"""Response times that are read off the record of a grid-code test.

A time of NaN means that the response never got there.
"""

from typing import NamedTuple

import numpy as np


class BandTooWide(ValueError):
    """Raised when a tolerance band is so wide that the response is inside it before the step."""


class Outcome(NamedTuple):
    """The measured value of one grid-code test, and the curves that its plot shows."""

    measured: float
    unit: str
    measure: str  # what was measured, in words
    axis: str  # axis label of `response`
    along: np.ndarray  # seconds from the event, or a capability chart's power or voltage
    response: np.ndarray
    low: np.ndarray | float = np.nan  # the response is required to stay between low and high
    high: np.ndarray | float = np.nan
    second: np.ndarray | float = np.nan  # a chart's lowest Mvar, or the voltage in a dip


def reach_s(seconds: np.ndarray, response: np.ndarray, mark: np.ndarray, way: float) -> float:
    """Return the time after the event at which the response first passes `mark`, or NaN.

    The response must pass upward if `way` is positive, and downward if it is negative.
    """
    has_passed = (way * (response - mark) >= 0) & (seconds > 0)
    return seconds[has_passed.argmax()] if has_passed.any() else np.nan


def settling_s(seconds: np.ndarray, is_inside: np.ndarray) -> float:
    """Return the time after the event from which `is_inside` stays true, or else NaN."""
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
    """Measure a step response: the time to reach a share of the step, or to settle in a band.

    `given` holds the test's parameters, with either `reach` or `band_share`. The measured time is
    NaN if the plant was not near its target before the step, since it then did not make that step.
    """
    before = np.flatnonzero(seconds <= 0)[-1]
    start, size = response[before], target[before + 1] - target[before]
    if "reach" in given:
        low = high = np.where(seconds > 0, start + given["reach"] * (target - start), np.nan)
        measured, measure = reach_s(seconds, response, low, size), f"time to {given['reach']:.0%}"
    elif given["band_share"] * rated_mw >= abs(size):
        raise BandTooWide
    else:
        low, high = (target + side * given["band_share"] * rated_mw for side in (-1, 1))
        measured = settling_s(seconds, (low <= response) & (response <= high))
        measure = f"time to stay within {100 * given['band_share']:g}%"
    was_ready = abs(start - target[before]) < 0.25 * abs(size)
    return Outcome(
        measured if was_ready else np.nan, "s", measure, axis, seconds, response, low, high
    )
