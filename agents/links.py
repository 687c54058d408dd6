"""The links that can be made faulty, and the keys of the bus."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from agents.market.timetable import ISSUED
from agents.messages import GISTS
from cosim.config.keys import key
from cosim.errors import InputError, nearest
from cosim.kernel.clock import DAY_MS, HOUR_MS, INTERVAL_MS, STEP_MS, Calendar, instant_ms, utc_text
from cosim.kernel.links import OUTAGES, Faults, LinkConfig, faults_of
from cosim.kernel.message_log import MessageLog


class Kind(NamedTuple):
    period_ms: int  # between its messages, and so the least for which one is held
    hold_s: float = 30.0
    is_in_plant: bool = False  # its receiver is one of the 4 s actors


AGC = "agc"
LINKS = {
    **dict.fromkeys(
        (AGC, "references", "battery", "converters", "turbines", "meter"),
        Kind(STEP_MS, is_in_plant=True),
    ),
    "base_point": Kind(INTERVAL_MS, 900.0, is_in_plant=True),
    **dict.fromkeys(("telemetry", "real_time_offers"), Kind(INTERVAL_MS, 900.0)),
    **dict.fromkeys(("forecast", "prices"), Kind(DAY_MS, 36 * 3600.0)),
    **dict.fromkeys(("offers", "awards"), Kind(DAY_MS)),  # one day's are no use on another
}


@dataclass
class BusConfig:
    latency_s: float = key(0.0, "delay of each set point on the AGC link", 0, 3600)
    jitter_s: float = key(0.0, "most that a random delay adds to that", 0, 3600)
    loss: float = key(0.0, "share of set points that the link drops", 0, 1)
    outages: str | None = key(None, OUTAGES)
    hold_s: float = key(30.0, "silence after which the plant falls back on its base point", 0, 3600)
    links: dict[str, LinkConfig] = field(default_factory=dict)


@dataclass
class LogConfig:
    enabled: bool = key(False, "keep a log of the messages in a window")
    start: str | None = key(None, "of that window; unset: 06:00 on the eve of `start`")
    hours: float | None = key(None, "its length; unset: to the end of the next market day", 0, 168)


def faulty_links(config: BusConfig) -> dict[str, tuple[str, LinkConfig]]:
    """By name, with the prefix of its keys."""
    agc = LinkConfig(config.latency_s, config.jitter_s, config.loss, config.outages, config.hold_s)
    links = {name: (f"bus.links.{name}", link) for name, link in config.links.items()}
    links[AGC] = "bus", agc
    return {name: entry for name, entry in links.items() if entry[1].is_faulty}


def faults(config: BusConfig, calendar: Calendar, own: Iterable[str]) -> dict[str, Faults]:
    """`own` are the names of the user's agents, each of which hears over a link of that name."""
    kinds = dict.fromkeys(own) | LINKS
    for name in config.links:
        if name == AGC:
            raise InputError(
                "bus.links.agc: this link's keys are bus.latency_s, bus.loss and so on."
            )
        if name not in kinds:
            raise InputError(f"bus.links.{name}: there is no such link. {nearest(name, kinds)}")
    found = {}
    for name, (prefix, link) in faulty_links(config).items():
        if (kind := kinds[name]) and link.hold_s is None:
            link = replace(link, hold_s=kind.hold_s)
        found[name] = faults_of(prefix, link, calendar, kind.period_ms if kind else 0)
    return found


def faults_in_plant(config: BusConfig) -> list[str]:
    """The keys that act on messages which only the actors engine sends."""
    return [
        f"{prefix}.{fault}"
        for name, (prefix, link) in faulty_links(config).items()
        for fault in ("latency_s", "jitter_s", "loss", "outages")
        if name in LINKS and LINKS[name].is_in_plant and getattr(link, fault)
    ]


def message_log(config: LogConfig, calendar: Calendar) -> MessageLog | None:
    if not (config.enabled or config.start or config.hours):
        return None
    start_ms = calendar.days[0].eve_ms(ISSUED)
    if config.start:
        start_ms = instant_ms("log.start", config.start, calendar.zone)
    if not calendar.eve_ms <= start_ms < calendar.end_ms:
        raise InputError(
            f"log.start={config.start} is outside the run. Give a time from "
            f"{utc_text(calendar.eve_ms)} to {utc_text(calendar.end_ms)} UTC."
        )
    if config.hours is not None:
        return MessageLog(start_ms, start_ms + round(config.hours * HOUR_MS), GISTS)
    day = next((day for day in calendar.days if day.start_ms >= start_ms), calendar.days[-1])
    return MessageLog(start_ms, day.end_ms + 1, GISTS)  # its books close at midnight
