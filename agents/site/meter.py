"""The plant's meter, which sums each step into its 5-minute interval and keeps the trace."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.assets.asset import Asset
from agents.assets.wind.turbine_state import TurbineState
from agents.messages import AssetTelemetry, MeteredDay, NetworkState
from agents.records import AssetState, GridConditions, MeteredStep, PocState
from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records
from cosim.kernel.clock import INTERVALS_PER_HOUR, STEP_MS, STEPS_PER_INTERVAL, Calendar, MarketDay
from cosim.kernel.recorder import Recorder

_LONGEST_DAY_INTERVALS = 26 * INTERVALS_PER_HOUR


class SummedVariables(Record):
    """The sums over an interval's steps whose means are the result variables of the same names."""

    wind_speed: float
    available_power: float
    unwaked_power: float
    outage_power: float
    wind_power: float
    loss_power: float
    poc_power: float
    battery_power: float
    battery_charge_power: float
    battery_discharge_power: float
    base_point: float
    setpoint: float
    turbines_stopped: float
    turbines_yawed: float
    wind_reactive_power: float
    battery_reactive_power: float
    converter_loss: float
    own_use_power: float
    disconnected: float
    unsolved: float
    reactive_limited: float
    over_limit: float


class IntervalSums(SummedVariables):
    """Everything that the meter gathers over one 5-minute interval."""

    squared_error: float  # this and the next two are summed over the steps
    source_pu: float
    tap: float
    topology: int  # 0 if any step had the intact net, or else that of the first step
    battery_energy: float  # at the end of the last step


class Reading(NamedTuple):
    """One step's measurements."""

    mast_m_s: float
    available_mw: float
    unwaked_mw: float
    missed_mw: float
    battery_mw: float
    battery_energy_mwh: float
    base_mw: float
    setpoint_mw: float
    signal: float


class Trace(NamedTuple):
    """The result's `trace_` arrays, which have a row for each step of the traced window."""

    first_step: int  # the window's first step, counted from the start of the run
    setpoint_mw: np.ndarray
    poc_mw: np.ndarray
    poc_mvar: np.ndarray
    poc_pu: np.ndarray
    deviation_hz: np.ndarray
    battery_mw: np.ndarray
    turbine_mw: np.ndarray
    turbine_wind_m_s: np.ndarray
    turbine_yaw_deg: np.ndarray
    asset_mw: np.ndarray  # by step and asset; `record_asset_traces` copies it into the result


class Meter(NamedTuple):
    """The meter's state: one day's sums by interval, its steps for scoring, and the trace."""

    sums: Records[IntervalSums]
    turbine_sums_mva: np.ndarray  # complex power, by interval and turbine
    asset_sums_mva: np.ndarray  # complex power, by interval and asset
    available_sums_mw: np.ndarray  # by interval and asset
    steps: Records[MeteredStep]
    trace: Trace


def meter(calendar: Calendar, recorder: Recorder, assets: int) -> Meter:
    """Return an empty meter, whose trace writes directly into the recorder's arrays."""
    steps_ms = recorder.coordinates["step"]
    names = (
        *("setpoint", "poc_power", "poc_reactive_power", "poc_voltage", "frequency_deviation"),
        *("battery_power", "turbine_power", "turbine_wind_speed", "turbine_yaw"),
    )
    first_step = (steps_ms[0] - calendar.start_ms) // STEP_MS if steps_ms else 0
    traces = [*(recorder[f"trace_{name}"] for name in names), np.zeros((len(steps_ms), assets))]
    return Meter(
        IntervalSums.array(_LONGEST_DAY_INTERVALS),
        np.zeros((_LONGEST_DAY_INTERVALS, len(recorder.coordinates["turbine"])), complex),
        np.zeros((_LONGEST_DAY_INTERVALS, assets), complex),
        np.zeros((_LONGEST_DAY_INTERVALS, assets)),
        MeteredStep.array(_LONGEST_DAY_INTERVALS * STEPS_PER_INTERVAL),
        Trace(first_step, *traces),
    )


@step_function
def _count_network(
    sums: IntervalSums, is_first: bool, conditions: GridConditions, poc: PocState
) -> None:
    sums.wind_reactive_power += poc.wind_mvar
    sums.battery_reactive_power += poc.battery_mvar
    sums.converter_loss += poc.converter_loss_mw
    sums.own_use_power += poc.own_use_mw
    sums.disconnected += poc.is_off
    sums.unsolved += poc.is_unsolved
    sums.reactive_limited += poc.is_short
    sums.over_limit += max(poc.power_mw - min(conditions.limit_mw, conditions.protection_mw), 0.0)
    sums.source_pu += conditions.grid_voltage_pu
    sums.tap += poc.tap
    # Prefer the intact net if any step had it: only that can carry every turbine's mean power.
    if is_first or poc.topology == 0:
        sums.topology = poc.topology


