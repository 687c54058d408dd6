"""Derive the wind at hub height from a table of wind at one or several heights."""

import re
from math import log

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import is_fill
from cosim.data.layouts.air import read_air_density
from cosim.data.layouts.readings import Found, Readings, timed
from cosim.data.layouts.wind_sensors import Sensor, sensor_of
from cosim.data.layouts.wind_tracks import Track, cleaned_tracks
from cosim.data.numbers import plain_text, read_numbers
from cosim.data.table import MissingColumnError, Table

_OPEN_LAND_SHEAR = 1 / 7
_COMPLETE_SHARE = 0.95  # a sensor needs this share of the best sensor's valid rows
_LEAST_FOR_TURBULENCE_M_S = 4.0
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"


def read_wind(table: Table, context: Context, notes: list[str]) -> Found:
    """Read wind speed at hub height in m/s, direction in degrees, and any turbulence and density.

    The nearly complete sensors closest to hub height are used. Speed is scaled by the power law.
    """
    sensors = _sensors(table, context)
    measured = [s for s in sensors if s.quantity in ("speed", "direction", "u", "v")]
    fixed = _fixed_direction(context)
    for name, quantity in (("wind_speed", "speed"), ("wind_direction", "direction")):
        is_given = any(sensor.quantity in (quantity, "u") for sensor in measured)
        if not is_given and not (fixed and quantity == "direction"):
            raise _missing(table, name, context)
    columns = {sensor.column: _numbers(table, sensor) for sensor in sensors}
    readings, timing = timed(table, columns, context, notes)
    place, times_ms, _ = next(iter(readings.values()))
    order = np.argsort(times_ms, kind="stable")
    raw = {column: rows.values[order] for column, rows in readings.items()}
    times_ms = times_ms[order]

    speeds, directions = cleaned_tracks(table, measured, raw, np.nan_to_num(times_ms), context)
    speed = _nearest_complete(speeds, context, notes)
    factor, scaling = _hub_height_factor(speed, speeds, context, notes)
    values = {"wind_speed": speed.values * factor}
    described = f"wind_speed from {speed.label}{scaling}, wind_direction "
    if fixed:
        values["wind_direction"] = 0 * speed.values + float(fixed)
        described += f"fixed at {fixed} degrees"
    else:
        direction = _nearest_complete(directions, context, notes)
        values["wind_direction"] = direction.values
        described += f"from {direction.label}"
    if context.kind == "wind" and (found := _intensity(table, sensors, raw, speed)):
        values["turbulence_intensity"] = found[0]
        described += f", turbulence_intensity from {table.labels[found[1]]}"
    if context.kind == "wind":
        rows = np.flatnonzero(~np.isnan(list(columns.values())).all(axis=0))[order]
        if air := read_air_density(table, context, _height_m(speed, context), notes):
            values["air_density"] = air[0][rows]
            described += f", air_density from {air[1]}"
    readings = {n: Readings(lambda row: place(order[row]), times_ms, v) for n, v in values.items()}
    return Found(readings, timing, described)


def _fixed_direction(context: Context) -> str:
    """Return the constant direction that the user gave, as in wind_direction:270, or else ""."""
    given = context.given("wind_direction") or ""
    return given if re.fullmatch(r"\d{1,3}", given) else ""


def _sensors(table: Table, context: Context) -> list[Sensor]:
    """List the usable wind columns, preferring forecasts or measurements as the input requires."""
    sensors = [sensor_of(column, label) for column, label in table.labels.items()]
    is_forecast = context.kind == "wind_forecast"
    # Prefer the forecast run of two days before, which is sure to precede the day-ahead gate.
    for pattern in ("previousday2", "previousday|forecast|predict"):
        chosen = [s for s in sensors if bool(re.search(pattern, s.column)) == is_forecast]
        kept = {sensor.quantity for sensor in chosen}
        sensors = [s for s in sensors if s in chosen or s.quantity not in kept]
    roles = {"wind_speed": "speed", "turbulence_intensity": "intensity"}
    if not _fixed_direction(context):
        roles["wind_direction"] = "direction"
    for role, quantity in roles.items():
        if column := context.column(table, role):
            named = sensor_of(column, table.labels[column])._replace(quantity=quantity)
            others = [s for s in sensors if s.quantity != quantity and s.column != column]
            sensors = [named, *others]
    east, north = ({s.height_m for s in sensors if s.quantity == part} for part in "uv")
    measuring = [sensor for sensor in sensors if sensor.quantity]
    return [s for s in measuring if s.quantity not in ("u", "v") or s.height_m in east & north]


