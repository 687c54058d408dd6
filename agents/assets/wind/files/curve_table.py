"""Read a power curve, with its thrust coefficient if it has one, from a CSV file or workbook."""

import re
from dataclasses import replace

import numpy as np

from agents.assets.wind.files.columns import (
    KILOWATTS,
    columns_like,
    guessed_kilowatts,
    is_like,
    quantities,
    tables_of,
)
from agents.assets.wind.files.curve import STANDARD_DENSITY_KG_M3, TurbineType, completed
from agents.assets.wind.files.reading import Reading
from cosim.data.sources import File
from cosim.data.table import Table
from cosim.errors import InputError

_SPEED = r"\w*(speed|velocity|geschwindigkeit|vitesse|velocidad)\w*|(wind|ws|wsp|wspd|v|u)(hub)?"
_SPEED = rf"(?!rotor|tip|generator|gen|cut|rated)({_SPEED})?(ms1?|mps|mph|kmh)?(?<=.)"
_POWER = r"(?!\w*(coef|aero|mech|react|std|thrust)|rated|rotor)"
_POWER += r"(\w*(power|output|leistung|puissance|potencia)\w*|(p|pel|pwr)([km]?w)?|[km]w)"
_THRUST = (r"ct(value|curve)?s?\d*(kgm3)?|\w*(thrustcoef|schubbeiwert|coef\w*thrust)\w*", "thrust")
_METRES_A_SECOND = {"m/s": 1.0, "mph": 0.44704, "km/h": 1 / 3.6, "kmh": 1 / 3.6, "kph": 1 / 3.6}
_METRES_A_SECOND |= dict.fromkeys(("knots", "kn", "kt", "kts"), 1852 / 3600) | {"ft/s": 0.3048}
_DENSITY = r"(?<![\d.,])(0[.,][89]\d*|1[.,][0-4]\d*)"
_SHARE = r"(?i)%|\bp\.?u\b|_pu\b|normali[sz]ed|per.?unit"


def table_turbine(key: str, file: File, reading: Reading) -> TurbineType:
    """Read a table of wind speed, power and, optionally, the thrust coefficient.

    A workbook may have the thrust coefficient on a sheet of its own.
    """
    tables = tables_of(file, _is_header)
    with_power = [table for table in tables if columns_like(table, [_POWER])]
    if len(with_power) != 1:
        raise InputError(
            f"{key}: {file.name} has {'more than one' if with_power else 'no'} table of wind speed "
            "and power. Give one, under a header such as: wind speed (m/s),power (kW),Ct"
        )
    table, speed_m_s = _by_speed(with_power[0])
    column, density_kg_m3 = _at_standard_density(table, columns_like(table, [_POWER]))
    power_kw = _power_kw(table, column, reading)
    thrust = _thrust(table, reading)
    for other in tables:
        if np.isnan(thrust).all() and other is not with_power[0]:
            other, other_m_s = _by_speed(other)
            thrust = np.interp(speed_m_s, other_m_s, _thrust(other, reading))
    # Makers leave the power empty below cut-in and above cut-out.
    is_given = np.isfinite(power_kw)
    is_inside = np.maximum.accumulate(is_given) & np.maximum.accumulate(is_given[::-1])[::-1]
    turbine = TurbineType(
        file.name,
        f"{table.form}; power from {table.header([column])}",
        speed_m_s,
        np.where(is_inside, power_kw, 0.0),
        thrust,
        air_density_kg_m3=density_kg_m3,
    )
    return completed(turbine, table.place, reading)


def _is_header(labels: list[str]) -> bool:
    speeds = [label for label in labels if is_like(label, _SPEED)]
    others = [label for label in labels if label not in speeds[:1]]
    return bool(speeds) and any(is_like(label, p) for label in others for p in (_POWER, *_THRUST))


def _by_speed(table: Table) -> tuple[Table, np.ndarray]:
    """Return a table and its wind speeds, turned round if it runs from high speeds to low."""
    speeds, factors = quantities(table, columns_like(table, [_SPEED])[0], _METRES_A_SECOND)
    speed_m_s = speeds * np.nan_to_num(factors, nan=1.0)
    if (np.diff(speed_m_s) <= 0).all():
        return replace(table, cells=table.cells[::-1]), speed_m_s[::-1]
    return table, speed_m_s


def _at_standard_density(table: Table, columns: list[str]) -> tuple[str, float]:
    """Choose among columns for several air densities, and return the column and its density."""
    labels = [table.labels[column] for column in columns]
    if len(columns) == 1:
        stated = re.search(rf"{_DENSITY}\W*kg", f"{labels[0]}\n{table.title}")
        stated = stated or re.search(rf"(?i)density[^\d\n]*(?:m3\W*)?{_DENSITY}", table.title)
        return columns[0], float(stated[1].replace(",", ".")) if stated else STANDARD_DENSITY_KG_M3
    found = [re.search(_DENSITY, label) for label in labels]
    densities = np.array([float(match[1].replace(",", ".")) for match in found if match])
    if len(set(densities)) < len(columns):
        raise InputError(
            f"{table.name} has several curves: {table.header(columns)}. Keep one of these columns."
        )
    nearest = abs(densities - STANDARD_DENSITY_KG_M3).argmin()
    return columns[nearest], float(densities[nearest])


def _power_kw(table: Table, column: str, reading: Reading) -> np.ndarray:
    if re.search(_SHARE, table.labels[column]):
        raise InputError(
            f"{table.name}: {table.labels[column]} is a share of the rating. Give power in kW."
        )
    power, factors = quantities(table, column, KILOWATTS)
    guess, unit = guessed_kilowatts(np.nan_to_num(power).max())
    if np.isnan(factors[np.isfinite(power)]).any():
        reading.note(table.name, f"its power has no unit. By its size, it is read as {unit}.")
    return power * np.nan_to_num(factors, nan=guess)


def _thrust(table: Table, reading: Reading) -> np.ndarray:
    """Return the thrust coefficients, or NaNs if the table has none."""
    if coefficients := columns_like(table, _THRUST[:1]):
        values, factors = quantities(
            table, _at_standard_density(table, coefficients)[0], {"%": 0.01}
        )
        return values * np.nan_to_num(factors, nan=1.0)
    for column in columns_like(table, [r"thrust\w*"]):
        values, factors = quantities(table, column, {"n": 1.0, "kn": 1.0, "mn": 1.0})
        if np.isnan(factors).all() and not (values > 2.5).any():
            return values
        reading.note(table.name, f"{table.labels[column]} is a force, and is not used.")
    return np.full(len(table.cells), np.nan)
