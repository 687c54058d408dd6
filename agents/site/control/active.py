"""The plant controller's active-power functions (Hedberg 2015, sections 3.2.3 and 4.1).

Each function narrows or moves the band in which the POC's power is to stay. They act in the rising
priority of section 3.1.4: set point, gradient, delta and limit, frequency, inertia, protection.
"""

from dataclasses import dataclass
from math import inf, isnan, nan
from typing import NamedTuple

from agents.messages import Band
from agents.records import GridConditions
from cosim.config.keys import key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record


@dataclass
class ActiveConfig:
    """The config keys of the active-power functions, all of which are off by default."""

    limit_mw: float | None = key(None, "absolute limit on active power at the POC", 0, 1e5)
    delta_mw: float = key(0.0, "delta control: reserve kept below the possible power", 0, 1e5)
    gradient_mw_per_min: float | None = key(
        None, "ramp-rate limit on active power at the POC", 1e-3, 1e6
    )
    response_above_hz: float | None = key(
        None, "rise above nominal frequency at which frequency response begins; unset: off", 0, 5
    )
    response_droop: float = key(
        0.05,
        "droop of frequency response: share of nominal frequency that sheds rated power",
        0.002,
        1,
    )
    response_release_hz: float | None = key(
        None,
        "over-frequency down to which frequency response holds its deepest cut; unset: no hold",
        0,
        5,
    )
    control_deadband_hz: float | None = key(
        None, "deadband of frequency control, on each side of nominal; unset: off", 0, 5
    )
    control_droop: float = key(
        0.05,
        "droop of frequency control: share of nominal frequency that moves rated power",
        0.002,
        1,
    )
    control_share: float = key(
        1.0, "largest change by frequency control, each way, as a share of rated power", 0, 1
    )
    inertia_below_hz: float | None = key(
        None, "fall below nominal frequency at which inertia response begins; unset: off", 0, 5
    )
    inertia_share: float = key(
        0.1, "share of the turbines' power that inertia response adds", 0, 0.25
    )
    inertia_s: float = key(10.0, "duration of the inertia response", 0, 30)
    inertia_recovery_s: float = key(
        30.0, "time in which the rotors regain their energy after an inertia response", 15, 600
    )
    inertia_loss: float = key(
        0.2,
        "extra energy lost by slowed rotors, as a share of the inertia response's (assumed)",
        0,
        1,
    )


class Resources(NamedTuple):
    """The power that generation and the battery make available to the controller in a step."""

    generation_mw: float  # at the POC, uncurtailed, less any load of the site
    scheduled_mw: float  # of the battery
    charge_room_mw: float
    discharge_room_mw: float


class Supervisor(Record):
    """The settings and memory of the active-power functions. `ActiveConfig` explains them.

    A function that is switched off has an infinite threshold.
    """

    step_s: float
    export_limit_mw: float  # the connection's own, which no function passes
    has_generation: bool  # without it, delta control holds the battery back
    gradient_mw: float  # the largest change in one step
    response_above_hz: float
    response_release_hz: float
    response_mw_per_hz: float
    control_deadband_hz: float
    control_mw_per_hz: float
    control_limit_mw: float
    inertia_below_hz: float
    inertia_share: float
    inertia_s: float
    recovery_s: float
    recovery_share: float  # of the turbines' power, given up while the rotors regain their speed
    base_mw: float  # the last step's expected power at nominal frequency; NaN at the start
    shed_mw: float  # the power that the response to over-frequency has shed
    inertia_age_s: float  # since the inertia response began; infinite while there is none


def responds_to_frequency(config: ActiveConfig) -> bool:
    """Say whether frequency response, frequency control or inertia response is switched on."""
    thresholds_hz = config.response_above_hz, config.control_deadband_hz, config.inertia_below_hz
    return any(threshold_hz is not None for threshold_hz in thresholds_hz)


def or_infinite(value: float | None) -> float:
    """Return a key's limit or threshold, which is infinite if the key is unset."""
    return inf if value is None else value


def supervisor(
    config: ActiveConfig,
    rated_mw: float,
    nominal_hz: float,
    step_s: float,
    export_limit_mw: float = inf,
    has_generation: bool = True,
) -> Supervisor:
    """Return the initial state of the active-power functions, for steps of `step_s`."""
    lent_s = config.inertia_share * config.inertia_s * (1 + config.inertia_loss)
    return Supervisor.one(
        step_s=step_s,
        export_limit_mw=export_limit_mw,
        has_generation=has_generation,
        gradient_mw=or_infinite(config.gradient_mw_per_min) * step_s / 60,
        response_above_hz=or_infinite(config.response_above_hz),
        response_release_hz=or_infinite(config.response_release_hz),
        response_mw_per_hz=rated_mw / (config.response_droop * nominal_hz),
        control_deadband_hz=or_infinite(config.control_deadband_hz),
        control_mw_per_hz=rated_mw / (config.control_droop * nominal_hz),
        control_limit_mw=config.control_share * rated_mw,
        inertia_below_hz=or_infinite(config.inertia_below_hz),
        inertia_share=config.inertia_share,
        inertia_s=config.inertia_s,
        recovery_s=config.inertia_recovery_s,
        recovery_share=lent_s / config.inertia_recovery_s,
        base_mw=nan,
        shed_mw=0.0,
        inertia_age_s=inf,
    )


