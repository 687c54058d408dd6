"""Runs of the dynamic plant at one mean wind speed, under fixed power limits or a set point."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from agents.assets.wind.fleet import fleet
from agents.assets.wind.inflow import Inflow, InflowDay
from agents.assets.wind.plant import Plant
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.wake_table import WakeTable
from agents.assets.wind.wakes import wake_field
from agents.messages import Band
from agents.site.control.sharing import sharing
from agents.site.control.turbines import controller, step_controller
from cosim.data.synthetic import steady_wind
from cosim.jit.compiled import specialised
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS, STEP_MS, STEP_S, MarketDay
from cosim.kernel.streams import Streams
from scenarios.studies.curtailment.config import OrderConfig

_DAY = MarketDay(date(2019, 1, 1), ZoneInfo("UTC"))
_SETTLING_STEPS = 20 * MINUTE_MS // STEP_MS
_STEADY_STEPS = 10 * MINUTE_MS // STEP_MS


class Trial(NamedTuple):
    """The result of one run. The first four fields are means by turbine, after wakes settle."""

    wind_m_s: np.ndarray
    available_mw: np.ndarray
    power_mw: np.ndarray
    intensity: np.ndarray  # FLORIS's turbulence intensity, wakes included
    stops: np.ndarray  # by turbine, counted from the start
    plant_mw: np.ndarray  # at each step, from the start

    def error_mw(self, setpoint_mw: float, first: int = _SETTLING_STEPS) -> float:
        """Return the rms error of the plant's power against the set point, from step `first` on."""
        return float(np.sqrt(np.mean((self.plant_mw[first:] - setpoint_mw) ** 2)))


class Trials:
    """The plant in one steady or gusty wind, on which several trials can be run.

    Every trial begins uncurtailed and meets the same gusts. `free` is the trial with no limits.
    """

    def __init__(
        self, config: OrderConfig, plant: Plant, table: WakeTable, speed_m_s: float, is_gusty: bool
    ) -> None:
        self._config, self._plant, self._table = config, plant, table
        steps = _SETTLING_STEPS + (config.hours * HOUR_MS // STEP_MS if is_gusty else _STEADY_STEPS)
        span_ms = _DAY.start_ms - DAY_MS, _DAY.end_ms + DAY_MS
        record = steady_wind(*span_ms, speed_m_s, config.wind_from_deg)
        gusts = replace(config.turbulence, name="kaimal" if is_gusty else "none")
        day = Inflow(record, plant, gusts, Streams(config.seed)).on(_DAY)
        self._inflow = InflowDay(day.winds[:steps], day.mast_m_s[:steps], day.free_m_s[:, :steps])
        self.free = self.limited(np.full(len(plant), np.inf))

    def limited(self, limits_mw: np.ndarray) -> Trial:
        """Run a trial with a fixed power limit for each turbine."""
        return self._run(limits_mw, None)

    def following(self, setpoint_mw: float, rule: str) -> Trial:
        """Run a trial in which the controller tracks a set point, with the sharing rule `rule`."""
        config, plant = self._config, self._plant
        law = controller(config.controller, float(plant.rated_mw.sum()), STEP_S)
        band = Band(setpoint_mw, setpoint_mw, np.inf, True, 0.0)
        return self._run(
            np.zeros(len(plant)), (law, sharing(replace(config.sharing, name=rule), plant), band)
        )

    def _run(self, reference_mw: np.ndarray, control: tuple | None) -> Trial:
        winds, _, free_m_s = self._inflow
        field = wake_field(self._plant, self._table, STEP_S)
        turbines = fleet(self._plant, field, self._config.turbine)
        state, states = (
            turbines.turbines,
            np.empty((len(winds), len(reference_mw)), turbines.turbines.dtype),
        )
        settle(turbines, winds[:1])
        advance = specialised(
            step_fleet, turbines, 0, winds[0], free_m_s[:, 0], reference_mw, False
        )
        if control:
            law, rule, band = control
            decide = specialised(
                step_controller, law, rule, state, winds[0], band, 0.0, 0.0, reference_mw
            )
        intensity = np.zeros(len(state))
        for step, wind in enumerate(winds):
            if control:
                decide(law, rule, state, wind, band, 0.0, 0.0, reference_mw)
            advance(turbines, step, wind, free_m_s[:, step], reference_mw, False)
            states[step] = state
            if step >= _SETTLING_STEPS:
                intensity += field.exposure["intensity"]
        settled = states[_SETTLING_STEPS:]
        return Trial(
            settled["wind_m_s"].mean(axis=0),
            settled["available_mw"].mean(axis=0),
            settled["power_mw"].mean(axis=0),
            intensity / len(settled),
            state["stops"],
            states["power_mw"].sum(axis=1),
        )
