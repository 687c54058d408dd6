"""Each sensor's values in m/s or degrees, without fill values and stuck spells."""

from typing import NamedTuple

import numpy as np

from cosim.clock import utc_text
from cosim.data.context import Context
from cosim.data.layouts.wind_sensors import (
    FASTEST_MS,
    UNITS_MS,
    Sensor,
    is_fill,
    spans_text,
    stuck_spans,
    unit_in,
)
from cosim.data.table import Table

_GALE_MS = 20  # so often above it, a speed is likely in another unit


class Track(NamedTuple):
    """A speed in m/s or a direction in degrees, in order of time, with NaN where it is unsound."""

    label: str
    sensor: Sensor
    values: np.ndarray
    notes: list[str]


def sound_tracks(
    table: Table,
    sensors: list[Sensor],
    raw: dict[str, np.ndarray],
    times_ms: np.ndarray,
    context: Context,
) -> tuple[list[Track], list[Track]]:
    tracks: dict[str, list[Track]] = {"speed": [], "direction": [], "u": [], "v": []}
    for sensor in sensors:
        if not any(s.column != sensor.column and s.height_m for s in sensors):
            table.single(sensor.column)
        track = _sound(table, sensor, raw[sensor.column], times_ms, context)
        tracks[sensor.quantity].append(track)
    for east in tracks["u"]:
        north = next(v for v in tracks["v"] if v.sensor.height_m == east.sensor.height_m)
        label, notes = f"{east.label} and {north.label}", east.notes + north.notes
        from_deg = np.degrees(np.arctan2(-east.values, -north.values)) % 360
        if not context.given("wind_speed"):
            speed_ms = np.hypot(east.values, north.values)
            tracks["speed"].append(Track(label, east.sensor, speed_ms, notes))
        if not context.given("wind_direction"):
            tracks["direction"].append(Track(label, east.sensor, from_deg, notes))

    # Zeros may be a calm, unless another anemometer turns.
    speeds = tracks["speed"]
    for track in speeds:
        others = [0 * times_ms, *(other.values for other in speeds if other is not track)]
        is_windy = np.nanmax(others, axis=0) > 3
        zeros = stuck_spans(times_ms, track.values, context.stuck_h)
        if dead := [span for span in zeros if is_windy[span].mean() > 0.25]:
            track.notes.append(_stuck_note(track.label, times_ms, track.values, dead))
        if calm := [span for span in zeros if span not in dead]:
            track.notes.append(
                f"{track.label} {spans_text(times_ms, track.values, calm)}. That is kept as a "
                "calm: empty those cells if the sensor had failed."
            )
        for span in dead:
            track.values[span] = np.nan
    return speeds, tracks["direction"]


def _sound(
    table: Table, sensor: Sensor, values: np.ndarray, times_ms: np.ndarray, context: Context
) -> Track:
    label, notes, factor = table.header([sensor.column]), [], 1.0
    if sensor.quantity == "direction":
        is_signed = (
            (values < 0) & ~np.isin(np.trunc(values), (-1, -9, -99)) & (values > -360)
        ).any()
        is_bad = is_fill(values, -360 if is_signed else 0, 360, may_be_real=False)
    else:
        unit = sensor.unit or (unit_in(table.title) if context.unit == "auto" else context.unit)
        is_plain = table.stem(sensor.column) == "windspeed" and not (values > _GALE_MS).mean() > 0.1
        if not unit and sensor.quantity == "speed" and not is_plain:
            notes.append(f"{label} names no unit, and is read as m/s (data.wind_unit).")
        factor = UNITS_MS[unit or "m/s"]
        least = 0 if sensor.quantity == "speed" else -FASTEST_MS / factor
        is_bad = is_fill(values, least, FASTEST_MS / factor, may_be_real=True)
    if is_bad.any():
        first = is_bad.argmax()
        notes.append(
            f"{label} holds a fill value in {is_bad.sum():,} of its rows, first {values[first]:g} "
            f"at {utc_text(times_ms[first])} UTC. That counts as a gap."
        )
    values = np.where(is_bad, np.nan, values)
    if sensor.quantity == "speed":
        spans = stuck_spans(times_ms, values, context.stuck_h)
        spans = [span for span in spans if values[span.start] != 0]
    else:  # a vane rests in a calm
        spans = stuck_spans(times_ms, values, 6 * context.stuck_h)
    if spans:
        notes.append(_stuck_note(label, times_ms, values, spans))
    for span in spans:
        values[span] = np.nan
    return Track(label, sensor, values * factor, notes)


def _stuck_note(label: str, times_ms: np.ndarray, values: np.ndarray, spans: list[slice]) -> str:
    return (
        f"{label} {spans_text(times_ms, values, spans)}, like a stuck sensor. That counts as a "
        "gap; data.stuck_h=0 keeps it."
    )
