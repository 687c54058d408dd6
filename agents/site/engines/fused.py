"""The fused engine: one process takes all the 4 s agents through each interval in compiled code."""

from typing import Any

import numpy as np

from agents.assets.storage.battery import charge_room_mw, discharge_room_mw, step_battery
from agents.assets.wind.inflow import Inflow, InflowDay
from agents.assets.wind.turbine import step_fleet, total_power_mw, trip
from agents.market.agc import Signal, ramped_base_mw, setpoint_mw
from agents.messages import NO_BAND, RUN_FREE, BasePoint, Export, Telemetry, TurbineStatus
from agents.records import GridConditions
from agents.site.connection.events import Timeline
from agents.site.connection.neighbours import Neighbours
from agents.site.connection.poc import sense, step_flow
from agents.site.control.active import step_supervisor
from agents.site.control.reactive import demand_mvar
from agents.site.control.turbines import should_steer, step_controller, turbine_target_mw
from agents.site.meter import Meter, Reading, close_day, step_meter, telemetry
from agents.site.own_controller.controller import OwnController
from agents.site.own_controller.law import NO_LAW, call, observe
from agents.site.state import Site, means, record_turbine_totals, start
from agents.site.step import DONE, FIRST, Stage, stage_after
from cosim.jit.compiled import specialised, step_function
from cosim.jit.packed import Packed, unpacked
from cosim.jit.records import Records
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVAL_MS, STEP_MS, STEPS_PER_INTERVAL


@step_function
def _advance(
    kind: Any,
    address: int,
    inflow: InflowDay,
    signal: np.ndarray,
    conditions: Records[GridConditions],
    order: BasePoint,
    midnight: int,
    interval: int,
) -> tuple[int, tuple[float, float, float]]:
    """Step through one 5-minute interval of the day that begins at step `midnight` of the run.

    Return the step at which a user's controller failed, or -1, and the interval's telemetry.
    """
    site, own, meter = unpacked(kind, address)
    turbines, battery = site.fleet.turbines, site.battery
    link, losses, reference_mw = site.connection, site.losses, site.reference_mw
    poc, available_mw = link.poc, total_power_mw(site.uncurtailed.turbines)
    # These carry from one stage to the next what the actors send as messages.
    base_mw = target_mw = demand = wind_mw = unwaked_mw = 0.0
    band, is_steering = NO_BAND, bool(0)  # a literal False would compile the turbines once more
    for k in range(interval * STEPS_PER_INTERVAL, (interval + 1) * STEPS_PER_INTERVAL):
        step, wind, free_m_s = midnight + k, inflow.winds[k], inflow.free_m_s[:, k]
        now = conditions[k]
        # While the blocks below stand in the stages' order, the compiler removes this loop.
        # A `for` loop over the stages would stay, and cost 12% more.
        stage = FIRST
        while stage != DONE:
            if stage == Stage.CONDITIONS:
                if now.topology != poc.topology:
                    for each in (turbines, site.uncurtailed.turbines, site.unwaked.turbines):
                        trip(each, link.is_cut_off[now.topology])
                stage = stage_after(stage)
            if stage == Stage.SENSING:
                sense(link, now)
                stage = stage_after(stage)
            if stage == Stage.SET_POINT:
                base_mw = ramped_base_mw(order, step)
                target_mw = setpoint_mw(order, base_mw, signal[k])
                stage = stage_after(stage)
            if stage == Stage.CONTROL:
                room_mw, stored_mwh = charge_room_mw(battery), battery.energy_mwh
                has = means(
                    losses, poc, available_mw, order.battery_mw, room_mw, discharge_room_mw(battery)
                )
                band = step_supervisor(site.supervisor, now, order.is_binding, target_mw, has)
                if own.function:
                    wanted_mw = turbine_target_mw(band, poc.loss_mw, room_mw)
                    observe(own, step, turbines, wind, band, wanted_mw, poc.power_mw, stored_mwh)
                    if not call(own, step, reference_mw):
                        return step, telemetry(meter, interval)
                    is_steering = should_steer(site.controller, turbines, wanted_mw)
                else:
                    law, sharing = site.controller, site.sharing
                    is_steering = step_controller(
                        law, sharing, turbines, wind, band, poc.loss_mw, room_mw, reference_mw
                    )
                demand = demand_mvar(site.regulator, now, poc)
                stage = stage_after(stage)
            if stage == Stage.TURBINES:
                wind_mw = step_fleet(site.fleet, step, wind, free_m_s, reference_mw, is_steering)
                available_mw = step_fleet(site.uncurtailed, step, wind, free_m_s, None, True)
                unwaked_mw = step_fleet(site.unwaked, step, wind, free_m_s, None, True)
                stage = stage_after(stage)
            if stage == Stage.BATTERY:
                step_battery(battery, losses, poc, band, order.battery_mw, wind_mw)
                stage = stage_after(stage)
            if stage == Stage.FLOW:
                step_flow(link, losses, now, turbines, band.rotor_share, battery.power_mw, demand)
                stage = stage_after(stage)
            if stage == Stage.METER:
                reading = Reading(
                    inflow.mast_m_s[k],
                    available_mw,
                    unwaked_mw,
                    battery.power_mw,
                    battery.energy_mwh,
                    base_mw,
                    target_mw,
                    signal[k],
                )
                step_meter(meter, step, interval, reading, now, turbines, poc, link.turbine_mvar)
                stage = stage_after(stage)
    return -1, telemetry(meter, interval)


