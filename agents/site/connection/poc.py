"""The converters on the network: their shares of reactive power, and the power flow to the POC.

This is a balanced phasor model. All turbines' converters see one voltage, their mean, and trip
together.
"""

from math import inf, sqrt

from agents.assets.wind.turbine import total_power_mw
from agents.assets.wind.turbine_state import TurbineState
from agents.records import GridConditions
from agents.site.connection.ride_through import (
    FAULT_BELOW_PU,
    SUPPORT_BELOW_PU,
    current,
    limit_active_current,
    protect,
    support,
)
from agents.site.connection.state import Connection
from agents.site.control.active import clip
from cosim.jit.compiled import step_function
from cosim.jit.records import Records
from grid.converter import battery_limit_mvar, converter_loss_mw, turbine_limit_mvar
from grid.equivalent import Equivalent, output, voltages
from grid.losses import LossMap, loss_mw

_PASSES, _TOLERANCE = 60, 1e-5  # of the flow's iteration; the tolerance is in pu of current
_ROUNDS, _SETTLED_PU = 30, 1e-4  # of the outer iteration, between voltage support and the flow


@step_function
def _magnitude(phasor: complex) -> float:
    return sqrt(phasor.real**2 + phasor.imag**2)  # several times as fast as abs


@step_function
def _terminal_x(net: Equivalent) -> float:
    """Return the sensitivity of the turbines' voltage to their reactive power, in pu per Mvar."""
    return max(_magnitude(net.wind.per_wind + net.wind.per_volt * net.poc.per_wind), 1e-9)


@step_function
def sense(connection: Connection, now: GridConditions) -> None:
    """Update the voltages and fault flags at the start of a step.

    The voltages follow from the step's new grid conditions and the last step's currents.
    """
    poc = connection.poc
    poc.topology = now.topology
    net = connection.nets[now.topology, poc.tap]
    ports = voltages(net, now.grid_voltage_pu, now.dip_pu, poc.wind_current, poc.battery_current)
    poc.voltage_pu, poc.terminal_pu = _magnitude(ports.poc_pu), _magnitude(ports.wind_pu)
    poc.grid_x = net.grid_x
    poc.is_faulted = poc.terminal_pu < FAULT_BELOW_PU
    poc.is_battery_off = poc.is_faulted or poc.is_off or connection.is_cut_off[now.topology, -1]


@step_function
def _share_reactive_power(
    connection: Connection,
    pu_per_mvar: float,
    demand_mvar: float,
    turbines: Records[TurbineState],
    battery_mw: float,
) -> float:
    """Divide the reactive demand so that each converter gives the same share of its capability.

    Outside a fault, the demand is first limited to keep the turbines' voltage within its band.
    Return the total rating (MW) of the turbines that can give reactive power.
    """
    poc, converter, each_mvar = connection.poc, connection.converter, connection.turbine_mvar
    if not poc.is_faulted:
        room_pu, rise_pu = converter.voltage_band_pu, poc.terminal_pu - 1
        low_mvar = poc.given_mvar - (room_pu + rise_pu) / pu_per_mvar
        high_mvar = poc.given_mvar + (room_pu - rise_pu) / pu_per_mvar
        demand_mvar = clip(demand_mvar, min(low_mvar, 0.0), max(high_mvar, 0.0))
    capable_mw = wind_mvar = 0.0
    for i in range(len(turbines)):
        turbine, each_mvar[i] = turbines[i], 0.0
        is_still = turbine.idle or turbine.stormed or turbine.stopped
        is_running = converter.at_standstill > 0 or not is_still
        if is_running and not (turbine.out or turbine.tripped):
            rated_mw = connection.rated_mw[i]
            each_mvar[i] = turbine_limit_mvar(
                converter, demand_mvar > 0, turbine.power_mw, rated_mw
            )
            capable_mw += rated_mw
            wind_mvar += each_mvar[i]
    battery_mvar = 0.0
    if not connection.is_cut_off[poc.topology, -1]:
        battery_mvar = battery_limit_mvar(converter, battery_mw)
    utilisation = clip(demand_mvar / max(wind_mvar + battery_mvar, 1e-9), -1.0, 1.0)
    for i in range(len(turbines)):
        each_mvar[i] *= 1 / max(wind_mvar, 1e-9)  # its part of `poc.wind_mvar`
    poc.wind_mvar, poc.battery_mvar = utilisation * wind_mvar, utilisation * battery_mvar
    return capable_mw


