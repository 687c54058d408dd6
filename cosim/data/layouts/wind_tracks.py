"""Convert each wind sensor's values to m/s or degrees, and remove fill values and stuck spells."""

from typing import NamedTuple

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import is_direction_fill, is_speed_fill
from cosim.data.layouts.wind_sensors import FASTEST_M_S, UNITS_M_S, Sensor, unit_in
from cosim.data.table import Table
from cosim.kernel.clock import HOUR_MS, utc_text

_GALE_M_S = 20  # speeds that are often above this are probably not in m/s
_STUCK_BY_CHANCE = 1e-6


class Track(NamedTuple):
    """One sensor's speeds in m/s or directions in degrees, in time order, with NaN if invalid."""

    label: str
    sensor: Sensor
    values: np.ndarray
    notes: list[str]


def cleaned_tracks(
    table: Table,
    sensors: list[Sensor],
    raw: dict[str, np.ndarray],
    times_ms: np.ndarray,
    context: Context,
) -> tuple[list[Track], list[Track]]:
    """Clean each sensor's raw values, and return the speed tracks and the direction tracks.

    Each pair of u and v components is converted to a speed and a direction.
    """
    tracks: dict[str, list[Track]] = {"speed": [], "direction": [], "u": [], "v": []}
    for sensor in sensors:
        if not any(s.column != sensor.column and s.height_m for s in sensors):
            table.single(sensor.column)
        track = _cleaned_track(table, sensor, raw[sensor.column], times_ms, context)
        tracks[sensor.quantity].append(track)
    for east in tracks["u"]:
        north = next(v for v in tracks["v"] if v.sensor.height_m == east.sensor.height_m)
        label, notes = f"{east.label} and {north.label}", east.notes + north.notes
        from_deg = np.degrees(np.arctan2(-east.values, -north.values)) % 360
        if not context.given("wind_speed"):
            speed_m_s = np.hypot(east.values, north.values)
            tracks["speed"].append(Track(label, east.sensor, speed_m_s, notes))
        if not context.given("wind_direction"):
            tracks["direction"].append(Track(label, east.sensor, from_deg, notes))

    # A long spell of zeros may be a real calm, unless another anemometer shows wind.
    speeds = tracks["speed"]
    for track in speeds:
        others = [0 * times_ms, *(other.values for other in speeds if other is not track)]
        is_windy = np.nanmax(others, axis=0) > 3
        zeros = _stuck_spans(times_ms, track.values, context.stuck_h)
        if dead := [span for span in zeros if is_windy[span].mean() > 0.25]:
            track.notes.append(_stuck_note(track.label, times_ms, track.values, dead))
        if calm := [span for span in zeros if span not in dead]:
            track.notes.append(
                f"{track.label} {_spans_text(times_ms, track.values, calm)}. That is kept as a "
                "calm: empty those cells if the sensor had failed."
            )
        for span in dead:
            track.values[span] = np.nan
    return speeds, tracks["direction"]


def _cleaned_track(
    table: Table, sensor: Sensor, values: np.ndarray, times_ms: np.ndarray, context: Context
) -> Track:
    """Convert one sensor's values to m/s or degrees, with NaN for fill values and stuck spells."""
    label, notes, factor = table.header([sensor.column]), [], 1.0
    if sensor.quantity == "direction":
        is_bad = is_direction_fill(values)
    else:
        unit = sensor.unit or (unit_in(table.title) if context.unit == "auto" else context.unit)
        is_plain = (
            table.stem(sensor.column) == "windspeed" and not (values > _GALE_M_S).mean() > 0.1
        )
        if not unit and sensor.quantity == "speed" and not is_plain:
            notes.append(f"{label} names no unit, and is read as m/s (data.wind_unit).")
        factor = UNITS_M_S[unit or "m/s"]
        least = 0 if sensor.quantity == "speed" else -FASTEST_M_S / factor
        is_bad = is_speed_fill(values, least, FASTEST_M_S / factor)
    if is_bad.any():
        first = is_bad.argmax()
        notes.append(
            f"{label} holds a fill value in {is_bad.sum():,} of its rows, first {values[first]:g} "
            f"at {utc_text(times_ms[first])} UTC. That counts as a gap."
        )
    values = np.where(is_bad, np.nan, values)
    if sensor.quantity == "speed":
        spans = _stuck_spans(times_ms, values, context.stuck_h)
        spans = [span for span in spans if values[span.start] != 0]
    else:  # a working vane also stands still in a calm, so allow it longer
        spans = _stuck_spans(times_ms, values, 6 * context.stuck_h)
    if spans:
        notes.append(_stuck_note(label, times_ms, values, spans))
    for span in spans:
        values[span] = np.nan
    return Track(label, sensor, values * factor, notes)


def _stuck_note(label: str, times_ms: np.ndarray, values: np.ndarray, spans: list[slice]) -> str:
    return (
        f"{label} {_spans_text(times_ms, values, spans)}, like a stuck sensor. That counts as a "
        "gap; data.stuck_h=0 keeps it."
    )


def _stuck_spans(times_ms: np.ndarray, values: np.ndarray, least_h: float) -> list[slice]:
    """Find the spans where a value is constant for `least_h` or more, and too long to be chance.

    An artificial record of constant winds has no such spans, since no part of it varies like real
    wind.
    """
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    ends = np.append(starts[1:], values.size)
    step_ms = np.median(np.diff(times_ms)) if values.size > 1 else 0
    is_long = ((ends - starts) * step_ms >= least_h * HOUR_MS) & ~np.isnan(values[starts])
    moving = (ends - starts)[~is_long & ~np.isnan(values[starts])]
    if not least_h or moving.size < 24:
        return []
    repeats = max(1 - moving.size / moving.sum(), 0.01)
    is_long &= values.size * repeats ** (ends - starts - 1.0) < _STUCK_BY_CHANCE
    return [slice(*span) for span in zip(starts[is_long], ends[is_long], strict=True)]


def _spans_text(times_ms: np.ndarray, values: np.ndarray, spans: list[slice]) -> str:
    hours = sum(span.stop - span.start for span in spans) * np.median(np.diff(times_ms)) / HOUR_MS
    first = spans[0].start
    return (
        f"stands still for {hours:,.0f} h in all, first at {values[first]:g} from "
        f"{utc_text(times_ms[first])} UTC"
    )
