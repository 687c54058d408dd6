"""Read a system's load, either as a dated record or as the numbered hours of any year."""

import re
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from cosim.data.config import LoadDataConfig
from cosim.data.context import Context
from cosim.data.cover import check_cover
from cosim.data.formats.tables import read_table
from cosim.data.layouts.peaks import check_outliers
from cosim.data.layouts.readings import Readings, timed
from cosim.data.numbers import holds_numbers, read_numbers
from cosim.data.power import read_mw
from cosim.data.series import Column, Series
from cosim.data.table import MissingColumnError, Table
from cosim.data.validation import checked_series
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, MINUTE_MS, Calendar, utc_text

WEEK_H, _YEARS_H = 168, (8736, 8760, 8784)
_LOAD, _TOTAL = r"load|demand|consumption|last", r"^(total|system|ercot|sum|rto|nd$|eachvalue)"
_BARE = r"(total|sum)([kmg]wh?)?"
_OTHER = r"forecast|prognos|residual|zone|area|name|factor|mvar|reactive"
_COUNTER = r"(hour|hr|h|he|year|yr|month|mo|day|dy|period|interval|minute|index)(end|beg|no|of|$)"
_ENERGY = r"(?i)(?<=w)h(?![a-z])"
_NEGATIVE_SHARE = 0.5  # load net of wind and solar may go this share of the peak below 0


class Load(NamedTuple):
    """A system's load record, which can be mapped onto the hours of a run."""

    series: Series  # its one column is `load`, in MW
    is_dated: bool  # if False, times count from the first hour of an unspecified year

    @classmethod
    def of_any_year(cls, load_mw: np.ndarray, source: str) -> "Load":
        """Make an undated load from hourly values that start on 1 January."""
        return cls(Series.regular(np.arange(len(load_mw)) * HOUR_MS, source, load=load_mw), False)

    @property
    def peak_mw(self) -> float:
        """The highest load in the whole record."""
        return float(self.series.columns["load"].values.max())

    def hourly_mw(self, calendar: Calendar, max_gap_h: float, notes: list[str]) -> np.ndarray:
        """Return the mean load in each hour of the run, and append notes on any filled gaps.

        An undated record that is shorter than the run's year repeats hours of its last week.
        """
        hours_ms = calendar.every(HOUR_MS)
        if self.is_dated:
            name = self.series.source.partition(" sha256:")[0]
            gaps = check_cover(self.series, name, calendar, max_gap_h, is_wind=False)
            notes += [f"{name}: {note}" for note in gaps]
            return self.series.means(hours_ms, "load")
        load_mw, hours = self.series.columns["load"].values, hour_of_year(calendar)
        return load_mw[np.where(hours < len(load_mw), hours, hours - WEEK_H)]

    def by_interval(self, calendar: Calendar, hourly_mw: np.ndarray) -> np.ndarray:
        """Return the load in each 5-minute interval of the run, in MW.

        A record finer than hourly gives its own means. Otherwise `hourly_mw` is interpolated
        linearly between the middles of the hours.
        """
        if self.series.step_ms < HOUR_MS:
            return self.series.means(calendar.every(INTERVAL_MS), "load")
        intervals, hours = (np.array(calendar.every(ms)) + ms / 2 for ms in (INTERVAL_MS, HOUR_MS))
        return np.interp(intervals, hours, hourly_mw)

    def is_own(self, calendar: Calendar) -> np.ndarray:
        """Mark the hours of the run that the record holds, as opposed to those it must repeat."""
        return self.is_dated | (hour_of_year(calendar) < len(self.series.columns["load"].values))


