"""Convert local clock times to UTC, across the skipped spring hour and the repeated autumn hour."""

from datetime import UTC, date, datetime, timedelta, tzinfo

import numpy as np
import pandas as pd

from cosim.kernel.clock import DAY_MS, EPOCH_DAY, HOUR_MS, MINUTE_MS

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STEADY_STEPS = 12  # this many equal steps in a row mean a new step size, not missing rows


def usual_step_ms(times_ms: np.ndarray) -> int:
    """Return the most common time step between rows, or 0 if there are no two distinct times."""
    steps = np.diff(np.sort(times_ms))
    steps, counts = np.unique(steps[steps > 0], return_counts=True)
    return int(steps[counts.argmax()]) if steps.size else 0


def lengths_ms(ends_ms: np.ndarray, step_ms: int) -> np.ndarray:
    """Return the length of each interval, given the intervals' end times.

    The length is `step_ms`, except in long stretches where the file keeps to another step.
    """
    ends_ms, rows = np.unique(ends_ms, return_inverse=True)
    steps_ms = np.diff(ends_ms)
    if not steps_ms.size:
        return np.full(rows.size, step_ms)
    stretch = np.r_[0, np.cumsum(steps_ms[1:] != steps_ms[:-1])]
    is_steady = (np.bincount(stretch)[stretch] >= _STEADY_STEPS) & (steps_ms <= HOUR_MS)
    steps_ms = np.where(is_steady, steps_ms, step_ms)
    return np.r_[steps_ms[0], steps_ms][rows]


def period_lengths_ms(starts_ms: np.ndarray, step_ms: int) -> np.ndarray:
    """Return the length of each period, given the periods' start times."""
    return lengths_ms(-np.nan_to_num(starts_ms), step_ms or HOUR_MS)


def _both_passes(clock_ms: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Return the first and the last UTC time at which clocks showed each time; NaN if never."""
    passes = []
    for side_ms in (-DAY_MS, DAY_MS):
        ahead_ms = offsets_ms(clock_ms + side_ms, zone)
        is_shown = offsets_ms(clock_ms - ahead_ms, zone) == ahead_ms
        passes.append(np.where(is_shown, clock_ms - ahead_ms, np.nan))
    return np.fmin(*passes), np.fmax(*passes)


def to_utc(clock_ms: np.ndarray, zone: tzinfo, is_repeat: np.ndarray) -> tuple[np.ndarray, bool]:
    """Convert local clock times to UTC, with NaN for the times that a clock change skipped.

    `is_repeat` flags the second pass through the autumn hour. On a day with no flag, the order of
    the rows decides. Also returns whether that order was unambiguous.
    """
    times_ms, last_ms = _both_passes(clock_ms, zone)
    is_twice, is_clear = last_ms > times_ms, True
    if (is_repeat & ~is_twice).sum() > is_twice.sum():  # the flag marks all of summer time
        return np.where(is_repeat, times_ms, last_ms), True
    for day in np.unique(clock_ms[is_twice] // DAY_MS):
        rows = np.flatnonzero(is_twice & (clock_ms // DAY_MS == day))
        is_second = is_repeat[rows]
        if not is_second.any():
            is_second, is_sure = _second_pass(clock_ms, rows)
            is_clear &= is_sure
        times_ms[rows[is_second]] = last_ms[rows[is_second]]
    return times_ms, is_clear


def _second_pass(clock_ms: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, bool]:
    """Mark the `rows` of the repeated hour's second pass, and say whether the order is clear."""
    near = np.flatnonzero(abs(clock_ms - clock_ms[rows[0]]) <= 3 * HOUR_MS)
    signs = np.sign(np.diff(clock_ms[near]))
    onward = -1 if signs.sum() < 0 else 1
    is_second = pd.Index(clock_ms[rows]).duplicated("first" if onward > 0 else "last")
    turns = np.flatnonzero(onward * np.diff(clock_ms[rows]) < 0)
    is_in_order = (signs == -onward).sum() <= min(turns.size, 1) and np.ptp(near) < 2 * near.size
    if turns.size == 1 and is_in_order:  # reliable even if a pass lacks rows
        is_second = (np.arange(rows.size) > turns[0]) == (onward > 0)
    return is_second, bool(is_in_order or not is_second.any())


def numbered_hours_to_utc(
    day_ms: np.ndarray, time_ms: np.ndarray, shown_ms: np.ndarray, step_ms: int, zone: tzinfo
) -> np.ndarray:
    """Correct the UTC times `shown_ms` on clock-change days whose hours are numbered to 23 or 25.

    On such a day `time_ms` is the time elapsed since local midnight, and not a clock reading.
    """
    counted_ms = shown_ms.copy()
    for day in np.unique(day_ms[(time_ms >= DAY_MS) | np.isnan(shown_ms)]):
        rows = day_ms == day
        start_ms, end_ms = _both_passes(np.array([day, day + DAY_MS]), zone)[0]
        if time_ms[rows].min() >= 0 and time_ms[rows].max() + step_ms == end_ms - start_ms:
            counted_ms[rows] = start_ms + time_ms[rows]
    return counted_ms


def offsets_ms(times_ms: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return the zone's UTC offset at each of the UTC times.

    pandas queries a ZoneInfo for every row, which takes minutes for a year at 2 s. Here the zone is
    queried once a day, and once a minute on the days of a clock change.
    """

    def at_start(periods: np.ndarray, period_ms: int) -> np.ndarray:
        codes, distinct = pd.factorize(periods)
        instants = (_EPOCH + timedelta(milliseconds=n * period_ms) for n in distinct.tolist())
        ahead = [instant.astimezone(zone).utcoffset() or timedelta() for instant in instants]
        return np.array(ahead, "timedelta64[ms]").astype(np.int64)[codes]

    times_ms = times_ms.astype(np.int64)
    ahead_ms = at_start(times_ms // DAY_MS, DAY_MS)
    changes = ahead_ms != at_start(times_ms // DAY_MS + 1, DAY_MS)
    ahead_ms[changes] = at_start(times_ms[changes] // MINUTE_MS, MINUTE_MS)
    return ahead_ms


def local_days(times_ms: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return the local date of each UTC time, as days since 1 January 1970."""
    return (times_ms.astype(np.int64) + offsets_ms(times_ms, zone)) // DAY_MS


def whole_days(start_ms: float, end_ms: float, zone: tzinfo) -> tuple[date, date]:
    """Return the first and the last local day that lie wholly within a span.

    If the span holds no whole day, the first is later than the last.
    """
    before, after = local_days(np.array([start_ms - 1, end_ms]), zone).tolist()
    return EPOCH_DAY + timedelta(before + 1), EPOCH_DAY + timedelta(after - 1)
