"""The converters of turbines and battery: reactive capability, losses and ride-through settings."""

from dataclasses import asdict, dataclass
from math import sqrt

from cosim.config.keys import key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record

LOWEST_POWER_FACTOR = 0.5  # the lowest that a set point may ask for


@dataclass
class ConverterConfig:
    """The `converter.*` keys: P-Q capability, fault response and protection.

    The turbines' P-Q curve is that of Hedberg (2015), table 4.1. The rest is assumed.
    """

    reactive_share: float = key(
        0.667, "turbine's reactive power limit in Mvar per rated MW, injecting or absorbing", 0, 2
    )
    knee_share: float = key(
        0.455, "share of rated power above which a turbine's reactive limit falls linearly", 0, 0.99
    )
    injecting_pf: float = key(
        0.863, "turbine's lowest power factor at rated power, when injecting Mvar", 0.3, 1
    )
    absorbing_pf: float = key(
        0.933, "turbine's lowest power factor at rated power, when absorbing Mvar", 0.3, 1
    )
    at_standstill: bool = key(
        False, "whether a turbine that the wind has stopped still gives reactive power"
    )
    battery_ratio: float = key(
        1.1, "rating of the battery's inverter, in MVA per MW of battery power", 1, 10
    )
    loss_share: float = key(
        0.015, "converter's loss in MW per MVA that reactive power adds (assumed)", 0, 0.2
    )
    voltage_band_pu: float = key(
        0.1, "furthest from 1 pu that a reactive set point may push a converter's voltage", 0, 0.14
    )
    current_limit_pu: float = key(
        1.25, "converter's current limit, per unit of its current at rated MW and 1 pu", 1, 5
    )
    k: float = key(2.5, "k-factor: reactive current in pu, per pu of voltage below 0.9", 0, 20)
    current_lag_s: float = key(
        0.02, "time constant of the reactive current in a voltage dip", 0.001, 60
    )
    recovery_pu_per_s: float = key(
        1.0, "rate at which active current recovers after a voltage dip", 0.001, 1000
    )
    dip_pu: float = key(0.0, "lowest voltage that a converter rides through", 0, 0.85)
    dip_s: float = key(
        0.3, "time for which a converter rides through a dip to `converter.dip_pu`", 0, 60
    )
    sag_s: float = key(
        3.0, "time into a dip at which the ride-through curve has risen to 0.85 pu", 0, 600
    )
    trip_voltage_pu: float = key(1.25, "over-voltage above which a converter trips", 1, 2)
    trip_frequency_hz: float = key(
        3.5, "deviation from the nominal frequency beyond which a converter trips", 0, 20
    )
    trip_s: float = key(
        0.2,
        "time that an over-voltage or a frequency deviation must last to trip a converter",
        0,
        3600,
    )
    reconnect_s: float = key(
        300.0, "time of healthy voltage and frequency before a tripped converter reconnects", 0, 1e5
    )


class Converter(Record, ConverterConfig):
    """The converters' keys as a record, with the figures that follow from them."""

    injecting_slope: float  # this and the next are the Mvar lost for each MW above the knee
    absorbing_slope: float
    battery_mva: float


def mvar_per_mw(power_factor: float) -> float:
    """Return the ratio of reactive to active power at a power factor, with that factor's sign."""
    return sqrt(1 - power_factor**2) / power_factor


def converter(config: ConverterConfig, battery_mw: float) -> Converter:
    """Build the converters' record, with the P-Q curve's slopes and the battery inverter's MVA.

    The reactive limits at rated power are capped at the limit below the knee.
    """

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
    """Return the most reactive power that a turbine can inject or absorb at this active power."""
    slope = converter.injecting_slope if is_injecting else converter.absorbing_slope
    above_mw = max(power_mw - converter.knee_share * rated_mw, 0.0)
    return max(converter.reactive_share * rated_mw - slope * above_mw, 0.0)


@step_function
def inverter_limit_mvar(rating_mva: float, power_mw: float) -> float:
    """Return the reactive power that an inverter's rating leaves at this active power."""
    return sqrt(max(rating_mva**2 - power_mw**2, 0.0))


@step_function
def converter_loss_mw(converter: Converter, power_mw: float, reactive_mvar: float) -> float:
    """Return the extra loss that reactive current causes in a converter.

    The loss at unity power factor is already in the power curve.
    """
    if reactive_mvar == 0:
        return 0.0
    return converter.loss_share * (sqrt(power_mw**2 + reactive_mvar**2) - abs(power_mw))
