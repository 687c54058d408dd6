"""The communication links that can be made faulty, and the config of the bus and its log."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from agents.market.timetable import ISSUED
from agents.messages import LOGGED_FIELDS
from cosim.config.keys import key
from cosim.errors import InputError, nearest
from cosim.kernel.clock import DAY_MS, HOUR_MS, INTERVAL_MS, STEP_MS, Calendar, instant_ms, utc_text
from cosim.kernel.links import OUTAGES, Faults, LinkConfig, faults_of
from cosim.kernel.message_log import MessageLog


class Kind(NamedTuple):
    """The fixed properties of one of the built-in links."""

    period_ms: int  # the time between its messages, which is also the shortest hold time
    hold_s: float = 30.0  # the default time without a message after which the receiver falls back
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
    **dict.fromkeys(("offers", "awards"), Kind(DAY_MS)),  # valid for their own day only
}


@dataclass
class BusConfig:
    """The config keys for the faults of the AGC link, and under `links` those of the others."""

    latency_s: float = key(0.0, "delay of each set point on the AGC link", 0, 3600)
    jitter_s: float = key(
        0.0, "largest random delay that the AGC link adds to its latency", 0, 3600
    )
    loss: float = key(0.0, "share of set points that the AGC link drops", 0, 1)
    outages: str | None = key(None, OUTAGES)
    hold_s: float = key(
        30.0, "time without a set point after which the plant follows its base point", 0, 3600
    )
    links: dict[str, LinkConfig] = field(default_factory=dict)


@dataclass
class LogConfig:
    """The config keys of the message log. Setting any of them turns the log on."""

    enabled: bool = key(False, "whether to log the messages sent in a window of time")
    start: str | None = key(
        None, "start of the message log; unset: 06:00 on the day before `start`"
    )
    hours: float | None = key(
        None, "length of the message log; unset: to the end of the next market day", 0, 168
    )


def faulty_links(config: BusConfig) -> dict[str, tuple[str, LinkConfig]]:
    """Map the name of each link that has a fault to the prefix of its keys and its config."""
    agc = LinkConfig(config.latency_s, config.jitter_s, config.loss, config.outages, config.hold_s)
    links = {name: (f"bus.links.{name}", link) for name, link in config.links.items()}
    links[AGC] = "bus", agc
    return {name: entry for name, entry in links.items() if entry[1].is_faulty}


def faults(config: BusConfig, calendar: Calendar, own: Iterable[str]) -> dict[str, Faults]:
    """Return the faults of each faulty link by its name, and refuse a link that does not exist.

    `own` holds the names of the user's agents. Each receives over a link that has its name.
    """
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
    """List the fault keys that are set on links inside the plant, which need the actors engine."""
    return [
        f"{prefix}.{fault}"
        for name, (prefix, link) in faulty_links(config).items()
        for fault in ("latency_s", "jitter_s", "loss", "outages")
        if name in LINKS and LINKS[name].is_in_plant and getattr(link, fault)
    ]


def message_log(config: LogConfig, calendar: Calendar) -> MessageLog | None:
    """Return an empty message log for the configured window, or None if none is asked for."""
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
        return MessageLog(start_ms, start_ms + round(config.hours * HOUR_MS), LOGGED_FIELDS)
    day = next((day for day in calendar.days if day.start_ms >= start_ms), calendar.days[-1])
    return MessageLog(
        start_ms, day.end_ms + 1, LOGGED_FIELDS
    )  # + 1: the day is settled at `end_ms`
