"""The messages that agents send each other, in the order of a market day.

Arrays have a row for each hour, unless the message says otherwise. POC is the plant's point of
connection to the grid. Users' agents receive the messages named in `agents.plugins.host.TOPICS`, so
the fields of those must keep their names and order.
"""

from collections.abc import Mapping
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from agents.records import AssetState, GridConditions, MeanWind, MeteredStep, PocState
from cosim.jit.records import Records
from cosim.kernel.clock import MarketDay


class WindForecast(NamedTuple):
    """The weather service's forecast of the wind for one market day."""

    day: MarketDay
    speed_m_s: np.ndarray
    direction_deg: np.ndarray
    predictors: np.ndarray  # the features from which the power forecast is made


class WindHistory(NamedTuple):
    """The wind in the past hours that have both a forecast and an observation."""

    predictors: np.ndarray
    speed_m_s: np.ndarray  # as observed, like the direction
    direction_deg: np.ndarray
    speed_error_m_s: np.ndarray  # observed minus forecast
    direction_error_deg: np.ndarray


class TurbineStatus(NamedTuple):
    """Which turbines are out of service."""

    is_out: np.ndarray  # by turbine


class PowerForecast(NamedTuple):
    """A day's forecast of the uncurtailed power of all generation, before electrical losses."""

    day: MarketDay
    percentiles_mw: np.ndarray  # from the 1st to the 99th


class PastPrices(NamedTuple):
    """The day-ahead prices of the days before the one to be traded. NaN before the data begin."""

    prices: np.ndarray  # by product (energy, up, down) and hour


class Ask(NamedTuple):
    """The lowest price that the plant accepts for a product, per MW and hour.

    The price is `fixed`, plus `per_price` times the energy price, plus `per_penalty_price` times
    the penalty price.
    """

    fixed: np.ndarray
    per_price: np.ndarray
    per_penalty_price: np.ndarray


class Offers(NamedTuple):
    """The plant's day-ahead offers of energy and regulation for one day."""

    firm_mw: np.ndarray  # energy and regulation up share this block
    regulation_mw: np.ndarray  # the most regulation offered in each direction
    extra_mw: np.ndarray  # a further block, for energy only, that is less certain
    energy_ask: Ask
    up_ask: Ask
    down_ask: Ask
    extra_ask: Ask
    scheduled_mw: np.ndarray  # rows of energy, up and down, which a price taker sells at any price
    scheduled_limit: np.ndarray  # the limit price of that energy, if the plant moves prices
    # The parts of `scheduled_mw` that single assets stand for, by the name of their result variable
    parts_mw: Mapping[str, np.ndarray] = MappingProxyType({})


class Awards(NamedTuple):
    """What the plant has sold in the day-ahead market for one day, and the clearing prices."""

    energy_mw: np.ndarray
    up_mw: np.ndarray
    down_mw: np.ndarray
    energy_price: np.ndarray
    up_price: np.ndarray
    down_price: np.ndarray


class Cleared(NamedTuple):
    """The result of clearing a market on a transmission network, with a row for each period."""

    price: np.ndarray  # by bus
    regulation_price: np.ndarray  # up and down
    branch_price: np.ndarray  # what one more MW of flow in its direction would save
    flow_mw: np.ndarray
    generator_mw: np.ndarray
    generator_regulation_mw: np.ndarray  # by direction and generator
    block_mw: np.ndarray  # by block of the plant's offer
    served_mw: np.ndarray  # by bus: its load, less what is shed, plus what is dumped
    shed_mw: np.ndarray  # the load shed, summed over all buses
    dumped_mw: np.ndarray  # the surplus generation dumped, summed over all buses
    unbought_mw: np.ndarray  # the shortage of regulation, up and down


class ClearedDay(Cleared):
    """The result of the nodal day-ahead market, with a row for each hour."""


class ClearedInterval(Cleared):
    """The result of the nodal real-time market for one 5-minute interval."""


class Telemetry(NamedTuple):
    """The plant's measurements, sent at the end of each 5-minute interval."""

    available_mw: float  # the mean uncurtailed power of all generation over the interval
    battery_energy_mwh: float
    poc_mw: float  # the mean over the interval


class Nowcast(NamedTuple):
    """The forecast of available power, and the stored energy, for the coming 5 minutes."""

    available_mw: float  # of all generation, uncurtailed
    battery_energy_mwh: float


class Headroom(NamedTuple):
    """What the limits in force at the POC, and other plants, leave. It is sent when it changes."""

    export_mw: float
    import_mw: float


class Schedule(NamedTuple):
    """The power of each asset that the trader plans, for the coming 5 minutes."""

    power_mw: np.ndarray  # by asset, leaving out the turbines and the battery


class AssetTelemetry(NamedTuple):
    """Each asset's mean power, sent at the end of each 5-minute interval if there are any."""

    power_mw: np.ndarray  # by asset, leaving out the turbines and the battery


class Export(NamedTuple):
    """The power that another plant feeds in at the POC, valid until its next message."""

    power_mw: float
    plant: str
    sent_ms: int


