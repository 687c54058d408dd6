"""A turbine's response to the wind and to a power reference (Sinner et al. 2023, section 6.4.2)."""

from math import sqrt

import numpy as np

from agents.assets.wind.fleet import Dynamics, Fleet
from agents.assets.wind.plant import CURVE_SPEEDS_M_S, CURVE_STEP_M_S
from agents.assets.wind.steering import offset_deg, set_yaw, step_yaw
from agents.assets.wind.turbine_state import TurbineState
from agents.assets.wind.wake_search import find_wakes, mixing_has_changed, yaw_has_changed
from agents.assets.wind.wakes import shed, wind_share
from agents.assets.wind.yawed_wakes import shed_yaw
from agents.records import MeanWind
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, unsigned
from cosim.jit.records import Records

_CURVE_NODES = len(CURVE_SPEEDS_M_S)
_STEPS_PER_CHECK = 15  # steps between checks of whether the arriving wakes have changed
_SETTLED = 1e-12  # a lag this close snaps to its target, because subnormal numbers are slow
Rows = tuple[int, int]  # the start and stop of a `range` of turbines


@step_function
def second_order(
    dynamics: Dynamics, value: float, rate: float, target: float
) -> tuple[float, float]:
    """Advance a second-order response by one step, and return its new value and rate."""
    error = value - target
    if abs(error) + abs(rate) < _SETTLED:
        return target, 0.0
    return (
        target + dynamics.error_from_error * error + dynamics.error_from_rate * rate,
        dynamics.rate_from_error * error + dynamics.rate_from_rate * rate,
    )


@step_function
def first_order(memory: float, value: float, target: float) -> float:
    """Advance a first-order lag by one step. `memory` is the share of the error that remains."""
    return target if abs(value - target) < _SETTLED else target + memory * (value - target)


@step_function
def _start_or_stop(dynamics: Dynamics, turbine: TurbineState) -> None:
    wind_m_s = turbine.averaged_wind_m_s
    cut_in_margin_m_s = 0.0 if turbine.idle else dynamics.cut_in_hysteresis_m_s
    cut_out_margin_m_s = dynamics.cut_out_hysteresis_m_s if turbine.stormed else 0.0
    turbine.idle = wind_m_s < turbine.cut_in_m_s - cut_in_margin_m_s
    turbine.stormed = wind_m_s > turbine.cut_out_m_s - cut_out_margin_m_s


@step_function
def _obey_minimum(fleet: Fleet, turbine: TurbineState, reference_mw: float) -> None:
    """Stop a turbine whose reference is below its minimum, and restart it after a delay."""
    if reference_mw < turbine.minimum_mw:
        turbine.stops += not turbine.stopped and turbine.available_mw > 0
        turbine.stopped, turbine.restarting_s = True, 0.0
    elif turbine.stopped:
        turbine.stopped = turbine.restarting_s < fleet.dynamics.restart_s
        turbine.restarting_s += fleet.wakes.step_s


@step_function
def _on_curve(curve: np.ndarray, wind_m_s: float) -> float:
    position = wind_m_s * (1 / CURVE_STEP_M_S)
    node = min(unsigned(int(position)), _CURVE_NODES - 2)
    return lerp(curve, node, position - node)


@step_function
def possible(fleet: Fleet, i: int) -> tuple[float, float]:
    """Return turbine i's steady power (MW) and thrust coefficient in its wind, if uncurtailed."""
    turbine = fleet.turbines[i]
    if turbine.idle or turbine.stormed or turbine.out or turbine.tripped:
        return 0.0, 0.0
    # A running turbine rides through gusts beyond its cut-out speed.
    wind_m_s = min(turbine.wind_m_s, turbine.cut_out_m_s)
    thrust = _on_curve(fleet.thrust_curves[turbine.kind], wind_m_s)
    if turbine.yaw_deg == 0 and fleet.dynamics.density_factor == 1:  # one search serves both curves
        return _on_curve(fleet.power_curves_mw[turbine.kind], wind_m_s), thrust
    wind_m_s = min(wind_m_s * fleet.dynamics.density_factor, turbine.cut_out_m_s)
    if turbine.yaw_deg == 0:
        return _on_curve(fleet.power_curves_mw[turbine.kind], wind_m_s), thrust
    power_mw = _on_curve(fleet.power_curves_mw[turbine.kind], wind_m_s * turbine.yawed_speed)
    return power_mw, thrust * turbine.yawed_thrust


