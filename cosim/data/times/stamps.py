"""Parse columns of dates and times as they are written, before their time zone is known."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cosim.data.numbers import plain_text, read_numbers
from cosim.data.table import Table
from cosim.data.times.dates import STAMP, YEAR_LAST, days_since_epoch, time_of_day
from cosim.kernel.clock import DAY_MS, MINUTE_MS, SECOND_MS

SERIAL = re.compile(r"[1-9]\d{4}([.,]\d+)?|\d{9,10}(\.\d+)?|\d{12,14}(\.0)?")
_SERIAL_OF_1970 = 25_569  # spreadsheets count days from 1900
_CHUNK_ROWS = 200_000
_REMEDY = "Write times as 2019-01-31T06:00:00Z."


class Stamps(NamedTuple):
    """Each row's date and time of day as the file gives them, not yet converted to UTC."""

    day_ms: np.ndarray  # the midnight of the date, counted as if it were UTC
    time_ms: np.ndarray  # the time of day that the clock showed
    offset_ms: np.ndarray | None  # how far the clock was ahead of UTC, if the file says
    is_repeat: np.ndarray  # marked as the second pass through the autumn hour
    is_range: bool = False

    @classmethod
    def unflagged(cls, day_ms: np.ndarray, time_ms: np.ndarray) -> "Stamps":
        """Make stamps that have no UTC offset and no flag for the repeated autumn hour."""
        return cls(day_ms, time_ms, None, np.zeros(day_ms.size, bool))

    @property
    def clock_ms(self) -> np.ndarray:
        """Each row's date and time of day together, counted from 1970 as if they were UTC."""
        return self.day_ms + self.time_ms


def read_stamps(table: Table, column: str, dates: str, usual_dates: str) -> Stamps:
    """Parse a column of dates, which may include times of day or be serial numbers.

    Where the column does not show whether 01/02/2019 has the day or the month first, `dates` (the
    user's setting) decides, and then `usual_dates` (the layout's default).
    """
    texts = plain_text(table, column)
    if all(map(SERIAL.fullmatch, table.sample(column) or [""])):
        if not texts.str.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d([0-2]\d([0-5]\d){0,2})").all():
            return _from_serials(table, column)
        texts = texts.str[:8] + " " + texts.str[8:]
    date_texts, clock_texts = _date_and_clock(texts)
    day_first = _is_day_first(table, date_texts, dates, usual_dates)
    days = _parse_distinct(
        table, column, date_texts, lambda text: [days_since_epoch(text, day_first)]
    )[0]
    days = _unswapped(days.astype(np.int64), date_texts)
    return read_times(table, column, days * DAY_MS, clock_texts)


def _date_and_clock(texts: pd.Series) -> list[pd.Series]:
    """Split stamps into date text and time text, both empty where a cell is not a stamp.

    The parts are categorical, because each has few distinct values.
    """
    import pyarrow
    import pyarrow.compute as compute

    parts: dict[str, list[pd.Categorical]] = {"date": [], "clock": []}
    for start in range(0, len(texts), _CHUNK_ROWS):
        found = compute.extract_regex(
            pyarrow.array(texts.array[start : start + _CHUNK_ROWS]), STAMP
        )
        for name, chunks in parts.items():
            encoded = compute.struct_field(found, name).fill_null("").dictionary_encode()
            chunks.append(encoded.to_pandas().array)
    return [pd.Series(pd.api.types.union_categoricals(chunks)) for chunks in parts.values()]


def read_times(table: Table, column: str, day_ms: np.ndarray, texts: pd.Series) -> Stamps:
    """Parse `texts` as times of day, and combine them with the dates `day_ms`."""
    spans = [text for text in texts.iloc[:500] if re.fullmatch(r"\d\d?:\d\d-\d\d?:\d\d", text)]
    if len({text.partition("-")[2] for text in spans}) > 2:  # so not an offset from UTC
        texts = texts.str.replace("-", " - ")
    time_ms, offset_ms, is_repeat, is_range = _parse_distinct(table, column, texts, time_of_day)
    is_zoned = ~np.isnan(offset_ms)
    if is_zoned.all():
        offsets_ms = offset_ms.astype(np.int64)
    elif is_zoned.any() and not is_range.all():
        odd = int(np.argmax(is_zoned != is_zoned[0]))
        raise table.mistake(odd, "only some times have a UTC offset. Give it on all or none.")
    else:
        offsets_ms = None
    return Stamps(day_ms, time_ms.astype(np.int64), offsets_ms, is_repeat > 0, bool(is_range.any()))


def read_counts(table: Table, column: str, least: int, most: int) -> np.ndarray:
    """Parse a column of whole numbers from `least` to `most`, such as minutes or intervals."""

    def count(text: str) -> list[int]:
        if not re.fullmatch(r"\d{1,4}(\.0)?", text) or not least <= float(text) <= most:
            raise ValueError(text)
        return [int(float(text))]

    remedy = f"Give a whole number from {least} to {most}."
    return _parse_distinct(table, column, plain_text(table, column), count, remedy)[0].astype(
        np.int64
    )


