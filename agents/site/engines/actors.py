"""The actors engine: each part of the plant is a process that sends messages every step.

The wind, the AGC and the meter are such processes too. This engine is the reference for the fused
one, and the only one that can simulate faulty links inside the plant.
"""

from collections.abc import Sequence
from functools import partial

from agents.assets.asset import Asset, available_mw
from agents.assets.wind.inflow import Inflow, NoInflow
from agents.market.agc import Signal, ramped_base_mw, setpoint_mw
from agents.messages import (
    AssetOutput,
    BasePoint,
    BatteryOutput,
    Conditions,
    FreeWind,
    Poc,
    Potential,
    SetPoint,
    Telemetry,
    TurbineOutput,
)
from agents.site.connection.events import Timeline
from agents.site.engines.plant_actors import plant_actors
from agents.site.engines.reports import TurbineReports, latest_assets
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
from agents.site.state import Site, record_turbine_totals, start
from agents.site.step import Stage
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.clock import STEP_MS, STEPS_PER_INTERVAL


def actors(
    world: World,
    site: Site,
    meter: Meter,
    inflow: Inflow | NoInflow,
    assets: Sequence[Asset],
    signal: Signal,
    timeline: Timeline,
    own: OwnController | None,
) -> list[Agent]:
    """Return all the agents that run at every 4 s step of a market run."""
    days = [day.steps() for day in world.calendar.days]
    return [
        Wind(world, site, inflow, assets),
        Agc(world, signal),
        *plant_actors(world, site, timeline, days, own, partial(available_mw, assets)),
        PocMeter(world, site, meter, assets),
    ]


class Wind(Agent):
    """The actor that supplies the free-stream wind."""

    phase = Stage.CONDITIONS.phase

    def __init__(
        self, world: World, site: Site, inflow: Inflow | NoInflow, assets: Sequence[Asset]
    ) -> None:
        super().__init__(world)
        self._site = site
        self._inflow, self._assets = inflow, assets

    def run(self) -> Process:
        """Settle the turbines in the first wind, and then publish `FreeWind` at every step."""
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            inflow = self._inflow.on(day)
            if day is self.calendar.days[0]:
                others_mw = available_mw(self._assets, day.steps())
                self.publish(start(self._site, inflow.winds, others_mw[0]))
            for k, time_ms in enumerate(day.steps()):
                yield self.until(time_ms)
                self.publish(FreeWind(inflow.winds[k], inflow.mast_m_s[k], inflow.free_m_s[:, k]))


class Agc(Agent):
    """The operator's automatic generation control, which adds regulation to the base point."""

    phase = Stage.SET_POINT.phase

    def __init__(self, world: World, signal: Signal) -> None:
        super().__init__(world)
        self._signal = signal
        self._orders = self.subscribe(BasePoint)

    def run(self) -> Process:
        """Publish a `SetPoint` at every step, from the latest base point and the signal."""
        for day in self.calendar.days:
            signal = self._signal.on(day)
            for k, time_ms in enumerate(day.steps()):
                yield self.until(time_ms)
                order = self._orders.latest()
                base_mw = ramped_base_mw(order, k)
                self.publish(SetPoint(base_mw, setpoint_mw(order, base_mw, signal[k]), signal[k]))


class PocMeter(Agent):
    """The operator's meter at the POC.

    It records each set point as it was sent, whether or not the plant received it.
    """

    phase = Stage.METER.phase
    is_physical = True

    def __init__(self, world: World, site: Site, meter: Meter, assets: Sequence[Asset]) -> None:
        super().__init__(world)
        self._site, self._meter, self._assets = site, meter, assets
        self._outputs = self.subscribe(AssetOutput)
        self._wind = self.subscribe(FreeWind)
        self._conditions = self.subscribe(Conditions)
        self._setpoints = self.subscribe(SetPoint)
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._potential = self.subscribe(Potential)
        self._battery = self.subscribe(BatteryOutput)
        self._poc = self.subscribe(Poc)

    def run(self) -> Process:
        """Meter every step, and publish `Telemetry` each interval and `MeteredDay` each day."""
        for day in self.calendar.days:
            for k, time_ms in enumerate(day.steps()):
                yield self.until(time_ms)
                interval, within = divmod(k, STEPS_PER_INTERVAL)
                self._count((time_ms - self.calendar.start_ms) // STEP_MS, interval)
                if within == STEPS_PER_INTERVAL - 1:
                    self.publish(Telemetry(*telemetry(self._meter, interval)))
                    if self._assets:
                        self.publish(asset_telemetry(self._meter, interval))
            self.publish(close_day(self._meter, self._assets, day, self.recorder))
        record_turbine_totals(self._site, self.recorder)
        record_asset_traces(self._meter, self._assets, self.recorder)

    def _count(self, step: int, interval: int) -> None:
        battery = self._battery.latest()
        reading = Reading(
            self._wind.latest().mast_m_s,
            *self._potential.latest(),
            battery.power_mw,
            battery.energy_mwh,
            *self._setpoints.latest(),
        )
        now, turbines = self._conditions.latest().now, self._turbines.latest()
        given = turbines, latest_assets(self._outputs, self._site), *self._poc.latest()
        step_meter(self._meter, step, interval, reading, now, *given)