@step_function
def missed_power_mw(fleet: Fleet) -> float:
    """Return the steady power that the turbines out of service, or tripped, would make."""
    missed_mw = 0.0
    for i in range(len(fleet.turbines)):
        turbine = fleet.turbines[i]
        if (turbine.out or turbine.tripped) and not (turbine.idle or turbine.stormed):
            wind_m_s = min(turbine.wind_m_s * fleet.dynamics.density_factor, turbine.cut_out_m_s)
            missed_mw += _on_curve(fleet.power_curves_mw[turbine.kind], wind_m_s)
    return missed_mw


@step_function
def _operating_point(fleet: Fleet, i: int, reference_mw: float) -> tuple[float, float]:
    """Return turbine i's steady power and thrust coefficient under a power reference.

    Curtailment lowers both in proportion, as in FLORIS. The turbine's available power, and whether
    it is saturated or stopped, are updated too.
    """
    turbine = fleet.turbines[i]
    power_mw, thrust = possible(fleet, i)
    turbine.available_mw, turbine.saturated = power_mw, True
    if turbine.minimum_mw:
        turbine.averaged_mw = first_order(fleet.dynamics.wind_memory, turbine.averaged_mw, power_mw)
        _obey_minimum(fleet, turbine, reference_mw)
    if turbine.stopped:
        return 0.0, 0.0
    if reference_mw < power_mw:
        turbine.saturated = False
        power_mw, thrust = reference_mw, thrust * reference_mw / power_mw
    return power_mw, thrust


@step_function
def _axial_induction(thrust: float) -> float:
    return (1 - sqrt(max(1 - thrust, 0.0))) / 2


@step_function
def _follow_with_wake(fleet: Fleet, i: int, step: int) -> None:
    turbine, dynamics = fleet.turbines[i], fleet.dynamics
    turbine.rotor_induction, turbine.rotor_induction_s = second_order(
        dynamics,
        turbine.rotor_induction,
        turbine.rotor_induction_s,
        _axial_induction(turbine.thrust),
    )
    turbine.wake_induction = first_order(
        dynamics.wake_memory, turbine.wake_induction, turbine.rotor_induction
    )
    shed(fleet.wakes, i, step + 1, turbine.wake_induction)


@step_function
def _shed_yaw(fleet: Fleet, i: int, step: int) -> None:
    field, turbine = fleet.wakes, fleet.turbines[i]
    shed_yaw(
        field.table, field.yaws[i], field.exposure[i], step, turbine.wake_induction, turbine.yaw_deg
    )


@step_function
def _follow_with_power(fleet: Fleet, i: int, reference_mw: float) -> None:
    turbine, dynamics = fleet.turbines[i], fleet.dynamics
    turbine.averaged_wind_m_s = first_order(
        dynamics.wind_memory, turbine.averaged_wind_m_s, turbine.wind_m_s
    )
    _start_or_stop(dynamics, turbine)
    power_mw, turbine.thrust = _operating_point(fleet, i, max(reference_mw, 0.0))
    turbine.response_mw, turbine.response_mw_s = second_order(
        dynamics, turbine.response_mw, turbine.response_mw_s, power_mw
    )
    turbine.power_mw = min(max(turbine.response_mw, 0.0), turbine.rated_mw)
    turbine.summed_mw += turbine.power_mw


@step_function
def update_rotor_wind(
    fleet: Fleet, these: Rows, step: int, wind: MeanWind, free_m_s: np.ndarray
) -> None:
    """Update the wind speed at the rotors of `these` turbines, with the wakes that reach them.

    `wind` is the mean wind, and `free_m_s` is the free-stream wind at each turbine. A turbine's
    wakes are searched for again if the mean wind or an arriving wake has changed.
    """
    field, is_due = fleet.wakes, step % _STEPS_PER_CHECK == 0
    fleet.dynamics.density_factor = wind.density_factor
    if wind.is_fresh or is_due or field.yaws.size:
        for i in range(*these):
            if (
                wind.is_fresh
                or (is_due and mixing_has_changed(field, i, step))
                or (field.yaws.size and yaw_has_changed(field, i, step))
            ):
                find_wakes(field, i, step, wind)
    for i in range(*these):
        share = field.exposure[i].wind_share = wind_share(field, i, step)
        fleet.turbines[i].wind_m_s = free_m_s[i] * share


