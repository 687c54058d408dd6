"""Plant controllers: a power reference for each turbine (Sinner et al. 2023, sections 6.1 to 6.3)."""

from dataclasses import dataclass

import numpy as np

from agents.wind.turbine import total_power_mw
from cosim.compiled import Record, record, step_function
from cosim.keys import key

_NAMES = ("wppc", "uncoordinated", "pmc")
_WPPC, _UNCOORDINATED, _PMC = range(len(_NAMES))
_INTEGRAL_LIMIT = 0.1  # of rated power


@dataclass
class ControllerConfig:
    name: str = key("wppc", "set by `controller=`", choices=_NAMES)
    kp: float = key(1.0, "proportional gain of `wppc`", 0, 10)
    ki_per_s: float = key(0.05, "integral gain of `wppc`", 0, 10)


def controller(config: ControllerConfig, rated_mw: float, step_s: float) -> Record:
    return record(
        law=_NAMES.index(config.name),
        kp=config.kp,
        ki_per_step=config.ki_per_s * step_s,
        integral_mw=0.0,
        integral_limit_mw=_INTEGRAL_LIMIT * rated_mw,
    )


@step_function
def _can_move(turbines: np.ndarray, error_mw: float) -> bool:
    """Whether any turbine could still reduce the error."""
    for i in range(len(turbines)):
        if (not turbines[i].saturated) if error_mw > 0 else (turbines[i].power_mw > 0):
            return True
    return False


@step_function
def _increment_mw(controller: Record, turbines: np.ndarray, error_mw: float) -> float:
    """The plant's PI law. Anti-windup: the integral is bounded, and stands when nothing can move."""
    if _can_move(turbines, error_mw):
        integral_mw = controller.integral_mw + controller.ki_per_step * error_mw
        limit_mw = controller.integral_limit_mw
        controller.integral_mw = min(max(integral_mw, -limit_mw), limit_mw)
    return controller.kp * error_mw + controller.integral_mw


@step_function
def step_controller(
    controller: Record,
    turbines: np.ndarray,
    is_binding: bool,
    setpoint_mw: float,
    loss_mw: float,
    charge_room_mw: float,
    reference_mw: np.ndarray,
) -> None:
    """Fill `reference_mw` from the last step's measurements.

    Equation 7, which is equation 6 when the battery has no room. The set point holds at the POC,
    so the turbines must make the network's loss too.
    """
    count = len(turbines)
    wanted_mw = setpoint_mw + charge_room_mw + loss_mw
    if controller.law == _PMC or not is_binding:
        controller.integral_mw = 0.0
        for i in range(count):
            reference_mw[i] = np.inf
    elif controller.law == _UNCOORDINATED:
        for i in range(count):
            reference_mw[i] = wanted_mw / count
    else:
        increment_mw = _increment_mw(controller, turbines, wanted_mw - total_power_mw(turbines))
        for i in range(count):
            reference_mw[i] = turbines[i].power_mw + increment_mw / count
