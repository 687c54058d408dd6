"""A converter in a dip: its currents, and the protection that trips it."""

from math import sqrt

from agents.site.connection.state import Connection
from agents.site.control.active import clip
from cosim.jit.compiled import step_function

SUPPORT_BELOW_PU, FAULT_BELOW_PU = 0.9, 0.85
_ROUNDING_S = 1e-9


@step_function
def protect(link: Connection, deviation_hz: float) -> None:
    """As a step ends, taking its voltage and frequency to have held throughout it."""
    poc, converter, step_s = link.poc, link.converter, link.settings.step_s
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
def limit_active_current(link: Connection) -> None:
    """It falls with the voltage in a fault, and recovers at a set rate."""
    poc, converter = link.poc, link.converter
    allowed = 0.0 if poc.is_off else poc.terminal_pu if poc.is_faulted else 1.0
    recovered_pu = poc.active_limit_pu + converter.recovery_pu_per_s * link.settings.step_s
    poc.active_limit_pu = min(recovered_pu, allowed * converter.current_limit_pu)


@step_function
def support(link: Connection, pu_per_mvar: float) -> None:
    """Move the reactive current toward k times the dip."""
    poc, converter, settings = link.poc, link.converter, link.settings
    dip_pu = SUPPORT_BELOW_PU - poc.terminal_pu
    wanted_pu = clip(converter.k * dip_pu, 0.0, converter.current_limit_pu)
    if poc.is_off or wanted_pu + poc.support_pu < 1e-6:
        poc.support_pu = 0.0
    else:
        # The current raises the voltage that calls for it, so a long step must not overshoot.
        feedback = converter.k * pu_per_mvar * (settings.rated_mw + converter.battery_mva)
        gain = min(settings.support_gain, 1 / (1 + feedback))
        poc.support_pu += gain * (wanted_pu - poc.support_pu)


@step_function
def current(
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