def snapped(stamps: Stamps) -> Stamps:
    """Round stamps to whole minutes or seconds, if all of them are very near one.

    Spreadsheets hold times as fractions of a day, so 01:00 can come back as 00:59:59.997.
    """
    for unit_ms, slack_ms in ((MINUTE_MS, 5 * SECOND_MS), (SECOND_MS, 50)):
        if not (stamps.time_ms % unit_ms).any():
            break
        distinct = pd.unique(stamps.clock_ms).size
        round_ms = (stamps.time_ms + unit_ms // 2) // unit_ms * unit_ms
        is_near = abs(round_ms - stamps.time_ms).max() <= slack_ms
        if is_near and pd.unique(stamps.day_ms + round_ms).size > 0.99 * distinct:
            late_ms = DAY_MS * ((round_ms == DAY_MS) & (stamps.time_ms < DAY_MS))
            return stamps._replace(day_ms=stamps.day_ms + late_ms, time_ms=round_ms - late_ms)
    return stamps


def _from_serials(table: Table, column: str) -> Stamps:
    """Read a spreadsheet's serial days, or Unix time in seconds or milliseconds."""
    values = read_numbers(table, column)
    usual = np.nanmedian(values)
    is_unix = usual > 1e5
    clock_ms = values * (1 if usual > 1e11 else SECOND_MS)
    if not is_unix:
        clock_ms = (values - _SERIAL_OF_1970) * DAY_MS
    if (bad := np.flatnonzero(~(abs(clock_ms / DAY_MS - 25_000) < 45_000))).size:
        raise _unreadable(table, column, bad[0], _REMEDY)
    days, time_ms = np.divmod(clock_ms.round().astype(np.int64), DAY_MS)
    stamps = Stamps.unflagged(days * DAY_MS, time_ms)
    return stamps._replace(offset_ms=np.zeros_like(days)) if is_unix else stamps


def _parse_distinct(
    table: Table,
    column: str,
    texts: pd.Series,
    parse: Callable[[str], Sequence[Any]],
    remedy: str = _REMEDY,
) -> list[np.ndarray]:
    """Parse each distinct text once, and return one array by row for each field of the result."""
    codes, distinct = pd.factorize(texts)
    parsed = []
    for code, text in enumerate(distinct.tolist()):
        try:
            parsed.append(parse(text))
        except ValueError as error:
            raise _unreadable(table, column, int(np.argmax(codes == code)), remedy) from error
    return [values[codes] for values in np.array(parsed, float).T]


def _unreadable(table: Table, column: str, row: int, remedy: str) -> Exception:
    cell = table.text(column).iloc[row][:80]
    return table.mistake(row, f"cannot read {cell!r} under {table.header([column])}. {remedy}")


def _unswapped(days: np.ndarray, texts: pd.Series) -> np.ndarray:
    """Undo a spreadsheet's swap of day and month, if that brings consecutive dates closer.

    A spreadsheet set to another country turns 2/1 into 2 January, but leaves 2/13 as text.
    """
    is_text = ~texts.str.match(r"\d{4}").to_numpy(bool)
    if is_text.all() or not is_text.any():
        return days
    turned = pd.to_datetime(days[~is_text], unit="D")
    if turned.day.max() > 12:
        return days
    back = pd.to_datetime({"year": turned.year, "month": turned.day, "day": turned.month})
    mended = days.copy()
    mended[~is_text] = back.to_numpy("datetime64[D]").astype(np.int64)
    spread, mended_spread = (abs(np.diff(order)).sum() for order in (days, mended))
    return mended if mended_spread < spread else days


def _is_day_first(table: Table, texts: pd.Series, dates: str, usual_dates: str) -> bool:
    """Decide whether dates such as 01/02/2019 have the day first.

    The order under which more dates are valid wins. On a tie the user's setting decides, then the
    order that gives the shorter span, then the separator and the layout's default.
    """
    doubtful = [text for text in texts.unique().tolist() if YEAR_LAST.fullmatch(text)]
    readings: list[list[int]] = [[], []]
    for day_first, days in enumerate(readings):
        for text in doubtful:
            with suppress(ValueError):
                days.append(days_since_epoch(text, bool(day_first)))
    by_month, by_day = readings
    if len(by_month) != len(by_day) or by_month == by_day:
        return len(by_day) > len(by_month)
    if dates == "auto" and np.ptp(by_month) != np.ptp(by_day):
        return bool(np.ptp(by_day) < np.ptp(by_month))
    order = dates if dates != "auto" else "day_first" if "." in doubtful[0] else usual_dates
    if order == "auto":
        raise table.mistake(
            int(np.argmax(texts == doubtful[0])),
            f"{doubtful[0]} may have the day or the month first. "
            "Say which with data.dates=day_first or data.dates=month_first.",
        )
    return order == "day_first"
