"""The plant as processes that exchange messages every step, whatever its length."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from agents.connection.active import step_supervisor
from agents.connection.events import Timeline
from agents.connection.poc import sense, step_flow
from agents.connection.reactive import demand_mvar
from agents.engines.site import Site, means
from agents.market.agc import ramped_base_mw
from agents.messages import (
    BasePoint,
    BatteryOutput,
    Conditions,
    FreeWind,
    Poc,
    Potential,
    References,
    SetPoint,
    Trips,
    TurbineOutput,
    TurbineStatus,
)
from agents.storage.battery import charge_room_mw, discharge_room_mw, step_battery
from agents.wind.control import step_controller
from agents.wind.turbine import step_fleet, step_turbine, total_power_mw, trip
from cosim.agent import Agent, Process, World
from cosim.bus import Inbox, Link, Phase

_REPORTED = (
    "power_mw",
    "wind_ms",
    "available_mw",
    "averaged_mw",
    "yaw_deg",
    "saturated",
    "stopped",
)


def plant_actors(
    world: World,
    site: Site,
    timeline: Timeline,
    blocks: Sequence[range],
    link: Link | None = None,
    hold_ms: int = 0,
) -> list[Agent]:
    """`blocks` hold the start of each step. Others must send the wind and a base point."""
    return [
        Grid(world, site, blocks, timeline),
        PlantController(world, site, blocks, link, hold_ms),
        *(Turbine(world, site, blocks, i) for i in range(len(site.reference_mw))),
        Twins(world, site, blocks),
        Battery(world, site, blocks),
        Converters(world, site, blocks),
    ]


class TurbineReports:
    """The turbines as one listener knows them."""

    def __init__(self, inbox: Inbox[TurbineOutput], site: Site) -> None:
        self._inbox = inbox
        self._turbines = np.zeros_like(site.fleet.turbines)
        self._turbines["minimum_mw"] = site.fleet.turbines["minimum_mw"]

    def latest(self) -> np.ndarray:
        if reports := self._inbox.drain():
            i, *columns = map(list, zip(*reports, strict=True))
            for name, values in zip((*_REPORTED, "idle", "out"), columns, strict=True):
                self._turbines[name][i] = values
        return self._turbines


class _Actor(Agent):
    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world)
        self._site, self._blocks = site, blocks
        self._first_ms, self._steps = blocks[0][0], enumerate(chain(*blocks))


class Grid(_Actor):
    """The system beyond the POC, and its operator's orders."""

    phase = Phase.MEASURE

    def __init__(self, world: World, site: Site, blocks: Sequence[range], line: Timeline) -> None:
        super().__init__(world, site, blocks)
        self._timeline = line

    def run(self) -> Process:
        topology = 0
        for block in self._blocks:
            for time_ms, now in zip(block, self._timeline.over(block), strict=True):
                yield self.until(time_ms)
                self.publish(Conditions(now))
                if now["topology"] != topology:
                    topology = now["topology"]
                    self.publish(Trips(self._site.connection.is_cut_off[topology].copy()))


class PlantController(_Actor):
    """If the AGC falls silent it holds the last set point, and then follows the base point."""

    phase = Phase.CONTROL

    def __init__(
        self, world: World, site: Site, blocks: Sequence[range], link: Link | None, hold_ms: int
    ) -> None:
        super().__init__(world, site, blocks)
        self._hold_ms = hold_ms
        self._orders = self.subscribe(BasePoint)
        self._wind = self.subscribe(FreeWind)
        self._setpoints = self.subscribe(SetPoint, link)
        self._conditions = self.subscribe(Conditions)
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._potential = self.subscribe(Potential)
        self._battery = self.subscribe(BatteryOutput)
        self._poc = self.subscribe(Poc)

    def run(self) -> Process:
        held_until_ms = -np.inf
        for step, time_ms in self._steps:
            yield self.until(time_ms)
            order = self._orders.latest()
            if heard := self._setpoints.drain():
                target_mw, held_until_ms = heard[-1].power_mw, time_ms + self._hold_ms
            elif time_ms > held_until_ms:
                target_mw = ramped_base_mw(order, step)
            self.publish(self._references(order, target_mw))

    def _references(self, order: BasePoint, target_mw: float) -> References:
        site, turbines, battery = self._site, self._turbines.latest(), self._battery.latest()
        now, poc = self._conditions.latest().now, self._poc.latest().state
        rooms_mw = battery.charge_room_mw, battery.discharge_room_mw
        available_mw = self._potential.latest().available_mw
        has = means(site.losses, poc, available_mw, order.battery_mw, *rooms_mw)
        band = step_supervisor(site.supervisor, now, order.is_binding, target_mw, has)
        reference_mw, wind = np.empty(len(turbines)), self._wind.latest().mean
        given = site.controller, site.sharing, turbines, wind, band, poc["loss_mw"]
        is_steering = step_controller(*given, battery.charge_room_mw, reference_mw)
        demand = demand_mvar(site.regulator, now, poc)
        return References(reference_mw, band, order.battery_mw, demand, is_steering)


