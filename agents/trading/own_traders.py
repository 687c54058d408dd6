"""The agents that take a user's `cosim.OfferStrategy` through the markets' timetable."""

from math import inf, isfinite, nan
from typing import Any

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.market.clearing import no_offers
from agents.market.limits import fitted_mw
from agents.market.price_forecast import price_forecast
from agents.market.rules.config import RulesConfig
from agents.market.timetable import GATE
from agents.messages import (
    Awards,
    Headroom,
    Nowcast,
    Offers,
    PastPrices,
    PowerForecast,
    RealTimeOffer,
    RealTimePrice,
)
from agents.plugins.contract import Interval, Offer, Tomorrow
from agents.plugins.host import Host
from agents.plugins.returned import hourly_values
from agents.trading.forecast.forecasters import received_forecast_mw
from agents.trading.offers import OfferConfig, battery_parts
from agents.trading.outlet import Outlet
from agents.trading.real_time_offers import PlannedHour, restoring_offer, trading_offer
from cosim.errors import InputError
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVALS_PER_HOUR
from grid.losses import delivered_mw

_ANY_PRICE = 1e6  # a limit that no price reaches
_ANY_POWER_MW = 1e9  # stands for an infinite offer, which a limit may still cut


class _OwnTrader(Agent):
    phase = Phase.OFFER

    def __init__(
        self,
        world: World,
        host: Host,
        terms: tuple[BatteryConfig, RulesConfig, OfferConfig],
        outlet: Outlet,
    ) -> None:
        super().__init__(world)
        self.name, self._host, self._terms, self._outlet = host.name, host, terms, outlet
        self._losses, self._cut_hours = outlet.clipped(), 0


class OwnDayAheadTrader(_OwnTrader):
    """The agent that makes day-ahead offers by calling the user's `day_ahead` method."""

    def run(self) -> Process:
        """At each gate closure, give the user's strategy the forecasts and publish its offer."""
        forecasts = self.subscribe(PowerForecast, "forecast")
        prices = self.subscribe(PastPrices, "prices")
        for day in self.calendar.days:
            yield self.until(day.eve_ms(GATE))
            forecast_mw = delivered_mw(self._losses, received_forecast_mw(forecasts, day))
            tomorrow = Tomorrow(day, forecast_mw, *price_forecast(prices.current(), day.hours))
            self.publish(self._host.call(self._offers, tomorrow))
        if self._cut_hours:
            self.recorder.notes.append(
                f"The offers of {self._host.title} were cut to the limits of the connection in "
                f"{self._cut_hours:,} h."
            )

    def _offers(self, tomorrow: Tomorrow) -> Offers:
        if not isinstance(offer := self._host.guest.day_ahead(tomorrow), Offer):
            raise InputError(f"day_ahead returned {type(offer).__name__}. Return a cosim.Offer.")
        (battery, rules, _), hours = self._terms, tomorrow.day.hours
        energy_mw = hourly_values("energy_mw", offer.energy_mw, hours, -inf, inf)
        up_mw = hourly_values("up_mw", offer.up_mw, hours, 0, inf)
        down_mw = hourly_values("down_mw", offer.down_mw, hours, 0, inf)
        if rules.one_product and not np.allclose(up_mw, down_mw):
            raise InputError("These rules sell up and down as one. Offer as much of each.")
        least = hourly_values("least_price", offer.least_price, hours, -inf, inf)
        asked_mw, is_sure = np.array([energy_mw, up_mw, down_mw]), (least == -inf) | (energy_mw < 0)
        asked_mw = asked_mw.clip(-_ANY_POWER_MW, _ANY_POWER_MW)
        fitting_mw = fitted_mw(asked_mw, self._outlet.limits, rules.one_product, is_sure)
        self._cut_hours += int((abs(fitting_mw - asked_mw) > 1e-6).any(axis=0).sum())
        battery_mw, none = battery.nameplate[0], no_offers(hours)
        most_mw = self._outlet.rated_mw + battery_mw
        energy_mw = hourly_values("energy_mw", fitting_mw[0], hours, 0 - battery_mw, most_mw)
        up_mw = hourly_values("up_mw", fitting_mw[1], hours, 0, most_mw + battery_mw)
        down_mw = hourly_values("down_mw", fitting_mw[2], hours, 0, most_mw + battery_mw)
        return none._replace(
            extra_mw=energy_mw.clip(0),
            extra_ask=none.extra_ask._replace(fixed=least.clip(-_ANY_PRICE, _ANY_PRICE)),
            scheduled_mw=np.array([energy_mw.clip(None, 0), up_mw, down_mw]),
            scheduled_limit=np.full(hours, _ANY_PRICE),
            parts_mw=battery_parts(energy_mw.clip(None, 0), *fitting_mw[1:].clip(0, battery_mw)),
        )


class OwnRealTimeTrader(_OwnTrader):
    """The agent that makes real-time offers by calling the user's `real_time` method."""

    def run(self) -> Process:
        """Every 5 minutes, ask the user's strategy for the battery's power and publish an offer."""
        nowcasts, prices = self.subscribe(Nowcast), self.subscribe(RealTimePrice)
        awards, headroom = self.subscribe(Awards, "awards"), self.subscribe(Headroom)
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            hours = [(0.0, 0.0, 0.0, nan)] * day.hours
            for received in awards.drain():
                hours = np.transpose(received[:4]).tolist()
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                available_mw, stored_mwh = nowcasts.latest()
                wind_mw = delivered_mw(self._losses, available_mw)
                if left := headroom.held():
                    wind_mw = min(wind_mw, left.export_mw)
                (price,) = prices.current() or (nan,)
                now = Interval(
                    start_ms, wind_mw, stored_mwh, price, *hours[i // INTERVALS_PER_HOUR]
                )
                self.publish(self._outlet.fitted(self._host.call(self._offer, now), headroom))

    def _offer(self, now: Interval) -> RealTimeOffer:
        (battery, rules, config), resources = self._terms, (now.wind_mw, now.stored_mwh)
        battery_mw: Any = self._host.guest.real_time(now)
        if battery_mw is None:
            battery_mw = restoring_offer(*resources, battery, config.subsidy_per_mwh).battery_mw
        if np.shape(battery_mw) or not isfinite(battery_mw):
            raise InputError(f"real_time returned {battery_mw!r}. Return a number of MW, or None.")
        hour = PlannedHour(float(battery_mw), 0.0, now.up_mw, now.down_mw)
        offer = trading_offer(hour, *resources, battery, rules, config)
        return offer._replace(cheap=(-inf, offer.battery_mw), dear=(inf, offer.battery_mw))
