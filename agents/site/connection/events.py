"""Grid events and operator's orders, and the conditions that they give in each step."""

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
_UNDISTURBED = {
    **{"deviation_hz": 0.0, "grid_voltage_pu": 1.0, "dip_pu": np.nan, "setpoint_mw": np.nan},
    **{"limit_mw": inf, "delta_mw": 0.0, "protection_mw": inf, "reactive_order": 0.0},
    "import_limit_mw": inf,
}


class Event(NamedTuple):
    """A temporary change of one quantity, interpolated linearly between `times_ms`.

    The last value holds until `end_ms`, when the quantity returns to what it would otherwise be.
    """

    quantity: str  # a field of `GridConditions`, or `q_mvar`, `power_factor` or `voltage_pu`
    times_ms: np.ndarray
    values: np.ndarray
    end_ms: float = inf

    @property
    def start_ms(self) -> float:
        """The time at which the event begins."""
        return self.times_ms[0]


class Trip(NamedTuple):
    """The disconnection of some turbines or lines from `start_ms` until `end_ms`."""

    start_ms: float
    end_ms: float
    turbines: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()


class Topology(NamedTuple):
    """A switching state of the net: the turbines and lines that have tripped, by index."""

    turbines: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()


class Timeline:
    """The grid's conditions over a run: the `standing` values, overridden by events.

    Where two events on one quantity overlap, the one that began later holds. `topologies` lists
    every switching state that the trips give, with the intact net first. No order lifts the limit
    above the connection's own `export_limit_mw`.
    """

    def __init__(
        self,
        standing: Mapping[str, float],
        events: Sequence[Event | Trip],
        export_limit_mw: float = inf,
    ) -> None:
        self._standing, self._export_limit_mw = _UNDISTURBED | dict(standing), export_limit_mw
        changes = [event for event in events if isinstance(event, Event)]
        self._events = sorted(changes, key=lambda event: event.start_ms)
        trips = [event for event in events if isinstance(event, Trip)]
        self.topologies = [Topology()]
        self._spans: list[tuple[float, float, int]] = []
        for start_ms, end_ms in pairwise(sorted({ms for trip in trips for ms in trip[:2]})):
            active = [trip for trip in trips if trip.start_ms <= start_ms < trip.end_ms]
            topology = Topology(
                tuple(sorted({turbine for trip in active for turbine in trip.turbines})),
                tuple(sorted({line for trip in active for line in trip.lines})),
            )
            if topology not in self.topologies:
                self.topologies.append(topology)
            self._spans.append((start_ms, end_ms, self.topologies.index(topology)))

    def over(self, steps_ms: range) -> Records[GridConditions]:
        """Return the conditions at the start of each of these steps."""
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
        if self._export_limit_mw < inf:
            now["limit_mw"] = np.minimum(now["limit_mw"], self._export_limit_mw)
        for *ends_ms, topology in self._spans:
            now["topology"][slice(*np.searchsorted(times_ms, ends_ms))] = topology
        return now