def hour_of_year(calendar: Calendar) -> np.ndarray:
    """Return, for each hour of the run, the hours elapsed since the local new year.

    Counting elapsed hours means that a clock change neither skips nor repeats a number.
    """
    hours = pd.to_datetime(np.array(calendar.every(HOUR_MS)), unit="ms", utc=True)
    years = hours.tz_convert(calendar.zone).tz_localize(None).to_period("Y").start_time
    new_years = years.tz_localize(calendar.zone, ambiguous=False, nonexistent="shift_forward")
    return np.asarray((hours - new_years) // pd.Timedelta(hours=1))


def read_load(config: LoadDataConfig, zone: ZoneInfo) -> Load:
    """Read the file `data.load`, in MW. Times that name no zone default to the local `zone`."""
    path, notes = Path(str(config.load)), list[str]()
    context = Context.of("load", config, zone, 0)._replace(
        marks=config.load_stamps, is_local=True, may_be_standard=True
    )
    table, source = read_table("data.load", path, context, notes)
    column = context.column(table, "load") or _load_column(table, context, notes)
    label, is_energy = re.subn(_ENERGY, "", table.labels[column])
    load_mw = read_mw(table, column, label, "load", notes)
    try:
        readings, _ = timed(table, {"load": load_mw}, context, notes)
    except MissingColumnError:
        load = _undated(table, load_mw, source)
        notes.append("it has no dates, so its rows are the hours of a year from 1 January.")
    else:
        check_outliers(readings["load"], f"{path}: {label}", _NEGATIVE_SHARE)
        load = Load(checked_series(str(path), readings, context), True)
        _fit_to_hours(load.series, path, bool(is_energy))
    return load._replace(series=load.series.read_from(path, source, notes))


def _fit_to_hours(series: Series, path: Path, is_energy: bool) -> None:
    """Refuse a step longer than an hour, and convert energy per step to mean power, in place."""
    times_ms, values = series.columns["load"]
    if series.step_ms > HOUR_MS:
        raise InputError(
            f"{path} has a load every {series.step_ms / MINUTE_MS:g} min from "
            f"{utc_text(times_ms[0])} UTC, which hides the day's peak. Give at least one an hour."
        )
    if is_energy:
        series.columns["load"] = Column(times_ms, values * HOUR_MS / series.step_ms)


def _undated(table: Table, load_mw: np.ndarray, source: str) -> Load:
    if len(load_mw) not in _YEARS_H:
        raise InputError(
            f"{table.name} has no column of dates, and its {len(load_mw):,} rows are not the "
            "8,736, 8,760 or 8,784 hours of a year. Give time,load_mw, or name the dates with "
            "data.load_columns=time:NAME."
        )
    if np.isnan(load_mw).any():
        raise table.mistake(int(np.isnan(load_mw).argmax()), "it has no load. Give one.")
    check_outliers(Readings(table.place, load_mw, load_mw), table.name, _NEGATIVE_SHARE)
    if (hour := table.find("hour", "hr", "h")) and holds_numbers(table, hour):
        numbers = read_numbers(table, hour)
        if len(set(numbers)) == len(numbers):
            load_mw = load_mw[np.argsort(numbers)]
    return Load.of_any_year(load_mw, source)


def _load_column(table: Table, context: Context, notes: list[str]) -> str:
    """Find the column of the total load from the headers."""
    numeric = [n for n in table.names if holds_numbers(table, n) and not re.match(_COUNTER, n)]
    numeric = [name for name in numeric if table.labels[name]] or numeric
    plain = [name for name in numeric if not re.search(_OTHER, name)]
    loads = [name for name in plain if re.search(_LOAD, name)]
    totals = [name for name in plain if re.search(_TOTAL, name)]
    system_totals = [
        name for name in totals if name in loads or re.fullmatch(_BARE, table.stem(name))
    ]
    found = system_totals or loads or totals or numeric
    if len(found) != 1:
        raise InputError(
            f"{table.name} has {'more than one' if found else 'no'} column that may be the load; "
            f"it has: {table.header()}. {context.column_remedy('load')}"
        )
    if len(numeric) > 1:
        notes.append(f"the load is its column {table.labels[found[0]]}.")
    return table.single(found[0])
