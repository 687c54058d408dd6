"""The parts of the plant as actors that exchange messages at every step, of whatever length."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from agents.assets.storage.battery import charge_room_mw, discharge_room_mw, step_battery
from agents.assets.wind.turbine import (
    missed_power_mw,
    step_fleet,
    step_turbines,
    total_power_mw,
    trip,
)
from agents.messages import (
    NO_BAND,
    AssetOutput,
    BatteryOutput,
    Conditions,
    Export,
    FreeWind,
    Poc,
    Potential,
    References,
    Schedule,
    Trips,
    TurbineOutput,
    TurbineStatus,
)
from agents.site.assets import site_room_mw, step_assets, totals_mw
from agents.site.connection.events import Timeline
from agents.site.connection.neighbours import Neighbours
from agents.site.connection.poc import sense, step_flow
from agents.site.engines.plant_controller import PlantController
from agents.site.engines.reports import REPORTED, TurbineReports, latest_assets
from agents.site.own_controller.controller import OwnController
from agents.site.state import Site
from agents.site.step import Stage
from cosim.kernel.agent import Agent, Process, World


def plant_actors(
    world: World,
    site: Site,
    timeline: Timeline,
    blocks: Sequence[range],
    own: OwnController | None,
    available_mw: Callable[[range], np.ndarray],
) -> list[Agent]:
    """Return the actors for the grid, controller, turbines, twins, assets, battery and converters.

    Each of `blocks`, such as a day, holds the start times (ms) of its steps. `available_mw` gives
    the assets' available power by step of a block. Other agents must publish the wind and a base
    point.
    """
    return [
        Grid(world, site, blocks, timeline),
        PlantController(world, site, blocks, own),
        *(Turbine(world, site, blocks, i) for i in range(len(site.reference_mw))),
        Twins(world, site, blocks),
        *([Assets(world, site, blocks, available_mw)] if len(site.assets) else []),
        Battery(world, site, blocks),
        Converters(world, site, blocks),
    ]


class _Actor(Agent):
    is_physical = True

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world)
        self._site, self._blocks = site, blocks
        self._first_ms, self._steps = blocks[0][0], enumerate(chain(*blocks))
        # The fallback once the controller has been silent for too long: no power at all.
        self._no_orders = References(np.zeros(len(site.reference_mw)), NO_BAND, 0.0, 0.0, False)


class Grid(_Actor):
    """The actor for the power system beyond the POC, and for its operator's orders."""

    phase = Stage.CONDITIONS.phase

    def __init__(
        self, world: World, site: Site, blocks: Sequence[range], timeline: Timeline
    ) -> None:
        super().__init__(world, site, blocks)
        self._timeline, self._neighbours = timeline, Neighbours(self.subscribe(Export))

    def run(self) -> Process:
        """Publish `Conditions` at every step, and `Trips` whenever the topology changes."""
        topology = 0
        for block in self._blocks:
            conditions = self._timeline.over(block)
            for k, time_ms in enumerate(block):
                yield self.until(time_ms)
                self._neighbours.subtract_from_limit(conditions, block, k, 1)
                self.publish(Conditions(now := conditions[k]))
                if now["topology"] != topology:
                    topology = now["topology"]
                    self.publish(Trips(self._site.connection.is_cut_off[topology].copy()))


class Turbine(_Actor):
    """The actor for one wind turbine.

    The other turbines affect it only through the wakes that they shed in earlier steps.
    """

    phase = Stage.TURBINES.phase

    def __init__(self, world: World, site: Site, blocks: Sequence[range], i: int) -> None:
        super().__init__(world, site, blocks)
        self._i, self.name = i, f"Turbine {i}"
        self._wind = self.subscribe(FreeWind)
        self._references = self.subscribe(References, "references")
        self._status = self.subscribe(TurbineStatus)
        self._trips = self.subscribe(Trips)

    def run(self) -> Process:
        """Follow the reference in each step's wind, and publish a `TurbineOutput`."""
        i, fleet = self._i, self._site.fleet
        row = (i, i + 1)
        yield self.until(self._first_ms, Stage.SENSING.phase)
        self._report()
        for step, time_ms in self._steps:
            yield self.until(time_ms)
            for status in self._status.drain():
                fleet.turbines["out"][i] = status.is_out[i]
            for trips in self._trips.drain():
                trip(fleet.turbines[i : i + 1], trips.is_cut_off[i:])
            mean, _, speed_m_s = self._wind.latest()
            orders = self._references.current() or self._no_orders
            step_turbines(fleet, row, step, mean, speed_m_s, orders.turbine_mw, orders.is_steering)
            self._report()

    def _report(self) -> None:
        state = self._site.fleet.turbines[self._i]
        is_still, is_out = state["idle"] or state["stormed"], state["out"] or state["tripped"]
        reported = [state[name] for name in REPORTED]
        self.publish(TurbineOutput._make([self._i, *reported, is_still, is_out]))


