"""Find the columns that hold the time, and read what their headers and cells say about it."""

import re

import numpy as np
import pandas as pd

from cosim.data.config import PROFILES
from cosim.data.context import Context
from cosim.data.numbers import plain_text
from cosim.data.table import TEXT, MissingColumnError, Table
from cosim.data.times.dates import STAMP, YEAR_OF_NO_RECORD
from cosim.data.times.hour_columns import (
    OTHER_TIME,
    Clock,
    by_hour,
    holds_dates,
    hour_column,
    stamp_convention_of,
    start_merit,
)
from cosim.data.times.stamps import Stamps, read_stamps, snapped
from cosim.data.times.typical import in_one_year
from cosim.data.times.zones import offset_ms, zones_in_label
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS

_ERCOT = r"^(settlementpoint|spp$|regup|hourending|deliveryhour|intervalending)"
_FLAGS = dict.fromkeys(("y", "yes", "true", "t", "1", "1.0"), True)
_FLAGS |= dict.fromkeys(("n", "no", "false", "f", "0", "0.0", ""), False)


def is_ercot_layout(table: Table) -> bool:
    """Return whether the table has the column names of one of ERCOT's reports."""
    is_dated = table.matching("^(deliverydate|operday)$") and table.matching(_ERCOT)
    return bool(is_dated or table.matching("^mcpc$"))


def read_clock(table: Table, context: Context, notes: list[str]) -> Clock:
    """Find a table's date, hour and flag columns, and parse them into a Clock."""
    clock = _written_clock(table, context, notes)
    if table.is_typical:
        own = [name for name in clock.columns if not name.startswith("_")]
        return clock._replace(columns=own, is_typical=True)
    if context.kind in PROFILES and (stamps := in_one_year(clock.stamps)):
        return clock._replace(stamps=stamps, is_typical=True)
    return clock


