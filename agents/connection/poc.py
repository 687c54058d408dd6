"""The converters on the network: their shares of reactive power, ride-through, and the POC's flow.

A balanced phasor model. All turbines' converters see one voltage, their mean, and trip together.
"""

from math import exp, inf, sqrt
from typing import NamedTuple

import numpy as np

from agents.connection.active import clip
from agents.wind.turbine import total_power_mw
from cosim.compiled import Record, record, records, step_function
from grid.converter import battery_limit_mvar, converter_loss_mw, turbine_limit_mvar
from grid.equivalent import output, voltages
from grid.losses import LossMap, loss_mw
from grid.net import Taps

SUPPORT_BELOW_PU, FAULT_BELOW_PU = 0.9, 0.85
_PASSES, _TOLERANCE = 60, 1e-5  # of the flow, as a share of rated current
_TAP_DEADBAND = 0.75  # of a tap's step

_MEASURED = ("power_mw", "reactive_mvar", "voltage_pu", "terminal_pu", "grid_x")
_GIVEN = (
    "wind_mw",
    "given_mvar",
    "wind_mvar",
    "battery_mvar",
    "support_pu",
    "active_limit_pu",
    "wind_share",
)
_LOSSES = ("loss_mw", "converter_loss_mw", "unexpected_loss_mw")
_TIMERS = ("low_s", "abnormal_s", "off_s", "tap_wait_s")
_POC = np.dtype(
    [(name, "c16") for name in ("wind_current", "battery_current")]
    + [(name, "f8") for name in (*_MEASURED, *_GIVEN, *_LOSSES, *_TIMERS)]
    + [(name, "i8") for name in ("tap", "topology")]
    + [(name, "?") for name in ("is_faulted", "is_off", "is_battery_off", "is_unsolved")],
    align=True,
)


class Connection(NamedTuple):
    converter: Record
    settings: Record
    nets: np.ndarray  # equivalents, by topology and tap position
    is_cut_off: np.ndarray  # by topology: each turbine, and last the battery
    rated_mw: np.ndarray
    poc: Record
    turbine_mvar: np.ndarray


def connection(
    converter: Record,
    nets: np.ndarray,
    is_cut_off: np.ndarray,
    rated_mw: np.ndarray,
    taps: Taps,
    tap_delay_s: float,
    step_s: float,
) -> Connection:
    settings = record(
        step_s=step_s,
        rated_mw=rated_mw.sum(),
        support_gain=1 - exp(-step_s / converter["current_lag_s"]),
        tap_target_pu=taps.target_pu,
        tap_deadband_pu=_TAP_DEADBAND * taps.step_pu,
        tap_delay_s=tap_delay_s,
    )
    poc = records(_POC, 1, tap=taps.start, active_limit_pu=converter["current_limit_pu"])[0]
    return Connection(converter, settings, nets, is_cut_off, rated_mw, poc, np.zeros(len(rated_mw)))


@step_function
def _size(phasor: complex) -> float:
    return sqrt(phasor.real**2 + phasor.imag**2)  # several times as fast as abs


@step_function
def _terminal_x(net: Record) -> float:
    """By how much one more Mvar raises the turbines' voltage."""
    return max(_size(net.wind.per_wind + net.wind.per_volt * net.poc.per_wind), 1e-9)


@step_function
def _protect(link: Connection, deviation_hz: float) -> None:
    poc, converter, step_s = link.poc, link.converter, link.settings.step_s
    poc.is_faulted = poc.terminal_pu < FAULT_BELOW_PU
    is_abnormal = poc.terminal_pu > converter.trip_voltage_pu
    is_abnormal |= abs(deviation_hz) > converter.trip_frequency_hz
    needed_pu = converter.dip_pu
    if poc.low_s >= converter.dip_s:
        part = (poc.low_s - converter.dip_s) / max(converter.sag_s - converter.dip_s, 1e-9)
        needed_pu += min(part, 1.0) * (FAULT_BELOW_PU - converter.dip_pu)
    must_trip = poc.terminal_pu < needed_pu or (is_abnormal and poc.abnormal_s >= converter.trip_s)
    poc.low_s = poc.low_s + step_s if poc.is_faulted else 0.0
    poc.abnormal_s = poc.abnormal_s + step_s if is_abnormal else 0.0
    if must_trip or (poc.is_off and (poc.is_faulted or is_abnormal)):
        poc.is_off, poc.off_s = True, converter.reconnect_s
    elif poc.is_off:
        poc.is_off, poc.off_s = poc.off_s > 0, poc.off_s - step_s


