"""A record of the grid's frequency."""

from pathlib import Path

import numpy as np

from cosim.clock import SECOND_MS
from cosim.data.layouts import Readings
from cosim.data.numbers import read_numbers
from cosim.data.series import Series
from cosim.data.stamps import read_stamps
from cosim.data.table import read_table
from cosim.data.validation import checked_series
from cosim.errors import InputError
from cosim.files import fingerprint, read_input

_TIMES = ("time", "utctime", "timeutc", "timestamp", "datetime", "dtm")
_SECONDS = ("times", "seconds")
_VALUES = ("frequencyhz", "frequency", "freq", "fhz", "f", "hz", "value")
_LONG_GAP = 10  # of the record's steps


def read_frequency(key: str, path: Path) -> tuple[Series, bool]:
    """Its one column is `frequency`. Also whether its times are dates, and not mere seconds."""
    content = read_input(key, path)
    table, notes = read_table(str(path), content, _TIMES + _SECONDS), []
    table.require_rows()
    if not (column := table.find(*_VALUES)):
        raise InputError(
            f"{path} has no frequency_hz column; it has: {table.header()}. Give time,frequency_hz."
        )
    if time := table.find(*_TIMES):
        if table.text(time).str.fullmatch(r"[\d.,]{1,7}").all():
            raise table.mistake(0, f"{time} is a bare number. For seconds, name the column time_s.")
        stamps = read_stamps(table, time, month_first=False)
        if stamps.offset_ms is None and "utc" not in time:
            notes.append(f"{path.name}: its times name no zone, and are read as UTC.")
        times_ms = stamps.utc_ms()
    else:
        times_ms = (read_numbers(table, table.find(*_SECONDS) or "") * SECOND_MS).round()
        if np.isnan(times_ms).any():
            raise table.mistake(int(np.isnan(times_ms).argmax()), "it has no time. Give one.")
    readings = Readings(table, times_ms, read_numbers(table, column))
    series = checked_series({"frequency": readings}, fingerprint(path, content))
    if (gap_ms := np.diff(series.columns["frequency"].times_ms).max()) > _LONG_GAP * series.step_ms:
        notes.append(f"{path.name}: gaps of up to {gap_ms / SECOND_MS:g} s are interpolated.")
    series.notes = notes
    return series, bool(time)
