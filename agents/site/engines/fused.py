"""The fused engine: one process takes all the 4 s agents through each interval in compiled code."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from agents.assets.asset import Asset, available_mw
from agents.assets.storage.battery import charge_room_mw, discharge_room_mw, step_battery
from agents.assets.wind.inflow import Inflow, NoInflow
from agents.assets.wind.turbine import missed_power_mw, step_fleet, total_power_mw, trip
from agents.market.agc import Signal, ramped_base_mw, setpoint_mw
from agents.messages import NO_BAND, RUN_FREE, BasePoint, Export, Schedule, Telemetry, TurbineStatus
from agents.records import GridConditions, MeanWind
from agents.site.assets import counted_mw, hold_to_connection, site_room_mw, step_assets, totals_mw
from agents.site.connection.events import Timeline
from agents.site.connection.neighbours import Neighbours
from agents.site.connection.poc import sense, step_flow
from agents.site.control.active import step_supervisor
from agents.site.control.reactive import demand_mvar
from agents.site.control.turbines import (
    may_ignore_band,
    should_steer,
    step_controller,
    turbine_target_mw,
)
from agents.site.meter import (
    Meter,
    Reading,
    asset_telemetry,
    close_day,
    record_asset_traces,
    step_meter,
    telemetry,
)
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


class Day(NamedTuple):
    """What a day brings to the site. Each array has a row for each step."""

    winds: Records[MeanWind]
    mast_m_s: np.ndarray
    free_m_s: np.ndarray  # by step and turbine
    available_mw: np.ndarray  # by step and asset
    signal: np.ndarray
    conditions: Records[GridConditions]


@step_function
def _advance(
    kind: Any,
    address: int,
    day: Day,
    order: BasePoint,
    midnight: int,
    interval: int,
) -> tuple[int, tuple[float, float, float]]:
    """Step through one 5-minute interval of the day that begins at step `midnight` of the run.

    Return the step at which a user's controller failed, or -1, and the interval's telemetry.
    """
    site, own, meter = unpacked(kind, address)
    turbines, battery, assets, signal = site.fleet.turbines, site.battery, site.assets, day.signal
    link, losses, reference_mw = site.connection, site.losses, site.reference_mw
    poc, twin_mw = link.poc, total_power_mw(site.uncurtailed.turbines)
    # These carry from one stage to the next what the actors send as messages.
    base_mw = target_mw = demand = wind_mw = unwaked_mw = missed_mw = 0.0
    band, is_steering = NO_BAND, bool(0)  # a literal False would compile the turbines once more
    has_outage = False  # outages begin and end only between intervals
    for i in range(len(turbines)):
        has_outage |= turbines[i].out
    for k in range(interval * STEPS_PER_INTERVAL, (interval + 1) * STEPS_PER_INTERVAL):
        step, wind, free_m_s = midnight + k, day.winds[k], day.free_m_s[k]
        now = day.conditions[k]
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
                possible_mw, _, planned_mw = totals_mw(assets)
                possible_mw += twin_mw + planned_mw
                has = means(
                    losses, poc, possible_mw, order.battery_mw, room_mw, discharge_room_mw(battery)
                )
                band = step_supervisor(site.supervisor, now, order.is_binding, target_mw, has)
                added_mw = poc.loss_mw - counted_mw(assets, band, poc.loss_mw + room_mw, twin_mw)
                if own.function:
                    wanted_mw = turbine_target_mw(band, added_mw, room_mw)
                    observe(own, step, turbines, wind, band, wanted_mw, poc.power_mw, stored_mwh)
                    if not call(own, step, reference_mw):
                        return step, telemetry(meter, interval)
                    is_steering = should_steer(site.controller, turbines, wanted_mw)
                else:
                    law, sharing = site.controller, site.sharing
                    is_steering = step_controller(
                        law, sharing, turbines, wind, band, added_mw, room_mw, reference_mw
                    )
                if may_ignore_band(site.controller):
                    most_mw = site.supervisor.export_limit_mw + room_mw + poc.loss_mw
                    hold_to_connection(turbines, assets, most_mw, reference_mw)
                demand = demand_mvar(site.regulator, now, poc)
                stage = stage_after(stage)
            if stage == Stage.TURBINES:
                wind_mw = step_fleet(site.fleet, step, wind, free_m_s, reference_mw, is_steering)
                twin_mw = step_fleet(site.uncurtailed, step, wind, free_m_s, None, True)
                unwaked_mw = step_fleet(site.unwaked, step, wind, free_m_s, None, True)
                missed_mw = missed_power_mw(site.unwaked) if has_outage or now.topology else 0.0
                stage = stage_after(stage)
            if stage == Stage.ASSETS:
                if len(assets):
                    limit_mw, charge_mw = now.import_limit_mw, charge_room_mw(battery)
                    room = site_room_mw(band, limit_mw, poc.loss_mw, charge_mw, battery.power_mw)
                    step_assets(assets, link, day.available_mw[k], site.scheduled_mw, wind_mw, room)
                stage = stage_after(stage)
            if stage == Stage.BATTERY:
                _, made_mw, planned_mw = totals_mw(assets)
                made_mw += wind_mw
                step_battery(battery, losses, poc, band, order.battery_mw, made_mw, planned_mw)
                stage = stage_after(stage)
            if stage == Stage.FLOW:
                lent = band.rotor_share
                step_flow(link, losses, now, turbines, lent, assets, battery.power_mw, demand)
                stage = stage_after(stage)
            if stage == Stage.METER:
                reading = Reading(
                    day.mast_m_s[k],
                    twin_mw,
                    unwaked_mw,
                    missed_mw,
                    battery.power_mw,
                    battery.energy_mwh,
                    base_mw,
                    target_mw,
                    signal[k],
                )
                given = turbines, assets, poc, link.turbine_mvar, link.asset_mva
                step_meter(meter, step, interval, reading, now, *given)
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
        inflow: Inflow | NoInflow,
        assets: Sequence[Asset],
        signal: Signal,
        line: Timeline,
        own: OwnController | None,
    ) -> None:
        super().__init__(world)
        self.name, self._site, self._meter, self._own = "Plant", site, meter, own
        self._neighbours = Neighbours(self.subscribe(Export))
        self._inflow, self._signal, self._timeline = inflow, signal, line
        self._orders = self.subscribe(BasePoint)
        self._assets, self._schedules = assets, self.subscribe(Schedule)
        self._status = self.subscribe(TurbineStatus)

    def run(self) -> Process:
        """Step through each interval. Publish its telemetry, and each day's meter readings."""
        site, meter, calendar = self._site, self._meter, self.calendar
        own, assets = self._own, self._assets
        state = Packed(site, own.law if own else NO_LAW, meter)
        yield self.until(calendar.start_ms)
        for day in calendar.days:
            conditions = self._timeline.over(steps_ms := day.steps())
            (winds, mast_m_s, free_m_s), others_mw = (
                self._inflow.on(day),
                available_mw(assets, steps_ms),
            )
            today = Day(winds, mast_m_s, free_m_s.T, others_mw, self._signal.on(day), conditions)
            given = state.kind, state.address, today
            if day is calendar.days[0]:
                self.publish(start(site, winds, others_mw[0]))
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
                if assets and (schedule := self._schedules.held()):
                    site.scheduled_mw[:] = schedule.power_mw
                if own:
                    own.begin(midnight + first)
                failed_step, told = advance(*given, self._orders.next(), midnight, interval)
                if own and failed_step >= 0:
                    own.explain(failed_step)
                self.publish(Telemetry(*told))
                if assets:
                    self.publish(asset_telemetry(meter, interval))
            self.publish(close_day(meter, assets, day, self.recorder))
        record_turbine_totals(site, self.recorder)
        record_asset_traces(meter, assets, self.recorder)