@step_function
def sense(link: Connection, now: Record) -> None:
    """As a step begins: the voltage that the new conditions and the old currents make."""
    poc = link.poc
    poc.topology = now.topology
    net = link.nets[now.topology, poc.tap]
    ports = voltages(net, now.grid_voltage_pu, now.dip_pu, poc.wind_current, poc.battery_current)
    poc.voltage_pu, poc.terminal_pu = _size(ports.poc_pu), _size(ports.wind_pu)
    poc.grid_x = net.grid_x
    _protect(link, now.deviation_hz)
    poc.is_battery_off = poc.is_faulted or poc.is_off or link.is_cut_off[now.topology, -1]


@step_function
def _limit_currents(link: Connection, net: Record) -> None:
    """Reactive current of k times the dip, and active current that falls with the voltage."""
    poc, converter, settings = link.poc, link.converter, link.settings
    wanted_pu = clip(
        converter.k * (SUPPORT_BELOW_PU - poc.terminal_pu), 0.0, converter.current_limit_pu
    )
    if poc.is_off or wanted_pu + poc.support_pu < 1e-9:
        poc.support_pu = 0.0
    else:
        # The current raises the voltage that calls for it, so a long step must not overshoot.
        feedback = converter.k * _terminal_x(net) * (settings.rated_mw + converter.battery_mva)
        gain = min(settings.support_gain, 1 / (1 + feedback))
        poc.support_pu += gain * (wanted_pu - poc.support_pu)
    allowed = 0.0 if poc.is_off else poc.terminal_pu if poc.is_faulted else 1.0
    recovered_pu = poc.active_limit_pu + converter.recovery_pu_per_s * settings.step_s
    poc.active_limit_pu = min(recovered_pu, allowed * converter.current_limit_pu)


@step_function
def _share_out(
    link: Connection, net: Record, demand_mvar: float, turbines: np.ndarray, battery_mw: float
) -> float:
    """Each gives the same part of what it can. Returns the rating of the turbines that can."""
    poc, converter, each_mvar = link.poc, link.converter, link.turbine_mvar
    if not poc.is_faulted:
        room_pu, rise_pu = converter.voltage_band_pu, poc.terminal_pu - 1
        low_mvar = poc.given_mvar - (room_pu + rise_pu) / _terminal_x(net)
        high_mvar = poc.given_mvar + (room_pu - rise_pu) / _terminal_x(net)
        demand_mvar = clip(demand_mvar, min(low_mvar, 0.0), max(high_mvar, 0.0))
    able_mw = wind_mvar = 0.0
    for i in range(len(turbines)):
        turbine, each_mvar[i] = turbines[i], 0.0
        is_running = converter.at_standstill > 0 or not (turbine.idle or turbine.stormed)
        if is_running and not (turbine.out or turbine.tripped):
            rated_mw = link.rated_mw[i]
            each_mvar[i] = turbine_limit_mvar(
                converter, demand_mvar > 0, turbine.power_mw, rated_mw
            )
            able_mw += rated_mw
            wind_mvar += each_mvar[i]
    battery_mvar = 0.0
    if not link.is_cut_off[poc.topology, -1]:
        battery_mvar = battery_limit_mvar(converter, battery_mw)
    effort = clip(demand_mvar / max(wind_mvar + battery_mvar, 1e-9), -1.0, 1.0)
    for i in range(len(turbines)):
        each_mvar[i] *= 1 / max(wind_mvar, 1e-9)  # its part of `poc.wind_mvar`
    poc.wind_mvar, poc.battery_mvar = effort * wind_mvar, effort * battery_mvar
    return able_mw


@step_function
def _current(
    voltage_pu: complex, power_mva: complex, extra_mva: float, active_mva: float, limit_mva: float
) -> tuple[complex, bool]:
    """The current for a power, with reactive current first, and whether a limit or extra acted."""
    squared = voltage_pu.real**2 + voltage_pu.imag**2
    fits = power_mva.real**2 + power_mva.imag**2 <= limit_mva**2 * squared
    if extra_mva == 0 and fits and power_mva.real**2 <= active_mva**2 * squared and squared > 0:
        return power_mva.conjugate() * voltage_pu * (1 / squared), False
    size_pu = sqrt(squared) + 1e-12
    reactive = clip(power_mva.imag / size_pu + extra_mva, -limit_mva, limit_mva)
    room = min(sqrt(max(limit_mva**2 - reactive**2, 0.0)), active_mva)
    bearing = (voltage_pu + 1e-12) * (1 / size_pu)
    return complex(clip(power_mva.real / size_pu, -room, room), -reactive) * bearing, True


