"""Turbine outages: random forced outages, and one event that the user schedules."""

import re
from dataclasses import dataclass
from math import ceil, log

import numpy as np

from cosim.config.keys import key
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, Calendar, instant_ms
from cosim.kernel.streams import Streams

_LONGEST_REPAIR = 10  # times the mean
_DRAWS, _KEPT = 1000, 50  # Monte Carlo draws of the outage forecast, and the quantiles kept


@dataclass
class OutagesConfig:
    """The `outages.*` keys: the forced outage rate, and one scheduled outage."""

    rate: float = key(
        0.0, "forced outage rate: share of the time that a turbine is out at random", 0, 0.9
    )
    repair_h: float = key(48.0, "mean duration of a turbine's forced outage", 1, 2000)
    turbines: str | None = key(
        None, "turbines that the scheduled outage stops, as `0,3` or `0-4`; unset: none"
    )
    start: str | None = key(
        None, "start of the scheduled outage, local time unless it has an offset; unset: `start`"
    )
    hours: float = key(24.0, "duration of the scheduled outage", 0, 1e6)
    announced: bool = key(
        True, "whether the forecast knows of the scheduled outage in advance, as with maintenance"
    )


def listed_turbines(name: str, text: str | None, count: int) -> np.ndarray:
    """Parse a list such as `0,3` or `0-4` into a boolean mask over `count` turbines.

    `name` is the config key that an error message blames.
    """
    is_listed = np.zeros(count, bool)
    if text and not count:
        raise InputError(f"{name}={text} names turbines, and this site has none. Leave it out.")
    for part in text.split(",") if text else []:
        match = re.fullmatch(r"\s*(\d+)\s*(?:-\s*(\d+)\s*)?", part)
        if not match or not int(match[1]) <= int(match[2] or match[1]) < count:
            raise InputError(
                f"{name}={text} is impossible. "
                f"Give numbers from 0 to {count - 1}, as 0,3 or 0-{count - 1}."
            )
        is_listed[int(match[1]) : int(match[2] or match[1]) + 1] = True
    return is_listed


class Outages:
    """A run's forced and scheduled turbine outages, which all begin and end on the hour."""

    def __init__(
        self, config: OutagesConfig, rated_mw: np.ndarray, calendar: Calendar, streams: Streams
    ) -> None:
        self._config = config
        self._streams = streams
        self.notes: list[str] = []
        self._rated_share = rated_mw / rated_mw.sum()
        self._is_listed = listed_turbines("outages.turbines", config.turbines, len(rated_mw))
        self._start_ms = instant_ms(
            "outages.start", config.start or str(calendar.days[0].date), calendar.zone
        )
        self._end_ms = self._start_ms + config.hours * HOUR_MS
        if config.start and not config.turbines:
            raise InputError(
                "outages.start names no turbines. Add outages.turbines=0,3 or the like."
            )
        is_in_run = self._start_ms < calendar.end_ms and self._end_ms > calendar.start_ms
        if config.turbines and not is_in_run:
            self.notes.append("The outage of outages.turbines lies outside the run.")
        self.are_possible = bool(config.rate or config.turbines) and len(rated_mw) > 0

    def _event(self, hours_ms: np.ndarray) -> np.ndarray:
        """Return whether the scheduled outage stops each turbine, by hour and turbine."""
        is_on = (self._start_ms < hours_ms + HOUR_MS) & (hours_ms < self._end_ms)
        return is_on[:, None] & self._is_listed

    def _by_chance(self, hours_ms: np.ndarray) -> np.ndarray:
        """Draw the forced outages: a Poisson process of faults with exponential repair times."""
        rate, repair_h = self._config.rate, self._config.repair_h
        is_out = np.zeros((len(hours_ms), len(self._is_listed)), bool)
        first_day = hours_ms[0] // DAY_MS - ceil(_LONGEST_REPAIR * repair_h / 24)
        for day in range(first_day, hours_ms[-1] // DAY_MS + 1) if rate else []:
            random = self._streams.generator("outages", day)
            for _ in range(random.poisson(-log(1 - rate) / repair_h * 24 * is_out.shape[1])):
                start_ms = (day + random.random()) * DAY_MS
                length_ms = min(random.exponential(), _LONGEST_REPAIR) * repair_h * HOUR_MS
                first, last = np.searchsorted(hours_ms, [start_ms, start_ms + length_ms])
                is_out[first:last, random.integers(is_out.shape[1])] = True
        return is_out

    def actual(self, hours_ms: np.ndarray) -> np.ndarray:
        """Return whether each turbine is out of service, by hour and turbine."""
        return self._by_chance(hours_ms) | self._event(hours_ms)

    def expected(self, is_out: np.ndarray, now_ms: int, hours_ms: np.ndarray) -> np.ndarray:
        """Forecast the share of rated power in service, given the turbines that are out now.

        The result has a row for each hour, which holds equally likely shares in rising order.
        """
        config = self._config
        planned = self._event(np.append(now_ms, hours_ms)) & config.announced
        memory = np.exp((now_ms - hours_ms) / HOUR_MS / config.repair_h)[:, None]
        chance = config.rate + ((is_out & ~planned[0]) - config.rate) * memory
        chance = np.maximum(chance, planned[1:])
        random = self._streams.generator("outage forecast", now_ms // HOUR_MS)
        in_service = (random.random((_DRAWS, len(is_out))) >= chance[:, None]) @ self._rated_share
        step = _DRAWS // _KEPT
        return np.sort(in_service)[:, step // 2 :: step]
