"""Read a record of a plant's measured power."""

import re
from pathlib import Path

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import without_power_fill
from cosim.data.formats.tables import read_table
from cosim.data.layouts.peaks import check_outliers
from cosim.data.layouts.peaks import usual_peak as usual_peak  # for the studies
from cosim.data.layouts.readings import timed
from cosim.data.numbers import read_numbers
from cosim.data.series import Series
from cosim.data.table import Table
from cosim.data.validation import checked_series
from cosim.errors import InputError

_POWER = r"power|output|generation|^p$"
_OTHER = r"reactive|apparent|factor|theor|curve|setpoint|limit|avail|possible|forecast|energy"
_STATISTIC = r"(?i)(?<![a-z])(min|max|std|sd|dev)"
_UNIT = r"(?i)(?:[kmg]w|(?<![a-z])(?:kilo|mega|giga)?w(?:atts?)?)(?![a-z])"
_NO_POWER = r"(?i)wh(?![a-z])|%|(?<![a-z])p\.?u(?![a-z])"
_MW_PER_UNIT = {"w": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3}
_OWN_USE = 0.1  # the most that a plant consumes, as a share of its usual peak


def read_power(path: Path, context: Context) -> Series:
    """Read measured power into a series with the one column `power`, in MW."""
    notes: list[str] = []
    table, source = read_table("data.power", path, context, notes)
    column = context.column(table, "power") or _power_column(table, context)
    label = table.labels[column]
    if re.search(_NO_POWER, label):
        raise InputError(f"{path}: {label} is an energy or a share. Give power_mw or power_kw.")
    power_mw = read_mw(table, column, label, "power", notes)
    readings, _ = timed(table, {"power": power_mw}, context, notes)
    check_outliers(readings["power"], f"{path}: {label}", _OWN_USE)
    return checked_series(str(path), readings, context).read_from(path, source, notes)


def read_mw(table: Table, column: str, label: str, role: str, notes: list[str]) -> np.ndarray:
    """Parse a column of power and convert it to MW from the unit that `label` names.

    Fill values become NaN. A label that names no unit is read as MW, with a note.
    """
    power = without_power_fill(read_numbers(table, column), notes)
    if units := re.findall(_UNIT, label):
        return power * _MW_PER_UNIT[units[-1][0].lower()]
    notes.append(f"{label} names no unit, and is read as MW. For kW, name it {role}_kw.")
    return power


def _power_column(table: Table, context: Context) -> str:
    found = [
        name
        for name, label in table.labels.items()
        if (re.search(_POWER, table.stem(name)) or re.search(_UNIT, label))
        and not (re.search(_OTHER, name) or re.search(_STATISTIC, label))
    ]
    if len(found) != 1:
        raise InputError(
            f"{table.name} has {'more than one' if found else 'no'} column of power; it has: "
            f"{table.header()}. {context.column_remedy('power')}"
        )
    return table.single(found[0])