@step_function
def _solve(
    link: Connection, net: Record, now: Record, wind_mw: float, battery_mw: float, able_mw: float
) -> float:
    """Currents and voltages in turn, from the last step's. Returns the turbines' MW."""
    poc, converter, rated_mw = link.poc, link.converter, link.settings.rated_mw
    battery_mva = 0.0 if link.is_cut_off[poc.topology, -1] else converter.battery_mva
    wind_extra, battery_extra = poc.support_pu * able_mw, poc.support_pu * battery_mva
    wind_mva, stored_mva = complex(wind_mw, poc.wind_mvar), complex(battery_mw, poc.battery_mvar)
    if poc.is_faulted:  # an order for Mvar then holds its current instead
        wind_extra, battery_extra = wind_extra + poc.wind_mvar, battery_extra + poc.battery_mvar
        wind_mva, stored_mva = wind_mw + 0j, battery_mw + 0j
    limit_pu, wind, battery = converter.current_limit_pu, poc.wind_current, poc.battery_current
    ports = voltages(net, now.grid_voltage_pu, now.dip_pu, wind, battery)
    for _ in range(_PASSES):
        last = wind + battery
        wind, is_limited = _current(
            ports.wind_pu, wind_mva, wind_extra, poc.active_limit_pu * rated_mw, limit_pu * rated_mw
        )
        battery, _ = _current(
            ports.battery_pu, stored_mva, battery_extra, inf, limit_pu * battery_mva
        )
        ports = voltages(net, now.grid_voltage_pu, now.dip_pu, wind, battery)
        change = wind + battery - last
        is_solved = change.real**2 + change.imag**2 < (_TOLERANCE * rated_mw) ** 2
        if is_solved:
            break
    poc.wind_current, poc.battery_current = wind, battery
    poc.is_unsolved = not (is_solved or poc.is_faulted)
    wind_mva, stored_mva = ports.wind_pu * wind.conjugate(), ports.battery_pu * battery.conjugate()
    poc_mva = ports.poc_pu * output(net.export, ports.poc_pu, wind, battery).conjugate()
    poc.reactive_mvar, poc.voltage_pu = poc_mva.imag, _size(ports.poc_pu)
    poc.loss_mw = wind_mva.real + stored_mva.real - poc_mva.real
    if len(link.nets[0]) > 1:
        _move_taps(link, _size(output(net.tapped, ports.poc_pu, wind, battery)))
    if not is_limited:
        return wind_mw
    poc.wind_mvar, poc.battery_mvar = wind_mva.imag, stored_mva.imag
    return clip(wind_mva.real, 0.0, wind_mw)


@step_function
def _move_taps(link: Connection, voltage_pu: float) -> None:
    poc, settings = link.poc, link.settings
    error_pu = settings.tap_target_pu - voltage_pu
    is_outside = abs(error_pu) > settings.tap_deadband_pu and not poc.is_faulted
    poc.tap_wait_s = poc.tap_wait_s + settings.step_s if is_outside else 0.0
    if is_outside and poc.tap_wait_s >= settings.tap_delay_s:
        poc.tap = min(max(poc.tap + (1 if error_pu > 0 else -1), 0), len(link.nets[0]) - 1)
        poc.tap_wait_s = 0.0


@step_function
def step_flow(
    link: Connection,
    losses: LossMap,
    now: Record,
    turbines: np.ndarray,
    rotor_share: float,
    battery_mw: float,
    demand_mvar: float,
) -> None:
    """After turbines and battery have acted. What a converter cannot pass, its brake burns."""
    poc, converter = link.poc, link.converter
    net, made_mw = link.nets[poc.topology, poc.tap], total_power_mw(turbines)
    _limit_currents(link, net)
    able_mw = poc.wind_mvar = poc.battery_mvar = 0.0
    if (demand_mvar or poc.support_pu) and not poc.is_off:
        able_mw = _share_out(link, net, demand_mvar, turbines, battery_mw)
    poc.given_mvar = poc.wind_mvar + poc.battery_mvar
    wind_mw = _solve(link, net, now, made_mw * (1 + rotor_share), battery_mw, able_mw)
    poc.wind_mw, poc.wind_share = wind_mw, wind_mw / made_mw if made_mw else 1.0
    for i in range(len(turbines)):
        link.turbine_mvar[i] *= poc.wind_mvar if able_mw else 0.0
    poc.converter_loss_mw = converter_loss_mw(converter, wind_mw, poc.wind_mvar)
    poc.converter_loss_mw += converter_loss_mw(converter, battery_mw, poc.battery_mvar)
    poc.loss_mw += poc.converter_loss_mw
    poc.power_mw = wind_mw + battery_mw - poc.loss_mw
    poc.unexpected_loss_mw = poc.loss_mw - loss_mw(losses, wind_mw, battery_mw)
