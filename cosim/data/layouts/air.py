"""Derive the air's density at hub height from a wind file's temperature and pressure.

These columns are a bonus. A doubtful one is left out with a note, and never refuses the file.
"""

import re
from typing import NamedTuple

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import is_fill
from cosim.data.numbers import read_numbers
from cosim.data.table import Table
from cosim.data.title import stated_elevation_m
from cosim.errors import InputError

ZERO_C_K = 273.15
# The International Standard Atmosphere, for dry air.
_GAS_J_KG_K, _LAPSE_K_M, _EXPONENT, _SEA_LEVEL_K, _SEA_LEVEL_PA = (
    287.05,
    0.0065,
    5.2559,
    288.15,
    101_325,
)
_QUANTITIES = {
    "air_density": r"\b(air ?)?(dens(ity)?|rho)\b|luftdichte",
    "temperature": r"temp(eratur\w*)?\b|\b(t|ta|tair|tamb|tdry|tmp[cf]?)\b|dry ?bulb",
    "pressure": r"pres(s|sure)?\b|\b(p|ps|sp|bp|psfc|baro\w*|msl|m?slp|prmsl|qnh|qff)\b|druck",
}
_NOT_THE_AIR = (
    r"dew|\bwet|apparent|feel|chill|soil|skin|water|\bsst\b|sea surface|potential|virtual|vapou?r"
    r"|gear|bearing|\boil|generator|nacelle|hydraul|brake|logger|panel|module|cell|batt|internal"
    r"|power|energy|std|\bsd\b|dev|max|\bmin\b|flag|quality|source|uncert|diff|delta|gradient"
    r"|tendency|forecast|previous|\b[km]w"
)
_SEA_LEVEL = r"\b(msl|m?slp|prmsl|qnh|qff)\b|sea ?level|altimeter"
_GROUND = r"surf|station|ground|\b(sp|ps|psfc|sfc)\b"
_NAMED_PA = {r"mm ?hg|torr": 133.322, r"\bpsia?\b": 6894.76, r"\bbar\b": 1e5}
_USUAL_PA = (1, 100, 1000, 3386.39, 101_325)  # Pa, hPa, kPa, inHg and atm, told apart by size
_POSSIBLE_PA, _POSSIBLE_KG_M3 = (55_000, 110_000), (0.65, 1.7)
_WEATHER_SHARE = 0.1  # the most that weather moves the pressure


class _Gauge(NamedTuple):
    """A column about the air, with its header as plain words and its height above the ground."""

    column: str
    words: str
    height_m: float
    is_sea_level: bool


def words_of(label: str) -> str:
    """Split a header into lower-case words and numbers, so that `AirTemp2m` is `air temp 2 m`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label).lower()
    return " ".join(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", spaced))


def is_about_air(quantity: str, label: str) -> bool:
    """Return whether a header names the air's `temperature`, `pressure` or `air_density`."""
    words = words_of(label)
    return bool(re.search(_QUANTITIES[quantity], words)) and not re.search(_NOT_THE_AIR, words)


def read_temperature_k(table: Table, column: str) -> np.ndarray:
    """Read a temperature in Celsius, Fahrenheit or kelvin, with NaN where it is impossible."""
    values, words = read_numbers(table, column), words_of(table.labels[column])
    values = np.where(is_fill(values, -70, 340), np.nan, values)
    if not (known := values[~np.isnan(values)]).size:
        return values
    is_celsius = re.search(r"\b(c|degc|celsius|tmpc)\b", words)
    is_too_hot = np.quantile(known, 0.9) > 50 and not is_celsius
    if np.median(known) > 180:
        kelvin = values
    elif re.search(r"\b(f|degf|fahrenheit|tmpf)\b", words) or is_too_hot:
        kelvin = (values - 32) / 1.8 + ZERO_C_K
    else:
        kelvin = values + ZERO_C_K
    return _within(kelvin, ZERO_C_K - 65, ZERO_C_K + 60)


def read_air_density(
    table: Table, context: Context, wind_height_m: float, notes: list[str]
) -> tuple[np.ndarray, str] | None:
    """Return each row's density at hub height in kg/m3 and the columns that give it, or None.

    A column whose header names no height is taken to be at `wind_height_m`, beside the wind.
    """
    gauges = {name: _gauges(table, context, name, wind_height_m) for name in _QUANTITIES}
    doubts: list[str] = []
    choices: list[tuple[_Gauge, ...]] = [(gauge,) for gauge in gauges["air_density"]]
    choices += [(t, p) for p in gauges["pressure"] for t in gauges["temperature"]]
    for chosen in choices:
        derive = _moved_density if len(chosen) == 1 else _gas_density
        try:
            density = _within(derive(table, context.height_m, *chosen), *_POSSIBLE_KG_M3)
        except InputError as error:
            doubts.append(str(error).removeprefix(f"{table.name}, "))
            continue
        origin = " and ".join(table.labels[gauge.column] for gauge in chosen)
        if np.isnan(density).all():
            doubts.append(f"{origin} give no density that air can have.")
            continue
        notes.append(
            f"the air's density at {context.height_m:g} m, from {origin}, has a mean of "
            f"{np.nanmean(density):.3f} kg/m3. Power is corrected for it."
        )
        return density, origin
    if doubts:
        notes.append(f"air density is left out, so power is not corrected for it: {doubts[0]}")
    return None


