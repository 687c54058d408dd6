"""Reactive control at the POC (Hedberg 2015, sections 3.1.3, 3.2.3 and 4.1.8)."""

from dataclasses import dataclass
from math import exp

from agents.records import GridConditions, PocState
from agents.site.control.active import beyond, clip
from cosim.config.keys import key
from cosim.errors import InputError
from cosim.jit.compiled import step_function
from cosim.jit.records import Record
from grid.converter import LOWEST_POWER_FACTOR, mvar_per_mw

MODES = ("none", "q", "power_factor", "voltage")
NONE, FIXED, POWER_FACTOR, VOLTAGE = range(len(MODES))


@dataclass
class ReactiveConfig:
    """The config keys of reactive power control at the POC."""

    mode: str = key(
        "none",
        "quantity controlled at the POC; `none`: unity power factor at each turbine",
        choices=MODES,
    )
    q_mvar: float = key(
        0.0, "reactive power at the POC in mode `q`, positive toward the grid", -1e5, 1e5
    )
    power_factor: float = key(
        1.0, "power factor at the POC in mode `power_factor`; negative: absorbing", -1, 1
    )
    voltage_pu: float = key(1.0, "voltage set point at the POC in mode `voltage`", 0.8, 1.2)
    droop: float = key(
        0.04, "voltage droop: the error in pu that calls for the whole reactive range", 0, 1
    )
    deadband_pu: float = key(
        0.0, "deadband of the voltage droop, on each side of the set point", 0, 0.1
    )
    range_share: float = key(
        0.33, "reactive range of the voltage droop, each way, in Mvar per rated MW", 0.001, 2
    )
    response_s: float = key(1.5, "time constant of reactive control, in every mode", 0.001, 3600)
    gradient_mvar_per_s: float = key(
        10.0, "ramp-rate limit on the reactive power ordered", 1e-3, 1e5
    )


class Regulator(Record):
    """The settings of reactive control. `ReactiveConfig` explains them."""

    gain: float  # the share of the error that one step removes
    gradient_mvar: float  # the largest change in one step
    range_mvar: float
    pu_per_mvar: float  # the slope of the voltage droop
    deadband_pu: float


def standing_order(config: ReactiveConfig) -> tuple[int, float]:
    """Return the configured mode, as an index into `MODES`, and its set point.

    The set point is in Mvar, in Mvar per MW for a power factor, or in pu for a voltage.
    """
    if abs(config.power_factor) < LOWEST_POWER_FACTOR:
        raise InputError(
            f"reactive.power_factor={config.power_factor:g} is impossible. "
            f"Give {LOWEST_POWER_FACTOR} to 1, with a minus sign to absorb."
        )
    mode = MODES.index(config.mode)
    return mode, (0.0, config.q_mvar, mvar_per_mw(config.power_factor), config.voltage_pu)[mode]


def reactive_notes(config: ReactiveConfig) -> list[str]:
    """Return a note for each set point that was changed but belongs to another mode."""
    keys = dict(zip(MODES[1:], ("q_mvar", "power_factor", "voltage_pu"), strict=True))
    return [
        f"reactive.{name} changed nothing: it needs reactive.mode={mode}."
        for mode, name in keys.items()
        if mode != config.mode and getattr(config, name) != getattr(ReactiveConfig, name)
    ]


def regulator(config: ReactiveConfig, rated_mw: float, step_s: float) -> Regulator:
    """Return the settings of reactive control for a plant of `rated_mw` and steps of `step_s`."""
    range_mvar = config.range_share * rated_mw
    return Regulator.one(
        gain=1 - exp(-step_s / config.response_s),
        gradient_mvar=config.gradient_mvar_per_s * step_s,
        range_mvar=range_mvar,
        pu_per_mvar=config.droop / range_mvar,
        deadband_pu=config.deadband_pu,
    )


@step_function
def _wanted_mvar(regulator: Regulator, now: GridConditions, poc: PocState) -> float:
    """Return the reactive power that the present mode calls for at the POC."""
    if now.reactive_mode == FIXED:
        return now.reactive_order
    if now.reactive_mode == POWER_FACTOR:
        return now.reactive_order * abs(poc.power_mw)
    # Aim for where the droop line crosses the grid's voltage-Mvar line, so that the loop is as
    # fast on a weak grid as on a strong one.
    error_pu = beyond(now.reactive_order - poc.voltage_pu, regulator.deadband_pu)
    error_pu -= regulator.pu_per_mvar * poc.reactive_mvar
    change_mvar = error_pu / (regulator.pu_per_mvar + max(poc.grid_x, 1e-9))
    return clip(poc.reactive_mvar + change_mvar, -regulator.range_mvar, regulator.range_mvar)


@step_function
def demand_mvar(regulator: Regulator, now: GridConditions, poc: PocState) -> float:
    """Return the reactive power to demand from all converters together in this step.

    The demand is a change from what they last gave, so it cannot wind up. It is frozen during a
    fault.
    """
    if poc.is_faulted:
        return poc.given_mvar
    error_mvar = -poc.given_mvar
    if now.reactive_mode != NONE:
        error_mvar = _wanted_mvar(regulator, now, poc) - poc.reactive_mvar
    elif abs(error_mvar) < 1e-6:
        return 0.0
    step_mvar = clip(regulator.gain * error_mvar, -regulator.gradient_mvar, regulator.gradient_mvar)
    return poc.given_mvar + step_mvar
