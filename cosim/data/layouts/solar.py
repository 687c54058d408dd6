"""Read a solar file: a plant's output, a PVWatts or PVGIS export, or a weather file."""

import re

import numpy as np

from cosim.data.context import Context
from cosim.data.layouts.daylight import Daylight, timed_by_the_sun
from cosim.data.layouts.output import (
    Unit,
    as_power,
    output_column,
    output_columns,
    read_output,
    unit_of,
)
from cosim.data.layouts.peaks import usual_peak
from cosim.data.layouts.readings import Found, Readings
from cosim.data.layouts.weather import IRRADIANCES, in_w_m2, read_weather, weather_columns
from cosim.data.numbers import holds_numbers, read_numbers
from cosim.data.table import Table
from cosim.data.title import stated, stated_elevation_m, stated_place
from cosim.errors import InputError

_OVERLOAD = 1.1  # the most that inverters make, over their rating
_OWN_USE = 0.05  # the most that a plant consumes, over its rating
_DC_SIZE = "dcsystemsize|nominalpowerofthepvsystem"  # in PVWatts and in PVGIS
_PERCENT_PEAKS = (30, 100 * _OVERLOAD)


def read_solar(table: Table, context: Context, notes: list[str]) -> Found:
    """Read a solar table as means over periods, with what it shows of its place.

    The first column of the result is one of these:

    - `share`: output over the AC rating;
    - `per_dc`: output over the DC rating;
    - `power`: output in MW, or `output` if its unit is not known;
    - `ghi`, `poa` or `dni`: irradiance in W/m2, followed by the rest of the weather.
    """
    named = context.column(table, "share") or context.column(table, "power")
    weather = weather_columns(table, context)
    outputs = set(output_columns(table, context)).difference(*weather.values())
    if not stated(table, _DC_SIZE):
        outputs -= {"p"}  # beside irradiance it is the pressure, unless the title names a plant
    is_weather = any(map(context.given, IRRADIANCES)) or not outputs
    facts = _place(table, context, notes)
    if weather and is_weather and not named:
        values, column = read_weather(table, weather), next(iter(weather.values()))[0]
    else:
        weather, column = {}, named or output_column(table, context, "share", notes)
        values = {"output": read_output(table, column, notes)}
    found = timed_by_the_sun(table, values, context, facts.get("longitude_deg"), column)
    notes += found.notes
    if found.noon_deg is not None:
        facts["noon_deg"] = found.noon_deg
    timing = found.timing
    readings = {n: rows._replace(times_ms=timing.times_ms) for n, rows in found.readings.items()}
    if not weather:
        role, output = _output(table, column, context, found._replace(readings=readings), notes)
        return Found({role: output}, timing, f"share from {table.header([column])}", facts)
    for role in (role for role in readings if role in IRRADIANCES):
        label, is_main = table.header(weather[role][:1]), role in ("ghi", "poa")
        readings[role] = in_w_m2(readings[role], table.name, label, timing.step_ms, is_main)
    described = ", ".join(f"{role} from {table.header(weather[role])}" for role in readings)
    return Found(readings, timing, described, facts)


def _place(table: Table, context: Context, notes: list[str]) -> dict[str, float]:
    """Return the place that the file states in its title or columns, or else the user's."""
    place: tuple[float | None, float | None] | None = stated_place(table)
    north, east = table.find("latitude", "lat"), table.find("longitude", "lon", "long")
    if not place and north and east and holds_numbers(table, north) and holds_numbers(table, east):
        latitude, longitude = (float(np.nanmedian(read_numbers(table, n))) for n in (north, east))
        place = (latitude, longitude) if abs(latitude) <= 90 else None
    if place and any(
        told is not None and own is not None and abs((told - own + 180) % 360 - 180) > 1
        for told, own in zip(context.site_deg, place, strict=True)
    ):
        notes.append(f"its own place, {place[0]:g}, {place[1]:g}, is used, and not the keys'.")
    values = (*(place or context.site_deg), stated_elevation_m(table))
    names = ("latitude_deg", "longitude_deg", "elevation_m")
    return {name: value for name, value in zip(names, values, strict=True) if value is not None}


def _output(
    table: Table, column: str, context: Context, found: Daylight, notes: list[str]
) -> tuple[str, Readings]:
    """Scale a column of output as far as its file allows, and name what the result is."""
    output, label = found.readings["output"], table.header([column])
    unit, peak = unit_of(label), usual_peak(output.values) or output.values.max()
    dc_size = stated(table, _DC_SIZE)
    if not unit.kind and dc_size and column == "p":
        unit = Unit("power", 1e-6)  # PVGIS names the unit in a footnote
    elif not unit.kind and (context.given("share") or peak <= _OVERLOAD):
        unit = Unit("share")
    if unit == Unit("share") and _PERCENT_PEAKS[0] < peak <= _PERCENT_PEAKS[1]:
        notes.append(f"{label} reaches {peak:.4g}, so it is read as percent.")
        unit = Unit("share", 0.01)
    output, role = output._replace(values=output.values * unit.factor), unit.kind or "output"
    if role == "energy":
        output, role = as_power(output, found.timing, notes), "power"
    if role == "power" and dc_size and dc_size[0] > 0:
        dc_mw = dc_size[0] * (1 if re.search(r"\bMW", dc_size[1]) else 1e-3)
        output, role = output._replace(values=output.values / dc_mw), "per_dc"
        if (ratio := stated(table, "dc(to)?ac(size)?ratio")) and ratio[0] > 0:
            output, role = output._replace(values=output.values * ratio[0]), "share"
            notes.append(
                f"its own plant has {1000 * dc_mw:,.6g} kW of panels at a DC/AC ratio of "
                f"{ratio[0]:g}, so its AC rating is {1000 * dc_mw / ratio[0]:,.6g} kW."
            )
    _check_range(output, role, f"{table.name}: {label}")
    return role, output


def _check_range(output: Readings, role: str, name: str) -> None:
    """Refuse a share far outside 0 to 1, or power far outside the range of its other rows."""
    values = np.nan_to_num(output.values)
    if values.sum() < 0:
        raise InputError(f"{name} is mostly below 0. Give production as positive.")
    is_share = role in ("share", "per_dc")
    peak = 1.0 if is_share else usual_peak(values) or values.max()
    most = _OVERLOAD + 0.1 * (role == "per_dc") if is_share else 2
    if (is_odd := (values > most * peak) | (values < -_OWN_USE * peak)).any():
        row = int(is_odd.argmax())
        text = f"{values[row]:g} is far from the rest, which reach {peak:.4g}. If it is no "
        text += "measurement, leave the cell empty."
        if is_share:
            text = f"a share of {values[row]:g} of the rating is impossible. Give 0 to 1, or name "
            text += "the unit in the header, as in power_mw or share (%)."
        raise output.mistake(row, text)
