"""The traders that make the offers of Sinner et al. (2023), which count on the wind alone."""

from agents.assets.storage.battery import BatteryConfig
from agents.market.rules.config import RulesConfig
from agents.market.timetable import GATE
from agents.messages import Headroom, Nowcast, PowerForecast
from agents.trading.forecast.forecasters import received_forecast_mw
from agents.trading.offers import OfferConfig, make_offers
from agents.trading.outlet import Outlet
from agents.trading.real_time_offers import restoring_offer
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVAL_MS
from grid.losses import delivered_mw


class DayAheadTrader(Agent):
    """The agent that offers energy and regulation a day ahead from the power forecast alone."""

    phase = Phase.OFFER

    def __init__(
        self, world: World, config: OfferConfig, rules: RulesConfig, outlet: Outlet
    ) -> None:
        super().__init__(world)
        self._config = config
        self._rules = rules
        self._losses = outlet.clipped()  # no offer of theirs exceeds the forecast
        self._forecasts = self.subscribe(PowerForecast, "forecast")

    def run(self) -> Process:
        """Publish each day's offers at gate closure on the day before."""
        for day in self.calendar.days:
            yield self.until(day.eve_ms(GATE))
            forecast_mw = delivered_mw(self._losses, received_forecast_mw(self._forecasts, day))
            self.publish(
                make_offers(forecast_mw, self._losses.generation_mw, self._rules, self._config)
            )


class RealTimeTrader(Agent):
    """The agent that offers the 5-minute forecast, and restores the battery's state of charge."""

    phase = Phase.OFFER

    def __init__(
        self, world: World, config: OfferConfig, battery: BatteryConfig, outlet: Outlet
    ) -> None:
        super().__init__(world)
        self._subsidy_per_mwh = config.subsidy_per_mwh
        self._battery = battery
        self._outlet, self._losses = outlet, outlet.losses
        self._headroom = self.subscribe(Headroom)
        self._nowcasts = self.subscribe(Nowcast)

    def run(self) -> Process:
        """Publish a real-time offer at the start of each 5-minute interval."""
        for start_ms in self.calendar.every(INTERVAL_MS):
            yield self.until(start_ms)
            available_mw, stored_mwh = self._nowcasts.latest()
            wind_mw = delivered_mw(self._losses, available_mw)
            offer = restoring_offer(wind_mw, stored_mwh, self._battery, self._subsidy_per_mwh)
            self.publish(self._outlet.fitted(offer, self._headroom))
