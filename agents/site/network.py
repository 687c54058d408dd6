"""The network as an agent: a full AC power flow for each 5-minute interval."""

from collections.abc import Iterator, Sequence

import numpy as np

from agents.messages import MeteredDay
from agents.site.connection.events import Topology
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import utc_text
from grid.limits import LimitMonitor
from grid.power_flow import PowerFlow

_NOTABLE_SHARE = 0.01  # of rated power
_SLOW = (
    "power-grid-model cannot represent this net, so pandapower solved each interval's flow, "
    "which is far slower."
)


class Network(Agent):
    """The agent that records voltages and loadings, and checks the meter against the AC flow."""

    phase = Phase.RECORD

    def __init__(
        self,
        world: World,
        flow: PowerFlow,
        topologies: Sequence[Topology],
        band_pu: float,
        rated_mw: float,
    ) -> None:
        super().__init__(world)
        self._flow, self._topologies = flow, topologies
        self._notable_mw = _NOTABLE_SHARE * rated_mw
        self._watch = LimitMonitor(
            flow.places, band_pu, lambda ms: f"{utc_text(ms)} UTC", "interval"
        )
        self._metered = self.subscribe(MeteredDay)

    def run(self) -> Process:
        """Solve each day's intervals when it ends, and note any violations after the last day."""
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
                meter_error=metered.poc_mw + state.outside_loss_mw - flows.poc_mva.real,
                **extremes._asdict(),
            )
        self.recorder.notes += [*[_SLOW] * self._flow.is_slow, *self._watch.findings()]
        self.recorder.notes += self._troubles()

    def _troubles(self) -> Iterator[str]:
        """Yield a note for each kind of problem that occurred, with its count and first time."""
        run, poc = self.recorder, self._flow.places.buses[self._flow.places.poc]
        notable = f"more than {self._notable_mw:.2g} MW"
        troubles = {
            "The converters' protection had tripped the plant": run["disconnected"] > 0,
            f"The 4 s flow at {poc} did not converge": run["unsolved"] > 0,
            f"The reactive power ordered at {poc} could not be given": run["reactive_limited"] > 0,
            f"Power at {poc} was {notable} above its limit": run["over_limit"] > self._notable_mw,
            f"The meter, which is what is paid, was {notable} off the AC flow": (
                abs(run["meter_error"]) > self._notable_mw
            ),
        }
        for what, when in troubles.items():
            if count := when.sum():
                first = utc_text(run.coordinates["time"][int(when.argmax())])
                yield f"{what} in {count:,} interval{'s' * int(count > 1)}, from {first} UTC."
