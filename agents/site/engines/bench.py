"""The test bench: the plant's actors in a steady wind, at any step, with no market."""

from typing import NamedTuple

import numpy as np

from agents.messages import (
    RUN_FREE,
    BatteryOutput,
    FreeWind,
    Poc,
    Potential,
    TurbineOutput,
)
from agents.records import GridConditions, MeanWind, PocState
from agents.site.connection.events import Timeline
from agents.site.engines.plant_actors import plant_actors
from agents.site.engines.reports import TurbineReports
from agents.site.own_controller.controller import OwnController
from agents.site.state import Site, start
from agents.site.step import Stage
from cosim.jit.records import Records
from cosim.kernel.agent import Agent, Process, World


class Recording(NamedTuple):
    """The results of a run on the bench, with a row for the end of each step."""

    conditions: Records[GridConditions]
    poc: Records[PocState]
    power_mva: np.ndarray  # complex: each turbine, each other asset, and last the battery
    available_mw: np.ndarray  # of the turbines


def run_bench(
    world: World,
    site: Site,
    timeline: Timeline,
    steps_ms: range,
    winds: Records[MeanWind],
    own: OwnController | None,
) -> Recording:
    """Run the plant through the timeline's events at `steps_ms`, and return the recording.

    `winds` holds the one steady wind. The turbines start uncurtailed, in their steady state. Other
    generation has its rated power available, and a battery without generation discharges fully.
    """
    full_mw = site.connection.rated_mw[len(site.reference_mw) : -1]
    start(site, winds, full_mw)

    def available_mw(block: range) -> np.ndarray:
        return np.tile(full_mw, (len(block), 1))

    bench = _Bench(world, site, timeline, steps_ms, winds)
    world.run([bench, *plant_actors(world, site, timeline, [steps_ms], own, available_mw)])
    return bench.recording


class _Bench(Agent):
    """The agent that supplies a steady wind and a non-binding base point, and records each step."""

    phase = Stage.METER.phase

    def __init__(
        self,
        world: World,
        site: Site,
        timeline: Timeline,
        steps_ms: range,
        winds: Records[MeanWind],
    ) -> None:
        super().__init__(world)
        count, turbines, speed_m_s = len(steps_ms), len(site.reference_mw), winds[0]["speed_m_s"]
        self._steps_ms = steps_ms
        self._order = RUN_FREE._replace(battery_mw=float(site.connection.rated_mw[-1]))
        self._wind = FreeWind(winds[0], speed_m_s, np.full(turbines, speed_m_s))
        self._turbines = TurbineReports(self.subscribe(TurbineOutput), site)
        self._battery = self.subscribe(BatteryOutput)
        self._potential = self.subscribe(Potential)
        self._poc = self.subscribe(Poc)
        self.recording = Recording(
            timeline.over(steps_ms),
            PocState.array(count),
            np.zeros((count, len(site.connection.rated_mw)), complex),
            np.zeros(count),
        )

    def run(self) -> Process:
        """Publish the wind and the base point once, and then fill a row at every step."""
        yield self.until(self._steps_ms[0], Stage.CONDITIONS.phase)
        self.publish(self._wind)
        self.publish(self._order)
        _, states, power_mva, available_mw = self.recording
        for k, time_ms in enumerate(self._steps_ms):
            yield self.until(time_ms)
            poc, turbine_mvar, asset_mva = self._poc.latest()
            states[k], available_mw[k] = poc, self._potential.latest().available_mw
            turbine_mw = self._turbines.latest()["power_mw"] * poc["wind_share"]
            power_mva[k, :-1] = np.append(turbine_mw + 1j * turbine_mvar, asset_mva)
            power_mva[k, -1] = complex(self._battery.latest().power_mw, poc["battery_mvar"])
