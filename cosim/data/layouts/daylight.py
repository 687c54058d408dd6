"""Time a solar file's rows, using the sun to settle and to check its time zone and time stamps."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cosim.data.context import Context
from cosim.data.layouts.output import are_middles, as_instants
from cosim.data.layouts.readings import Readings, timed
from cosim.data.sun import hours_late, noon_longitude_deg
from cosim.data.table import Table
from cosim.data.times.resolver import Timing
from cosim.data.times.zones import standard_time
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, MINUTE_MS

_USUAL_NOON_H = 12.5  # on standard time: zones reach further west of their meridian than east
_LOOSE_H = 2.5  # the most that a zone's width and the panels' azimuth move the middle of the day
_TIGHT_H = 0.75  # the same for irradiance at a known place
_OTHER_ZONE_H = 0.85  # nearly a whole zone, so that a typical year is not moved by chance
_MEANS_BEFORE = r"shortwaveradiation(?!instant)|globaltiltedirradiance(?!instant)|^ssrd"


class Daylight(NamedTuple):
    """One reading of a solar table's clock, and where on earth its daylight would then be."""

    readings: dict[str, Readings]
    timing: Timing
    noon_deg: float | None  # the longitude; None if the rows show no day and night
    notes: list[str]


def timed_by_the_sun(
    table: Table,
    columns: dict[str, np.ndarray],
    context: Context,
    longitude_deg: float | None,
    main_column: str,
) -> Daylight:
    """Resolve the rows' times so that the first of `columns` shines by day, or refuse them.

    A zone that was only assumed gives way to UTC or to the market's clock, if the sun fits those.
    """
    standard = standard_time(context.zone)
    ahead_h = standard.utcoffset(None).total_seconds() / 3600
    is_tight = longitude_deg is not None and "ghi" in columns
    aim_deg = 15 * (ahead_h + 12 - _USUAL_NOON_H) if longitude_deg is None else longitude_deg

    def read(told: Context) -> Daylight:
        found = _read(table, columns, told, main_column)
        return _with_best_stamps(found, aim_deg) if is_tight and told.marks == "auto" else found

    def late_h(found: Daylight) -> float:
        return 0.0 if found.noon_deg is None else hours_late(found.noon_deg, aim_deg)

    first, most_h = read(context), _TIGHT_H if is_tight else _LOOSE_H
    zones = [context.file_zone] if context.file_zone else []
    if first.timing.zone.endswith("(assumed)"):
        zones = [str(standard), "UTC", context.zone.key]
        own_h = ahead_h + round(late_h(first))
        if first.timing.is_typical and longitude_deg and abs(own_h - longitude_deg / 15) < 1.5:
            zones, most_h = [f"UTC{own_h:+.0f}"], _OTHER_ZONE_H  # the standard time of its place
    if abs(late_h(first)) <= most_h:
        return first
    others = {}
    for zone in zones:
        with suppress(InputError):
            other = read(context._replace(file_zone=zone, ignores_offsets=True))
            if abs(late_h(other)) <= most_h and not np.isnan(other.timing.times_ms).any():
                others[zone] = other
    if others:
        zone = min(others, key=lambda zone: round(abs(late_h(others[zone])), 3))
        return _explained(others[zone], zone, context)
    doubt = _doubt(first, late_h(first), longitude_deg, context)
    if abs(late_h(first)) > _LOOSE_H:
        raise InputError(f"{table.name}: its sun shines at night, since {doubt}")
    return first._replace(notes=[*first.notes, doubt])


def _explained(found: Daylight, zone: str, context: Context) -> Daylight:
    """Add the reason why the times are read in `zone`."""
    if context.file_zone:
        note = f"its UTC offsets do not fit the sun, so its times are read as {zone} instead."
        return found._replace(notes=[*found.notes, note])
    note = (
        f"its times name no zone, and are read as {zone}, which fits the sun. "
        f"If that is wrong, {context.zone_remedy()}."
    )
    timing = found.timing._replace(zone=f"{zone} (by the sun)")
    return found._replace(timing=timing, notes=[*found.notes, note])


def _read(table: Table, columns: dict[str, np.ndarray], context: Context, main: str) -> Daylight:
    """Resolve the times as for any input, with the conventions of the weather's publishers."""
    notes: list[str] = []
    readings, timing = timed(table, columns, context, notes)
    if context.marks == "auto":
        offset = re.search(r"Irradiance Time Offset \(h\):\s*(-?\d+(?:\.\d+)?)", table.title)
        is_sampled = "instant" in main or ("NSRDB" in table.title and "minute" in timing.columns)
        if offset:
            timing = as_instants(timing, round(float(offset[1]) * 60) * MINUTE_MS)
        elif is_sampled or are_middles(timing, context):
            timing = as_instants(timing)
        elif re.match(_MEANS_BEFORE, main) and not timing.marks:
            timing = _marking(timing, "end")
    values = next(iter(readings.values())).values
    noon_deg = noon_longitude_deg(timing.times_ms + timing.step_ms / 2, values)
    return Daylight(readings, timing, noon_deg, notes)


def _marking(timing: Timing, marks: str) -> Timing:
    """Return the periods that the same stamps stand for if they mark a start, middle or end."""
    halves = {"": 0, "start": 0, "middle": 1, "end": 2}
    return timing._replace(
        times_ms=timing.times_ms + (halves[timing.marks] - halves[marks]) * (timing.step_ms // 2),
        convention=f"times mark the {marks} of each interval",
        marks=marks,
    )


def _with_best_stamps(found: Daylight, longitude_deg: float) -> Daylight:
    """Read hourly stamps as starts, middles or ends, whichever clearly fits the sun best."""
    if (noon_deg := found.noon_deg) is None or found.timing.step_ms != HOUR_MS:
        return found
    late_h = hours_late(noon_deg, longitude_deg)
    timings = [_marking(found.timing, marks) for marks in ("start", "middle", "end")]
    shifts_h = [float(np.nanmax(t.times_ms - found.timing.times_ms)) / HOUR_MS for t in timings]
    timing, shift_h = min(zip(timings, shifts_h, strict=True), key=lambda t: abs(late_h + t[1]))
    if abs(late_h) < 1 / 3 or abs(late_h + shift_h) > 1 / 4:
        return found
    note = f"its {timing.convention}, as the sun shows (data.solar_stamps)."
    notes = [note for note in found.notes if "solar_stamps" not in note] + [note]
    return Daylight(found.readings, timing, noon_deg - 15 * shift_h, notes)


def _doubt(found: Daylight, late_h: float, longitude_deg: float | None, context: Context) -> str:
    """Say how far the file's daylight is from the sun's, and how to correct that."""
    place = f"in {context.zone}" if longitude_deg is None else f"at longitude {longitude_deg:g}"
    remedy = "If it is of another market, set timezone= or solar.longitude_deg."
    if longitude_deg is not None:
        remedy = "Check the longitude too, which is negative in the west."
    return (
        f"the middle of its daylight is {abs(late_h):.1f} h {'after' if late_h > 0 else 'before'} "
        f"noon {place}. The likely cause is its time zone: {found.timing.zone}. To correct that, "
        f"{context.zone_remedy()}. {remedy}"
    )
