"""The grid as an agent: a full AC flow for each 5-minute interval, which also checks the meter."""

from collections.abc import Iterator, Sequence

import numpy as np

from agents.connection.events import Topology
from agents.messages import MeteredDay
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import utc_text
from grid.limits import Watch
from grid.power_flow import PowerFlow

_SLOW = (
    "power-grid-model cannot represent this net, so pandapower solved each interval's flow, "
    "which is far slower."
)


class Network(Agent):
    phase = Phase.RECORD

    def __init__(
        self, world: World, flow: PowerFlow, topologies: Sequence[Topology], band_pu: float
    ) -> None:
        super().__init__(world)
        self._flow, self._topologies = flow, topologies
        self._watch = Watch(flow.places, band_pu, lambda ms: f"{utc_text(ms)} UTC", "interval")
        self._metered = self.subscribe(MeteredDay)

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.end_ms)
            metered = self._metered.next()
            state, times_ms = metered.network, np.array(day.intervals())
            lines = [self._topologies[n].lines for n in state.topology]
            flows = self._flow.solve_each(state.power_mva, state.source_pu, state.tap, lines)
            extremes = self._watch.look(times_ms, flows, metered.poc_mw)
            self.recorder.write(
                day.start_ms,
                poc_reactive_power=flows.poc_mva.imag,
                poc_voltage=abs(flows.voltage_pu[:, self._flow.places.poc]),
                tap_position=np.array(self._flow.places.taps.positions)[state.tap],
                meter_error=metered.poc_mw + state.converter_loss_mw - flows.poc_mva.real,
                **extremes._asdict(),
            )
        self.recorder.notes += [*[_SLOW] * self._flow.is_slow, *self._watch.findings()]
        self.recorder.notes += self._stoppages()

    def _stoppages(self) -> Iterator[str]:
        poc = self._flow.places.buses[self._flow.places.poc]
        causes = {
            "disconnected": "The converters' protection had tripped the plant",
            "unsolved": f"The 4 s flow at {poc} did not converge",
        }
        for name, what in causes.items():
            if (when := self.recorder[name] > 0).any():
                first_ms = self.recorder.coordinates["time"][int(when.argmax())]
                yield f"{what} in {when.sum():,} intervals, from {utc_text(first_ms)} UTC."