class Twins(_Actor):
    """The actor for two copies of the turbines that are never curtailed: with wakes and without."""

    phase = Stage.TURBINES.phase

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._wind = self.subscribe(FreeWind)
        self._status = self.subscribe(TurbineStatus)
        self._trips = self.subscribe(Trips)

    def run(self) -> Process:
        """Advance both copies in each step's wind, and publish their power as `Potential`."""
        fleets = self._site.uncurtailed, self._site.unwaked
        yield self.until(self._first_ms, Stage.SENSING.phase)
        self.publish(Potential._make([*(total_power_mw(fleet.turbines) for fleet in fleets), 0.0]))
        for step, time_ms in self._steps:
            yield self.until(time_ms)
            for status in self._status.drain():
                for fleet in fleets:
                    fleet.turbines["out"] = status.is_out
            for trips in self._trips.drain():
                for fleet in fleets:
                    trip(fleet.turbines, trips.is_cut_off)
            mean, _, speed_m_s = self._wind.latest()
            powers_mw = [step_fleet(fleet, step, mean, speed_m_s, None, True) for fleet in fleets]
            self.publish(Potential._make([*powers_mw, missed_power_mw(self._site.unwaked)]))


class Assets(_Actor):
    """The actor for the inverters of solar and of any other asset beside turbines and battery."""

    phase = Stage.ASSETS.phase

    def __init__(
        self,
        world: World,
        site: Site,
        blocks: Sequence[range],
        available_mw: Callable[[range], np.ndarray],
    ) -> None:
        super().__init__(world, site, blocks)
        self._available_mw, self._schedules = available_mw, self.subscribe(Schedule)
        self._references = self.subscribe(References, "references")
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._conditions = self.subscribe(Conditions)
        self._battery, self._poc = self.subscribe(BatteryOutput), self.subscribe(Poc)

    def run(self) -> Process:
        """Follow the weather or the schedule within the band, and publish an `AssetOutput`."""
        site = self._site
        yield self.until(self._first_ms, Stage.SENSING.phase)
        self.publish(AssetOutput(site.assets.copy()))
        for block in self._blocks:
            for time_ms, available_mw in zip(block, self._available_mw(block), strict=True):
                yield self.until(time_ms)
                if schedule := self._schedules.held():
                    site.scheduled_mw[:] = schedule.power_mw
                room_mw, wind_mw = (np.inf, -np.inf), total_power_mw(self._turbines.latest())
                if orders := self._references.current():  # without orders there is no room at all
                    battery, loss_mw = self._battery.latest(), self._poc.latest().state["loss_mw"]
                    limit_mw = self._conditions.latest().now["import_limit_mw"]
                    room_mw = site_room_mw(
                        orders.band, limit_mw, loss_mw, battery.charge_room_mw, battery.power_mw
                    )
                given = site.connection, available_mw, site.scheduled_mw, wind_mw, room_mw
                step_assets(site.assets, *given)
                self.publish(AssetOutput(site.assets.copy()))


class Battery(_Actor):
    """The actor for the battery, which keeps the POC's power within the controller's band."""

    phase = Stage.BATTERY.phase

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._references = self.subscribe(References, "battery")
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._assets, self._poc = self.subscribe(AssetOutput), self.subscribe(Poc)

    def run(self) -> Process:
        """Charge or discharge after the others have acted, and publish a `BatteryOutput`."""
        site = self._site
        self._report(has_orders=True)
        for _, time_ms in self._steps:
            yield self.until(time_ms)
            orders = self._references.current()
            _, band, scheduled_mw, *_ = orders or self._no_orders
            wind_mw, poc = total_power_mw(self._turbines.latest()), self._poc.latest().state
            _, made_mw, planned_mw = totals_mw(latest_assets(self._assets, site))
            made_mw += wind_mw
            step_battery(site.battery, site.losses, poc, band, scheduled_mw, made_mw, planned_mw)
            self._report(has_orders=orders is not None)

    def _report(self, *, has_orders: bool) -> None:
        """Publish the battery's state, with no room to charge or discharge if it has no orders.

        Otherwise the controller would have the turbines make power that the idle battery does not
        absorb.
        """
        state = self._site.battery
        rooms_mw = (charge_room_mw(state), discharge_room_mw(state)) if has_orders else (0.0, 0.0)
        self.publish(BatteryOutput(state["power_mw"], state["energy_mwh"], *rooms_mw))


class Converters(_Actor):
    """The actor for all converters and the network from them to the POC."""

    phase = Stage.FLOW.phase

    def __init__(self, world: World, site: Site, blocks: Sequence[range]) -> None:
        super().__init__(world, site, blocks)
        self._conditions = self.subscribe(Conditions)
        self._references = self.subscribe(References, "converters")
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._assets, self._battery = self.subscribe(AssetOutput), self.subscribe(BatteryOutput)

    def run(self) -> Process:
        """Publish `Poc` twice a step: as sensed at its start, and after the flow is solved."""
        connection, losses = self._site.connection, self._site.losses
        for _, time_ms in self._steps:
            yield self.until(time_ms, Stage.SENSING.phase)
            sense(connection, now := self._conditions.latest().now)
            self._report()
            yield self.until(time_ms)
            _, band, _, demand, _ = self._references.current() or self._no_orders
            turbines, battery_mw = self._turbines.latest(), self._battery.latest().power_mw
            others = latest_assets(self._assets, self._site), battery_mw
            step_flow(connection, losses, now, turbines, band.rotor_share, *others, demand)
            self._report()

    def _report(self) -> None:
        link = self._site.connection
        self.publish(Poc(link.poc.copy(), link.turbine_mvar.copy(), link.asset_mva.copy()))