def _gauges(table: Table, context: Context, quantity: str, wind_height_m: float) -> list[_Gauge]:
    """List the columns of one quantity: nearest the hub first, and sea-level pressure last."""
    named, gauges = context.column(table, quantity), []
    for column, label in table.labels.items():
        if column == named or (not named and is_about_air(quantity, label)):
            words = words_of(label)
            height_m = _height_m(words, quantity, wind_height_m)
            gauges.append(_Gauge(column, words, height_m, bool(re.search(_SEA_LEVEL, words))))
    gauges = [gauge for gauge in gauges if gauge.height_m <= 1000]
    return sorted(gauges, key=lambda g: (g.is_sea_level, abs(g.height_m - context.height_m)))


def _height_m(words: str, quantity: str, wind_height_m: float) -> float:
    """Return the height that a header names, or else that of the ground or of the wind."""
    pattern = r"(\d+(?:\.\d+)?)(?: (m[nsew]?|met(?:er|re)s?|ft|feet)\b|$)"
    match = re.search(pattern, re.sub(r"kg m \d", "", words).strip())
    if match and (match[2] or 10 <= float(match[1]) <= 300):
        return float(match[1]) * (0.3048 if match[2] in ("ft", "feet") else 1)
    return 2.0 * (quantity != "pressure") if re.search(_GROUND, words) else wind_height_m


def _moved_density(table: Table, hub_m: float, *gauges: _Gauge) -> np.ndarray:
    """Move a column of density to hub height, as in the standard atmosphere."""
    (gauge,) = gauges
    density = _within(read_numbers(table, gauge.column), *_POSSIBLE_KG_M3)
    _check_possible(table, gauge, density)
    return density * (1 - _LAPSE_K_M * (hub_m - gauge.height_m) / _SEA_LEVEL_K) ** (_EXPONENT - 1)


def _gas_density(table: Table, hub_m: float, *gauges: _Gauge) -> np.ndarray:
    """Apply the ideal gas law at hub height, with the lapse rate and the barometric formula."""
    thermometer, barometer = gauges
    measured_k = read_temperature_k(table, thermometer.column)
    _check_possible(table, thermometer, measured_k)
    pressure_pa, height_m = _pressure_pa(table, barometer)
    hub_k = measured_k - _LAPSE_K_M * (hub_m - thermometer.height_m)
    hub_pa = pressure_pa * (hub_k / (hub_k + _LAPSE_K_M * (hub_m - height_m))) ** _EXPONENT
    return hub_pa / (_GAS_J_KG_K * hub_k)


def _pressure_pa(table: Table, gauge: _Gauge) -> tuple[np.ndarray, float]:
    """Return a column's pressure, and the height above the ground at which it holds."""
    values, label = read_numbers(table, gauge.column), table.labels[gauge.column]
    named = [unit for pattern, unit in _NAMED_PA.items() if re.search(pattern, gauge.words)]
    readings = [_within(values * unit, *_POSSIBLE_PA) for unit in (*named, *_USUAL_PA)]
    pressure_pa = max(readings, key=lambda reading: np.isfinite(reading).sum())
    _check_possible(table, gauge, pressure_pa)
    usual_pa, elevation_m = float(np.nanmedian(pressure_pa)), stated_elevation_m(table)
    pressure_pa = _within(
        pressure_pa, usual_pa * (1 - _WEATHER_SHARE), usual_pa * (1 + _WEATHER_SHARE)
    )
    if gauge.is_sea_level:
        if elevation_m is None:
            raise InputError(
                f"{label} is at sea level, and the file states no elevation. "
                "Give the pressure at the site."
            )
        return pressure_pa, -elevation_m
    expected_pa = _SEA_LEVEL_PA * (1 - _LAPSE_K_M * (elevation_m or 0) / _SEA_LEVEL_K) ** _EXPONENT
    if elevation_m and usual_pa > 1.05 * expected_pa:
        raise InputError(
            f"{label} is too high for an elevation of {elevation_m:g} m, and may be at sea level. "
            "Give the pressure at the site."
        )
    return pressure_pa, gauge.height_m


def _within(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return np.where((low <= values) & (values <= high), values, np.nan)


def _check_possible(table: Table, gauge: _Gauge, kept: np.ndarray) -> None:
    """Raise InputError unless most of a column's values, fill values aside, were possible."""
    values = read_numbers(table, gauge.column)
    is_given = ~np.isnan(values) & (values != 0) & ~is_fill(values, -70, 200_000)
    if 2 * np.isfinite(kept).sum() <= is_given.sum():
        raise InputError(
            f"{table.labels[gauge.column]} is empty, or impossible in the usual units. Check it."
        )
