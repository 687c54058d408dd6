"""Find the header row below any title rows, and build a table from the rows under it."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cosim.data.table import Table, named, placed, simplified
from cosim.data.times.dates import CLOCK_LIKE, DATE_LIKE, TIME_WORD
from cosim.errors import InputError
from cosim.machine import limits

Row = tuple[int, list[str]]  # a row's number in the file, and its cells
TOP_ROWS = 400  # how far down the header is looked for: loggers list every sensor first
_HEADER_ROWS = 4
_CHUNK_CELLS = 200_000
_NUMBER = re.compile(r"[-+−($€£\s]*\d[\d\s.,']*(e[-+]?\d+)?[)$€£\s]*", re.I)
_UNIT = re.compile(
    r"[(\[].*[)\]]|\S{1,4} ?(/|per) ?([km]wh?|s|h)|m s\S{0,2}-1|mph|kph|kn|kts?|knots|deg(rees?)?|°"
    r"|avg|smp|std|mw",
    re.I,
)
_NO_DATA = re.compile(
    r"#(?![A-Z/0]+[!?]?$|#+$)|```|((grand |sub)?totals?|sum|average|mean|min|max)\b[\s:]*(\D|$)",
    re.I,
)


class Header(NamedTuple):
    """A table's column labels, where they stand in the file, and how convincing they are."""

    labels: list[str]
    first: int  # the position of the header row
    end: int  # the position of the first data row
    is_named: bool  # whether a label names a date or time column
    clarity: float  # the share of dates and numbers in the first data row


Finder = Callable[[Sequence[list[str]]], Header | None]


def find_header(rows: Sequence[list[str]]) -> Header | None:
    """Find the header among a file's top rows, or return None.

    The header is the text above the first long run of rows that hold dates or numbers. A header
    that names a time column is preferred.
    """
    rows = [[" ".join(cell[:200].split()) for cell in row[: limits.COLUMNS + 1]] for row in rows]
    filled = [n for n, row in enumerate(rows) if any(row)]
    runs = [(kind, [*run]) for kind, run in groupby(filled, lambda n: _is_data(rows[n]))]
    found = []
    for position, (is_data, run) in enumerate(runs):
        if is_data and len(run) > 1 and _is_days_across(rows[run[0]], rows[run[1]]):
            found.append((True, Header(rows[run[0]], run[0], run[1], True, 1.0)))
        elif is_data and position:
            if header := _header(rows, runs[position - 1][1][-_HEADER_ROWS:], run[0]):
                found.append((len(run) > 2, header))
        elif position == len(runs) - 1 and not found and _names_time(rows[run[-1]]):
            found.append((False, Header(rows[run[-1]], run[-1], len(rows), True, 0.0)))
    long = [header for is_long, header in found if is_long]
    return max(long or [h for _, h in found[::-1]], key=lambda h: h.is_named, default=None)


def _is_data(row: list[str]) -> bool:
    cells = [cell for cell in row[:40] if cell]
    if not cells or cells[0].startswith("#") or _names_time(row[:40]):
        return False
    return any(map(_is_time, cells)) or 2 * sum(map(_is_number, cells)) >= len(cells)


def _is_time(cell: str) -> bool:
    return bool(DATE_LIKE.match(cell) or CLOCK_LIKE.match(cell))


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _names_time(row: list[str]) -> bool:
    """Return whether a row looks like a header that names a time column.

    A data row may have a time word too, such as DAY_AHEAD_HOURLY, but it also holds a date.
    """
    is_named = any(TIME_WORD.search(simplified(cell)) for cell in row)
    return is_named and sum(map(bool, row)) > 1 and not any(map(DATE_LIKE.match, row))


def _is_days_across(row: list[str], below: list[str]) -> bool:
    days = [cell for cell in row[1:] if cell]
    is_dated = bool(days) and all(map(DATE_LIKE.match, days))
    return is_dated and not _is_time(row[0]) and bool(CLOCK_LIKE.match(below[0]))


