"""What the agents say to each other, in the order of a market day. Arrays have a row an hour,
unless the message says otherwise. Those in `agents.own.host.TOPICS` are public."""

from datetime import date
from typing import NamedTuple

import numpy as np

from agents.records import GridConditions, MeanWind, MeteredStep, PocState
from cosim.jit.records import Records
from cosim.kernel.clock import MarketDay


class WindForecast(NamedTuple):
    day: MarketDay
    speed_m_s: np.ndarray
    direction_deg: np.ndarray
    predictors: np.ndarray


class WindHistory(NamedTuple):
    """The past hours that have both a forecast and an outcome."""

    predictors: np.ndarray
    speed_m_s: np.ndarray  # the outcome
    direction_deg: np.ndarray
    speed_error_m_s: np.ndarray  # outcome less forecast
    direction_error_deg: np.ndarray


class TurbineStatus(NamedTuple):
    is_out: np.ndarray  # by turbine


class PowerForecast(NamedTuple):
    """Of the uncurtailed turbines, before electrical losses."""

    day: MarketDay
    percentiles_mw: np.ndarray  # from the 1st to the 99th


class PastPrices(NamedTuple):
    """The day-ahead prices of the days up to tomorrow. NaN where the record has not begun."""

    prices: np.ndarray  # by product (energy, up, down) and hour


class Ask(NamedTuple):
    """The least that the plant accepts, per MW and hour. It may move with the energy price."""

    fixed: np.ndarray
    per_price: np.ndarray
    per_penalty_price: np.ndarray


class Offers(NamedTuple):
    firm_mw: np.ndarray  # energy and regulation up share this block
    regulation_mw: np.ndarray  # the most in each direction
    extra_mw: np.ndarray  # energy alone, less likely to be there
    energy_ask: Ask
    up_ask: Ask
    down_ask: Ask
    extra_ask: Ask
    scheduled_mw: np.ndarray  # energy, up and down, a row each: a price taker sells them all
    scheduled_limit: np.ndarray  # the worst price for that energy, if it moves prices


class Awards(NamedTuple):
    energy_mw: np.ndarray
    up_mw: np.ndarray
    down_mw: np.ndarray
    energy_price: np.ndarray
    up_price: np.ndarray
    down_price: np.ndarray


class Cleared(NamedTuple):
    """What a market on a transmission net has decided. A row for each period."""

    price: np.ndarray  # by bus
    regulation_price: np.ndarray  # up and down
    branch_price: np.ndarray  # what one more MW of flow in its direction would save
    flow_mw: np.ndarray
    generator_mw: np.ndarray
    generator_regulation_mw: np.ndarray  # by direction and generator
    block_mw: np.ndarray
    served_mw: np.ndarray  # by bus: its load, less what is shed, plus what is dumped
    shed_mw: np.ndarray  # this and the next in all
    dumped_mw: np.ndarray
    unbought_mw: np.ndarray  # regulation up and down


class ClearedDay(Cleared):
    """By the day-ahead market."""


class ClearedInterval(Cleared):
    """By the real-time market."""


class Telemetry(NamedTuple):
    """Sent as each 5-minute interval ends."""

    available_mw: float  # the uncurtailed turbines' mean over it
    battery_energy_mwh: float
    poc_mw: float  # its mean


class Nowcast(NamedTuple):
    """What the plant has for the coming 5 minutes."""

    available_mw: float  # of the uncurtailed turbines
    battery_energy_mwh: float


class Export(NamedTuple):
    """What another plant at the POC feeds in, until it says otherwise."""

    power_mw: float
    plant: str
    sent_ms: int


class RealTimeOffer(NamedTuple):
    """A curve of three steps: the wind, plus what the battery does at each price."""

    wind_mw: float  # at the POC
    battery_mw: float  # at a price between the next two
    cheap: tuple[float, float]  # a price, and the battery's power below it
    dear: tuple[float, float]  # a price, and its power above it
    high_limit_mw: float  # the range at the POC, with all regulation called
    low_limit_mw: float
    lowest_price: float  # below it the plant would rather not run


class BasePoint(NamedTuple):
    """One interval's dispatch. Output is to ramp from `from_mw` to `to_mw` across it."""

    from_mw: float
    to_mw: float
    up_mw: float
    down_mw: float
    low_limit_mw: float
    battery_mw: float
    is_binding: bool  # if not, the turbines run free


RUN_FREE = BasePoint(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, is_binding=False)


class RealTimePrice(NamedTuple):
    """Of the interval that begins."""

    price: float


class SetPoint(NamedTuple):
    """The AGC's instruction for one step."""

    base_mw: float
    power_mw: float
    signal: float  # the share of an award that it calls


class FreeWind(NamedTuple):
    """One step's wind."""

    mean: MeanWind
    mast_m_s: float
    speed_m_s: np.ndarray  # by turbine


class Conditions(NamedTuple):
    """One step's frequency, grid voltage and operator's orders."""

    now: GridConditions


class Trips(NamedTuple):
    is_cut_off: np.ndarray  # by turbine, and last the battery


class Band(NamedTuple):
    """Where the POC's power is to stay."""

    floor_mw: float
    ceiling_mw: float
    headroom_mw: float  # from there to a cap, which even a gust must not pass
    is_tracking: bool  # a set point, and no mere cap or ramp
    rotor_share: float  # of the turbines' power, that inertia adds beyond it


NO_BAND = Band(-np.inf, np.inf, 0.0, is_tracking=False, rotor_share=0.0)


class References(NamedTuple):
    """The plant controller's orders for one step."""

    turbine_mw: np.ndarray  # by turbine
    band: Band
    battery_mw: float
    reactive_mvar: float  # of all converters together
    is_steering: bool


class TurbineOutput(NamedTuple):
    turbine: int
    power_mw: float
    wind_m_s: float
    available_mw: float  # its own estimate, in the wakes that it has now
    averaged_mw: float  # that over some minutes, if it has a minimum
    yaw_deg: float
    is_saturated: bool
    is_stopped: bool  # by a reference below its minimum
    is_still: bool  # for too little wind, or too much
    is_out: bool


class Potential(NamedTuple):
    """What the turbines would give in this step if nobody held them back."""

    available_mw: float
    unwaked_mw: float


class BatteryOutput(NamedTuple):
    power_mw: float
    energy_mwh: float
    charge_room_mw: float
    discharge_room_mw: float


class Poc(NamedTuple):
    """The converters and the network."""

    state: PocState
    turbine_mvar: np.ndarray


class DispatchedDay(NamedTuple):
    """A row for each 5-minute interval."""

    price: np.ndarray
    high_limit_mw: np.ndarray
    is_curtailed: np.ndarray
    backed_share: np.ndarray


class NetworkState(NamedTuple):
    """What an AC flow needs, for each 5-minute interval."""

    power_mva: np.ndarray  # complex: each turbine, and last the battery
    source_pu: np.ndarray
    tap: np.ndarray
    topology: np.ndarray
    converter_loss_mw: np.ndarray


class MeteredDay(NamedTuple):
    """Means over each 5-minute interval, and the 4 s record."""

    day: MarketDay
    network: NetworkState
    poc_mw: np.ndarray
    steps: Records[MeteredStep]


class Suspension(NamedTuple):
    """The plant has missed its target, and may sell no regulation for a while."""

    last_day: date


# What the log shows of a topic, where that is not its first number.
GISTS: dict[type, str] = {SetPoint: "power_mw", BasePoint: "to_mw", TurbineOutput: "power_mw"}