class FusedEngine(Agent):
    """The agent that stands for all the 4 s agents, and steps the plant in compiled code.

    It wakes at the end of each 5-minute interval and only then works through it, so none of its
    messages arrives earlier than it would from the actors.
    """

    phase = Phase.MEASURE

    def __init__(
        self,
        world: World,
        site: Site,
        meter: Meter,
        inflow: Inflow,
        signal: Signal,
        line: Timeline,
        own: OwnController | None,
    ) -> None:
        super().__init__(world)
        self.name, self._site, self._meter, self._own = "Plant", site, meter, own
        self._neighbours = Neighbours(self.subscribe(Export))
        self._inflow, self._signal, self._timeline = inflow, signal, line
        self._orders = self.subscribe(BasePoint)
        self._status = self.subscribe(TurbineStatus)

    def run(self) -> Process:
        """Step through each interval. Publish its telemetry, and each day's meter readings."""
        site, meter, calendar = self._site, self._meter, self.calendar
        own = self._own
        state = Packed(site, own.law if own else NO_LAW, meter)
        yield self.until(calendar.start_ms)
        for day in calendar.days:
            inflow, conditions = self._inflow.on(day), self._timeline.over(steps_ms := day.steps())
            given = state.kind, state.address, inflow, self._signal.on(day), conditions
            if day is calendar.days[0]:
                self.publish(start(site, inflow.winds))
                advance = specialised(_advance, *given, RUN_FREE, 0, 0)
            midnight = (day.start_ms - calendar.start_ms) // STEP_MS
            for interval, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms + INTERVAL_MS)
                for status in self._status.drain():
                    for fleet in (site.fleet, site.uncurtailed, site.unwaked):
                        fleet.turbines["out"] = status.is_out
                first = interval * STEPS_PER_INTERVAL
                self._neighbours.subtract_from_limit(
                    conditions, steps_ms, first, STEPS_PER_INTERVAL
                )
                if own:
                    own.begin(midnight + first)
                failed_step, told = advance(*given, self._orders.next(), midnight, interval)
                if own and failed_step >= 0:
                    own.explain(failed_step)
                self.publish(Telemetry(*told))
            self.publish(close_day(meter, day, self.recorder))
        record_turbine_totals(site, self.recorder)
