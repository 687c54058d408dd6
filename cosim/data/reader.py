"""Read one input, from its path to a validated series."""

import json
from pathlib import Path

import numpy as np

from cosim.data.context import PRICES, WINDS, Context
from cosim.data.formats.tables import read_tables
from cosim.data.layouts.prices import read_prices, read_signal
from cosim.data.layouts.readings import merged
from cosim.data.layouts.record import read_record
from cosim.data.layouts.solar import read_solar
from cosim.data.layouts.wind import read_wind
from cosim.data.series import Column, Series
from cosim.data.sources import File, read_files
from cosim.data.table import MissingColumnError
from cosim.data.validation import checked_series
from cosim.jit.cache import Arrays, cached

_LIBRARIES = ("pandas", "python-calamine", "pyarrow", "netCDF4")
_LAYOUTS = dict.fromkeys(PRICES, read_prices) | dict.fromkeys(WINDS, read_wind)
_LAYOUTS |= {"agc": read_signal, "solar": read_solar, "wind_power": read_record}
_DETAILS = ("step_ms", "notes", "about", "facts", "is_typical")


def read_series(path: Path, context: Context) -> Series:
    """Read the input at `path`, of the kind that `context` names, into a validated series.

    Parsing a year's workbook takes seconds, so the result is cached on disk by the files' content.
    """
    files, source = read_files(f"data.{context.kind}", path)

    def parsed_input(*_key: object) -> Arrays:
        series = parse(str(path), files, context)
        details = {name: getattr(series, name) for name in _DETAILS}
        columns = {name: np.array(column) for name, column in series.columns.items()}
        return columns | {"details": np.array(json.dumps(details))}

    folder = Path(__file__).parent
    content = source.rpartition(":")[2]
    arrays = cached(
        parsed_input, content, context, libraries=_LIBRARIES, sources=folder.rglob("*.py")
    )
    details = json.loads(str(arrays.pop("details")))
    columns = {name: Column(*rows) for name, rows in arrays.items()}
    return Series(columns, source=source, **details).read_from(path, source, details["notes"])


def parse(name: str, files: list[File], context: Context) -> Series:
    """Parse the files of one input into a validated series, without the cache.

    A table that lacks the wanted columns is skipped with a note, unless every table lacks them.
    """
    read = _LAYOUTS[context.kind]
    notes: list[str] = []
    parts, missing_errors = [], []
    for table in read_tables(name, files, context, notes):
        try:
            parts.append((table, read(table, context, notes)))
        except MissingColumnError as error:
            missing_errors.append(error)
            notes.append(f"the table with {table.header()} is left out: it lacks this series.")
    if not parts:
        raise missing_errors[0]
    names = dict.fromkeys(column for _, part in parts for column in part.readings)
    readings = {n: merged([p.readings[n] for _, p in parts if n in p.readings]) for n in names}
    series = checked_series(name, readings, context, parts[0][1].timing.step_ms)
    series.notes = list(dict.fromkeys(notes))
    series.facts, series.is_typical = dict(parts[0][1].facts), parts[0][1].timing.is_typical
    abouts = [part.timing.about(table) | {"values": part.described} for table, part in parts]
    series.about = {t: " | ".join(dict.fromkeys(about[t] for about in abouts)) for t in abouts[0]}
    return series
