"""Time: whole milliseconds since 1970-01-01 UTC, and the local days that a market defines."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property
from typing import Protocol
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np

from cosim.errors import InputError, nearest

SECOND_MS = 1000
MINUTE_MS = 60 * SECOND_MS
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
EPOCH_DAY = date(1970, 1, 1)
_YEARS = range(1950, 2150)

STEP_MS = 4 * SECOND_MS
STEP_S = STEP_MS / SECOND_MS
INTERVAL_MS = 5 * MINUTE_MS
STEPS_PER_INTERVAL = INTERVAL_MS // STEP_MS
INTERVALS_PER_HOUR = HOUR_MS // INTERVAL_MS


def hourly_mean(by_interval: np.ndarray) -> np.ndarray:
    """Average values by 5-minute interval into values by hour, along the first axis."""
    intervals, *others = by_interval.shape
    hours = intervals // INTERVALS_PER_HOUR
    return by_interval.reshape(hours, INTERVALS_PER_HOUR, *others).mean(axis=1)


def to_ms(moment: datetime) -> int:
    """Convert a datetime to milliseconds since 1970 UTC."""
    return round(moment.timestamp() * SECOND_MS)


def instant_ms(name: str, text: str, zone: tzinfo) -> int:
    """Parse an ISO 8601 time into ms since 1970 UTC, taking it in `zone` unless it has an offset.

    `name` is the config key that gave the text, for the error message.
    """
    try:
        moment = datetime.fromisoformat(text)
        return to_ms(moment.replace(tzinfo=moment.tzinfo or zone))
    except ValueError as error:
        raise InputError(
            f"{name}={text} is no time. Write it as 2019-08-13 or 2019-08-13T15:00."
        ) from error


def date_named(name: str, text: str) -> date:
    """Return the ISO date in `text`. `name` is its config key, for the error message."""
    try:
        day = date.fromisoformat(text)
    except ValueError as error:
        raise InputError(f"{name}={text} is no date. Write it as 2019-09-28.") from error
    if day.year not in _YEARS:
        raise InputError(f"{name}={day} is impossible. Give {_YEARS[0]} to {_YEARS[-1]}.")
    return day


def zone_named(name: str, text: str) -> ZoneInfo:
    """Return the time zone called `text`. `name` is its config key, for the error message."""
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        remedy = nearest(text, sorted(available_timezones()))
        raise InputError(f"{name}={text} is unknown. {remedy}") from error


def utc_text(time_ms: float) -> str:
    """Format a time as `YYYY-MM-DD HH:MM`, in UTC."""
    return f"{datetime.fromtimestamp(time_ms / SECOND_MS, UTC):%Y-%m-%d %H:%M}"


class Span(Protocol):
    """A stretch of time that lasts a whole number of minutes, such as a market day."""

    @property
    def start_ms(self) -> int:
        """The start of the span, in ms since 1970 UTC."""

    @property
    def end_ms(self) -> int:
        """The end of the span, which is not part of it."""

    def steps(self) -> range:
        """Return the start (ms) of each step in the span."""


@dataclass(frozen=True)
class MarketDay:
    """One local day of 23, 24 or 25 hours."""

    date: date
    zone: ZoneInfo

    def _local_ms(self, days_later: int, clock: time) -> int:
        return to_ms(datetime.combine(self.date + timedelta(days_later), clock, self.zone))

    def eve_ms(self, clock: time) -> int:
        """Return the instant at which local clocks show `clock` on the day before."""
        return self._local_ms(-1, clock)

    @cached_property
    def start_ms(self) -> int:
        """The local midnight at which the day begins, in ms since 1970 UTC."""
        return self._local_ms(0, time())

    @cached_property
    def end_ms(self) -> int:
        """The local midnight at which the day ends, in ms since 1970 UTC."""
        return self._local_ms(1, time())

    @property
    def hours(self) -> int:
        """The length of the day in hours: 24, or 23 or 25 when the clocks change."""
        return (self.end_ms - self.start_ms) // HOUR_MS

    def intervals(self) -> range:
        """Return the start (ms) of each 5-minute interval of the day."""
        return range(self.start_ms, self.end_ms, INTERVAL_MS)

    def steps(self) -> range:
        """Return the start (ms) of each 4 s step of the day."""
        return range(self.start_ms, self.end_ms, STEP_MS)


class Calendar:
    """The market days of one run."""

    def __init__(self, first: date, days: int, zone: ZoneInfo) -> None:
        self.zone = zone
        self.days = tuple(MarketDay(first + timedelta(n), zone) for n in range(days))
        self.eve_ms = self.days[0].eve_ms(time())  # the first day is traded on the day before
        self.start_ms = self.days[0].start_ms
        self.end_ms = self.days[-1].end_ms

    def every(self, period_ms: int) -> range:
        """Divide the run into periods of `period_ms`, and return the start (ms) of each."""
        return range(self.start_ms, self.end_ms, period_ms)

    def months(self) -> list[int]:
        """Return the instant (ms) at which the run enters each calendar month."""
        return [day.start_ms for day in self.days if day.date.day == 1 or day is self.days[0]]