class Turbine(_Actor):
    """It feels the other turbines only through the wakes that they shed in earlier steps."""

    phase = Phase.ACT

    def __init__(self, world: World, site: Site, blocks: Sequence[range], i: int) -> None:
        super().__init__(world, site, blocks)
        self._i = i
        self._wind = self.subscribe(FreeWind)
        self._references = self.subscribe(References)
        self._status = self.subscribe(TurbineStatus)
        self._trips = self.subscribe(Trips)

    def run(self) -> Process:
        i, fleet = self._i, self._site.fleet
        yield self.until(self._first_ms, Phase.FORECAST)
        self._report()
        for step, time_ms in self._steps:
            yield self.until(time_ms)
            for status in self._status.drain():
                fleet.turbines["out"][i] = status.is_out[i]
            for trips in self._trips.drain():
                trip(fleet.turbines[i : i + 1], trips.is_cut_off[i:])
            (mean, _, speed_ms), told = self._wind.latest(), self._references.latest()
            step_turbine(fleet, i, step, mean, speed_ms[i], told.turbine_mw[i], told.is_steering)
            self._report()

    def _report(self) -> None:
        state = self._site.fleet.turbines[self._i]
        is_still, is_out = state["idle"] or state["stormed"], state["out"] or state["tripped"]
        reported = [state[name] for name in _REPORTED]
        self.publish(TurbineOutput._make([self._i, *reported, is_still, is_out]))


class Twins(_Actor):
    """The same turbines in the same wind, never curtailed: with their wakes, and without."""

    phase = Phase.ACT

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._wind = self.subscribe(FreeWind)
        self._status = self.subscribe(TurbineStatus)
        self._trips = self.subscribe(Trips)

    def run(self) -> Process:
        fleets = self._site.uncurtailed, self._site.unwaked
        yield self.until(self._first_ms, Phase.FORECAST)
        self.publish(Potential(*(total_power_mw(fleet.turbines) for fleet in fleets)))
        for step, time_ms in self._steps:
            yield self.until(time_ms)
            for status in self._status.drain():
                for fleet in fleets:
                    fleet.turbines["out"] = status.is_out
            for trips in self._trips.drain():
                for fleet in fleets:
                    trip(fleet.turbines, trips.is_cut_off)
            mean, _, speed_ms = self._wind.latest()
            powers_mw = [step_fleet(fleet, step, mean, speed_ms, None, True) for fleet in fleets]
            self.publish(Potential(*powers_mw))


class Battery(_Actor):
    phase = Phase.BALANCE

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._references = self.subscribe(References)
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._poc = self.subscribe(Poc)

    def run(self) -> Process:
        site = self._site
        self._report()
        for _, time_ms in self._steps:
            yield self.until(time_ms)
            _, band, scheduled_mw, *_ = self._references.latest()
            wind_mw, poc = total_power_mw(self._turbines.latest()), self._poc.latest().state
            step_battery(site.battery, site.losses, poc, band, scheduled_mw, wind_mw)
            self._report()

    def _report(self) -> None:
        state = self._site.battery
        rooms_mw = charge_room_mw(state), discharge_room_mw(state)
        self.publish(BatteryOutput(state["power_mw"], state["energy_mwh"], *rooms_mw))


class Converters(_Actor):
    """They say what they sense as a step begins, and what flows once all have acted."""

    phase = Phase.FLOW

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._conditions = self.subscribe(Conditions)
        self._references = self.subscribe(References)
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._battery = self.subscribe(BatteryOutput)

    def run(self) -> Process:
        link, losses = self._site.connection, self._site.losses
        for _, time_ms in self._steps:
            yield self.until(time_ms, Phase.FORECAST)
            sense(link, now := self._conditions.latest().now)
            self.publish(Poc(link.poc.copy(), link.turbine_mvar.copy()))
            yield self.until(time_ms)
            _, band, _, demand, _ = self._references.latest()
            turbines, battery_mw = self._turbines.latest(), self._battery.latest().power_mw
            step_flow(link, losses, now, turbines, band.rotor_share, battery_mw, demand)
            self.publish(Poc(link.poc.copy(), link.turbine_mvar.copy()))
