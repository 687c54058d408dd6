"""Synthetic swings of solar output as clouds pass, too fast for an hourly record to show."""

import numpy as np

from cosim.data.series import Series
from cosim.kernel.clock import DAY_MS, SECOND_MS
from cosim.kernel.streams import Streams, decaying_kernel

_SAMPLE_MS = 20 * SECOND_MS
_KERNEL = decaying_kernel(90 * SECOND_MS / _SAMPLE_MS, order=2)  # assumed: minutes to cross a plant
_CLEAR_DAYS = 21  # the best of so many past days, at the same time of day, counts as a clear sky


def clouded(
    record: Series, times_ms: np.ndarray, share: np.ndarray, swing: float, streams: Streams
) -> np.ndarray:
    """Return `share`, the smooth output at `times_ms`, with the swings of passing clouds added.

    Under a clear sky and under an overcast one there are none. They are largest when half of the
    clear sky's output is left, where their standard deviation is `swing` times that output.
    """
    coarse_ms = np.linspace(times_ms[0], times_ms[-1], (times_ms[-1] - times_ms[0]) // 300_000 + 2)
    past_ms = coarse_ms - record.step_ms / 2 - DAY_MS * np.arange(_CLEAR_DAYS)[:, None]
    best = np.interp(past_ms, *record.columns["share"], left=0.0).max(axis=0)
    clear = np.maximum(np.interp(times_ms, coarse_ms, best), share)
    noise = streams.filtered_noise("clouds", times_ms, _SAMPLE_MS, _KERNEL)
    return (share + 2 * swing * np.sqrt(share * (clear - share)) * noise).clip(0, clear)