def _missing(table: Table, name: str, context: Context) -> Exception:
    remedy = context.column_remedy(name)
    if name == "wind_direction":
        remedy += f" If there is none, fix it with data.{context.kind}_columns={name}:270."
    elif table.matching("stwpf|actual|power"):
        remedy += " Forecasts of power go to data.pairs (inspect --as pairs)."
    return MissingColumnError(
        f"{table.name} has no {name} column; it has: {table.header()}. {remedy}"
    )


def _numbers(table: Table, sensor: Sensor) -> np.ndarray:
    """Parse a sensor's column. Compass points, radians and tens of degrees become degrees."""
    points = {point: 22.5 * n for n, point in enumerate(_COMPASS.split())}
    cells = table.sample(sensor.column)
    if sensor.quantity == "direction" and 2 * sum(c.upper() in points for c in cells) > len(cells):
        names = plain_text(table, sensor.column).str.upper()
        return names.astype(object).map(points).to_numpy(float)
    values = read_numbers(table, sensor.column)
    if "10s deg" in (label := table.labels[sensor.column]):
        return 10 * values
    return np.degrees(values) if re.search(r"\brad", label) else values


def _height_m(track: Track, context: Context) -> float:
    return track.sensor.height_m or context.file_height_m or context.height_m


def _nearest_complete(tracks: list[Track], context: Context, notes: list[str]) -> Track:
    """Pick the track nearest hub height, among those with nearly the most valid values."""

    def remoteness(track: Track) -> tuple[float, bool]:
        is_wind = bool(re.search("(?i)wind", track.label)) and "nacelle" not in track.label.lower()
        return abs(log(_height_m(track, context) / context.height_m)), not is_wind

    tracks = sorted(tracks, key=remoteness)
    counts = np.array([np.isfinite(track.values).sum() for track in tracks])
    best = int(np.argmax(counts >= _COMPLETE_SHARE * counts.max()))
    if best:
        passed = ", ".join(track.label for track in tracks[:best])
        notes.append(f"{tracks[best].label} is used, since more of {passed} is missing or stuck.")
    if rivals := [t.label for t in tracks[best + 1 :] if remoteness(t) == remoteness(tracks[best])]:
        notes.append(
            f"{tracks[best].label} is used, and not {', '.join(rivals)} "
            f"(data.{context.kind}_columns)."
        )
    notes += tracks[best].notes
    return tracks[best]


def _hub_height_factor(
    speed: Track, speeds: list[Track], context: Context, notes: list[str]
) -> tuple[float, str]:
    """Return the power-law factor from the sensor's height to the hub's, and a phrase about it.

    The shear exponent is `data.wind_shear` if that is set. Otherwise it is fitted to the mean
    speeds at the two nearest heights, or is 1/7 if there is only one height.
    """
    if (height_m := _height_m(speed, context)) == context.height_m:
        return 1.0, ""
    shear, origin = _OPEN_LAND_SHEAR, "that of open land; set data.wind_shear"
    others = [track for track in speeds if track.sensor.height_m not in (None, height_m)]
    if context.shear is not None:
        shear, origin = context.shear, "data.wind_shear"
    elif others and speed.sensor.height_m:
        other = _nearest_complete(others, context, [])
        both = (speed.values > 0) & (other.values > 0)
        if both.any():
            ratio = other.values[both].mean() / speed.values[both].mean()
            shear = log(ratio) / log(_height_m(other, context) / height_m)
            shear, origin = float(np.clip(shear, -0.2, 0.6)), f"fitted to {other.label}"
    scaling = f"scaled from {height_m:g} m to {context.height_m:g} m with shear {shear:.3f}"
    notes.append(f"its wind is {scaling} ({origin}).")
    return (context.height_m / height_m) ** shear, f" {scaling}"


def _intensity(
    table: Table, sensors: list[Sensor], raw: dict[str, np.ndarray], speed: Track
) -> tuple[np.ndarray, str] | None:
    """Return the turbulence intensity as a fraction and its source column, or None.

    A column of intensity is preferred. Failing that, the speed's standard deviation is used.
    """
    heights = (speed.sensor.height_m, None)
    given = [s for s in sensors if s.quantity == "intensity"]
    for sensor in sorted(given, key=lambda sensor: sensor.height_m not in heights):
        values = raw[sensor.column]
        is_percent = bool(re.search("%|percent|pct", table.labels[sensor.column]))
        values = np.where(is_fill(values, 0, 50), np.nan, values)
        return values / (100 if is_percent else 1), sensor.column
    stem = re.sub("avg|mean|average", "", speed.sensor.column)
    for sensor in sensors:
        if sensor.quantity == "spread" and re.sub("std(ev|dev)?|sd", "", sensor.column) == stem:
            is_windy = speed.values >= _LEAST_FOR_TURBULENCE_M_S
            ratio = raw[sensor.column] / np.where(is_windy, raw[speed.sensor.column], np.nan)
            return np.where((ratio > 0) & (ratio < 1), ratio, np.nan), sensor.column
    return None
