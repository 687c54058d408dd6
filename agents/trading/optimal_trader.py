"""The trader of `offer=optimal`, which plans at gate closure and again through the day."""

from functools import cache, partial

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.market.day_ahead import is_suspended
from agents.market.price_forecast import price_forecast
from agents.market.rules.config import RulesConfig
from agents.market.timetable import GATE
from agents.messages import (
    AssetTelemetry,
    Awards,
    Headroom,
    Nowcast,
    PastPrices,
    PowerForecast,
    Suspension,
)
from agents.percentiles import quantile
from agents.trading.forecast.forecasters import received_forecast_mw
from agents.trading.offers import OfferConfig
from agents.trading.optimal_offers import offers_from_plan, tomorrow
from agents.trading.outlet import Outlet
from agents.trading.planned_assets import PlannedAssets
from agents.trading.programme import Outlook, Plan, Programme, Solution
from agents.trading.real_time_offers import PlannedHour, shifted, trading_offer
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, INTERVALS_PER_HOUR, MarketDay
from grid.losses import delivered_mw

_HORIZON_H = 12
_ERROR_MEMORY_H = 6.0  # assumed time constant with which the forecast's present error fades


class OptimalTrader(Agent):
    """The agent that offers all the assets in both markets by solving a linear programme.

    The trader expects each hour's real-time price to equal the day-ahead price, so it does not
    speculate on their difference.
    """

    phase = Phase.OFFER

    def __init__(
        self,
        world: World,
        config: OfferConfig,
        rules: RulesConfig,
        battery: BatteryConfig,
        outlet: Outlet,
        assets: PlannedAssets,
    ) -> None:
        super().__init__(world)
        self._terms = battery, rules, config
        self._battery, self._config, self._losses = battery, config, outlet.losses
        self._outlet, self._assets = outlet, assets
        self._programme = cache(
            partial(
                Programme,
                battery=battery,
                rules=rules,
                deployed=config.expected_deployment,
                limits=outlet.limits,
            )
        )
        self._forecasts = self.subscribe(PowerForecast, "forecast")
        self._prices = self.subscribe(PastPrices, "prices")
        self._awards = self.subscribe(Awards, "awards")
        self._suspensions, self._nowcasts = self.subscribe(Suspension), self.subscribe(Nowcast)
        self._headroom, self._metered = self.subscribe(Headroom), self.subscribe(AssetTelemetry)
        self._expected_price = np.empty(0)  # forecast for the last day that was offered
        # Hourly wind forecast, energy price and awards, from the current hour as far as known.
        self._wind_mw, self._price, self._held_mw = np.empty(0), np.empty(0), np.empty((2, 0))

    def run(self) -> Process:
        """Make day-ahead offers at each gate closure, and a real-time offer every 5 minutes."""
        first, *others = self.calendar.days
        gates = {day.eve_ms(GATE): day for day in others}
        yield self.until(first.eve_ms(GATE))
        self._offer(first, 0.0, self._battery.initial_charge * self._battery.size[1])
        planned: list[PlannedHour] = []
        for hour_ms in self.calendar.every(HOUR_MS):
            for interval in range(INTERVALS_PER_HOUR):
                yield self.until(hour_ms + interval * INTERVAL_MS)
                available_mw, stored_mwh = self._nowcasts.latest()
                wind_mw = delivered_mw(self._losses, available_mw)
                if self._assets.names:
                    self._tell_assets()
                if interval == 0:
                    self._receive_awards()
                    planned = planned[1:] or self._replan(hour_ms, wind_mw, stored_mwh)
                    if hour_ms in gates:
                        self._offer(gates[hour_ms], wind_mw, stored_mwh)
                offer = trading_offer(planned[0], wind_mw, stored_mwh, *self._terms)
                if self._assets.names:
                    self.publish(schedule := self._assets.schedule(planned[0].assets_mw))
                    offer = shifted(offer, float(schedule.power_mw.sum()))
                self.publish(self._outlet.fitted(offer, self._headroom))
            self._wind_mw, self._price = self._wind_mw[1:], self._price[1:]
            self._held_mw = self._held_mw[:, 1:]
        if self._assets.names:
            yield self.until(self.calendar.end_ms)
            self._tell_assets()

    def _tell_assets(self) -> None:
        for telemetry in self._metered.drain():
            self._assets.tell(telemetry)

    def _solve(self, outlook: Outlook, first_ms: int, stored_mwh: float) -> Solution:
        hours, final_value = len(outlook.price), terminal_storage_value(outlook.price)
        terms = self._assets.terms(range(first_ms, first_ms + hours * HOUR_MS, HOUR_MS))
        return self._programme(hours).solve(outlook, stored_mwh, final_value, terms)

    def _receive_awards(self) -> None:
        for awards in self._awards.drain():
            self._price = np.append(self._price, awards.energy_price + self._config.subsidy_per_mwh)
            self._held_mw = np.hstack([self._held_mw, [awards.up_mw, awards.down_mw]])
        if not self._price.size:  # the day has begun and its awards never arrived
            self._price = self._expected_price + self._config.subsidy_per_mwh
            self._held_mw = np.zeros((2, self._price.size))

    def _awarded_outlook(self, hours: int, now_mw: float) -> Outlook:
        """Return the outlook for the next `hours`, as far as their awards are known.

        The wind forecast is corrected by its present error, which fades with lead time.
        """
        price = self._price[:hours]
        wind_mw = self._wind_mw[: len(price)]
        error_mw = (now_mw - wind_mw[:1]) * np.exp(-np.arange(len(price)) / _ERROR_MEMORY_H)
        wind_mw = np.clip(wind_mw + error_mw, 0, self._losses.generation_mw)
        return Outlook(wind_mw, price, self._held_mw[:, :hours])

    def _replan(self, hour_ms: int, wind_mw: float, stored_mwh: float) -> list[PlannedHour]:
        outlook = self._awarded_outlook(_HORIZON_H, wind_mw)
        battery_mw = value = np.zeros_like(outlook.price)
        assets_mw = np.zeros((0, len(value)))
        if self._battery.size[0] or self._assets.names:
            plan, _, value, assets_mw = self._solve(outlook, hour_ms, stored_mwh)
            battery_mw = plan.discharge_mw - plan.charge_mw
        hours = np.transpose([battery_mw, value, *outlook.held_mw, *assets_mw]).tolist()
        return [PlannedHour._make([*hour[:4], hour[4:]]) for hour in hours[: self._config.replan_h]]

    def _offer(self, day: MarketDay, wind_mw: float, stored_mwh: float) -> None:
        forecast_mw = delivered_mw(self._losses, received_forecast_mw(self._forecasts, day))
        prices = price_forecast(self._prices.current(), day.hours)
        self._expected_price = prices[0]
        outlook = tomorrow(forecast_mw, prices, self._losses.generation_mw, *self._terms)
        if is_suspended(self._suspensions, day):
            outlook = outlook._replace(held_mw=np.zeros((2, day.hours)))
        both = self._awarded_outlook(len(self._price), wind_mw).then(outlook)
        first_ms, hours = day.end_ms - len(both.price) * HOUR_MS, slice(-day.hours, None)
        plan, _, value, assets_mw = self._solve(both, first_ms, stored_mwh)
        plan, limits = Plan(*(hourly[hours] for hourly in plan)), self._outlet.limits
        by_name = dict(zip(self._assets.names, assets_mw[:, hours], strict=True))
        offers = offers_from_plan(
            plan, value[hours], by_name, limits, outlook, forecast_mw, *self._terms
        )
        self.publish(offers)
        self._wind_mw = np.append(self._wind_mw, quantile(forecast_mw, 0.5))


def terminal_storage_value(price: np.ndarray) -> float:
    """Return the value of a MWh left in the battery at the end of a plan.

    The value is the median price, and at least 0. That is too low to be worth charging for, and too
    high to make the plan empty the battery.
    """
    return max(float(np.sort(price)[len(price) // 2]), 0.0)
