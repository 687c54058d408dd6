"""Plant controllers: a power reference for each turbine (Sinner et al. 2023, section 6)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from agents.assets.wind.turbine import total_power_mw
from agents.assets.wind.turbine_state import TurbineState
from agents.messages import Band
from agents.records import MeanWind
from agents.site.control.sharing import INCREMENTAL, Sharing, choose_stops, share_out
from cosim.config.keys import Pluggable, key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records

_NAMES = ("wppc", "uncoordinated", "pmc", "own")
_WPPC, _UNCOORDINATED, _PMC, _ = range(len(_NAMES))
_INTEGRAL_LIMIT = 0.1  # of rated power
_CHARGING_GAIN = 0.05  # of the integral gain, while the battery takes up the error
_PATIENCE_S = 60.0  # for which a small excess of power is tolerated before a turbine is stopped


@dataclass
class ControllerConfig(Pluggable):
    """The config keys of the controller that gives the turbines their power references."""

    BASE: ClassVar[str] = "Controller"
    SHARES_KEYS: ClassVar[bool] = False

    name: str = key("wppc", "plant controller, set by `controller=`", choices=_NAMES)
    kp: float = key(1.0, "proportional gain of the `wppc` controller", 0, 10)
    ki_per_s: float = key(0.05, "integral gain of the `wppc` controller", 0, 10)


class ControllerState(Record):
    """The gains and memory of the controller that gives the turbines their references."""

    law: int  # an index into `_NAMES`
    kp: float
    ki_per_step: float
    integral_mw: float
    integral_limit_mw: float
    hold_steps: float  # for which wake steering stays on after power was last short
    steps_since_short: float
    patience_steps: float  # for which a small excess is tolerated before a turbine is stopped
    steps_waited: float


def controller(
    config: ControllerConfig, rated_mw: float, step_s: float, hold_s: float = 0.0
) -> ControllerState:
    """Return the controller's initial state, for a plant of `rated_mw` and steps of `step_s`.

    `hold_s` is how long wake steering stays on after the turbines last fell short of their target.
    """
    return ControllerState.one(
        law=_NAMES.index(config.name),
        kp=config.kp,
        ki_per_step=config.ki_per_s * step_s,
        integral_mw=0.0,
        integral_limit_mw=_INTEGRAL_LIMIT * rated_mw,
        hold_steps=hold_s / step_s,
        steps_since_short=0.0,
        patience_steps=_PATIENCE_S / step_s,
        steps_waited=0.0,
    )


@step_function
def _all_saturated(turbines: Records[TurbineState]) -> bool:
    saturated = True
    for i in range(len(turbines)):
        saturated &= turbines[i].saturated
    return saturated


@step_function
def _increment_mw(
    controller: ControllerState, turbines: Records[TurbineState], wanted_mw: float, room_mw: float
) -> float:
    """Advance the PI law with anti-windup, and return the change of total power that it asks for.

    The integral is bounded. It is frozen while all turbines are saturated and short of power, and
    never asks them to shed more than they make. While the battery absorbs a surplus, the integral
    only eases back up to zero, because a battery held at its charging limit can absorb no gust.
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
def _dispatch(
    controller: ControllerState,
    sharing: Sharing,
    turbines: Records[TurbineState],
    wind: MeanWind,
    wanted_mw: float,
    increment_mw: float,
    reference_mw: np.ndarray,
) -> None:
    """Choose which turbines stop, and divide the power among the rest in `reference_mw`.

    Stops follow `wanted_mw`, not the PI law's output: its swings last seconds, and a stop minutes.
    """
    count, has_minimum = len(turbines), turbines[0].minimum_mw > 0
    if has_minimum:
        may_wait = controller.steps_waited < controller.patience_steps
        waits = choose_stops(sharing, turbines, wind, max(wanted_mw, 0.0), may_wait)
        controller.steps_waited = controller.steps_waited + 1 if waits else 0.0
    if controller.law == _UNCOORDINATED:
        running = 0
        for i in range(count):
            running += sharing.places[i].runs
        for i in range(count):
            reference_mw[i] = wanted_mw / max(running, 1)
    elif sharing.rule == INCREMENTAL:
        for i in range(count):
            reference_mw[i] = turbines[i].power_mw + increment_mw / count
    else:
        share_out(sharing, turbines, wind, total_power_mw(turbines) + increment_mw, reference_mw)
    if has_minimum:
        for i in range(count):
            runs = sharing.places[i].runs
            reference_mw[i] = max(reference_mw[i], turbines[i].minimum_mw) if runs else 0.0


@step_function
def should_steer(
    controller: ControllerState, turbines: Records[TurbineState], wanted_mw: float
) -> bool:
    """Advance the wake-steering timer by a step, and say whether the turbines should steer.

    Steering turns on when all turbines are saturated and still make less than `wanted_mw`. It stays
    on for `hold_steps` after that, so that gusts do not switch it off.
    """
    controller.steps_since_short += 1
    if _all_saturated(turbines) and total_power_mw(turbines) < wanted_mw:
        controller.steps_since_short = 0.0
    return controller.steps_since_short <= controller.hold_steps


@step_function
def may_ignore_band(controller: ControllerState) -> bool:
    """Say whether the controller is `pmc` or a user's own, which need not follow the band."""
    return controller.law >= _PMC


@step_function
def turbine_target_mw(band: Band, added_mw: float, charge_room_mw: float) -> float:
    """Return the total power to ask of the turbines: infinite if the band has no ceiling.

    The ceiling applies at the POC, so the turbines must also cover what the battery can charge,
    and `added_mw`: the electrical loss, less the power of the other assets.
    """
    return band.ceiling_mw + charge_room_mw + added_mw


@step_function
def step_controller(
    controller: ControllerState,
    sharing: Sharing,
    turbines: Records[TurbineState],
    wind: MeanWind,
    band: Band,
    added_mw: float,
    charge_room_mw: float,
    reference_mw: np.ndarray,
) -> bool:
    """Fill `reference_mw` from the last step's measurements, and say whether to steer the wakes.

    This is equation 7 of Sinner et al. (2023), which reduces to equation 6 when the battery cannot
    charge. Under a limit or a ramp limit the integral is off, since it would make up for an earlier
    shortfall by exceeding the limit.
    """
    wanted_mw = turbine_target_mw(band, added_mw, charge_room_mw)
    if controller.law == _PMC or wanted_mw == np.inf or len(turbines) == 0:
        controller.integral_mw = 0.0
        for i in range(len(turbines)):
            reference_mw[i] = np.inf
    else:
        error_mw = wanted_mw - total_power_mw(turbines)
        if band.is_tracking and controller.law == _WPPC:
            increment_mw = _increment_mw(controller, turbines, wanted_mw, charge_room_mw)
        else:
            controller.integral_mw, increment_mw = 0.0, controller.kp * error_mw
        increment_mw = min(increment_mw, error_mw + band.headroom_mw)
        _dispatch(controller, sharing, turbines, wind, wanted_mw, increment_mw, reference_mw)
    return should_steer(controller, turbines, wanted_mw)