def _written_clock(table: Table, context: Context, notes: list[str]) -> Clock:
    table, column, columns = _date_column(table, context)
    if (is_blank := table.text(column) == "").any() and hour_column(table, columns):
        dates = table.text(column).mask(is_blank).ffill().fillna("")  # merged cells leave blanks
        table = table.with_column(column, table.labels[column], dates.array)
    usual_dates = "month_first" if is_ercot_layout(table) else "auto"
    stamps = read_stamps(table, column, context.dates, usual_dates)
    hour = context.column(table, "hour")
    if hour is None and np.ptp(stamps.time_ms) == 0:
        hour = hour_column(table, columns)
    if hour is None:
        clock = Clock(stamps, columns, stamp_convention_of(table, column))
    else:
        clock = by_hour(table, stamps.day_ms, hour)
        clock = clock._replace(columns=columns + clock.columns, is_by_hour=True)
    stamps = _with_late_midnights(snapped(clock.stamps))
    if clock.is_by_hour and clock.marks == "end" and _opens_each_day_at_0(stamps):
        stamps = stamps._replace(time_ms=stamps.time_ms + DAY_MS * (stamps.time_ms == 0))
        notes.append("an interval that ends at 00:00 is read as the last of its date.")
    if "sced" in column:  # ERCOT stamps each dispatch run some seconds into its interval
        stamps = stamps._replace(time_ms=stamps.time_ms // MINUTE_MS * MINUTE_MS)
        clock = clock._replace(marks="start")
    labels = " ".join(table.labels.get(name, "") for name in clock.columns)
    clock = clock._replace(stamps=stamps, zones=zones_in_label(labels))
    return _with_flags(table, clock._replace(marks="start") if stamps.is_range else clock)


def _date_column(table: Table, context: Context) -> tuple[Table, str, list[str]]:
    """Return the table, its date column, and the file's columns that the date comes from.

    Separate year, month and day columns are joined into a new column of the returned table.
    """
    if column := context.column(table, "time"):
        return table, column, [column]
    dated = [name for name in table.names if holds_dates(table, name)]
    dated = [name for name in dated if not re.search(OTHER_TIME, name)] or dated
    parts = [table.find(*names) for names in (("year", "yr"), ("month", "mo"), ("day", "dy"))]
    if not dated and len(used := [name for name in parts if name]) == 3:
        year, month, day = (plain_text(table, name).str.removesuffix(".0") for name in used)
        dates = (year + "-" + month + "-" + day).array
        return table.with_column("_date", table.header(used), dates), "_date", used
    if dated:
        merits = {name: _merit(table, name) for name in dated}
        column = max(merits, key=merits.__getitem__)
        days = [name for name in dated if merits[name][:2] == (1, False)]
        if days and merits[column][2:] == (False, 1, False) and table.matching("hourend"):
            column = days[0]  # date plus hour ending is clear; a stamp may be a start or an end
        return table, table.single(column), [column]
    if context.kind == "agc" and hour_column(table, []):
        dates = pd.array([f"{YEAR_OF_NO_RECORD}-01-01"] * len(table.cells), TEXT)
        return table.with_column("_date", "no date", dates), "_date", []
    if column := table.find("time", "timestamp", "datetime", "date", "deliverydate"):
        return table, column, [column]  # reading it will name the cell that is at fault
    raise MissingColumnError(
        f"{table.name} has no column of dates; it has: {table.header()}. "
        + context.column_remedy("time")
    )


def _merit(table: Table, column: str) -> tuple[object, ...]:
    """Rank a date column: first by having a time of day, then a zone, then interval starts."""
    cells = table.sample(column)
    clocks = {match["clock"] for cell in cells if (match := re.match(STAMP, cell))}
    if not clocks:
        clocks = {cell[5:] for cell in cells}
    has_offset = any(re.search(r"(Z|[+-]\d\d:?\d\d|[+-]\d\d)$", clock) for clock in clocks)
    return (
        min(len(clocks), 2),
        any(clock.strip("0:., ") for clock in clocks),
        has_offset or bool(re.search("utc|gmt", column)),
        start_merit(table, column),
        "valid" in column,
    )


def _with_late_midnights(stamps: Stamps) -> Stamps:
    """Read 00:00 as 24:00 where a day runs 01:00, ... 23:00, 00:00 under one date."""
    steps_ms = np.diff(stamps.clock_ms, prepend=stamps.clock_ms[0])
    is_late = (stamps.time_ms == 0) & (steps_ms > -DAY_MS) & (steps_ms <= HOUR_MS - DAY_MS)
    if not is_late.any():
        return stamps
    is_late = (stamps.time_ms == 0) & np.isin(stamps.day_ms, stamps.day_ms[is_late])
    is_late[: np.argmax(stamps.time_ms != 0)] = False
    later = stamps._replace(time_ms=stamps.time_ms + DAY_MS * is_late)
    return later if (np.diff(later.clock_ms) >= -HOUR_MS).all() else stamps


def _opens_each_day_at_0(stamps: Stamps) -> bool:
    """Return whether the first date has a row at 00:00, and no date has one at 24:00.

    If 00:00 ended the previous day's last interval, the first date would have no such row.
    """
    is_first_day = stamps.day_ms == stamps.day_ms.min()
    return stamps.time_ms[is_first_day].min() == 0 and 0 < stamps.time_ms.max() < DAY_MS


def _with_flags(table: Table, clock: Clock) -> Clock:
    """Apply any column that flags the repeated autumn hour or gives each row's time zone."""
    stamps = clock.stamps
    if column := table.find("repeatedhourflag", "repeathourflag", "dstflag", "repeatedhour", "dst"):
        flags = table.text(column).str.lower().astype(object).map(_FLAGS)
        if flags.isna().any():
            text = f"{table.labels[column]} is neither Y nor N. Correct it."
            raise table.mistake(int(flags.isna().argmax()), text)
        stamps = stamps._replace(is_repeat=stamps.is_repeat | flags.to_numpy(bool))
        clock = clock._replace(stamps=stamps, columns=[*clock.columns, column])
    column = table.find("timezone", "tz", "utcoffset")
    if column and stamps.offset_ms is None and not clock.zones:
        codes, names = pd.factorize(table.text(column))
        clock = clock._replace(columns=[*clock.columns, column])
        try:
            offsets_ms = np.array([offset_ms(name or "?") for name in names])[codes]
        except ValueError:
            return clock._replace(zones=zones_in_label(names[0]))
        return clock._replace(stamps=stamps._replace(offset_ms=offsets_ms))
    return clock
