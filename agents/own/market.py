"""A user's offer strategy and operator's rules, in the markets' timetable."""

from math import inf, isfinite, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.forecast.forecasters import heard_forecast_mw
from agents.forecast.methods import quantile
from agents.market.day_ahead import GATE, no_offers
from agents.market.offers import OfferConfig
from agents.market.price_forecast import price_forecast
from agents.market.real_time_offers import PlannedHour, restoring_offer, trading_offer
from agents.market.rules.config import RulesConfig
from agents.market.rules.record import Assessment, Record, tally
from agents.messages import (
    Awards,
    Nowcast,
    Offers,
    PastPrices,
    PowerForecast,
    RealTimeOffer,
    RealTimePrice,
)
from agents.own.host import Host
from agents.storage.battery import BatteryConfig
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVALS_PER_HOUR, MarketDay
from cosim.errors import InputError
from cosim.own.contract import Offer, Verdict
from grid.losses import LossMap, delivered_mw

_ANY_PRICE = 1e6  # a limit that no price reaches


class Tomorrow(NamedTuple):
    day: MarketDay
    percentiles_mw: np.ndarray  # of the wind at the POC
    energy_price: np.ndarray  # this and the next two as expected
    up_price: np.ndarray
    down_price: np.ndarray

    def quantile_mw(self, level: float) -> np.ndarray:
        if not 0 <= level <= 1:
            raise InputError(f"quantile_mw({level}) is impossible. Give 0 to 1.")
        return quantile(self.percentiles_mw, level)


class Interval(NamedTuple):
    time_ms: int
    wind_mw: float
    stored_mwh: float
    last_price: float
    energy_mw: float  # this and the rest are the hour's awards
    up_mw: float
    down_mw: float
    day_ahead_price: float


class Delivery(NamedTuple):
    """A row for each hour."""

    base_mw: np.ndarray  # this and the next two by step
    setpoint_mw: np.ndarray
    poc_mw: np.ndarray
    up_mw: np.ndarray
    down_mw: np.ndarray
    price: np.ndarray  # by interval


class _OwnTrader(Agent):
    phase = Phase.OFFER

    def __init__(
        self,
        world: World,
        host: Host,
        terms: tuple[BatteryConfig, RulesConfig, OfferConfig],
        losses: LossMap,
    ) -> None:
        super().__init__(world)
        self.name, self._host, self._terms, self._losses = host.name, host, terms, losses


class OwnDayAheadTrader(_OwnTrader):
    def run(self) -> Process:
        forecasts = self.subscribe(PowerForecast, "forecast")
        prices = self.subscribe(PastPrices, "prices")
        for day in self.calendar.days:
            yield self.until(day.eve_ms(GATE))
            forecast_mw = delivered_mw(self._losses, heard_forecast_mw(forecasts, day))
            tomorrow = Tomorrow(day, forecast_mw, *price_forecast(prices.current(), day.hours))
            self.publish(self._host.call(self._offers, tomorrow))

    def _offers(self, tomorrow: Tomorrow) -> Offers:
        if not isinstance(offer := self._host.guest.day_ahead(tomorrow), Offer):
            raise InputError(f"day_ahead returned {type(offer).__name__}. Return a cosim.Offer.")
        (battery, rules, _), hours = self._terms, tomorrow.day.hours
        battery_mw = battery.size[0]
        most_mw = self._losses.wind_mw + battery_mw
        energy_mw = _hourly("energy_mw", offer.energy_mw, hours, 0 - battery_mw, most_mw)
        up_mw = _hourly("up_mw", offer.up_mw, hours, 0, most_mw + battery_mw)
        down_mw = _hourly("down_mw", offer.down_mw, hours, 0, most_mw + battery_mw)
        if rules.one_product and not np.allclose(up_mw, down_mw):
            raise InputError("These rules sell up and down as one. Offer as much of each.")
        least = _hourly("least_price", offer.least_price, hours, -inf, inf)
        none = no_offers(hours)
        return none._replace(
            extra_mw=energy_mw.clip(0),
            extra_ask=none.extra_ask._replace(fixed=least.clip(-_ANY_PRICE, _ANY_PRICE)),
            scheduled_mw=np.array([energy_mw.clip(None, 0), up_mw, down_mw]),
            scheduled_limit=np.full(hours, _ANY_PRICE),
        )