@step_function
def _solve(
    connection: Connection,
    net: Equivalent,
    now: GridConditions,
    wind_mw: float,
    battery_mw: float,
    capable_mw: float,
) -> float:
    """Solve the flow by fixed-point iteration on currents and voltages, from the last currents.

    Update the POC's state, and return the active power (MW) that the turbines' converters deliver.
    """
    poc, converter, rated_mw = connection.poc, connection.converter, connection.settings.rated_mw
    battery_rating_mva = 0.0 if connection.is_cut_off[poc.topology, -1] else converter.battery_mva
    wind_extra, battery_extra = poc.support_pu * capable_mw, poc.support_pu * battery_rating_mva
    wind_mva, battery_power_mva = (
        complex(wind_mw, poc.wind_mvar),
        complex(battery_mw, poc.battery_mvar),
    )
    if poc.is_faulted:  # in a fault, the ordered Mvar are held as a constant current
        wind_extra, battery_extra = wind_extra + poc.wind_mvar, battery_extra + poc.battery_mvar
        wind_mva, battery_power_mva = wind_mw + 0j, battery_mw + 0j
    limit_pu, wind, battery = converter.current_limit_pu, poc.wind_current, poc.battery_current
    ports = voltages(net, now.grid_voltage_pu, now.dip_pu, wind, battery)
    for _ in range(_PASSES):
        last = wind + battery
        wind, is_limited = current(
            ports.wind_pu, wind_mva, wind_extra, poc.active_limit_pu * rated_mw, limit_pu * rated_mw
        )
        battery, _ = current(
            ports.battery_pu, battery_power_mva, battery_extra, inf, limit_pu * battery_rating_mva
        )
        ports = voltages(net, now.grid_voltage_pu, now.dip_pu, wind, battery)
        change = wind + battery - last
        is_solved = change.real**2 + change.imag**2 < (_TOLERANCE * rated_mw) ** 2
        if is_solved:
            break
    poc.wind_current, poc.battery_current = wind, battery
    poc.is_unsolved = not (is_solved or poc.is_faulted)
    wind_mva, battery_power_mva = (
        ports.wind_pu * wind.conjugate(),
        ports.battery_pu * battery.conjugate(),
    )
    poc_mva = ports.poc_pu * output(net.export, ports.poc_pu, wind, battery).conjugate()
    poc.reactive_mvar, poc.voltage_pu = poc_mva.imag, _magnitude(ports.poc_pu)
    poc.terminal_pu = _magnitude(ports.wind_pu)
    poc.loss_mw = wind_mva.real + battery_power_mva.real - poc_mva.real
    if not is_limited:
        return wind_mw
    poc.wind_mvar, poc.battery_mvar = wind_mva.imag, battery_power_mva.imag
    return clip(wind_mva.real, 0.0, wind_mw)


@step_function
def _move_taps(connection: Connection, net: Equivalent, now: GridConditions) -> None:
    """Move the tap changer by one position once its voltage has been out of band for its delay."""
    poc, settings = connection.poc, connection.settings
    wind, battery = poc.wind_current, poc.battery_current
    poc_pu = voltages(net, now.grid_voltage_pu, now.dip_pu, wind, battery).poc_pu
    error_pu = settings.tap_target_pu - _magnitude(output(net.tapped, poc_pu, wind, battery))
    is_outside = abs(error_pu) > settings.tap_deadband_pu and not poc.is_faulted
    poc.tap_wait_s = poc.tap_wait_s + settings.step_s if is_outside else 0.0
    if is_outside and poc.tap_wait_s >= settings.tap_delay_s:
        poc.tap = min(max(poc.tap + (1 if error_pu > 0 else -1), 0), len(connection.nets[0]) - 1)
        poc.tap_wait_s = 0.0


@step_function
def step_flow(
    connection: Connection,
    losses: LossMap,
    now: GridConditions,
    turbines: Records[TurbineState],
    rotor_share: float,
    battery_mw: float,
    demand_mvar: float,
) -> None:
    """Solve one step's flow to the POC, after the turbines and the battery have acted.

    This shares out `demand_mvar`, applies voltage support, protection and the tap changer, and
    updates `connection.poc` and `connection.turbine_mvar`. Active power that a converter cannot
    deliver is dissipated in its braking resistor. `rotor_share` is the share of the turbines' power
    that inertia response adds.
    """
    poc, converter = connection.poc, connection.converter
    net, made_mw = connection.nets[poc.topology, poc.tap], total_power_mw(turbines)
    limit_active_current(connection)
    for done in range(_ROUNDS):
        # Near voltage collapse the true sensitivity is several times the reactance.
        pu_per_mvar = _terminal_x(net) * (2 + done / 2)
        support(connection, pu_per_mvar)
        capable_mw = poc.wind_mvar = poc.battery_mvar = 0.0
        if (demand_mvar or poc.support_pu) and not poc.is_off:
            capable_mw = _share_reactive_power(
                connection, pu_per_mvar, demand_mvar, turbines, battery_mw
            )
        poc.given_mvar, before_pu = poc.wind_mvar + poc.battery_mvar, poc.terminal_pu
        wind_mw = _solve(connection, net, now, made_mw * (1 + rotor_share), battery_mw, capable_mw)
        # In a long step, voltage support has time to react to the step's own low voltage.
        needs_no_support = poc.terminal_pu > SUPPORT_BELOW_PU and poc.support_pu == 0
        is_settled = needs_no_support or abs(poc.terminal_pu - before_pu) < _SETTLED_PU
        if is_settled or connection.settings.support_gain < 0.99:
            break
    poc.is_short = abs(demand_mvar - poc.given_mvar) > 1e-3 and not poc.is_faulted
    protect(connection, now.deviation_hz)
    if len(connection.nets[0]) > 1:
        _move_taps(connection, net, now)
    poc.wind_mw, poc.wind_share = wind_mw, wind_mw / made_mw if made_mw else 1.0
    for i in range(len(turbines)):
        connection.turbine_mvar[i] *= poc.wind_mvar if capable_mw else 0.0
    poc.converter_loss_mw = converter_loss_mw(converter, wind_mw, poc.wind_mvar)
    poc.converter_loss_mw += converter_loss_mw(converter, battery_mw, poc.battery_mvar)
    poc.loss_mw += poc.converter_loss_mw
    poc.power_mw = wind_mw + battery_mw - poc.loss_mw
    poc.unexpected_loss_mw = poc.loss_mw - loss_mw(losses, wind_mw, battery_mw)
