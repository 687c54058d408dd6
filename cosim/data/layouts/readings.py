"""A column as it was read: row by row, and unchecked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cosim.data.context import Context
from cosim.data.table import Table
from cosim.data.times.resolver import Timing, resolve
from cosim.errors import InputError


class Readings(NamedTuple):
    place: Callable[[int], str]  # the file and row of each
    times_ms: np.ndarray
    values: np.ndarray

    def mistake(self, position: int, text: str) -> InputError:
        return InputError(f"{self.place(position)}: {text}")


class Found(NamedTuple):
    """What a layout makes of one table."""

    readings: dict[str, Readings]
    timing: Timing
    described: str  # which columns hold the values


def timed(
    table: Table, columns: dict[str, np.ndarray], context: Context, notes: list[str]
) -> tuple[dict[str, Readings], Timing]:
    """Rows with no value take no part: a blank row may stand for the hour that spring skips."""
    has_value = ~np.isnan(list(columns.values())).all(axis=0)
    if not has_value.any():
        raise InputError(f"{table.name} has no value of {next(iter(columns))}. Check its columns.")
    table = table.where(has_value)
    timing = resolve(table, context, notes)
    return {
        name: Readings(table.place, timing.times_ms, values[has_value])
        for name, values in columns.items()
    }, timing


def merged(parts: Sequence[Readings]) -> Readings:
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *(len(part.values) for part in parts)])

    def place(position: int) -> str:
        part = int(np.searchsorted(starts, position, "right")) - 1
        return parts[part].place(position - starts[part])

    times_ms = np.concatenate([part.times_ms for part in parts])
    return Readings(place, times_ms, np.concatenate([part.values for part in parts]))
