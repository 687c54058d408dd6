"""Reading a user's grid events from a YAML list, and from recordings of frequency."""

import re
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from agents.assets.wind.outages import listed_turbines
from agents.site.connection.events import Event, Trip
from cosim.config.keys import path_key
from cosim.data.document import Entry, read_document
from cosim.errors import InputError, nearest
from cosim.kernel.clock import SECOND_MS, Calendar, instant_ms, utc_text
from cosim.machine.files import fingerprint, read_input
from grid.converter import LOWEST_POWER_FACTOR

_RANGES = {
    "frequency_hz": (40, 70),
    "grid_voltage_pu": (0, 1.5),
    "dip_pu": (0, 1.5),
    "setpoint_mw": (-1e5, 1e5),
    "limit_mw": (0, 1e5),
    "delta_mw": (0, 1e5),
    "protection_share": (0, 1),
    "q_mvar": (-1e5, 1e5),
    "power_factor": (-1, 1),
    "voltage_pu": (0.8, 1.2),
}
_KINDS = (*_RANGES, "frequency_file", "trip_turbines", "trip_line")
_MAX_MEDIAN_DEVIATION_HZ = 5.0  # a median further from nominal means a mix-up of 50 and 60 Hz


def _files_read(path: Path) -> list[Path]:
    """List the event file and the frequency files that it names."""
    entries = [entry.fields() for entry in read_document(path, path.read_bytes()).items()]
    return [path, *(_path_of(e["frequency_file"]) for e in entries if "frequency_file" in e)]


def _path_of(entry: Entry) -> Path:
    """Return the path that an entry gives, relative to the folder of its YAML file."""
    return entry.path.parent / Path(entry.text()).expanduser()


@dataclass
class EventsConfig:
    """The config keys that name the files of grid events."""

    file: str | None = path_key(
        "a YAML list of grid events and operator's orders", reads=_files_read
    )
    frequency: str | None = path_key("a recording of the grid's frequency, played at its own times")


class Setting(NamedTuple):
    """The facts about the run and the plant that are needed to interpret an event file."""

    calendar: Calendar
    nominal_hz: float
    rated_mw: float  # of the whole site
    turbines: int
    lines: list[str]  # the names of the net's lines


@dataclass
class Script:
    """The events that have been read, with their source files and notes for the result."""

    events: list[Event | Trip] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # where each event was written
    sources: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def has_frequency(self) -> bool:
        """Whether any event changes the grid's frequency."""
        return any(isinstance(e, Event) and e.quantity == "deviation_hz" for e in self.events)

    def add(self, event: Event | Trip, label: str) -> None:
        """Append an event. `label` says where it was written, for use in notes."""
        self.events.append(event)
        self.labels.append(label)

    def within(self, steps_ms: range) -> list[Event | Trip]:
        """Return the events that overlap `steps_ms` and last at least a step.

        Each event that is left out adds a note to `notes`.
        """
        kept = []
        for event, label in zip(self.events, self.labels, strict=True):
            if event.start_ms >= steps_ms.stop or event.end_ms <= steps_ms.start:
                self.notes.append(
                    f"{label} lies outside the run, at {utc_text(event.start_ms)} UTC."
                )
            elif event.end_ms - event.start_ms < steps_ms.step:
                self.notes.append(
                    f"{label} is shorter than a step of {steps_ms.step / SECOND_MS:g} s, and is "
                    "left out. It needs a shorter step_s, in +scenario=grid_event."
                )
            else:
                kept.append(event)
        return kept

    def cite(self, kind: str, source: str) -> None:
        """Add a source file to those of its `kind`, for the result's provenance."""
        self.sources[kind] = "\n".join([*self.sources.get(kind, "").splitlines(), source])


def read_events(config: EventsConfig, setting: Setting, record_ms: float | None = None) -> Script:
    """Read the frequency recording and the event file that the config names.

    If `record_ms` is given, the recording in `events.frequency` is shifted to start at that time.
    """
    script = Script()
    if config.frequency:
        event = _frequency_event(
            "events.frequency", Path(config.frequency), record_ms, setting, script
        )
        script.add(event, "events.frequency")
    if config.file:
        path = Path(config.file)
        content = read_input("events.file", path)
        script.cite("events", fingerprint(path, content))
        for number, entry in enumerate(read_document(path, content).items(), 1):
            script.add(_event(entry, setting, script), f"{path.name}, event {number}")
    return script


