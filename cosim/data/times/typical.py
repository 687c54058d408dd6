"""Give dates to a typical year: a file with no year, or whose months come from several years.

Its rows are put on a placeholder year, from which they are later laid on the dates of a run.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.data.context import Context
from cosim.data.numbers import holds_numbers, read_numbers
from cosim.data.table import TEXT, MissingColumnError, Table
from cosim.data.times.dates import TIME_WORD, YEAR_OF_NO_RECORD
from cosim.data.times.hour_columns import holds_dates
from cosim.data.times.stamps import Stamps
from cosim.kernel.clock import DAY_MS, HOUR_MS

_LEAP_YEAR = 2000
_YEAR_ROWS = {hours * n: n for hours in (8760, 8784) for n in (1, 2, 4, 6, 12, 60)}  # n an hour
_NEW_YEAR = re.compile(r"(?i)(jan\w*[-. ]*0?1|0?1[-. ]*jan\w*|0?1[-/.]0?1)(?!\d)")
_MAIN_SHARE = 0.9  # of a month's rows, which one year must supply


def with_a_year(table: Table, context: Context) -> Table:
    """Add a placeholder year to a table that states none. A table with dates is left as it is.

    Without columns of month and day, the rows must be the equal steps of one whole year.
    """
    month, day = table.find("month", "mo"), table.find("day", "dy")
    if any(holds_dates(table, name) for name in table.names) or context.given("time"):
        return table
    if month and day and table.find("year", "yr"):
        return table
    if month and day and holds_numbers(table, month):
        is_leap = ((read_numbers(table, month) == 2) & (read_numbers(table, day) == 29)).any()
        years = [str(_LEAP_YEAR if is_leap else YEAR_OF_NO_RECORD)] * len(table.cells)
        return replace(table, is_typical=True).with_column("_year", "Year", pd.array(years, TEXT))
    clocks = [name for name in table.names if TIME_WORD.search(name) and table.sample(name)]
    worded = [name for name in clocks if name.startswith(("time", "date"))]
    worded = [name for name in worded if not holds_numbers(table, name)]
    if any(not _NEW_YEAR.match(table.sample(name)[0]) for name in worded):
        return table  # reading that column will name the cell that is at fault
    return _by_order(table, context, clocks)


def _by_order(table: Table, context: Context, clocks: list[str]) -> Table:
    """Date the rows by their order, or by a column that numbers them through the year."""
    ranks = np.arange(count := len(table.cells))
    if count not in _YEAR_ROWS and len(table.labels) == 1:  # its empty lines may be its gaps
        lines = table.cells.index.to_numpy() - table.cells.index[0]
        if lines[-1] + 1 in _YEAR_ROWS:
            ranks, count = lines, lines[-1] + 1
    if count not in _YEAR_ROWS:
        raise MissingColumnError(
            f"{table.name} has no column of dates, and its {count:,} rows are not the 8,760 or "
            f"8,784 hours of a year; it has: {table.header()}. Give each row its time, or name "
            f"the dates with data.{context.kind}_columns=time:NAME."
        )
    for name in (name for name in clocks if holds_numbers(table, name)):
        if np.unique(numbers := read_numbers(table, name)).size == count:
            ranks = numbers.argsort().argsort()
    per_hour = _YEAR_ROWS[count]
    year = YEAR_OF_NO_RECORD if count == 8760 * per_hour else _LEAP_YEAR
    times = np.datetime64(f"{year}-01-01", "ms") + ranks * (HOUR_MS // per_hour)
    texts = pd.array(np.datetime_as_string(times, "m"), TEXT)
    return replace(table, labels={}, is_typical=True).with_column("_start", "Start", texts)


def in_one_year(stamps: Stamps) -> Stamps | None:
    """Move the months of a typical meteorological year into one year; None for other stamps."""
    days = (stamps.day_ms // DAY_MS).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    numbers, counts = np.unique(months.astype(np.int64), return_counts=True)
    is_main = counts >= _MAIN_SHARE * np.bincount(numbers % 12, counts)[numbers % 12]
    main = numbers[is_main]
    if main.size < max(np.unique(numbers % 12).size, 2) or np.ptp(main) < 12:
        return None
    of_year, into_month = months.astype(np.int64) % 12, days - months
    is_leap = ((of_year == 1) & (into_month.astype(np.int64) == 28)).sum() > 1
    january = np.datetime64(f"{_LEAP_YEAR if is_leap else YEAR_OF_NO_RECORD}-01")
    moved = (january + of_year).astype("datetime64[D]") + into_month
    return stamps._replace(day_ms=moved.astype(np.int64) * DAY_MS)
