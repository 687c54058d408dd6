"""Plant controllers: a power reference for each turbine (Sinner et al. 2023, section 6)."""

from dataclasses import dataclass

import numpy as np

from agents.messages import Band
from agents.wind.turbine import total_power_mw
from cosim.compiled import Record, record, step_function
from cosim.keys import key

_NAMES = ("wppc", "uncoordinated", "pmc")
_WPPC, _UNCOORDINATED, _PMC = range(len(_NAMES))
_INTEGRAL_LIMIT = 0.1  # of rated power
_CHARGING_GAIN = 0.05  # of the integral gain, while the battery takes up the error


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
def _all_saturated(turbines: np.ndarray) -> bool:
    saturated = True
    for i in range(len(turbines)):
        saturated &= turbines[i].saturated
    return saturated


@step_function
def _increment_mw(
    controller: Record, turbines: np.ndarray, wanted_mw: float, room_mw: float
) -> float:
    """A PI law with anti-windup.

    The integral is bounded. It stands still while the wind has no more to give, and never asks
    the turbines to shed more than they make. While the battery charges it only eases back to
    zero: a battery that is held at its limit can absorb no gust.
    """
    power_mw = total_power_mw(turbines)
    error_mw = wanted_mw - power_mw
    proportional_mw, integral_mw = controller.kp * error_mw, controller.integral_mw
    if 0 <= error_mw < room_mw:
        integral_mw = min(integral_mw + _CHARGING_GAIN * controller.ki_per_step * error_mw, 0.0)
    elif error_mw < 0 or not _all_saturated(turbines):
        integral_mw += controller.ki_per_step * (error_mw if error_mw < 0 else error_mw - room_mw)
    lowest_mw = max(-controller.integral_limit_mw, min(-power_mw - proportional_mw, 0.0))
    controller.integral_mw = min(max(integral_mw, lowest_mw), controller.integral_limit_mw)
    return proportional_mw + controller.integral_mw


@step_function
def step_controller(
    controller: Record,
    turbines: np.ndarray,
    band: Band,
    loss_mw: float,
    charge_room_mw: float,
    reference_mw: np.ndarray,
) -> None:
    """Fill `reference_mw` from the last step's measurements.

    Equation 7, which is equation 6 when the battery has no room. The set point holds at the POC,
    so the turbines must make the network's loss too. Under a cap or a ramp there is no integral,
    which would make up for lost time by exceeding it.
    """
    count = len(turbines)
    wanted_mw = band.ceiling_mw + charge_room_mw + loss_mw
    if controller.law == _PMC or wanted_mw == np.inf:
        controller.integral_mw = 0.0
        for i in range(count):
            reference_mw[i] = np.inf
    elif controller.law == _UNCOORDINATED:
        for i in range(count):
            reference_mw[i] = wanted_mw / count
    else:
        error_mw = wanted_mw - total_power_mw(turbines)
        if band.is_tracking:
            increment_mw = _increment_mw(controller, turbines, wanted_mw, charge_room_mw)
        else:
            controller.integral_mw, increment_mw = 0.0, controller.kp * error_mw
        increment_mw = min(increment_mw, error_mw + band.headroom_mw)
        for i in range(count):
            reference_mw[i] = turbines[i].power_mw + increment_mw / count
