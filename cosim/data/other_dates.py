"""Use a record on dates other than its own: another year's weather, or a repeated AGC signal."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from cosim.data.series import OPTIONAL, Column, Series
from cosim.kernel.clock import DAY_MS, EPOCH_DAY, HOUR_MS, Calendar

_PAST_DAYS = 31  # days borrowed before the run, as history for the forecast
_SPARE_DAYS = 2  # a margin, since the record's midnight may differ from the market's
_COMPLETE_SHARE = 0.9  # a day with this share of its rows counts as complete


class OtherYearDates:
    """A mapping from each day of a run to the same date in a year that a record covers.

    `sources` holds the mapping, which also reaches a month before the run. It is empty if the
    record spans most of the run's own dates, or cannot supply every day of the run. A typical year
    is a circle, so its December also comes before its January.
    """

    def __init__(self, record: Series, calendar: Calendar) -> None:
        self._times_ms = times_ms = next(iter(record.columns.values())).times_ms
        self._rows_a_day = DAY_MS / record.step_ms
        # A year's file begins at its own midnight, and may skip its own 29 February.
        self._midnight_ms = (times_ms[0] // HOUR_MS + 12) % 24 * HOUR_MS - 12 * HOUR_MS
        self._run = run = [day.date for day in calendar.days]
        ends_ms = times_ms[[0, -1]] - self._midnight_ms
        first, last = (EPOCH_DAY + timedelta(time_ms // DAY_MS) for time_ms in ends_ms)
        self.sources: dict[date, date] = {}
        if (
            2 * ((min(last, run[-1]) - max(first, run[0])).days + 1) > len(run)
            and not record.is_typical
        ):
            return

        def days_held(years: int) -> float:
            return sum(self._share(_earlier(day, years)) for day in run[:366])

        shifts = sorted(range(run[0].year - last.year, run[-1].year - first.year + 1), key=abs)
        best = max(shifts, key=days_held)
        shifts = sorted([*shifts, min(shifts) - 1, max(shifts) + 1], key=lambda n: abs(n - best))
        for n in range(-_PAST_DAYS, len(run) + _SPARE_DAYS):
            day = run[0] + timedelta(n)
            may_wrap = n >= -_SPARE_DAYS or record.is_typical
            if source := self._source(day, shifts if may_wrap else [best]):
                self.sources[day] = source
        if not self.sources.keys() >= {*run}:
            self.sources = {}

    def years(self) -> list[int]:
        """Return the years that the days are taken from, omitting any that give a day or two."""
        counts = Counter(self.sources[day].year for day in self._run)
        least = min(_SPARE_DAYS + 1, max(counts.values()))
        return sorted(year for year, count in counts.items() if count >= least)

    def moved(self, series: Series) -> Series | None:
        """Return the series moved to the run's dates, or None if it lacks the borrowed days."""
        columns = {}
        for name, (times_ms, values) in series.columns.items():
            parts = []
            for day, source in self.sources.items():
                rows = self._rows(times_ms, source)
                parts.append((times_ms[rows] + (day - source).days * DAY_MS, values[rows]))
            column = Column(*map(np.concatenate, zip(*parts, strict=True)))
            if column.values.size > 1:
                columns[name] = column
            elif name not in OPTIONAL:
                return None
        return replace(series, columns=columns)

    def _source(self, day: date, shifts: list[int]) -> date | None:
        """Pick the date that supplies `day`: the first nearly complete one, or else the fullest."""
        options = [_earlier(day, years) for years in shifts]
        if (day.month, day.day) == (2, 29):
            options.insert(1, options[0].replace(day=28))
        best = max(options, key=lambda option: min(self._share(option), _COMPLETE_SHARE))
        return best if self._share(best) else None

    def _share(self, day: date) -> float:
        """Return the fraction of a full day's rows that the record has on `day`."""
        rows = self._rows(self._times_ms, day)
        return (rows.stop - rows.start) / self._rows_a_day

    def _rows(self, times_ms: np.ndarray, day: date) -> slice:
        start_ms = (day - EPOCH_DAY).days * DAY_MS + self._midnight_ms
        return slice(*np.searchsorted(times_ms, [start_ms, start_ms + DAY_MS]))


def without_long_gaps(series: Series, max_gap_h: float) -> tuple[Series, int]:
    """Remove the gaps longer than `max_gap_h` from an AGC signal by joining its pieces end to end.

    Repeating the signal then repeats no long gap. Also returns the number of gaps removed.
    """
    times_ms, values = series.columns["signal"]
    lacking_ms = np.diff(times_ms, prepend=times_ms[0] - series.step_ms) - series.step_ms
    is_long = lacking_ms > max_gap_h * HOUR_MS
    column = Column(times_ms - np.cumsum(lacking_ms * is_long), values)
    return replace(series, columns={"signal": column}), int(is_long.sum())


def _earlier(day: date, years: int) -> date:
    """Return the same date `years` earlier, or 28 February where that year has no leap day."""
    with suppress(ValueError):
        return day.replace(year=day.year - years)
    return day.replace(year=day.year - years, day=28)