class RealTimeOffer(NamedTuple):
    """The plant's offer for one 5-minute interval.

    The offer curve has three steps: the other assets' power plus the battery's at a low, a middle
    and a high price.
    """

    wind_mw: float  # of all assets but the battery, at the POC
    battery_mw: float  # at prices between those of `cheap` and `dear`
    cheap: tuple[float, float]  # a price, and the battery's power below it
    dear: tuple[float, float]  # a price, and the battery's power above it
    high_limit_mw: float  # this and the next bound the POC's power, with all regulation called
    low_limit_mw: float
    lowest_price: float  # below this price the plant prefers to be curtailed


class BasePoint(NamedTuple):
    """One interval's dispatch. Output is to ramp from `from_mw` to `to_mw` across it."""

    from_mw: float
    to_mw: float
    up_mw: float  # this and the next are the hour's awards of regulation
    down_mw: float
    low_limit_mw: float  # the lowest set point that the AGC may send
    battery_mw: float  # the battery's scheduled power, positive when it discharges
    is_binding: bool  # if not, the plant need not follow it and the turbines run uncurtailed


RUN_FREE = BasePoint(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, is_binding=False)


class RealTimePrice(NamedTuple):
    """The real-time energy price of the 5-minute interval that is beginning."""

    price: float


class SetPoint(NamedTuple):
    """The instruction of automatic generation control (AGC) for one step."""

    base_mw: float  # the ramped base point
    power_mw: float  # the set point: the base point plus the regulation called
    signal: float  # the share of the regulation award called, from -1 (down) to 1 (up)


class FreeWind(NamedTuple):
    """The free-stream wind in one step, before any wakes."""

    mean: MeanWind
    mast_m_s: float
    speed_m_s: np.ndarray  # by turbine


class Conditions(NamedTuple):
    """One step's frequency, grid voltage and operator's orders."""

    now: GridConditions


class Trips(NamedTuple):
    """Which units are disconnected from the grid. It is sent when the topology changes."""

    is_cut_off: np.ndarray  # by generator: each turbine, each other asset, the battery


class Band(NamedTuple):
    """The range within which the active power at the POC is to stay in one step."""

    floor_mw: float
    ceiling_mw: float
    headroom_mw: float  # from the ceiling up to a hard limit, which even a gust must not pass
    is_tracking: bool  # the ceiling is a set point to track, not just a limit or a ramp limit
    rotor_share: float  # the share of the turbines' power that inertia response adds on top


NO_BAND = Band(-np.inf, np.inf, 0.0, is_tracking=False, rotor_share=0.0)


class References(NamedTuple):
    """The plant controller's orders for one step."""

    turbine_mw: np.ndarray  # by turbine
    band: Band
    battery_mw: float  # the battery's scheduled power
    reactive_mvar: float  # of all converters together
    is_steering: bool  # whether the turbines are to steer their wakes


class TurbineOutput(NamedTuple):
    """One turbine's report of its power and state after a step."""

    turbine: int
    power_mw: float
    wind_m_s: float
    available_mw: float  # its own estimate, in the wakes that it has now
    averaged_mw: float  # `available_mw` averaged over minutes, if it has a minimum power
    yaw_deg: float
    is_saturated: bool  # it is not held below its available power
    is_stopped: bool  # by a reference below its minimum
    is_still: bool  # stopped by too little wind, or too much
    is_out: bool  # out of service, or tripped


class Potential(NamedTuple):
    """The turbines' total power in this step without curtailment, with wakes and without."""

    available_mw: float
    unwaked_mw: float
    missed_mw: float  # what those that are out of service would add to `unwaked_mw`


class AssetOutput(NamedTuple):
    """The state of the assets beside the turbines and the battery, after a step."""

    assets: Records[AssetState]


class BatteryOutput(NamedTuple):
    """The battery's power and stored energy after a step, and the power that it has available."""

    power_mw: float  # positive when it discharges
    energy_mwh: float
    charge_room_mw: float
    discharge_room_mw: float


class Poc(NamedTuple):
    """The state of the converters and the POC, and what each turbine and other asset gave."""

    state: PocState
    turbine_mvar: np.ndarray
    asset_mva: np.ndarray  # complex


class DispatchedDay(NamedTuple):
    """The real-time market's record of one day, with a row for each 5-minute interval."""

    price: np.ndarray
    high_limit_mw: np.ndarray
    is_curtailed: np.ndarray
    backed_share: np.ndarray  # of the regulation awards' value, for which the offer had room


class NetworkState(NamedTuple):
    """The inputs of an AC power flow, with a row for each 5-minute interval."""

    power_mva: np.ndarray  # complex: each turbine, each other asset, and last the battery
    source_pu: np.ndarray
    tap: np.ndarray
    topology: np.ndarray
    outside_loss_mw: np.ndarray  # in the converters and in own use, which the flow leaves out


class MeteredDay(NamedTuple):
    """The meter's record of one day: the means over each 5-minute interval, and every 4 s step."""

    day: MarketDay
    network: NetworkState
    poc_mw: np.ndarray
    steps: Records[MeteredStep]


class Suspension(NamedTuple):
    """Notice that the plant has missed its performance target, and is barred from regulation."""

    last_day: date  # the last day on which it may sell none


# The field that the message log shows for a topic, where that is not its first numeric field.
LOGGED_FIELDS: dict[type, str] = {
    SetPoint: "power_mw",
    BasePoint: "to_mw",
    TurbineOutput: "power_mw",
}
