"""Dates and times as they are written, before anything is known of their time zone."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.clock import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS
from cosim.data.table import Table

_STAMP = re.compile(r"(.*?)(?:(?:T|,?\s+)(\d{1,2}:\d\d.*))?", re.DOTALL | re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)")
_WITH_MONTH_NAME = re.compile(r"\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d{1,2},? \d{4}", re.I)
_CLOCK = re.compile(
    r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*([AP]M)?\s*"
    r"(Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_EPOCH = date(1970, 1, 1)
_YEARS = range(1900, 2200)


class Stamps(NamedTuple):
    clock_ms: np.ndarray  # what the clock showed, counted as if it were UTC
    offset_ms: np.ndarray | None  # how far it was ahead of UTC, if the file says

    def utc_ms(self) -> np.ndarray:
        """Times with no offset are taken as UTC."""
        return (self.clock_ms - (0 if self.offset_ms is None else self.offset_ms)).astype(float)


def read_stamps(table: Table, column: str, *, month_first: bool) -> Stamps:
    """`month_first` says that the layout writes 01/02/2019 for 2 January, if the dates do not."""
    parts = table.text(column).str.extract(f"^{_STAMP.pattern}$", flags=_STAMP.flags).fillna("")
    day_first = _is_day_first(table, parts[0], month_first)
    days = _each(table, column, parts[0], lambda text: [_days_since_epoch(text, day_first)])
    clock_ms, offset_ms = _each(table, column, parts[1], _clock_and_offset_ms).T
    is_zoned = ~np.isnan(offset_ms)
    if (odd := np.flatnonzero(is_zoned != is_zoned[0])).size:
        raise table.mistake(odd[0], "only some times have a UTC offset. Give it on all or none.")
    clock_ms = (days[:, 0] * DAY_MS + clock_ms).astype(np.int64)
    return Stamps(clock_ms, offset_ms.astype(np.int64) if is_zoned[0] else None)


def read_ordinals(table: Table, column: str, most: int) -> np.ndarray:
    """Hours or intervals that are counted from 1, written as 7 or 07:00."""

    def ordinal(text: str) -> list[float]:
        text = "24" if text == "1 day, 0:00:00" else text  # a spreadsheet's 24:00
        match = re.fullmatch(r"(\d{1,2})(?:\.0|:00|:00:00)?", text)
        if not match or not 1 <= int(match[1]) <= most:
            raise ValueError(text)
        return [int(match[1])]

    remedy = f"Give a whole number from 1 to {most}."
    return _each(table, column, table.text(column), ordinal, remedy)[:, 0].astype(np.int64)


def _each(
    table: Table,
    column: str,
    texts: pd.Series,
    parse: Callable[[str], list[float]],
    remedy: str = "Write times as 2019-01-31T06:00:00Z.",
) -> np.ndarray:
    """Parse each different text once."""
    codes, distinct = pd.factorize(texts)
    parsed = []
    for code, text in enumerate(distinct):
        try:
            parsed.append(parse(text))
        except ValueError as error:
            row = int(np.argmax(codes == code))
            cell = table.text(column).iloc[row]
            raise table.mistake(row, f"cannot read {cell!r} under {column}. {remedy}") from error
    return np.array(parsed, float)[codes]


def _days_since_epoch(text: str, day_first: bool) -> int:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        day = date(*map(int, match.groups()))
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        year += 0 if year > 99 else 2000 if year < 69 else 1900
        day = date(year, second, first) if day_first else date(year, first, second)
    elif _WITH_MONTH_NAME.fullmatch(text):
        day = pd.Timestamp(text).date()
    else:
        raise ValueError(text)
    if day.year not in _YEARS:
        raise ValueError(text)
    return (day - _EPOCH).days


def _is_day_first(table: Table, dates: pd.Series, month_first: bool) -> bool:
    """The reading under which more dates exist, or else under which they lie closer together."""
    doubtful = [text for text in dates.unique() if _YEAR_LAST.fullmatch(text)]
    readings: list[list[int]] = [[], []]
    for day_first, days in enumerate(readings):
        for text in doubtful:
            with suppress(ValueError):
                days.append(_days_since_epoch(text, bool(day_first)))
    by_month, by_day = (
        (len(days), min(days, default=0) - max(days, default=0)) for days in readings
    )
    if by_month != by_day or readings[0] == readings[1]:
        return by_day > by_month
    if "." in doubtful[0] or month_first:
        return "." in doubtful[0]
    raise table.mistake(
        int(np.argmax(dates == doubtful[0])),
        f"{doubtful[0]} may have the day or the month first. Write dates as 2019-01-31.",
    )


def _clock_and_offset_ms(text: str) -> list[float]:
    match = _CLOCK.fullmatch(text or "0:00")
    if not match:
        raise ValueError(text)
    hour, minute, second, half, zone, sign, zone_hour, zone_minute = match.groups("")
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    clock_ms = hours * HOUR_MS + int(minute) * MINUTE_MS + round(float(second or 0) * SECOND_MS)
    if clock_ms > DAY_MS or (half and int(hour) > 12):
        raise ValueError(text)
    offset_ms = int(zone_hour or 0) * HOUR_MS + int(zone_minute or 0) * MINUTE_MS
    return [clock_ms, (-offset_ms if sign == "-" else offset_ms) if zone else np.nan]
