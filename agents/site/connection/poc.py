"""The converters on the network: their shares of reactive power, and the power flow to the POC.

This is a balanced phasor model. All turbines' converters see one voltage, their mean. Every
converter of the site rides through a dip, or trips, by the voltage of one port.
"""

from math import inf, isnan, nan, sqrt

import numpy as np

from agents.assets.wind.turbine import total_power_mw
from agents.assets.wind.turbine_state import TurbineState
from agents.records import AssetState, GridConditions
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
from grid.converter import converter_loss_mw, inverter_limit_mvar, turbine_limit_mvar
from grid.equivalent import (
    EXPORT,
    FIRST_PORT,
    POC,
    TAPPED,
    Port,
    output,
    poc_voltage,
    update_voltages,
)
from grid.losses import LossMap, loss_mw

_PASSES, _TOLERANCE = 60, 1e-5  # of the flow's iteration; the tolerance is in pu of current
_ROUNDS, _SETTLED_PU = 30, 1e-4  # of the outer iteration, between voltage support and the flow


@step_function
def _magnitude(phasor: complex) -> float:
    return sqrt(phasor.real**2 + phasor.imag**2)  # several times as fast as abs


@step_function
def _terminal_x(net: np.ndarray, port: int) -> float:
    """Return the sensitivity of a port's voltage to its reactive power, in pu per Mvar."""
    row = FIRST_PORT + port
    return max(_magnitude(net[row, 1 + port] + net[row, 0] * net[POC, 1 + port]), 1e-9)


@step_function
def sense(connection: Connection, now: GridConditions) -> None:
    """Update the voltages and fault flags at the start of a step.

    The voltages follow from the step's new grid conditions and the last step's currents.
    """
    poc, ports = connection.poc, connection.ports
    # In most steps nothing has changed, so the last flow's voltages still hold.
    source_pu = now.grid_voltage_pu if isnan(now.dip_pu) else nan
    if source_pu != poc.solved_source_pu or now.topology != poc.topology:
        poc.topology, poc.solved_source_pu = now.topology, source_pu
        net = connection.nets[now.topology, poc.tap]
        poc.voltage_pu = _magnitude(update_voltages(net, now.grid_voltage_pu, now.dip_pu, ports))
        poc.terminal_pu = _magnitude(ports[connection.settings.sensed_port].voltage_pu)
        poc.grid_x = connection.grid_x[now.topology, poc.tap]
    poc.is_faulted = poc.terminal_pu < FAULT_BELOW_PU
    poc.is_battery_off = poc.is_faulted or poc.is_off or connection.is_cut_off[now.topology, -1]


@step_function
def _inverter_mva(connection: Connection, a: int) -> float:
    """Return the rating of the inverter of asset `a`, or 0 while it is cut off."""
    is_cut_off = connection.is_cut_off[connection.poc.topology, len(connection.turbine_mvar) + a]
    return 0.0 if is_cut_off else connection.inverter_mva[a]


