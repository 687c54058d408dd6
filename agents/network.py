"""The grid as an agent: a full AC flow for each 5-minute interval, which also checks the meter."""

from agents.messages import MeteredDay
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from grid.power_flow import PowerFlow


class Network(Agent):
    phase = Phase.RECORD

    def __init__(self, world: World, flow: PowerFlow) -> None:
        super().__init__(world)
        self._flow = flow
        self._metered = self.subscribe(MeteredDay)

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.end_ms)
            metered = self._metered.next()
            flows = self._flow.solve(metered.turbine_mw, metered.battery_mw)
            self.recorder.write(
                day.start_ms,
                poc_reactive_power=flows.poc_mvar,
                poc_voltage=flows.poc_voltage_pu,
                lowest_voltage=flows.lowest_voltage_pu,
                highest_voltage=flows.highest_voltage_pu,
                cable_loading=flows.cable_loading,
                transformer_loading=flows.transformer_loading,
                meter_error=metered.poc_mw - flows.poc_mw,
            )
