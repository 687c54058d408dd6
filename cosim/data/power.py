"""A record of a plant's measured power."""

import re
from pathlib import Path

import numpy as np

from cosim.data.context import Context
from cosim.data.formats.tables import read_table
from cosim.data.layouts.readings import Readings, timed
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
_FILL = r"-?(9{3,}(\.9+)?|3276[78]|65535)"
_OWN_USE = 0.1  # of the usual peak: the most that a plant draws
_SPIKE = 1.5  # times that peak


def usual_peak(power: np.ndarray) -> float:
    return float(np.quantile(power, 0.999, method="lower"))


def read_power(path: Path, context: Context) -> Series:
    """Its one column is `power`, in MW."""
    notes: list[str] = []
    table, source = read_table("data.power", path, context, notes)
    column = context.column(table, "power") or _power_column(table, context)
    label = table.labels[column]
    if re.search(_NO_POWER, label):
        raise InputError(f"{path}: {label} is an energy or a share. Give power_mw or power_kw.")
    power = without_fill(read_numbers(table, column), notes)
    readings, _ = timed(
        table, {"power": power * mw_per_unit(label, "power", notes)}, context, notes
    )
    check_spread(readings["power"], f"{path}: {label}", _OWN_USE)
    series = checked_series(str(path), readings, context)
    series.source, series.notes = source, [f"{path.name}: {note}" for note in notes]
    return series


def mw_per_unit(label: str, role: str, notes: list[str]) -> float:
    if units := re.findall(_UNIT, label):
        return _MW_PER_UNIT[units[-1][0].lower()]
    notes.append(f"{label} names no unit, and is read as MW. For kW, name it {role}_kw.")
    return 1.0


def check_spread(readings: Readings, name: str, least_share: float) -> None:
    """Refuse a spike, and a value further below 0 than `least_share` of the usual peak."""
    values_mw = readings.values
    if (peak_mw := usual_peak(values_mw)) <= 0:
        raise InputError(f"{name} is hardly ever above 0. Give it as positive.")
    if (is_odd := (values_mw < -least_share * peak_mw) | (values_mw > _SPIKE * peak_mw)).any():
        raise readings.mistake(
            row := int(is_odd.argmax()),
            f"{values_mw[row]:g} MW is far from the rest, which reach {peak_mw:.4g} MW. "
            "If it is no measurement, leave the cell empty.",
        )


def without_fill(power: np.ndarray, notes: list[str]) -> np.ndarray:
    """A logger's mark for no value is a run of nines or the like, beyond all the rest."""
    for sign in (1, -1):
        distinct = np.unique(sign * power[~np.isnan(power)])
        if distinct.size > 1 and distinct[-1] > _SPIKE * max(distinct[-2], 0):
            mark = sign * distinct[-1]
            if re.fullmatch(_FILL, f"{mark:.12g}"):
                notes.append(f"{mark:.12g} is taken as a gap, in {np.sum(power == mark):,} rows.")
                power = np.where(power == mark, np.nan, power)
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
