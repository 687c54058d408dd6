"""What the converters of turbines and battery can give, and what they ride through."""

from dataclasses import asdict, dataclass
from math import sqrt

from cosim.config.keys import key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record

LOWEST_POWER_FACTOR = 0.5  # that may be ordered


@dataclass
class ConverterConfig:
    """The turbines' P-Q curve is that of Hedberg (2015), table 4.1. The rest is assumed."""

    reactive_share: float = key(0.667, "a turbine's most Mvar per rated MW, each way", 0, 2)
    knee_share: float = key(0.455, "of rated power, above which that falls linearly", 0, 0.99)
    injecting_pf: float = key(0.863, "lowest power factor at rated power, injecting", 0.3, 1)
    absorbing_pf: float = key(0.933, "the same, absorbing", 0.3, 1)
    at_standstill: bool = key(False, "whether a turbine that the wind has stopped gives Mvar")
    battery_ratio: float = key(1.1, "MVA of the battery's inverter per MW", 1, 10)
    loss_share: float = key(0.015, "MW lost per MVA that reactive power adds (assumed)", 0, 0.2)
    voltage_band_pu: float = key(0.1, "about 1 pu: no order pushes its voltage further", 0, 0.14)
    current_limit_pu: float = key(1.25, "per unit of the current at rated MW and 1 pu", 1, 5)
    k: float = key(2.5, "gain of the reactive current: pu per pu of voltage below 0.9", 0, 20)
    current_lag_s: float = key(0.02, "time constant of that current", 0.001, 60)
    recovery_pu_per_s: float = key(1.0, "rise of active current after a dip", 0.001, 1000)
    dip_pu: float = key(0.0, "lowest voltage that it rides through", 0, 0.85)
    dip_s: float = key(0.3, "for this long", 0, 60)
    sag_s: float = key(3.0, "by when the voltage that it needs has risen to 0.85 pu", 0, 600)
    trip_voltage_pu: float = key(1.25, "it trips above this", 1, 2)
    trip_frequency_hz: float = key(3.5, "and this far from the nominal frequency", 0, 20)
    trip_s: float = key(0.2, "after either has lasted this long", 0, 3600)
    reconnect_s: float = key(300.0, "of healthy voltage and frequency before it restarts", 0, 1e5)


class Converter(Record, ConverterConfig):
    """The converters' keys as a record, with the figures that follow from them."""

    injecting_slope: float  # this and the next are the Mvar lost for each MW above the knee
    absorbing_slope: float
    battery_mva: float


def mvar_per_mw(power_factor: float) -> float:
    """With the power factor's sign."""
    return sqrt(1 - power_factor**2) / power_factor


def converter(config: ConverterConfig, battery_mw: float) -> Converter:
    """Its limits at rated power can be no more than those below the knee."""

    def slope(power_factor: float) -> float:
        fall = max(config.reactive_share - mvar_per_mw(power_factor), 0.0)
        return fall / (1 - config.knee_share)

    return Converter.one(
        **asdict(config),
        injecting_slope=slope(config.injecting_pf),
        absorbing_slope=slope(config.absorbing_pf),
        battery_mva=config.battery_ratio * battery_mw,
    )


@step_function
def turbine_limit_mvar(
    converter: Converter, is_injecting: bool, power_mw: float, rated_mw: float
) -> float:
    slope = converter.injecting_slope if is_injecting else converter.absorbing_slope
    above_mw = max(power_mw - converter.knee_share * rated_mw, 0.0)
    return max(converter.reactive_share * rated_mw - slope * above_mw, 0.0)


@step_function
def battery_limit_mvar(converter: Converter, power_mw: float) -> float:
    return sqrt(max(converter.battery_mva**2 - power_mw**2, 0.0))


@step_function
def converter_loss_mw(converter: Converter, power_mw: float, reactive_mvar: float) -> float:
    """What reactive current adds. The loss at unity power factor is in the power curve."""
    if reactive_mvar == 0:
        return 0.0
    return converter.loss_share * (sqrt(power_mw**2 + reactive_mvar**2) - abs(power_mw))