@step_function
def respond(fleet: Fleet, these: Rows, step: int, reference_mw: np.ndarray | None) -> None:
    """Advance the power of `these` turbines by one step, and shed their wakes.

    With no `reference_mw` they run uncurtailed. The loops are separate because short loops let the
    processor overlap the work of several turbines.
    """
    for i in range(*these):
        _follow_with_power(fleet, i, np.inf if reference_mw is None else reference_mw[i])
    if fleet.wakes.links.size:
        for i in range(*these):
            _follow_with_wake(fleet, i, step)
        if fleet.wakes.yaws.size:
            for i in range(*these):
                _shed_yaw(fleet, i, step + 1)


@step_function
def trip(turbines: Records[TurbineState], is_tripped: np.ndarray) -> None:
    """Set which turbines are disconnected from the grid.

    Unlike a normal stop, an open breaker removes all power at once.
    """
    for i in range(len(turbines)):
        turbines[i].tripped = is_tripped[i]
        if is_tripped[i]:
            turbines[i].response_mw = turbines[i].response_mw_s = 0.0


@step_function
def total_power_mw(turbines: Records[TurbineState]) -> float:
    """Return the sum of the turbines' present power."""
    total_mw = 0.0
    for i in range(len(turbines)):
        total_mw += turbines[i].power_mw
    return total_mw


@step_function
def step_turbines(
    fleet: Fleet,
    these: Rows,
    step: int,
    wind: MeanWind,
    free_m_s: np.ndarray,
    reference_mw: np.ndarray | None,
    is_steering: bool,
) -> None:
    """Advance `these` turbines by one step: their wind, then their yaw, then power and wakes."""
    update_rotor_wind(fleet, these, step, wind, free_m_s)
    if fleet.steering.offsets_deg.size:
        for i in range(*these):
            target_deg = offset_deg(fleet.steering, i, wind) if is_steering else 0.0
            step_yaw(fleet.steering, fleet.turbines[i], target_deg, fleet.wakes.step_s)
    respond(fleet, these, step, reference_mw)


@step_function
def step_fleet(
    fleet: Fleet,
    step: int,
    wind: MeanWind,
    free_m_s: np.ndarray,
    reference_mw: np.ndarray | None,
    is_steering: bool,
) -> float:
    """Advance all turbines by one step, and return their total power (MW)."""
    step_turbines(fleet, (0, len(fleet.turbines)), step, wind, free_m_s, reference_mw, is_steering)
    return total_power_mw(fleet.turbines)


@step_function
def _settle_in_order(fleet: Fleet, order: np.ndarray, wind: MeanWind) -> float:
    fleet.dynamics.density_factor = wind.density_factor
    for i in order:
        turbine = fleet.turbines[i]
        find_wakes(fleet.wakes, i, 0, wind)
        share = fleet.wakes.exposure[i].wind_share = wind_share(fleet.wakes, i, 0)
        turbine.wind_m_s = turbine.averaged_wind_m_s = wind.speed_m_s * share
        turbine.idle = turbine.stormed = turbine.stopped = False
        if fleet.steering.offsets_deg.size:
            set_yaw(turbine, offset_deg(fleet.steering, i, wind))
        _start_or_stop(fleet.dynamics, turbine)
        power_mw, thrust = _operating_point(fleet, i, np.inf)
        induction = _axial_induction(thrust)
        turbine.power_mw = turbine.response_mw = turbine.averaged_mw = power_mw
        turbine.rotor_induction = turbine.wake_induction = induction
        turbine.response_mw_s = turbine.rotor_induction_s = 0.0
        for slot in range(fleet.wakes.shed.shape[1]):
            shed(fleet.wakes, i, slot, induction)
            if fleet.wakes.yaws.size:
                _shed_yaw(fleet, i, slot)
    return total_power_mw(fleet.turbines)


def settle(fleet: Fleet, winds: Records[MeanWind]) -> list[float]:
    """Put the uncurtailed fleet in the steady state of each wind, and return each total in MW.

    The winds must share one direction. A fleet that can steer its wakes does so.
    """
    from_rad = np.radians(winds[0]["direction_deg"])
    sites = fleet.wakes.sites
    upwind_first = np.argsort(-sites["x_m"] * np.sin(from_rad) - sites["y_m"] * np.cos(from_rad))
    return [_settle_in_order(fleet, upwind_first, wind) for wind in winds]
