"""The days that a run covers, and the window that it traces."""

from datetime import date

from cosim.errors import InputError
from cosim.kernel.clock import (
    HOUR_MS,
    STEP_MS,
    Calendar,
    date_named,
    instant_ms,
    utc_text,
    zone_named,
)
from scenarios.schema import ControlledConfig, TraceConfig


def calendar_of(config: ControlledConfig, days: int | None) -> Calendar:
    """Return the calendar of `days` market days from the config's start, in its time zone."""
    return calendar_from(config.start, days, config.timezone)


def calendar_from(start: str, days: int | None, timezone: str) -> Calendar:
    """Return the calendar of `days` market days from the ISO date `start`.

    If `days` is None, the calendar runs to the end of that year.
    """
    zone, first = zone_named("timezone", timezone), date_named("start", start)
    calendar = Calendar(first, days or (date(first.year + 1, 1, 1) - first).days, zone)
    if any((day.end_ms - day.start_ms) % HOUR_MS or not day.hours for day in calendar.days):
        raise InputError(
            f"timezone={zone} has a day in this run that is no whole number of hours. "
            "Choose a zone with a fixed offset."
        )
    return calendar


def trace_steps(config: TraceConfig, calendar: Calendar) -> range:
    """Return the start of each traced step, in milliseconds, up to the run's end at the latest."""
    start_ms = instant_ms("trace.start", config.start or str(calendar.days[0].date), calendar.zone)
    start_ms -= start_ms % STEP_MS
    if not calendar.start_ms <= start_ms < calendar.end_ms:
        raise InputError(
            f"trace.start={config.start} is outside the run. Give a time from "
            f"{utc_text(calendar.start_ms)} to {utc_text(calendar.end_ms)} UTC."
        )
    return range(start_ms, min(start_ms + round(config.hours * HOUR_MS), calendar.end_ms), STEP_MS)
