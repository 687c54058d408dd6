"""Check that a series covers a run, and find its gaps."""

import numpy as np

from cosim.data.local_time import whole_days
from cosim.data.series import OPTIONAL, Series
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, Calendar, utc_text


def gaps_ms(times_ms: np.ndarray, step_ms: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the start times and the end times of the gaps in a series."""
    from_ms, to_ms = times_ms[:-1] + step_ms, times_ms[1:]
    is_gap = to_ms - from_ms >= step_ms / 2
    return from_ms[is_gap], to_ms[is_gap]


def check_cover(
    series: Series,
    name: str,
    calendar: Calendar,
    max_gap_h: float,
    *,
    is_wind: bool,
    holds_ends: bool = False,
) -> list[str]:
    """Refuse a series that begins late, ends early or has a gap longer than `max_gap_h`.

    Returns notes on the shorter gaps. A wind series may also lack up to `max_gap_h` at either end,
    and so may any other with `holds_ends`.
    """
    notes, start_ms, end_ms = [], calendar.start_ms, calendar.end_ms
    # A wind record's first value covers the step before it, as its last covers the step after.
    early_ms = min(series.step_ms, HOUR_MS) * is_wind
    holds_ends, noun = holds_ends or is_wind, "wind" if is_wind else "output"
    for column, (times_ms, _) in series.columns.items():
        if column in OPTIONAL:
            continue
        first_ms, last_ms = times_ms[0] - early_ms, times_ms[-1] + series.step_ms
        lacking_h = max(first_ms - start_ms, end_ms - last_ms) / HOUR_MS
        if lacking_h > max_gap_h * holds_ends or first_ms >= end_ms or last_ms <= start_ms:
            remedy = _nearest_run(first_ms, last_ms, calendar)
            if holds_ends and lacking_h <= 24:
                remedy += (
                    f" To hold the nearest {noun}, give data.max_gap_h={np.ceil(lacking_h):g}."
                )
            elif holds_ends:
                remedy += f" Another year's {noun} will do only if it has all the run's dates."
            elif column == "signal":
                remedy += " To repeat it on any dates, give data.agc_repeat=true."
            if lacking_h <= 24:  # a wrong time zone could explain a shortfall this small
                doubts = [note for note in series.notes if "_timezone=" in note]
                remedy = "".join(f"Check first: {doubt}\n" for doubt in doubts) + remedy
            raise InputError(
                f"{name} has {column} from {utc_text(times_ms[0])} to {utc_text(last_ms)} UTC, but "
                f"the run lasts from {utc_text(start_ms)} to {utc_text(end_ms)} UTC.\n{remedy}"
            )
        from_ms, to_ms = gaps_ms(times_ms, series.step_ms)
        from_ms, to_ms = np.r_[start_ms, from_ms, last_ms], np.r_[first_ms, to_ms, end_ms]
        is_in_run = (to_ms > np.maximum(from_ms, start_ms)) & (from_ms - early_ms < end_ms)
        from_ms, to_ms = from_ms[is_in_run], to_ms[is_in_run]
        if (long := np.flatnonzero(to_ms - from_ms > max_gap_h * HOUR_MS)).size:
            gap_ms = from_ms[long[0]], to_ms[long[0]]
            causes = [n for n in series.notes if "stuck sensor" in n or "fill value" in n]
            raise InputError(
                f"{name} has no {column} from {utc_text(gap_ms[0])} to {utc_text(gap_ms[1])} UTC "
                f"({np.ptp(gap_ms) / HOUR_MS:.4g} h).\nGaps up to {max_gap_h:g} h are filled. "
                + "\n".join(
                    ["Raise data.max_gap_h, or choose start= and days= around it.", *causes]
                )
            )
        if from_ms.size:
            notes.append(
                f"filled {(to_ms - from_ms).sum() / MINUTE_MS:,.6g} min of {column} in "
                f"{from_ms.size} gap{'s' * (from_ms.size > 1)}, from {utc_text(from_ms[0])} UTC."
            )
    return notes


def _nearest_run(first_ms: float, last_ms: float, calendar: Calendar) -> str:
    """Return advice on the nearest start date and length of run that the series does cover."""
    first, last = whole_days(first_ms, last_ms, calendar.zone)
    if first > last:
        return "It holds no whole market day. Give a file that covers the run."
    start = min(max(calendar.days[0].date, first), last)
    days = min((last - start).days + 1, len(calendar.days))
    return f"The nearest run within it is start={start} days={days}. Or give a longer file."