def _event(entry: Entry, setting: Setting, script: Script) -> Event | Trip:
    fields = entry.fields((), ("at", "for_s", *_KINDS))
    if len(kinds := [kind for kind in _KINDS if kind in fields]) != 1:
        raise entry.mistake(f"an event needs exactly one of: {', '.join(_KINDS)}.")
    kind, value = kinds[0], fields[kinds[0]]
    if "at" not in fields and kind != "frequency_file":
        raise entry.mistake("at is missing. Give seconds from the start, or 2019-08-13T15:00.")
    start_ms = _instant_ms(fields["at"], setting.calendar) if "at" in fields else None
    length_ms = fields["for_s"].number(0.001) * SECOND_MS if "for_s" in fields else inf
    if start_ms is None or kind == "frequency_file":
        event = _frequency_event(
            f"{entry.path}: frequency_file", _path_of(value), start_ms, setting, script
        )
        return event._replace(end_ms=min(event.end_ms, event.start_ms + length_ms))
    if kind == "trip_turbines":
        return Trip(start_ms, start_ms + length_ms, turbines=_turbines(value, setting))
    if kind == "trip_line":
        return Trip(start_ms, start_ms + length_ms, lines=(_line(value, setting.lines),))
    if value.is_list:
        after_s, values = value.rows((0, inf), _RANGES[kind]).T
        length_ms = length_ms if "for_s" in fields else after_s[-1] * SECOND_MS
        if length_ms <= after_s[0] * SECOND_MS:
            raise entry.mistake("for_s ends before the first row. Both count from at.")
    else:
        after_s, values = np.zeros(1), np.array([value.number(*_RANGES[kind])])
    if kind == "dip_pu" and length_ms == inf:
        raise entry.mistake("a dip needs for_s. For a lasting change, give grid_voltage_pu.")
    if kind == "power_factor" and (abs(values) < LOWEST_POWER_FACTOR).any():
        raise value.mistake(f"give a power_factor of {LOWEST_POWER_FACTOR} to 1, minus to absorb.")
    if kind == "frequency_hz":
        kind, values = "deviation_hz", _deviation_hz(values, setting.nominal_hz, value.place)
    if kind == "protection_share":
        kind, values = "protection_mw", values * setting.rated_mw
    return Event(kind, start_ms + (after_s * SECOND_MS).round(), values, start_ms + length_ms)


def _instant_ms(entry: Entry, calendar: Calendar) -> float:
    if re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?", text := entry.text(), re.IGNORECASE):
        return calendar.start_ms + round(entry.number(0, 1e10) * SECOND_MS)
    try:
        return instant_ms("at", text, calendar.zone)
    except InputError as error:
        raise entry.mistake(
            f"at cannot be {text}. Give seconds from the start, or 2019-08-13T15:00."
        ) from error


def _frequency_event(
    key: str, path: Path, start_ms: float | None, setting: Setting, script: Script
) -> Event:
    """Read a frequency recording as an event, shifted to begin at `start_ms` if that is given."""
    from cosim.data.frequency import read_frequency  # pandas would slow every command's start

    series, is_dated = read_frequency(key, path)
    script.cite("frequency", series.source)
    script.notes += series.notes
    times_ms, values_hz = series.columns["frequency"]
    if start_ms is not None:
        times_ms = times_ms - times_ms[0] + start_ms
    elif not is_dated:
        times_ms = times_ms + setting.calendar.start_ms
    deviation_hz = _deviation_hz(values_hz, setting.nominal_hz, str(path))
    return Event("deviation_hz", times_ms, deviation_hz, times_ms[-1] + series.step_ms)


def _deviation_hz(values_hz: np.ndarray, nominal_hz: float, place: str) -> np.ndarray:
    if abs(np.median(values_hz) - nominal_hz) > _MAX_MEDIAN_DEVIATION_HZ:
        raise InputError(
            f"{place}: {np.median(values_hz):.4g} Hz does not fit a grid of {nominal_hz:g} Hz. "
            "Give grid.frequency_hz=50 or 60, as that frequency's grid has."
        )
    return values_hz - nominal_hz


def _turbines(entry: Entry, setting: Setting) -> tuple[int, ...]:
    text = ",".join(part.text() for part in entry.items()) if entry.is_list else entry.text()
    is_listed = listed_turbines(f"{entry.place}: trip_turbines", text, setting.turbines)
    return tuple(np.flatnonzero(is_listed).tolist())


def _line(entry: Entry, names: list[str]) -> int:
    name = entry.text()
    if names.count(name) > 1:
        raise entry.mistake(f"{names.count(name)} lines of the net are called {name}. Rename one.")
    if name not in names:
        raise entry.mistake(f"the net has no line {name}. {nearest(name, filter(None, names))}")
    return names.index(name)
