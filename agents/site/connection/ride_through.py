"""Fault ride-through: a converter's currents in a voltage dip, and the protection that trips it."""

from math import sqrt

from agents.site.connection.state import Connection
from agents.site.control.active import clip
from cosim.jit.compiled import step_function

SUPPORT_BELOW_PU, FAULT_BELOW_PU = 0.9, 0.85
_ROUNDING_S = 1e-9


@step_function
def protect(connection: Connection, deviation_hz: float) -> None:
    """Advance the protection's timers at the end of a step, and trip or reconnect the converters.

    They trip below the ride-through curve, or after sustained overvoltage or abnormal frequency.
    The step's final voltage and its frequency are taken to have held throughout the step.
    """
    poc, converter, step_s = connection.poc, connection.converter, connection.settings.step_s
    is_low = poc.terminal_pu < FAULT_BELOW_PU
    is_abnormal = poc.terminal_pu > converter.trip_voltage_pu
    is_abnormal |= abs(deviation_hz) > converter.trip_frequency_hz
    poc.low_s = poc.low_s + step_s if is_low else 0.0
    poc.abnormal_s = poc.abnormal_s + step_s if is_abnormal else 0.0
    late_s = poc.low_s - converter.dip_s - _ROUNDING_S
    part = clip(late_s / max(converter.sag_s - converter.dip_s, _ROUNDING_S), 0.0, 1.0)
    must_trip = poc.terminal_pu < converter.dip_pu + part * (FAULT_BELOW_PU - converter.dip_pu)
    must_trip |= poc.abnormal_s > converter.trip_s + _ROUNDING_S
    if must_trip or (poc.is_off and (is_low or is_abnormal)):
        poc.is_off, poc.off_s = True, converter.reconnect_s
    elif poc.is_off:
        poc.off_s -= step_s
        poc.is_off = poc.off_s > _ROUNDING_S


@step_function
def limit_active_current(connection: Connection) -> None:
    """Update the limit on generation's active current.

    The limit falls with the voltage in a fault, is zero after a trip, and recovers at a set rate.
    """
    poc, converter = connection.poc, connection.converter
    allowed = 0.0 if poc.is_off else poc.terminal_pu if poc.is_faulted else 1.0
    recovered_pu = poc.active_limit_pu + converter.recovery_pu_per_s * connection.settings.step_s
    poc.active_limit_pu = min(recovered_pu, allowed * converter.current_limit_pu)


@step_function
def support(connection: Connection, pu_per_mvar: float) -> None:
    """Move the additional reactive current toward k times the voltage's dip below 0.9 pu."""
    poc, converter, settings = connection.poc, connection.converter, connection.settings
    dip_pu = SUPPORT_BELOW_PU - poc.terminal_pu
    wanted_pu = clip(converter.k * dip_pu, 0.0, converter.current_limit_pu)
    if poc.is_off or wanted_pu + poc.support_pu < 1e-6:
        poc.support_pu = 0.0
    else:
        # The current raises the voltage that calls for it, so a long step must not overshoot.
        feedback = converter.k * pu_per_mvar * settings.converters_mva
        gain = min(settings.support_gain, 1 / (1 + feedback))
        poc.support_pu += gain * (wanted_pu - poc.support_pu)


@step_function
def current(
    voltage_pu: complex, power_mva: complex, extra_mva: float, active_mva: float, limit_mva: float
) -> tuple[complex, bool]:
    """Return the current phasor that delivers `power_mva`, with priority for reactive current.

    `extra_mva` is additional reactive current, `active_mva` limits the active current, and
    `limit_mva` limits the total. All currents are in MVA at 1 pu. The second result is False if the
    power is delivered as asked, with no limit reached and no additional current.
    """
    squared = voltage_pu.real**2 + voltage_pu.imag**2
    fits = power_mva.real**2 + power_mva.imag**2 <= limit_mva**2 * squared
    if extra_mva == 0 and fits and power_mva.real**2 <= active_mva**2 * squared and squared > 0:
        return power_mva.conjugate() * voltage_pu * (1 / squared), False
    magnitude_pu = sqrt(squared) + 1e-12
    reactive = clip(power_mva.imag / magnitude_pu + extra_mva, -limit_mva, limit_mva)
    room = min(sqrt(max(limit_mva**2 - reactive**2, 0.0)), active_mva)
    unit_phasor = (voltage_pu + 1e-12) * (1 / magnitude_pu)
    return complex(clip(power_mva.real / magnitude_pu, -room, room), -reactive) * unit_phasor, True
