"""Raw readings: a column's values and UTC times, row by row, before validation."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cosim.data.config import PROFILES
from cosim.data.context import Context
from cosim.data.table import Table
from cosim.data.times.resolver import Timing, resolve
from cosim.data.times.typical import with_a_year
from cosim.errors import InputError


class Readings(NamedTuple):
    """One column's unvalidated values and UTC times, each traceable to its file and row."""

    place: Callable[[int], str]  # names the file and row of the value at a position
    times_ms: np.ndarray
    values: np.ndarray

    def mistake(self, position: int, text: str) -> InputError:
        """Return an InputError that names the file and row at `position` before `text`."""
        return InputError(f"{self.place(position)}: {text}")


class Found(NamedTuple):
    """The readings that a layout found in one table, and how their times were interpreted."""

    readings: dict[str, Readings]
    timing: Timing
    described: str  # which columns hold the values
    facts: Mapping[str, float] = {}  # numbers that describe the whole table, such as its place


def timed(
    table: Table, columns: dict[str, np.ndarray], context: Context, notes: list[str]
) -> tuple[dict[str, Readings], Timing]:
    """Resolve a table's times to UTC, and pair them with each of the value `columns`.

    Rows with no value are dropped first, because a blank row may stand for the skipped spring hour.
    """
    has_value = ~np.isnan(list(columns.values())).all(axis=0)
    if not has_value.any():
        raise InputError(f"{table.name} has no value of {next(iter(columns))}. Check its columns.")
    if context.kind in PROFILES:
        table = with_a_year(table, context)
    table = table.where(has_value)
    timing = resolve(table, context, notes)
    return {
        name: Readings(table.place, timing.times_ms, values[has_value])
        for name, values in columns.items()
    }, timing


def merged(parts: Sequence[Readings]) -> Readings:
    """Concatenate the readings of several tables, keeping each value's file and row."""
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *(len(part.values) for part in parts)])

    def place(position: int) -> str:
        part = int(np.searchsorted(starts, position, "right")) - 1
        return parts[part].place(position - starts[part])

    times_ms = np.concatenate([part.times_ms for part in parts])
    return Readings(place, times_ms, np.concatenate([part.values for part in parts]))
