"""What the agents say to each other, in the order of a market day. Arrays have a row an hour,
unless the message says otherwise."""

from datetime import date
from typing import NamedTuple

import numpy as np

from cosim.clock import MarketDay
from cosim.compiled import Record


class WindForecast(NamedTuple):
    day: MarketDay
    speed_ms: np.ndarray
    direction_deg: np.ndarray
    predictors: np.ndarray


class WindHistory(NamedTuple):
    """The past hours that have both a forecast and an outcome."""

    predictors: np.ndarray
    speed_ms: np.ndarray  # the outcome
    direction_deg: np.ndarray
    speed_error_ms: np.ndarray  # outcome less forecast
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
    scheduled_mw: np.ndarray  # energy, up and down, a row each, that are sold at any price


class Awards(NamedTuple):
    energy_mw: np.ndarray
    up_mw: np.ndarray
    down_mw: np.ndarray
    energy_price: np.ndarray
    up_price: np.ndarray
    down_price: np.ndarray


class Telemetry(NamedTuple):
    """Sent as each 5-minute interval ends."""

    available_mw: float  # the uncurtailed turbines' mean over it
    battery_energy_mwh: float


class Nowcast(NamedTuple):
    """The uncurtailed turbines' power in the coming 5 minutes."""

    available_mw: float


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


class SetPoint(NamedTuple):
    """The AGC's instruction for one step."""

    base_mw: float
    power_mw: float
    signal: float  # the share of an award that it calls


class FreeWind(NamedTuple):
    """One step's wind."""

    mean: Record
    mast_ms: float
    speed_ms: np.ndarray  # by turbine


class References(NamedTuple):
    """The plant controller's orders for one step."""

    turbine_mw: np.ndarray  # by turbine
    setpoint_mw: float
    battery_mw: float
    is_binding: bool


class TurbineOutput(NamedTuple):
    turbine: int
    power_mw: float
    wind_ms: float
    is_saturated: bool


class Potential(NamedTuple):
    """What the turbines would give in this step if nobody held them back."""

    available_mw: float
    unwaked_mw: float


class BatteryOutput(NamedTuple):
    power_mw: float
    energy_mwh: float
    charge_room_mw: float


class NetworkLoss(NamedTuple):
    power_mw: float


class DispatchedDay(NamedTuple):
    """A row for each 5-minute interval."""

    price: np.ndarray
    high_limit_mw: np.ndarray
    is_curtailed: np.ndarray
    backed_share: np.ndarray


class MeteredDay(NamedTuple):
    """Means over each 5-minute interval, and the 4 s record."""

    day: MarketDay
    turbine_mw: np.ndarray
    battery_mw: np.ndarray
    poc_mw: np.ndarray
    steps: np.ndarray  # with the fields base_mw, setpoint_mw, poc_mw and signal


class Suspension(NamedTuple):
    """The plant has missed its target, and may sell no regulation for a while."""

    last_day: date
