"""What befalls the plant, and what it is ordered: from events to the conditions of each step."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple, cast

import numpy as np

from agents.records import GridConditions
from agents.site.control.reactive import FIXED, POWER_FACTOR, VOLTAGE
from cosim.jit.records import Records
from grid.converter import mvar_per_mw

_MODES = {"q_mvar": FIXED, "power_factor": POWER_FACTOR, "voltage_pu": VOLTAGE}
_CALM = {
    **{"deviation_hz": 0.0, "grid_voltage_pu": 1.0, "dip_pu": np.nan, "setpoint_mw": np.nan},
    **{"limit_mw": inf, "delta_mw": 0.0, "protection_mw": inf, "reactive_order": 0.0},
}


class Event(NamedTuple):
    """A quantity follows straight lines from `times_ms[0]`, and is as before from `end_ms`."""

    quantity: str  # a field of the conditions, or a reactive mode's set point
    times_ms: np.ndarray
    values: np.ndarray
    end_ms: float = inf

    @property
    def start_ms(self) -> float:
        return self.times_ms[0]


class Trip(NamedTuple):
    start_ms: float
    end_ms: float
    turbines: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()


class Topology(NamedTuple):
    turbines: tuple[int, ...] = ()  # that have tripped
    lines: tuple[int, ...] = ()


class Timeline:
    """Where two events overlap, the one that began later holds."""

    def __init__(self, standing: Mapping[str, float], events: Sequence[Event | Trip]) -> None:
        self._standing = _CALM | dict(standing)
        changes = [event for event in events if isinstance(event, Event)]
        self._events = sorted(changes, key=lambda event: event.start_ms)
        trips = [event for event in events if isinstance(event, Trip)]
        self.topologies = [Topology()]
        self._spans: list[tuple[float, float, int]] = []
        for start_ms, end_ms in pairwise(sorted({ms for trip in trips for ms in trip[:2]})):
            on = [trip for trip in trips if trip.start_ms <= start_ms < trip.end_ms]
            topology = Topology(
                tuple(sorted({turbine for trip in on for turbine in trip.turbines})),
                tuple(sorted({line for trip in on for line in trip.lines})),
            )
            if topology not in self.topologies:
                self.topologies.append(topology)
            self._spans.append((start_ms, end_ms, self.topologies.index(topology)))

    def over(self, steps_ms: range) -> Records[GridConditions]:
        """The conditions at the start of each step."""
        events = [e for e in self._events if e.start_ms < steps_ms.stop and e.end_ms > steps_ms[0]]
        standing = GridConditions.array(1, **self._standing).view(np.uint8)  # bytes copy faster
        now = cast(
            Records[GridConditions], np.tile(standing, len(steps_ms)).view(GridConditions.dtype)
        )
        times_ms = np.arange(steps_ms.start, steps_ms.stop, steps_ms.step)
        for event in events:
            during = slice(*np.searchsorted(times_ms, [event.start_ms, event.end_ms]))
            quantity, values = event.quantity, event.values
            if quantity in _MODES:
                now["reactive_mode"][during], quantity = _MODES[quantity], "reactive_order"
            if event.quantity == "power_factor":
                values = np.array([mvar_per_mw(value) for value in values])
            now[quantity][during] = np.interp(times_ms[during], event.times_ms, values)
        for *ends_ms, topology in self._spans:
            now["topology"][slice(*np.searchsorted(times_ms, ends_ms))] = topology
        return now
