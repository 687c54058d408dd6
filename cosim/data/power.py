"""A record of a plant's measured power."""

import re
from pathlib import Path

import numpy as np

from cosim.data.context import Context
from cosim.data.numbers import read_numbers
from cosim.data.readings import timed
from cosim.data.series import Series
from cosim.data.table import Table
from cosim.data.tables import read_table
from cosim.data.validation import checked_series
from cosim.errors import InputError

_NAMES = (
    r"^(total|plant|farm|wind|net|measured)?(active|real)?(power|output|generation|p)?([kmg]?w)?$"
)
_MW_PER_UNIT = {"w": 1e-6, "kw": 1e-3, "mw": 1.0, "gw": 1e3}
_OWN_USE = 0.1  # of the usual peak: the most that a plant draws
_SPIKE = 3.0  # times that peak


def read_power(path: Path, context: Context) -> Series:
    """Its one column is `power`, in MW."""
    notes: list[str] = []
    table, source = read_table("data.power", path, context, notes)
    column = context.column(table, "power") or _power_column(table, context)
    label = table.labels[column]
    if re.search(r"(?i)[kmg]?wh(?![a-z])", label):
        raise InputError(f"{path}: {label} is energy. Give the power, as power_mw or power_kw.")
    if unit := re.search(r"(?i)(?:[kmg]w|(?<![a-z])w)(?![a-z])", label):
        power_mw = read_numbers(table, column) * _MW_PER_UNIT[unit[0].lower()]
    else:
        power_mw = read_numbers(table, column)
        notes.append(f"{label} names no unit, and is read as MW. For kW, name it power_kw.")
    readings, _ = timed(table, {"power": power_mw}, context, notes)
    values_mw = readings["power"].values
    if (peak_mw := np.quantile(values_mw, 0.99)) <= 0:
        raise InputError(f"{path}: {label} is hardly ever above 0. Give output as positive.")
    if (is_odd := (values_mw < -_OWN_USE * peak_mw) | (values_mw > _SPIKE * peak_mw)).any():
        raise readings["power"].mistake(
            row := int(is_odd.argmax()),
            f"{values_mw[row]:g} MW is far from the rest, which reach {peak_mw:.4g} MW. "
            "If it stands for a missing value, leave the cell empty.",
        )
    series = checked_series(str(path), readings, context)
    series.source, series.notes = source, [f"{path.name}: {note}" for note in notes]
    return series


def _power_column(table: Table, context: Context) -> str:
    found = [name for name in table.names if re.match(_NAMES, table.stem(name) or name)]
    found = [name for name in found if table.stem(name) not in ("wind", "total", "plant", "farm")]
    if len(found) != 1:
        raise InputError(
            f"{table.name} has {'more than one' if found else 'no'} column of power; it has: "
            f"{table.header()}. {context.column_remedy('power')}"
        )
    return table.single(found[0])