@step_function
def step_meter(
    meter: Meter,
    step: int,
    interval: int,
    now: Reading,
    conditions: GridConditions,
    turbines: Records[TurbineState],
    assets: Records[AssetState],
    poc: PocState,
    turbine_mvar: np.ndarray,
    asset_mva: np.ndarray,
) -> None:
    """Add one step's measurements to the sums, the scoring record and the trace.

    `step` counts from the start of the run, and `interval` from the start of the day.
    """
    poc_mw, sums = poc.power_mw, meter.sums[interval]
    sums.wind_speed += now.mast_m_s
    sums.available_power += now.available_mw
    sums.unwaked_power += now.unwaked_mw
    sums.outage_power += now.missed_mw
    sums.wind_power += poc.wind_mw
    sums.loss_power += poc.loss_mw
    sums.poc_power += poc_mw
    sums.battery_power += now.battery_mw
    sums.battery_charge_power += max(-now.battery_mw, 0.0)
    sums.battery_discharge_power += max(now.battery_mw, 0.0)
    sums.base_point += now.base_mw
    sums.setpoint += now.setpoint_mw
    sums.squared_error += (poc_mw - now.setpoint_mw) ** 2
    sums.battery_energy = now.battery_energy_mwh
    _count_network(sums, step % STEPS_PER_INTERVAL == 0, conditions, poc)
    for i in range(len(turbines)):
        power_mva = complex(turbines[i].power_mw * poc.wind_share, turbine_mvar[i])
        meter.turbine_sums_mva[interval, i] += power_mva
        sums.turbines_stopped += turbines[i].stopped and turbines[i].available_mw > 0
        sums.turbines_yawed += turbines[i].yaw_deg != 0
    for a in range(len(assets)):
        meter.asset_sums_mva[interval, a] += asset_mva[a]
        meter.available_sums_mw[interval, a] += assets[a].available_mw
    metered = meter.steps[interval * STEPS_PER_INTERVAL + step % STEPS_PER_INTERVAL]
    metered.base_mw, metered.setpoint_mw = now.base_mw, now.setpoint_mw
    metered.poc_mw, metered.signal = poc_mw, now.signal

    trace, row = meter.trace, step - meter.trace.first_step
    if 0 <= row < len(trace.poc_mw):
        trace.setpoint_mw[row] = now.setpoint_mw
        trace.poc_mw[row] = poc_mw
        trace.poc_mvar[row] = poc.reactive_mvar
        trace.poc_pu[row] = poc.voltage_pu
        trace.deviation_hz[row] = conditions.deviation_hz
        trace.battery_mw[row] = now.battery_mw
        for i in range(len(turbines)):
            trace.turbine_mw[row, i] = turbines[i].power_mw * poc.wind_share
            trace.turbine_wind_m_s[row, i] = turbines[i].wind_m_s
            trace.turbine_yaw_deg[row, i] = turbines[i].yaw_deg
        for a in range(len(assets)):
            trace.asset_mw[row, a] = asset_mva[a].real


@step_function
def telemetry(meter: Meter, interval: int) -> tuple[float, float, float]:
    """Return the fields of `Telemetry` for a finished interval of the day.

    The result is a plain tuple, because numba would be slow to return the message itself.
    """
    sums = meter.sums[interval]
    available_mw = sums.available_power
    for summed_mw in meter.available_sums_mw[interval]:
        available_mw += summed_mw
    return (
        available_mw / STEPS_PER_INTERVAL,
        sums.battery_energy,
        sums.poc_power / STEPS_PER_INTERVAL,
    )


def asset_telemetry(meter: Meter, interval: int) -> AssetTelemetry:
    """Return each asset's mean power over a finished interval of the day."""
    return AssetTelemetry(meter.asset_sums_mva[interval].real / STEPS_PER_INTERVAL)


def record_asset_traces(meter: Meter, assets: Sequence[Asset], recorder: Recorder) -> None:
    """Copy each asset's trace into the result. Call it after the last step."""
    for asset, power_mw in zip(assets, meter.trace.asset_mw.T, strict=True):
        recorder[f"trace_{asset.name}_power"][:] = power_mw


def close_day(
    meter: Meter, assets: Sequence[Asset], day: MarketDay, recorder: Recorder
) -> MeteredDay:
    """Record the day's means, clear the sums for the next day, and return the day's message."""
    sums = meter.sums[: len(day.intervals())]
    means = {name: sums[name] / STEPS_PER_INTERVAL for name in SummedVariables.dtype.names or ()}
    turbine_mva = meter.turbine_sums_mva[: len(sums)] / STEPS_PER_INTERVAL
    asset_mva = meter.asset_sums_mva[: len(sums)] / STEPS_PER_INTERVAL
    available_mw = meter.available_sums_mw[: len(sums)] / STEPS_PER_INTERVAL
    battery_mva = means["battery_power"] + 1j * means["battery_reactive_power"]
    for a, asset in enumerate(assets):
        for name, values in asset.metered(available_mw[:, a], asset_mva[:, a]).items():
            means[name] = means.get(name, 0.0) + values
    network = NetworkState(
        np.column_stack([turbine_mva, asset_mva, battery_mva]),
        sums["source_pu"] / STEPS_PER_INTERVAL,
        (sums["tap"] / STEPS_PER_INTERVAL).round().astype(int),
        sums["topology"].copy(),
        means["converter_loss"] + means["own_use_power"],
    )
    steps = meter.steps[: len(day.steps())].copy()
    signal = steps["signal"].reshape(day.hours, -1)
    recorder.write(
        day.start_ms,
        turbine_power=turbine_mva.real,
        tracking_rmse=np.sqrt(sums["squared_error"] / STEPS_PER_INTERVAL),
        battery_energy=sums["battery_energy"],
        signal_up=signal.clip(0).mean(axis=1),
        signal_down=(-signal).clip(0).mean(axis=1),
        signal_mileage=abs(np.diff(signal)).sum(axis=1),
        **means,
    )
    meter.sums[:] = meter.turbine_sums_mva[:] = 0
    meter.asset_sums_mva[:] = meter.available_sums_mw[:] = 0
    return MeteredDay(day, network, means["poc_power"], steps)
