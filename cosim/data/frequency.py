"""Read a record of the grid's frequency."""

from pathlib import Path

import numpy as np

from cosim.data.context import Context
from cosim.data.formats.tables import read_table
from cosim.data.layouts.readings import Readings, timed
from cosim.data.numbers import read_numbers
from cosim.data.series import Series
from cosim.data.validation import checked_series
from cosim.errors import InputError
from cosim.kernel.clock import SECOND_MS

_SECONDS = ("times", "seconds")
_VALUES = ("frequencyhz", "frequency", "freq", "fhz", "f", "hz", "value")
_LONG_GAP = 10  # a gap of more than this many steps gets a note


def read_frequency(key: str, path: Path) -> tuple[Series, bool]:
    """Read a frequency record into a series with the one column `frequency`, in Hz.

    Also returns whether the file's times are dates (True) or elapsed seconds (False).
    """
    context, notes, about = Context("frequency"), list[str](), {}
    table, source = read_table(key, path, context, notes)
    if not (column := table.find(*_VALUES)):
        raise InputError(
            f"{path} has no frequency_hz column; it has: {table.header()}. Give time,frequency_hz."
        )
    values = read_numbers(table, column)
    if seconds := table.find(*_SECONDS):
        times_ms = (read_numbers(table, seconds) * SECOND_MS).round()
        if not (is_timed := abs(times_ms) < 1e12).all():
            raise table.mistake(int(is_timed.argmin()), "it has no time in seconds. Give one.")
        readings = {"frequency": Readings(table.place, times_ms, values)}
    elif (time := table.find("time")) and table.text(time).str.fullmatch(r"[\d.,]{1,7}").all():
        raise table.mistake(0, f"{time} is a bare number. For seconds, name the column time_s.")
    else:
        readings, timing = timed(table, {"frequency": values}, context, notes)
        about = timing.about(table)
    series = checked_series(str(path), readings, context)
    if (gap_ms := np.diff(series.columns["frequency"].times_ms).max()) > _LONG_GAP * series.step_ms:
        notes.append(f"gaps of up to {gap_ms / SECOND_MS:g} s are interpolated.")
    series.about = about
    return series.read_from(path, source, notes), not seconds
