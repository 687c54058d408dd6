"""Lay means over periods on a run: on its dates, on a regular grid, and without gaps."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from cosim.data.cover import check_cover, gaps_ms
from cosim.data.local_time import period_lengths_ms
from cosim.data.other_dates import OtherYearDates
from cosim.data.series import Column, Series
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS, Calendar

HISTORY_MS = 31 * DAY_MS  # kept before the run, for a forecast to learn from


def on_dates(series: Series, path: Path, calendar: Calendar, noun: str) -> Series:
    """Move a typical year, or another year's record, to the run's dates, with a warning.

    `series` has one column, and `noun` says in the warning what that is.
    """
    if series.step_ms > HOUR_MS:
        raise InputError(
            f"{path} has a row every {series.step_ms / MINUTE_MS:,g} min, which hides the course "
            "of the day. Give at least one an hour."
        )
    series = _in_equal_steps(series)
    borrowing = OtherYearDates(series, calendar)
    if not borrowing.sources or (moved := borrowing.moved(series)) is None:
        return in_year(series, calendar.days[0].date.year)
    years = "a typical year" if series.is_typical else " and ".join(map(str, borrowing.years()))
    warning = f"OTHER YEAR: the {noun} of {years} ({path.name}) is laid on the run's dates."
    return replace(moved, warning=warning)


def in_year(series: Series, year: int) -> Series:
    """Move a typical year's rows to the same dates of `year`. Other series are left as they are."""
    if not series.is_typical:
        return series
    ((name, (times_ms, values)),) = series.columns.items()
    own = int(str(np.datetime64(int(np.median(times_ms)), "ms"))[:4])
    march_ms = np.datetime64(f"{own}-03-01", "ms").astype(np.int64) + _midnight_ms(times_ms)
    early_ms, late_ms = ((date(year, n, 1) - date(own, n, 1)).days * DAY_MS for n in (1, 3))
    # Where only one of the years has 29 February, the day before March is dropped or repeated.
    is_early = times_ms < march_ms + min(late_ms - early_ms, 0)
    is_late = times_ms >= march_ms - max(late_ms - early_ms, 0)
    moved_ms = np.r_[times_ms[is_early] + early_ms, times_ms[is_late] + late_ms]
    return replace(
        series, columns={name: Column(moved_ms, np.r_[values[is_early], values[is_late]])}
    )


def _midnight_ms(times_ms: np.ndarray) -> float:
    return (times_ms[0] + DAY_MS / 2) % DAY_MS - DAY_MS / 2


def _in_equal_steps(series: Series) -> Series:
    """Repeat each row of a stretch with a longer step, so that the stretch has no gaps."""
    ((name, (times_ms, values)),) = series.columns.items()
    counts = np.maximum(period_lengths_ms(times_ms, series.step_ms) // series.step_ms, 1).astype(
        int
    )
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    column = Column(times_ms.repeat(counts) + within * series.step_ms, values.repeat(counts))
    return replace(series, columns={name: column})


def on_grid(series: Series, path: Path, calendar: Calendar, max_gap_h: float) -> Series:
    """Return the means over the run's periods, and over up to 31 days of unbroken history.

    Gaps up to `max_gap_h` are filled linearly, with a note. A longer one in the run is refused.
    """
    name = f"{path}, on the run's dates," if series.warning or series.is_typical else str(path)
    notes = check_cover(series, name, calendar, max_gap_h, is_wind=False, holds_ends=True)
    ((column, (times_ms, values)),) = series.columns.items()
    step_ms, start_ms = series.step_ms, calendar.start_ms
    from_ms, to_ms = gaps_ms(times_ms, step_ms)
    breaks_ms = to_ms[(to_ms - from_ms > max_gap_h * HOUR_MS) & (to_ms <= start_ms)]
    first_ms = max(start_ms - HISTORY_MS, times_ms[0], *breaks_ms)
    before = max(int(start_ms - first_ms) // step_ms, 0)
    grid_ms = np.arange(start_ms - before * step_ms, calendar.end_ms, step_ms, dtype=float)
    if ((times_ms - start_ms) % step_ms).any():
        means = _means(Column(times_ms, values), step_ms, grid_ms)
    else:
        means = np.interp(grid_ms, times_ms, values)
    notes = [*series.notes, *(f"{path.name}: {note}" for note in notes)]
    return replace(series, columns={column: Column(grid_ms, means)}, notes=notes)


def _means(rows: Column, step_ms: int, grid_ms: np.ndarray) -> np.ndarray:
    """Average periods that do not line up with the grid onto it, so that energy is conserved."""
    edges_ms = np.r_[grid_ms, grid_ms[-1] + step_ms]
    from_ms, to_ms = gaps_ms(rows.times_ms, step_ms)
    fills_ms = [np.arange(a, b, step_ms) for a, b in zip(from_ms, to_ms, strict=True)]
    starts_ms = np.unique(np.concatenate([rows.times_ms, edges_ms[[0, -1]], *fills_ms]))
    is_own = (starts_ms <= rows.times_ms[0]) | ~np.isin(starts_ms, edges_ms[[0, -1]])
    starts_ms = starts_ms[is_own | np.isin(starts_ms, rows.times_ms)]
    knots_ms = np.r_[starts_ms, max(starts_ms[-1] + step_ms, edges_ms[-1])]
    totals = np.r_[0, np.cumsum(np.interp(starts_ms, *rows) * np.diff(knots_ms))]
    means = np.diff(np.interp(edges_ms, knots_ms, totals)) / step_ms
    return means.clip(rows.values.min(), rows.values.max())