class OwnRealTimeTrader(_OwnTrader):
    def run(self) -> Process:
        nowcasts, prices = self.subscribe(Nowcast), self.subscribe(RealTimePrice)
        awards = self.subscribe(Awards, "awards")
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            hours = [(0.0, 0.0, 0.0, nan)] * day.hours
            for heard in awards.drain():
                hours = np.transpose(heard[:4]).tolist()
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                available_mw, stored_mwh = nowcasts.latest()
                wind_mw = delivered_mw(self._losses, available_mw)
                (price,) = prices.current() or (nan,)
                now = Interval(
                    start_ms, wind_mw, stored_mwh, price, *hours[i // INTERVALS_PER_HOUR]
                )
                self.publish(self._host.call(self._offer, now))

    def _offer(self, now: Interval) -> RealTimeOffer:
        (battery, rules, config), has = self._terms, (now.wind_mw, now.stored_mwh)
        battery_mw: Any = self._host.guest.real_time(now)
        if battery_mw is None:
            battery_mw = restoring_offer(*has, battery, config.subsidy_per_mwh).battery_mw
        if np.shape(battery_mw) or not isfinite(battery_mw):
            raise InputError(f"real_time returned {battery_mw!r}. Return a number of MW, or None.")
        hour = PlannedHour(float(battery_mw), 0.0, now.up_mw, now.down_mw)
        offer = trading_offer(hour, *has, battery, rules, config)
        return offer._replace(cheap=(-inf, offer.battery_mw), dear=(inf, offer.battery_mw))


def own_assessment(host: Host, record: Record, rules: RulesConfig) -> Assessment:
    return host.call(_assessment, host, record)


def _assessment(host: Host, record: Record) -> Assessment:
    base_mw, called_mw, response_mw, up_mw, down_mw, dispatched = record
    hours = len(base_mw)
    price = dispatched.price.reshape(hours, -1)
    day = Delivery(base_mw, base_mw + called_mw, base_mw + response_mw, up_mw, down_mw, price)
    if not isinstance(verdict := host.guest.assess(day), Verdict):
        raise InputError(f"assess returned {type(verdict).__name__}. Return a cosim.Verdict.")

    def where_sold(name: str, value: Any, highest: float) -> np.ndarray:
        """Dividing by an award of nothing is no mistake."""
        values = np.array(value, float)
        if values.shape in ((), (hours,)):
            values = np.where(record.is_regulating, values, 1.0)
        return _hourly(name, values, hours, 0, highest)

    return Assessment(
        (tally(where_sold("score", verdict.score, 1), record.is_regulating),),
        where_sold("paid_share", verdict.paid_share, 100),
        deviation_charge=_hourly("charge", verdict.charge, hours, -1e15, 1e15),
    )


def _hourly(name: str, value: ArrayLike, hours: int, low: float, high: float) -> np.ndarray:
    """A field of what a user's method returned."""
    values = np.array(value, float)
    if values.shape not in ((), (hours,)):
        raise InputError(
            f"{name} has the shape {values.shape}, and this day has {hours} hours. "
            "Give one value, or one for each hour."
        )
    values = np.full(hours, values)
    if (wrong := np.flatnonzero(~((low - 1e-9 <= values) & (values <= high + 1e-9)))).size:
        raise InputError(
            f"{name} is {values[wrong[0]]:g} in hour {wrong[0]}. Give {low:g} to {high:g}."
        )
    return values.clip(low, high)
