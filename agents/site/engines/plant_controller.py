"""The plant controller as an actor, with its fallbacks for when messages stop arriving."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from agents.links import AGC
from agents.market.agc import ramped_base_mw
from agents.messages import (
    RUN_FREE,
    AssetOutput,
    BasePoint,
    BatteryOutput,
    Conditions,
    FreeWind,
    Poc,
    Potential,
    References,
    SetPoint,
    TurbineOutput,
)
from agents.site.assets import counted_mw, hold_to_connection, totals_mw
from agents.site.control.active import step_supervisor
from agents.site.control.reactive import demand_mvar
from agents.site.control.turbines import (
    may_ignore_band,
    should_steer,
    step_controller,
    turbine_target_mw,
)
from agents.site.engines.reports import TurbineReports
from agents.site.own_controller.controller import OwnController
from agents.site.own_controller.law import observe
from agents.site.state import Site, means
from agents.site.step import Stage
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.clock import STEPS_PER_INTERVAL


class PlantController(Agent):
    """The actor that turns the set point and the measurements into orders for the plant.

    docs/bus.md lists what it falls back on when each of its links is silent.
    """

    phase = Stage.CONTROL.phase
    is_physical = True

    def __init__(
        self, world: World, site: Site, blocks: Sequence[range], own: OwnController | None
    ) -> None:
        super().__init__(world)
        self._site, self._blocks, self._own = site, blocks, own
        self._wind, self._conditions = self.subscribe(FreeWind), self.subscribe(Conditions)
        self._orders = self.subscribe(BasePoint, "base_point")
        self._setpoints = self.subscribe(SetPoint, AGC)
        self._turbines = TurbineReports(self.subscribe(TurbineOutput, "turbines"), site)
        self._potential = self.subscribe(Potential, "meter")
        self._battery = self.subscribe(BatteryOutput, "meter")
        self._poc = self.subscribe(Poc, "meter")
        self._assets = self.subscribe(AssetOutput, "meter")
        self._unmeasured = Poc(site.connection.poc.copy(), np.zeros(0), np.zeros(0))
        self._unreported = AssetOutput(site.assets[:0])

    def run(self) -> Process:
        """Publish `References` at every step, for the AGC's set point or else the base point."""
        ramps_until = 0
        for step, time_ms in enumerate(chain(*self._blocks)):
            yield self.until(time_ms)
            if self._orders.drain():
                ramps_until = step - step % STEPS_PER_INTERVAL + STEPS_PER_INTERVAL
            order, setpoint = self._orders.current(), self._setpoints.current()
            # Without a base point to say whether the set point binds, it is safer to follow it.
            order = order or RUN_FREE._replace(is_binding=setpoint is not None)
            if setpoint:
                target_mw = setpoint.power_mw
            else:  # an old base point does not ramp again, but stays at its end value
                target_mw = ramped_base_mw(order, step) if step < ramps_until else order.to_mw
            self.publish(self._references(step, order, target_mw))

    def _references(self, step: int, order: BasePoint, target_mw: float) -> References:
        site, turbines, wind = self._site, self._turbines.latest(), self._wind.latest().mean
        now, measured = self._conditions.latest().now, self._poc.current()
        poc = (measured or self._unmeasured).state
        _, stored_mwh, *rooms_mw = self._battery.current() or BatteryOutput(0.0, 0.0, 0.0, 0.0)
        potential = self._potential.current()
        available_mw = potential.available_mw if potential else turbines["available_mw"].sum()
        (assets,) = self._assets.current() or self._unreported
        possible_mw, _, planned_mw = totals_mw(assets)
        possible_mw += available_mw + planned_mw
        resources = means(site.losses, poc, possible_mw, order.battery_mw, *rooms_mw)
        band = step_supervisor(site.supervisor, now, order.is_binding, target_mw, resources)
        loss_mw, room_mw = poc["loss_mw"], resources.charge_room_mw
        asked = band, loss_mw - counted_mw(assets, band, loss_mw + room_mw, available_mw), room_mw
        reference_mw, is_steering = np.empty(len(turbines)), False
        if self._turbines.are_silent():  # a loop with no feedback would run away
            reference_mw[:] = turbine_target_mw(*asked) / max(len(turbines), 1)
        elif own := self._own:
            wanted_mw = turbine_target_mw(*asked)
            observe(own.law, step, turbines, wind, band, wanted_mw, poc["power_mw"], stored_mwh)
            own.decide(step, reference_mw)
            is_steering = should_steer(site.controller, turbines, wanted_mw)
        else:
            given = site.controller, site.sharing, turbines, wind
            is_steering = step_controller(*given, *asked, reference_mw)
        if may_ignore_band(site.controller):
            most_mw = site.supervisor["export_limit_mw"] + room_mw + loss_mw
            hold_to_connection(turbines, assets, most_mw, reference_mw)
        demand = demand_mvar(site.regulator, now, poc) if measured else 0.0
        return References(reference_mw, band, order.battery_mw, demand, is_steering)