@step_function
def _share_reactive_power(
    connection: Connection,
    pu_per_mvar: float,
    demand_mvar: float,
    turbines: Records[TurbineState],
    assets: Records[AssetState],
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
        battery_mvar = inverter_limit_mvar(converter.battery_mva, battery_mw)
    limit_mvar = wind_mvar + battery_mvar
    for a in range(len(assets)):
        limit_mvar += inverter_limit_mvar(_inverter_mva(connection, a), assets[a].power_mw)
    utilisation = clip(demand_mvar / max(limit_mvar, 1e-9), -1.0, 1.0)
    for a in range(len(assets)):
        own_mvar = inverter_limit_mvar(_inverter_mva(connection, a), assets[a].power_mw)
        connection.asset_mva[a] += 1j * utilisation * own_mvar
    poc.given_mvar = utilisation * limit_mvar
    for i in range(len(turbines)):
        each_mvar[i] *= 1 / max(wind_mvar, 1e-9)  # its part of `poc.wind_mvar`
    poc.wind_mvar, poc.battery_mvar = utilisation * wind_mvar, utilisation * battery_mvar
    return capable_mw


@step_function
def _ask(
    connection: Connection, port: Port, power_mva: complex, supporting_mva: float, rating_mva: float
) -> None:
    """Set what a port is to deliver. Converters of `supporting_mva` support a low voltage."""
    poc = connection.poc
    port.power_mva, port.extra_mva = power_mva, poc.support_pu * supporting_mva
    port.active_mva, port.limit_mva = inf, connection.converter.current_limit_pu * rating_mva
    if poc.is_faulted:  # in a fault, the ordered Mvar are held as a constant current
        port.power_mva, port.extra_mva = power_mva.real + 0j, port.extra_mva + power_mva.imag


@step_function
def _ask_ports(
    connection: Connection, wind_mw: float, battery_mw: float, capable_mw: float
) -> None:
    """Set the power and limits of every port. `capable_mw` of turbines can give reactive power."""
    poc, ports, rated_mw = connection.poc, connection.ports, connection.settings.wind_mw
    _ask(connection, ports[0], complex(wind_mw, poc.wind_mvar), capable_mw, rated_mw)
    ports[0].active_mva = poc.active_limit_pu * rated_mw
    for a in range(len(connection.asset_mva)):
        rating_mva = _inverter_mva(connection, a)
        _ask(connection, ports[1 + a], connection.asset_mva[a], rating_mva, rating_mva)
        ports[1 + a].active_mva = poc.active_limit_pu * rating_mva
    rating_mva = (
        0.0 if connection.is_cut_off[poc.topology, -1] else connection.converter.battery_mva
    )
    _ask(connection, ports[-1], complex(battery_mw, poc.battery_mvar), rating_mva, rating_mva)


@step_function
def _delivered_mva(port: Port) -> complex:
    return port.voltage_pu * port.current.conjugate()


@step_function
def _solve(connection: Connection, net: np.ndarray, now: GridConditions) -> float:
    """Solve the flow by fixed-point iteration on currents and voltages, from the last currents.

    Update the POC's state, and return the active power (MW) that the turbines' converters deliver.
    The ports' voltages must be those of the last currents, as `sense` leaves them.
    """
    poc, ports, settings = connection.poc, connection.ports, connection.settings
    for _ in range(_PASSES):
        change, is_limited = 0j, False
        for p in range(len(ports)):
            port, last = ports[p], ports[p].current
            port.current, is_held = current(
                port.voltage_pu, port.power_mva, port.extra_mva, port.active_mva, port.limit_mva
            )
            change, is_limited = change + (port.current - last), is_limited or is_held
        poc_pu = update_voltages(net, now.grid_voltage_pu, now.dip_pu, ports)
        is_solved = change.real**2 + change.imag**2 < (_TOLERANCE * settings.site_mw) ** 2
        if is_solved:
            break
    poc.is_unsolved = not (is_solved or poc.is_faulted)
    poc_mva = poc_pu * output(net, EXPORT, poc_pu, ports).conjugate()
    poc.reactive_mvar, poc.voltage_pu = poc_mva.imag, _magnitude(poc_pu)
    poc.terminal_pu = _magnitude(ports[settings.sensed_port].voltage_pu)
    poc.loss_mw = -poc_mva.real
    for p in range(len(ports)):
        poc.loss_mw += _delivered_mva(ports[p]).real
    if not is_limited:
        return ports[0].power_mva.real
    for a in range(len(connection.asset_mva)):
        connection.asset_mva[a] = _delivered_mva(ports[1 + a])
    wind_mva = _delivered_mva(ports[0])
    poc.wind_mvar, poc.battery_mvar = wind_mva.imag, _delivered_mva(ports[-1]).imag
    return clip(wind_mva.real, 0.0, ports[0].power_mva.real)


@step_function
def _move_taps(connection: Connection, net: np.ndarray, now: GridConditions) -> None:
    """Move the tap changer by one position once its voltage has been out of band for its delay."""
    poc, ports, settings = connection.poc, connection.ports, connection.settings
    poc_pu = poc_voltage(net, now.grid_voltage_pu, now.dip_pu, ports)
    error_pu = settings.tap_target_pu - _magnitude(output(net, TAPPED, poc_pu, ports))
    is_outside = abs(error_pu) > settings.tap_deadband_pu and not poc.is_faulted
    poc.tap_wait_s = poc.tap_wait_s + settings.step_s if is_outside else 0.0
    if is_outside and poc.tap_wait_s >= settings.tap_delay_s:
        poc.tap = min(max(poc.tap + (1 if error_pu > 0 else -1), 0), len(connection.nets[0]) - 1)
        poc.tap_wait_s, poc.solved_source_pu = 0.0, nan


@step_function
def _meter_power(connection: Connection, losses: LossMap, battery_mw: float) -> None:
    """Add the converters' loss and the site's own use to the net's, and set the POC's power."""
    poc, converter, settings = connection.poc, connection.converter, connection.settings
    poc.converter_loss_mw = converter_loss_mw(converter, poc.wind_mw, poc.wind_mvar)
    poc.converter_loss_mw += converter_loss_mw(converter, battery_mw, poc.battery_mvar)
    made_mw = poc.wind_mw
    for power_mva in connection.asset_mva:
        made_mw += power_mva.real
        poc.converter_loss_mw += converter_loss_mw(converter, power_mva.real, power_mva.imag)
    poc.own_use_mw = settings.turbine_use_share * poc.wind_mw + settings.auxiliary_mw
    poc.loss_mw += poc.converter_loss_mw + poc.own_use_mw
    poc.power_mw = made_mw + battery_mw - poc.loss_mw
    poc.unexpected_loss_mw = poc.loss_mw - loss_mw(losses, made_mw, battery_mw)


@step_function
def step_flow(
    connection: Connection,
    losses: LossMap,
    now: GridConditions,
    turbines: Records[TurbineState],
    rotor_share: float,
    assets: Records[AssetState],
    battery_mw: float,
    demand_mvar: float,
) -> None:
    """Solve one step's flow to the POC, after every asset has acted.

    This shares out `demand_mvar`, applies voltage support, protection and the tap changer, and
    updates `poc`, `turbine_mvar` and `asset_mva` in `connection`. Active power that a turbine's
    converter cannot deliver is dissipated in its braking resistor. `rotor_share` is the share of
    the turbines' power that inertia response adds.
    """
    poc, settings = connection.poc, connection.settings
    net, made_mw = connection.nets[poc.topology, poc.tap], total_power_mw(turbines)
    limit_active_current(connection)
    for done in range(_ROUNDS):
        # Near voltage collapse the true sensitivity is several times the reactance.
        pu_per_mvar = _terminal_x(net, settings.sensed_port) * (2 + done / 2)
        support(connection, pu_per_mvar)
        capable_mw = poc.wind_mvar = poc.battery_mvar = 0.0
        for a in range(len(assets)):
            connection.asset_mva[a] = assets[a].power_mw
        if (demand_mvar or poc.support_pu) and not poc.is_off:
            capable_mw = _share_reactive_power(
                connection, pu_per_mvar, demand_mvar, turbines, assets, battery_mw
            )
        else:
            poc.given_mvar = 0.0
        before_pu = poc.terminal_pu
        _ask_ports(connection, made_mw * (1 + rotor_share), battery_mw, capable_mw)
        wind_mw = _solve(connection, net, now)
        # In a long step, voltage support has time to react to the step's own low voltage.
        needs_no_support = poc.terminal_pu > SUPPORT_BELOW_PU and poc.support_pu == 0
        is_settled = needs_no_support or abs(poc.terminal_pu - before_pu) < _SETTLED_PU
        if is_settled or settings.support_gain < 0.99:
            break
    poc.is_short = abs(demand_mvar - poc.given_mvar) > 1e-3 and not poc.is_faulted
    protect(connection, now.deviation_hz)
    if len(connection.nets[0]) > 1:
        _move_taps(connection, net, now)
    poc.wind_mw, poc.wind_share = wind_mw, wind_mw / made_mw if made_mw else 1.0
    for i in range(len(turbines)):
        connection.turbine_mvar[i] *= poc.wind_mvar if capable_mw else 0.0
    _meter_power(connection, losses, battery_mw)
