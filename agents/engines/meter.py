"""The plant's meter: it sums each step into its 5-minute interval, and keeps the trace."""

from typing import NamedTuple

import numpy as np

from agents.messages import MeteredDay, Telemetry
from cosim.clock import INTERVALS_PER_HOUR, STEP_MS, STEPS_PER_INTERVAL, Calendar, MarketDay
from cosim.compiled import records, step_function
from cosim.recorder import Recorder

_MEANS = (
    *("wind_speed", "available_power", "unwaked_power", "wind_power", "loss_power", "poc_power"),
    *("battery_power", "battery_charge_power", "battery_discharge_power", "base_point", "setpoint"),
)
_SUMS = np.dtype([(name, "f8") for name in (*_MEANS, "squared_error", "battery_energy")])
_AVAILABLE = _MEANS.index("available_power")
_STEP = np.dtype([(name, "f8") for name in ("base_mw", "setpoint_mw", "poc_mw", "signal")])
_LONGEST_DAY_INTERVALS = 26 * INTERVALS_PER_HOUR


class Reading(NamedTuple):
    """One step's measurements."""

    mast_ms: float
    available_mw: float
    unwaked_mw: float
    wind_mw: float
    battery_mw: float
    battery_energy_mwh: float
    loss_mw: float
    base_mw: float
    setpoint_mw: float
    signal: float


class Trace(NamedTuple):
    first_step: int
    setpoint_mw: np.ndarray
    poc_mw: np.ndarray
    battery_mw: np.ndarray
    turbine_mw: np.ndarray
    turbine_wind_ms: np.ndarray


class Meter(NamedTuple):
    """Sums over the intervals of one day, and its steps for the operator to score."""

    sums: np.ndarray
    turbine_sums_mw: np.ndarray
    steps: np.ndarray
    trace: Trace


def meter(calendar: Calendar, recorder: Recorder) -> Meter:
    steps_ms = recorder.coordinates["step"]
    names = ("setpoint", "poc_power", "battery_power", "turbine_power", "turbine_wind_speed")
    first_step = (steps_ms[0] - calendar.start_ms) // STEP_MS if steps_ms else 0
    return Meter(
        records(_SUMS, _LONGEST_DAY_INTERVALS),
        np.zeros((_LONGEST_DAY_INTERVALS, len(recorder.coordinates["turbine"]))),
        records(_STEP, _LONGEST_DAY_INTERVALS * STEPS_PER_INTERVAL),
        Trace(first_step, *(recorder[f"trace_{name}"] for name in names)),
    )


@step_function
def step_meter(meter: Meter, step: int, interval: int, now: Reading, turbines: np.ndarray) -> None:
    """Count a step of the run toward an interval of the day."""
    poc_mw = now.wind_mw + now.battery_mw - now.loss_mw
    sums = meter.sums[interval]
    sums.wind_speed += now.mast_ms
    sums.available_power += now.available_mw
    sums.unwaked_power += now.unwaked_mw
    sums.wind_power += now.wind_mw
    sums.loss_power += now.loss_mw
    sums.poc_power += poc_mw
    sums.battery_power += now.battery_mw
    sums.battery_charge_power += max(-now.battery_mw, 0.0)
    sums.battery_discharge_power += max(now.battery_mw, 0.0)
    sums.base_point += now.base_mw
    sums.setpoint += now.setpoint_mw
    sums.squared_error += (poc_mw - now.setpoint_mw) ** 2
    sums.battery_energy = now.battery_energy_mwh
    for i in range(len(turbines)):
        meter.turbine_sums_mw[interval, i] += turbines[i].power_mw
    kept = meter.steps[interval * STEPS_PER_INTERVAL + step % STEPS_PER_INTERVAL]
    kept.base_mw, kept.setpoint_mw = now.base_mw, now.setpoint_mw
    kept.poc_mw, kept.signal = poc_mw, now.signal

    trace, row = meter.trace, step - meter.trace.first_step
    if 0 <= row < len(trace.poc_mw):
        trace.setpoint_mw[row] = now.setpoint_mw
        trace.poc_mw[row] = poc_mw
        trace.battery_mw[row] = now.battery_mw
        for i in range(len(turbines)):
            trace.turbine_mw[row, i] = turbines[i].power_mw
            trace.turbine_wind_ms[row, i] = turbines[i].wind_ms


def telemetry(meter: Meter, interval: int) -> Telemetry:
    sums = meter.sums.item(interval)  # a plain tuple: a record's fields are slow to reach
    return Telemetry(sums[_AVAILABLE] / STEPS_PER_INTERVAL, sums[-1])


def close_day(meter: Meter, day: MarketDay, recorder: Recorder) -> MeteredDay:
    """Record the day's means, and clear the sums for the next."""
    sums = meter.sums[: len(day.intervals())]
    means = {name: sums[name] / STEPS_PER_INTERVAL for name in _MEANS}
    turbine_mw = meter.turbine_sums_mw[: len(sums)] / STEPS_PER_INTERVAL
    steps = meter.steps[: len(day.steps())].copy()
    signal = steps["signal"].reshape(day.hours, -1)
    recorder.write(
        day.start_ms,
        turbine_power=turbine_mw,
        tracking_rmse=np.sqrt(sums["squared_error"] / STEPS_PER_INTERVAL),
        battery_energy=sums["battery_energy"],
        signal_up=signal.clip(0).mean(axis=1),
        signal_down=(-signal).clip(0).mean(axis=1),
        signal_mileage=abs(np.diff(signal)).sum(axis=1),
        **means,
    )
    meter.sums[:] = meter.turbine_sums_mw[:] = 0
    return MeteredDay(day, turbine_mw, means["battery_power"], means["poc_power"], steps)
