"""Read the sunshine, temperature and wind of a weather file, whoever published it."""

import re

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import is_fill
from cosim.data.layouts.air import ZERO_C_K, is_about_air, read_temperature_k, words_of
from cosim.data.layouts.readings import Readings
from cosim.data.layouts.wind_sensors import FASTEST_M_S, UNITS_M_S, sensor_of
from cosim.data.numbers import read_numbers
from cosim.data.table import Table
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, SECOND_MS

# A header takes the first role that it matches.
IRRADIANCES = {
    "poa": r"\b(poa|gti|gii)\b|plane of array|tilted|^g i$",
    "dni": r"\b(dni|bni|dn)\b|(direct|beam) normal|^gb n\b|^beam\b",
    "dhi": r"\b(dhi|dif|df)\b|diff(use|hor)|diff hor|^gd h\b",
    "ghi": r"\b(ghi|gh|ssrd|swgdn)\b|glob(al|hor| hor|alstrahlung)|short ?wave|^g h\b|sfc sw dwn"
    r"|^(solar )?(irradiance|irradiation|radiation|insolation)( [km]?[wj]h? m 2)?$",
}
_NOT_SUNSHINE = r"clear ?sky|clrsky|source|uncert|flag|illum|\buv\b|units|std|max|\bmin\b|\bnet\b"
_PVGIS_PARTS = ("gbi", "gdi", "gri")  # beam, diffuse and reflected, on the panels' plane
_BRIGHTEST_W_M2, _DARKEST_W_M2, _DIMMEST_PEAK_W_M2 = 1700, -50, 10


def weather_columns(table: Table, context: Context) -> dict[str, list[str]]:
    """Map each role that a weather file fills to the columns that sum to it.

    The first role is `ghi`, or else `poa` or `dni`. There is none if the sunshine is not known.
    """
    found: dict[str, list[str]] = {}
    for column, label in sorted(table.labels.items(), key=lambda item: "instant" in item[0]):
        words = words_of(label)
        role = next((role for role, word in IRRADIANCES.items() if re.search(word, words)), "")
        if role and not re.search(_NOT_SUNSHINE, words):
            found.setdefault(role, [column])
    if set(_PVGIS_PARTS) <= set(table.names):
        found["poa"] = list(_PVGIS_PARTS)
    if "poa" in found and re.search(r"Slope:\s*0 deg", table.title):  # PVGIS on a level plane
        found["ghi"] = found.pop("poa")
    if temperatures := [
        n for n, label in table.labels.items() if is_about_air("temperature", label)
    ]:
        found["temperature"] = temperatures[:1]
    sensors = [sensor_of(column, label) for column, label in table.labels.items()]
    speeds = [
        s for s in sensors if s.quantity == "speed" and not re.search("source|uncert", s.column)
    ]
    if speeds:
        found["wind_speed"] = [min(speeds, key=lambda s: abs((s.height_m or 10) - 10)).column]
    for role in (*IRRADIANCES, "temperature", "wind_speed"):
        if named := context.column(table, role):
            found[role] = [named]
    air = ["temperature", "wind_speed"]
    if context.given("poa") or not ("ghi" in found or found.keys() >= {"dni", "dhi"}):
        roles = ["poa", *air] * ("poa" in found)
    else:
        roles = ["ghi", "dni", "dhi", *air]
    return {role: found[role] for role in roles if role in found}


def read_weather(table: Table, columns: dict[str, list[str]]) -> dict[str, np.ndarray]:
    """Parse irradiance in its own unit, temperature in Celsius and wind in m/s.

    Fill values become NaN, and a column that has no value is left out unless it is the first.
    """
    values = {}
    for role, (column, *others) in columns.items():
        if role == "temperature":
            values[role] = read_temperature_k(table, column) - ZERO_C_K
        elif role == "wind_speed":
            unit = sensor_of(column, table.labels[column]).unit or "m/s"
            speed = read_numbers(table, column) * UNITS_M_S[unit]
            values[role] = np.where((speed >= 0) & (speed <= FASTEST_M_S), speed, np.nan)
        else:
            total = np.sum([read_numbers(table, name) for name in (column, *others)], axis=0)
            most = np.inf if _is_joules(table.labels[column]) else _BRIGHTEST_W_M2
            values[role] = np.where(is_fill(total, _DARKEST_W_M2, most), np.nan, total)
    first = next(iter(values))
    values = {role: np.where(np.isnan(values[first]), np.nan, v) for role, v in values.items()}
    return {role: v for role, v in values.items() if role == first or np.isfinite(v).sum() > 1}


def _is_joules(label: str) -> bool:
    return bool(re.search(r"\bj\b|ssrd", words_of(label)))


def in_w_m2(sunshine: Readings, name: str, label: str, step_ms: int, is_main: bool) -> Readings:
    """Convert irradiance, or the irradiation of each period, to W/m2, and refuse the impossible."""
    words, step_ms = words_of(label.lower()), step_ms or HOUR_MS
    factor = 1e3 if re.search(r"\bk(wh?|j)\b", words) else 1e6 if " mj " in words else 1.0
    if re.search(r"\bk?wh\b", words):
        factor *= HOUR_MS / step_ms
    elif re.search(r"\b[km]?j\b|ssrd", words):
        factor *= SECOND_MS / step_ms * (1e4 if " cm " in words else 1)
    values = sunshine.values * factor
    if (is_odd := (values > _BRIGHTEST_W_M2) | (values < _DARKEST_W_M2)).any():
        raise sunshine.mistake(
            row := int(is_odd.argmax()),
            f"{values[row]:,.6g} W/m2 under {label} is impossible. Name its unit in the header, "
            "such as (W/m2) or (J/m2), or leave the cell empty.",
        )
    if is_main and 0 < np.nanmax(values) < _DIMMEST_PEAK_W_M2:
        raise InputError(
            f"{name}: {label} never passes {np.nanmax(values):.3g} W/m2, which is no daylight. "
            "Name its unit in the header, such as (kW/m2)."
        )
    return sunshine._replace(values=values.clip(0))
