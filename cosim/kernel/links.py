"""What a link does to the messages on it: latency, jitter, loss and outages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from cosim.config.keys import key
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, Calendar, instant_ms, utc_text
from cosim.kernel.streams import Streams

OUTAGES = "times when the link is down, as `2019-01-01T10:00/15min 2019-01-01T14:00/90s`"
_UNITS_MS = {"s": SECOND_MS, "min": MINUTE_MS, "h": HOUR_MS, "d": DAY_MS}
_BETWEEN_OUTAGES = re.compile(r"""[][,;'"]+|(?<![/\s])\s+(?=\d{4}-)""")


@dataclass
class LinkConfig:
    """The config keys for the faults of one communication link."""

    latency_s: float = key(0.0, "delay of each message on the link", 0, 3600)
    jitter_s: float = key(0.0, "largest random delay that the link adds to its latency", 0, 3600)
    loss: float = key(0.0, "share of messages that the link drops", 0, 1)
    outages: str | None = key(None, OUTAGES)
    hold_s: float | None = key(
        None, "time without a message after which the link's receiver falls back", 0, 1e8
    )

    @property
    def is_faulty(self) -> bool:
        """Whether the link delays or drops any messages."""
        return bool(self.latency_s or self.jitter_s or self.loss or self.outages)


class Faults(NamedTuple):
    """The faults of one link, with all times in milliseconds."""

    latency_ms: int = 0
    jitter_ms: int = 0
    loss: float = 0.0
    outages_ms: tuple[tuple[int, int], ...] = ()  # the start and end of each outage
    hold_ms: float | None = None  # how long a message stays current; None: the receiver decides


def faults_of(prefix: str, config: LinkConfig, calendar: Calendar, least_hold_ms: int) -> Faults:
    """Convert a link's config to `Faults`, with a hold time of at least `least_hold_ms`.

    `prefix` begins the names of the link's keys, as in `bus.links.meter`, for error messages.
    """
    return Faults(
        round(config.latency_s * SECOND_MS),
        round(config.jitter_s * SECOND_MS),
        config.loss,
        tuple(_outages_ms(f"{prefix}.outages", config.outages or "", calendar)),
        None if config.hold_s is None else max(config.hold_s * SECOND_MS, least_hold_ms),
    )


def _outages_ms(name: str, text: str, calendar: Calendar) -> Iterator[tuple[int, int]]:
    for outage in filter(str.strip, _BETWEEN_OUTAGES.split(text)):
        start, _, end = (part.strip() for part in outage.partition("/"))
        length = re.fullmatch(r"(\d+\.?\d*) ?(s|min|h|d)", end)
        if not length and not re.match(r"\d{4}-", end):
            raise InputError(
                f"{name}: {outage.strip()} is no outage. Write START/END or START/LENGTH, as in "
                "2019-01-01T10:00/15min. A length is in s, min, h or d."
            )
        start_ms = instant_ms(name, start, calendar.zone)
        if length:
            end_ms = start_ms + round(float(length[1]) * _UNITS_MS[length[2]])
        else:
            end_ms = instant_ms(name, end, calendar.zone)
        if end_ms <= start_ms:
            raise InputError(f"{name}: {start}/{end} ends before it begins. Give a later end.")
        if end_ms <= calendar.eve_ms or start_ms >= calendar.end_ms:
            raise InputError(
                f"{name}: {start}/{end} is outside the run. Give a time from "
                f"{utc_text(calendar.eve_ms)} to {utc_text(calendar.end_ms)} UTC."
            )
        yield start_ms, end_ms


class Link:
    """A faulty path to one receiver. Messages keep their order, so a slow one delays the next."""

    def __init__(self, name: str, faults: Faults, streams: Streams) -> None:
        self._faults = faults
        self._stream_of_hour = lru_cache(1)(partial(streams.generator, name))
        self._busy_until_ms = -(2**63)

    def arrival_ms(self, sent_ms: int) -> int | None:
        """Draw the time at which a message arrives, or return None if it is lost.

        With the same seed, a higher `loss` drops the same messages and more.
        """
        latency_ms, jitter_ms, loss, outages_ms, _ = self._faults
        draw = self._stream_of_hour(sent_ms // HOUR_MS).random
        is_lost, delay_ms = draw() < loss, latency_ms + round(draw() * jitter_ms)
        if is_lost or any(start_ms <= sent_ms < end_ms for start_ms, end_ms in outages_ms):
            return None
        self._busy_until_ms = max(self._busy_until_ms, sent_ms + delay_ms)
        return self._busy_until_ms