def _header(rows: list[list[str]], above: list[int], end: int) -> Header | None:
    """Build the header from the text rows `above` the first data row, `end`.

    Group names above the labels, and units below them, are merged into the labels.
    """
    width = sum(map(bool, rows[end]))
    wide = [n for n in above if len(rows[n]) > 1 and 2 * sum(map(bool, rows[n])) >= width]
    names = [n for n in wide if not any(map(_UNIT.fullmatch, rows[n]))]
    timed = [n for n in names if _names_time(rows[n])] or [n for n in wide if _names_time(rows[n])]
    if not (choices := timed or names or wide):
        return None
    first = choices[-1]
    labels = rows[first]
    if first > 0 and _has_duplicates(labels) and sum(map(bool, rows[first - 1])) > 1:
        group = ""  # a name over several columns stands above the first of them
        groups = [group := cell or group for cell in _padded(rows[first - 1], len(labels))]
        labels = [f"{a} {b}".strip() if b else "" for a, b in zip(groups, labels, strict=True)]
    for n in above[above.index(first) + 1 :]:
        if not rows[n][0].startswith("#"):
            units = _padded(rows[n], len(labels))
            labels = [f"{a} ({b})" if b else a for a, b in zip(labels, units, strict=True)]
    cells = [cell for cell in rows[end] if cell]
    clarity = sum(_is_time(cell) or _is_number(cell) for cell in cells) / len(cells)
    return Header(labels, first, end, bool(timed), clarity)


def _has_duplicates(labels: list[str]) -> bool:
    return max(Counter(filter(None, labels)).values(), default=0) > 1


def _padded(row: list[str], width: int) -> list[str]:
    return (row + [""] * width)[:width]


def table_from_rows(
    place: str, rows: Iterable[Row], form: str, delimiter: str = "", find: Finder = find_header
) -> Table | None:
    """Build a table from numbered rows of text, or return None if `find` finds no header.

    `place` names the file or sheet in messages, and `form` describes its format.
    """
    rows = iter(rows)
    top = list(islice(rows, TOP_ROWS))
    if not (header := find([row for _, row in top])):
        return None
    if len(header.labels) > limits.COLUMNS:
        raise InputError(f"{place} has over {limits.COLUMNS:,} columns. Keep those that you need.")
    labels = named(header.labels)
    repeats = [row for _, row in top[header.first : header.end]]
    body = _body(place, chain(top[header.end :], rows), repeats, len(labels))
    title = "\n".join("\t".join(row).rstrip() for _, row in top[: header.first])
    if "utc_offset_seconds" in title:  # Open-Meteo's daily figures follow its hourly ones
        body = takewhile(lambda row: row[1][0] != "time", body)
    cells = _frame(body, list(labels))
    labels = {name: label for name, label in labels.items() if label or (cells[name] != "").any()}
    return Table(place, placed(cells[[*labels]], place), labels, form, title, delimiter)


def _frame(rows: Iterator[Row], names: list[str]) -> pd.DataFrame:
    """Collect rows into a data frame of Arrow strings, a chunk at a time.

    No list is kept for each row, because garbage-collecting those lists would take half the time.
    """
    import pyarrow

    numbers, kind = array("q"), pyarrow.large_string()
    chunks: list[list[Any]] = [[] for _ in names]
    while True:
        cells = []
        for number, row in islice(rows, _CHUNK_CELLS // len(names) + 1):
            numbers.append(number)
            cells += row
        if not cells:
            break
        for position, column in enumerate(chunks):
            column.append(pyarrow.array(cells[position :: len(names)], kind))
    columns = [pd.arrays.ArrowStringArray(pyarrow.chunked_array(column, kind)) for column in chunks]
    return pd.DataFrame(dict(zip(names, columns, strict=True)), np.array(numbers), copy=False)


def _body(place: str, rows: Iterable[Row], repeats: list[list[str]], width: int) -> Iterator[Row]:
    """Yield the data rows, without empty rows, comments, totals, footnotes and repeated headers."""
    repeated = [[*map(simplified, _padded(row, width))] for row in repeats]
    openings = {row[0] for row in repeated}
    for number, row in rows:
        if len(row) == width and row[0][:1].isdigit():
            yield number, row
            continue
        cells = [text for cell in row if (text := cell.strip())]
        if not cells or _NO_DATA.match(cells[0]):
            continue
        if len(cells) < 3 and not any(map(_is_time, cells)) and not any(map(_is_number, cells)):
            continue
        if simplified(row[0]) in openings and [*map(simplified, _padded(row, width))] in repeated:
            continue
        if any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{place}, row {number} has {len(row)} cells under a header of {width}. "
                "Put quotes round a number that holds a comma."
            )
        yield number, _padded(row, width)
