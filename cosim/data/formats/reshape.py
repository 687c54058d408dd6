"""Reshape wide and undated layouts into tables that have one row for each time."""

import calendar
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.data.table import PLACE, TEXT, Table, named
from cosim.data.times.dates import CLOCK_LIKE, DATE_LIKE, TIME_WORD, YEAR_OF_NO_RECORD

_HOUR = re.compile(r"(?:he?|hour ?(?:ending)?|hr)?[ _]?\d\d?(?:\.0|:\d\d(?::00)?)?[abx*]?", re.I)


def to_long_format(table: Table) -> Table:
    """Reshape a table that has a column for each day or hour, or add times to a SAM wind file.

    Any other table is returned unchanged.
    """
    if len(table.cells) < 1 or len(table.labels) < 2:
        return table
    first, *rest = table.names
    if all(DATE_LIKE.match(table.labels[name]) for name in rest):
        return _days_across(table, first, rest)
    if len(hours := [name for name in table.names if _HOUR.fullmatch(table.labels[name])]) >= 23:
        return _hours_across(table, hours)
    is_timed = any(map(TIME_WORD.search, table.names))
    if table.matching("^speed") and table.matching("^dir") and not is_timed:
        return _sam(table)
    return table


def _stacked(table: Table, across: list[str], label: str) -> Table:
    """Stack the columns `across` into one, with their headers in a new column named `label`."""
    kept = [name for name in table.names if name not in across]
    rows = np.tile(np.arange(len(table.cells)), len(across))
    cells = table.cells[[*kept, PLACE]].iloc[rows]
    headers = pd.array([table.labels[name] for name in across], TEXT)
    added = {
        "_header": headers.repeat(len(table.cells)),
        "_value": pd.concat([table.cells[name] for name in across]).array,
    }
    labels = named([*(table.labels[name] for name in kept), label, "Each value"])
    cells = cells.assign(**added)[[*kept, *added, PLACE]].set_axis([*labels, PLACE], axis=1)
    return replace(table, cells=cells, labels=labels)


def _days_across(table: Table, clock: str, days: list[str]) -> Table:
    """Stack a table that has a column for each day, as PJM's regulation signals do.

    A last row that repeats the first row's time is the next day's midnight, and is dropped.
    """
    times = table.text(clock)
    if len(times) > 2 and times.iloc[0] == times.iloc[-1]:
        table = table.where(np.arange(len(times)) < len(times) - 1)
    if CLOCK_LIKE.match(times.iloc[0]) and not TIME_WORD.search(clock):
        table = replace(table, labels=table.labels | {clock: "Time of day"})
    return replace(_stacked(table, days, "Date"), form=f"{table.form}, days across")


def _hours_across(table: Table, hours: list[str]) -> Table:
    """Stack a table that has a column for each hour. A one-day file may be dated by its title."""
    is_ending = table.labels[hours[0]].lower().startswith(("he", "hour ending"))
    numbers = {name: re.sub(r"^\D+", "", table.labels[name]) for name in hours}
    table = replace(table, labels=table.labels | numbers, form=f"{table.form}, hours across")
    dates = {line for line in table.title.splitlines() if DATE_LIKE.fullmatch(line)}
    if len(dates) == 1 and not table.matching("date|day"):
        cells = table.cells.assign(date=pd.array([*dates] * len(table.cells), TEXT))
        table = replace(table, cells=cells, labels={"date": "Date"} | table.labels)
    return _stacked(table, hours, "Hour ending" if is_ending else "Hour")


def _sam(table: Table) -> Table:
    """Add times to SAM's .srw wind file: a row of heights, then a year of rows with no stamps.

    29 February is skipped, unless the number of rows fits a leap year.
    """
    heights = table.cells.iloc[0]
    if not all(re.fullmatch(r"\d+(\.0*)?", heights[name].strip()) for name in table.names):
        return table
    labels = {name: f"{label} {heights[name].strip()} m" for name, label in table.labels.items()}
    cells = table.cells.iloc[1:]
    stated = re.match(r"(?:[^\t\n]*\t){4}((?:19|20)\d\d)\b", table.title.lstrip())
    year = int(stated[1]) if stated else YEAR_OF_NO_RECORD
    days = 366 if len(cells) % 8784 == 0 and calendar.isleap(year) else 365
    per_hour = len(cells) // (24 * days) if len(cells) % (24 * days) == 0 else 1
    step = pd.Timedelta(hours=1) / max(per_hour, 1)
    times = pd.date_range(f"{year}-01-01", periods=len(cells), freq=step)
    if days == 365 and calendar.isleap(year):
        times += pd.to_timedelta((times >= f"{year}-02-29").astype(int), "D")
    cells = cells.assign(row=pd.array(times.strftime("%Y-%m-%d %H:%M:%S"), TEXT))
    labels = {"row": f"the rows' order from 1 January {year}"} | labels
    return replace(table, cells=cells, labels=labels, form="SAM's wind resource file")
