"""The procedure for each kind of test in a grid code.

A test's target comes from the grid code's own formula, not from the plant's controller.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import acos, copysign, inf, tan
from typing import Any

import numpy as np

from agents.site.connection.events import Event
from agents.site.control.active import ActiveConfig
from cosim.errors import InputError
from cosim.kernel.clock import SECOND_MS
from grid.code import CodeTest
from grid.steady import Steady
from scenarios.site import steady_model_of
from scenarios.studies.grid_side.capability import Chart, pq_chart, uq_chart
from scenarios.studies.grid_side.measures import BandTooWide, Outcome, settling_s, step_outcome
from scenarios.studies.grid_side.rig import FAST_STEP_S, SLOW_STEP_S, Rig

_WARM_UP_S, _FAST_WARM_UP_S = 60.0, 3.0
_RAMP_BEGUN_S = 10.0
_RECOVERED = 0.9  # of the power before a dip, and of nominal voltage
_FULL = 0.95  # of rated power
Given = dict[str, Any]
_NO_MVAR: Given = {"mode": "q", "q_mvar": 0.0}


class Tester(Rig):
    """A rig that runs grid-code tests, with one method `_<kind>` for each kind of test.

    Each test starts from a fresh plant at full power, with only the function under test enabled.
    """

    def run(self, test: CodeTest) -> Outcome:
        """Run one test and return its outcome. A plant that trips always fails."""
        method: Callable[[Given, float], Outcome] = getattr(self, f"_{test.kind}")
        self._has_tripped = False
        try:
            outcome = method(test.given, test.limit)
        except BandTooWide as error:
            raise InputError(
                f"code: {test.name} cannot fail, since its band is as wide as its step. "
                "Lower its band_share."
            ) from error
        if self._has_tripped:
            return outcome._replace(measured=np.nan, measure="it tripped")
        return outcome

    def _change(self, quantity: str, before: float, after: float) -> list[Event]:
        """Return events that hold `quantity` at `before` in the warm-up, then step to `after`."""
        return [self.event(quantity, before, -10 * _WARM_UP_S), self.event(quantity, after)]

    def _record(
        self,
        events: list[Event],
        length_s: float,
        step_s: float = SLOW_STEP_S,
        reactive: dict[str, Any] | None = None,
        **active: Any,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Play `events` after a warm-up, with the given reactive and active control settings.

        Return the end of each step in seconds from the event, and the POC's state at those times.
        """
        warm_up_s = _FAST_WARM_UP_S if step_s < SLOW_STEP_S else _WARM_UP_S
        steps_ms = self.steps_ms(-warm_up_s, length_s, step_s)
        modes = replace(self.config.reactive, **(reactive or _NO_MVAR))
        recording = self.play(events, steps_ms, active=ActiveConfig(**active), reactive=modes)
        wind_mw = self.plant.rated_mw.sum()
        if (available_mw := recording.available_mw[0]) < _FULL * wind_mw:
            raise InputError(
                f"wind_ms={self.config.wind_ms:g} gives {available_mw:.3g} MW of {wind_mw:g}"
                ", and the tests start from full power. Give a wind between rated and cut-out."
            )
        seconds = (np.array(steps_ms) + steps_ms.step - self.calendar.start_ms) / SECOND_MS
        self._has_tripped |= bool(recording.poc["is_off"].any())
        return seconds, recording.poc

    @cached_property
    def _free(self) -> Any:
        """The POC's state when the plant runs uncurtailed at full power."""
        return self._record([], 0.0, 1.0)[1][-1]

    def _power_step(self, given: Given, limit_s: float) -> Outcome:
        orders_mw = np.array([given["from_share"], given["to_share"]]) * self.rated_mw
        free_mw, order = self._free["power_mw"], given["order"]
        before_mw = (
            inf if order in ("limit", "protection") and given["from_share"] == 1 else orders_mw[0]
        )
        events = self._change(f"{order}_mw", before_mw, orders_mw[1])
        seconds, poc = self._record(events, _watched_s(limit_s))
        targets_mw = free_mw - orders_mw if order == "delta" else orders_mw
        targets_mw = targets_mw.clip(0, inf if order == "setpoint" else free_mw)
        target_mw = np.where(seconds > 0, targets_mw[1], targets_mw[0])
        return step_outcome(given, self.rated_mw, "MW", seconds, poc["power_mw"], target_mw)

    def _frequency_step(self, given: Given, limit_s: float) -> Outcome:
        step_hz, function, free_mw = given["step_hz"], given["function"], self._free["power_mw"]
        threshold_key = "response_above_hz" if function == "response" else "control_deadband_hz"
        delta_mw = given["delta_share"] * self.rated_mw
        active = {
            threshold_key: given["threshold_hz"],
            f"{function}_droop": given["droop"],
            "delta_mw": delta_mw,
        }
        seconds, poc = self._record(
            [self.event("deviation_hz", step_hz)], _watched_s(limit_s), **active
        )
        beyond = (
            copysign(abs(step_hz) - given["threshold_hz"], step_hz) / self.flow.places.frequency_hz
        )
        target_mw = free_mw - delta_mw - (seconds > 0) * self.rated_mw * beyond / given["droop"]
        return step_outcome(given, self.rated_mw, "MW", seconds, poc["power_mw"], target_mw.clip(0))

    def _ramp(self, given: Given, limit_percent: float) -> Outcome:
        """Measure the largest error of the ramp rate, in percent of the ordered rate.

        The rate is taken over each second, from when the ramp must have begun until it ends.
        """
        rate = given.get("mw_per_min") or given["share_per_min"] * self.rated_mw
        shares = np.array([given["from_share"], given["to_share"]])
        from_mw, to_mw = (shares * self.rated_mw).clip(0, self._free["power_mw"])
        length_s = 60 * abs(to_mw - from_mw) / rate
        begun_s = min(_RAMP_BEGUN_S, length_s / 2)
        seconds, poc = self._record(
            self._change("setpoint_mw", from_mw, to_mw), length_s + 10, gradient_mw_per_min=rate
        )
        span_s = min(1.0, length_s / 4)
        earlier_mw = np.interp(seconds - span_s, seconds, poc["power_mw"])
        measured = 60 * (poc["power_mw"] - earlier_mw) / span_s
        ordered = np.where(
            (begun_s <= seconds) & (seconds < length_s), copysign(rate, to_mw - from_mw), np.nan
        )
        error_percent = 100 * np.fmax.reduce(abs(measured / ordered - 1))
        low, high = (ordered + side * rate * limit_percent / 100 for side in (-1, 1))
        return Outcome(
            error_percent, "%", "error of the rate", "MW/min", seconds, measured, low, high
        )

    def _q_step(self, given: Given, limit_s: float) -> Outcome:
        before, after = (given[name] * self.rated_mw for name in ("from_share", "to_share"))
        seconds, poc = self._record(self._change("q_mvar", before, after), _watched_s(limit_s))
        target_mvar = np.where(seconds > 0, after, before)
        return step_outcome(
            given, self.rated_mw, "Mvar", seconds, poc["reactive_mvar"], target_mvar
        )

    def _power_factor_step(self, given: Given, limit_s: float) -> Outcome:
        factor, limit_mw = given["power_factor"], given["power_share"] * self.rated_mw
        events = self._change("power_factor", 1.0, factor)
        seconds, poc = self._record(events, _watched_s(limit_s), limit_mw=limit_mw)
        target_mvar = (seconds > 0) * poc["power_mw"] * tan(acos(factor))
        return step_outcome(
            given, self.rated_mw, "Mvar", seconds, poc["reactive_mvar"], target_mvar
        )

    def _voltage_step(self, given: Given, limit_s: float) -> Outcome:
        """Time the reactive response to a step of the voltage set point or of the grid's voltage.

        The set point starts at the POC's own voltage, and the target lies on the droop line.
        """
        initial_pu, step_pu = self._free["voltage_pu"], given["step_pu"]
        is_ordered = given["of"] == "setpoint"
        change = (
            ("voltage_pu", initial_pu + step_pu) if is_ordered else ("grid_voltage_pu", 1 + step_pu)
        )
        droop = {name: given[name] for name in ("droop", "range_share")}
        mode = {"mode": "voltage", "voltage_pu": initial_pu, "deadband_pu": 0.0, **droop}
        seconds, poc = self._record([self.event(*change)], _watched_s(limit_s), reactive=mode)
        error_pu = initial_pu + (seconds > 0) * step_pu * is_ordered - poc["voltage_pu"]
        target_mvar = (error_pu / given["droop"]).clip(-1, 1) * given["range_share"] * self.rated_mw
        return step_outcome(
            given, self.rated_mw, "Mvar", seconds, poc["reactive_mvar"], target_mvar
        )

    def _ride_through(self, given: Given, limit_s: float) -> Outcome:
        """Time the recovery of active power, from when the voltage returns after a dip."""
        at_s, voltage_pu = given["curve"].T
        dip = self.event("dip_pu", voltage_pu, at_s, at_s[-1])
        seconds, poc = self._record([dip], at_s[-1] + 1.2 * limit_s + 0.5, FAST_STEP_S)
        power_pu = poc["power_mw"] / poc["power_mw"][seconds <= 0][-1]
        restored_s = at_s[
            min(np.flatnonzero(voltage_pu < _RECOVERED).max(initial=-1) + 1, len(at_s) - 1)
        ]
        after_s = settling_s(seconds - restored_s, power_pu >= _RECOVERED)
        needed_pu = np.where(seconds >= restored_s + limit_s, _RECOVERED, np.nan)
        words = "s", f"time to {_RECOVERED:.0%} of the power", "power, pu"
        return Outcome(after_s, *words, seconds, power_pu, needed_pu, needed_pu, poc["voltage_pu"])

    def _reactive_current(self, given: Given, limit_pu: float) -> Outcome:
        """Measure the largest error of the reactive current in a dip, in pu."""
        dip = self.event("dip_pu", given["dip_pu"], until_s=given["for_s"])
        seconds, poc = self._record([dip], given["for_s"] + 0.3, FAST_STEP_S)
        current_pu = poc["reactive_mvar"] / poc["voltage_pu"] / self.rated_mw
        is_due = (max(given["after_s"], FAST_STEP_S) <= seconds) & (seconds <= given["for_s"])
        due_pu = np.where(is_due, given["current_pu"], np.nan)
        words = "pu", "error of the current", "reactive current, pu"
        band = due_pu - limit_pu, due_pu + limit_pu
        error_pu = np.nanmax(abs(current_pu - due_pu))
        return Outcome(error_pu, *words, seconds, current_pu, *band, poc["voltage_pu"])

    def _withstand(self, given: Given, limit_percent: float) -> Outcome:
        """Measure the largest loss of power, in percent, at off-nominal frequency and voltage."""
        length_s = given["for_s"]
        events = [
            self.event(quantity, given[name], until_s=length_s)
            for quantity, name in (("deviation_hz", "step_hz"), ("dip_pu", "voltage_pu"))
        ]
        step_s = min(max(round(length_s / 300, 2), FAST_STEP_S), 4.0)
        seconds, poc = self._record(events, length_s + 10 * step_s, step_s)
        power_percent = 100 * poc["power_mw"] / poc["power_mw"][seconds <= 0][-1]
        lost = 100 - power_percent[seconds > 0].min()
        least = np.where(seconds > 0, 100 - limit_percent, np.nan)
        return Outcome(
            lost, "%", "power lost", "% of the power before", seconds, power_percent, least, least
        )

    @cached_property
    def _steady(self) -> Steady:
        return steady_model_of(self.config, self.plant, self.assets, is_cut=True)

    def _pq_capability(self, given: Given, _: float) -> Outcome:
        return self._capability(pq_chart(self._steady, given["envelope"]), "power over rated")

    def _uq_capability(self, given: Given, _: float) -> Outcome:
        return self._capability(uq_chart(self._steady, given["envelope"]), "voltage, pu")

    def _capability(self, chart: Chart, axis: str) -> Outcome:
        """Measure a chart's largest shortfall of reactive power, in percent of rated power."""
        short = 100 * chart.shortfalls_mvar().max() / self.rated_mw
        words = "%", "shortfall over rated", axis
        required = chart.required_lowest, chart.required_highest
        measured = short if short < inf else np.nan
        return Outcome(measured, *words, chart.along, chart.highest, *required, chart.lowest)


def _watched_s(limit_s: float) -> float:
    """Return how long to record a step response whose time limit is `limit_s`."""
    return max(1.5 * limit_s, 30.0)