@step_function
def clip(value: float, low: float, high: float) -> float:
    """Limit `value` to the range from `low` to `high`."""
    return min(max(value, low), high)


@step_function
def beyond(value: float, deadband: float) -> float:
    """Return the signed part of `value` that lies outside plus or minus `deadband`."""
    return value - clip(value, -deadband, deadband)


@step_function
def _frequency_mw(state: Supervisor, deviation_hz: float) -> float:
    """Return the change of power that frequency control and response ask for. Updates `shed_mw`."""
    shed_mw = max(deviation_hz - state.response_above_hz, 0.0) * state.response_mw_per_hz
    is_held = deviation_hz > state.response_release_hz
    state.shed_mw = max(shed_mw, state.shed_mw) if is_held else shed_mw
    controlled_hz = min(deviation_hz, state.response_above_hz)  # the response takes over there
    control_mw = -beyond(controlled_hz, state.control_deadband_hz) * state.control_mw_per_hz
    return clip(control_mw, -state.control_limit_mw, state.control_limit_mw) - state.shed_mw


@step_function
def _rotor_share(state: Supervisor, deviation_hz: float) -> float:
    """Advance the inertia response, and return the share that it adds to the turbines' power.

    The share is a mean over the step, and is negative while the rotors recover. The response fires
    once for each under-frequency event.
    """
    if -deviation_hz > state.inertia_below_hz:
        state.inertia_age_s = state.inertia_age_s if state.inertia_age_s < inf else 0.0
    elif state.inertia_age_s >= state.inertia_s + state.recovery_s:
        state.inertia_age_s = inf
        return 0.0
    left_s = state.inertia_s - state.inertia_age_s
    lending_s = clip(left_s, 0.0, state.step_s)
    recovering_s = clip(left_s + state.recovery_s, 0.0, state.step_s) - lending_s
    state.inertia_age_s += state.step_s
    return (lending_s * state.inertia_share - recovering_s * state.recovery_share) / state.step_s


@step_function
def step_supervisor(
    state: Supervisor, now: GridConditions, is_binding: bool, setpoint_mw: float, means: Resources
) -> Band:
    """Advance the active-power functions by a step, and return the band for the POC's power.

    The market's `setpoint_mw` counts only if `is_binding`. An operator's set point in `now`
    replaces it.
    """
    if not isnan(now.setpoint_mw):
        is_binding, setpoint_mw = True, now.setpoint_mw
    floor_mw, ceiling_mw = (setpoint_mw, setpoint_mw) if is_binding else (-inf, inf)
    if not isnan(state.base_mw):
        low_mw, high_mw = state.base_mw - state.gradient_mw, state.base_mw + state.gradient_mw
        floor_mw, ceiling_mw = clip(floor_mw, low_mw, high_mw), clip(ceiling_mw, low_mw, high_mw)

    battery_mw = clip(means.scheduled_mw, -means.charge_room_mw, means.discharge_room_mw)
    possible_mw = means.generation_mw + battery_mw
    cap_mw = now.limit_mw
    if now.delta_mw and state.has_generation:
        cap_mw = min(cap_mw, max(means.generation_mw - now.delta_mw, 0.0) + battery_mw)
    elif now.delta_mw:
        cap_mw = min(cap_mw, max(possible_mw - now.delta_mw, min(possible_mw, 0.0)))
    is_tracking = is_binding and ceiling_mw == setpoint_mw and setpoint_mw <= cap_mw
    floor_mw, ceiling_mw = min(floor_mw, cap_mw), min(ceiling_mw, cap_mw)
    most_mw = means.generation_mw + means.discharge_room_mw
    base_mw = min(clip(possible_mw, floor_mw, ceiling_mw), most_mw)
    state.base_mw = min(base_mw, now.protection_mw)

    change_mw = _frequency_mw(state, now.deviation_hz)
    if change_mw != 0:
        wanted_mw = max(base_mw + change_mw, min(base_mw, 0.0))
        if change_mw > 0:
            floor_mw, ceiling_mw = wanted_mw, ceiling_mw + change_mw
        else:
            floor_mw, ceiling_mw = min(floor_mw + wanted_mw - base_mw, wanted_mw), wanted_mw
    rotor_share = _rotor_share(state, now.deviation_hz)
    if now.protection_mw < inf:
        is_tracking = is_tracking and ceiling_mw <= now.protection_mw
        floor_mw, ceiling_mw = min(floor_mw, now.protection_mw), min(ceiling_mw, now.protection_mw)
        rotor_share = min(rotor_share, 0.0)
    headroom_mw = max(min(cap_mw, now.protection_mw) - ceiling_mw, 0.0) if is_tracking else 0.0
    floor_mw = clip(floor_mw, -now.import_limit_mw, state.export_limit_mw)
    ceiling_mw = clip(ceiling_mw, -now.import_limit_mw, state.export_limit_mw)
    headroom_mw = min(headroom_mw, state.export_limit_mw - ceiling_mw) if headroom_mw else 0.0
    return Band(floor_mw, ceiling_mw, headroom_mw, is_tracking, rotor_share)
