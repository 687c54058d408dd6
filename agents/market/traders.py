"""The plant's voice in the two markets."""

import numpy as np

from agents.market.day_ahead import GATE
from agents.market.offers import OfferConfig, make_offers
from agents.messages import Nowcast, PowerForecast, RealTimeOffer, Telemetry
from agents.storage.battery import BatteryConfig
from agents.storage.schedule import restoring_power_mw
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVAL_MS
from grid.losses import LossMap, delivered_mw


class DayAheadTrader(Agent):
    phase = Phase.OFFER

    def __init__(self, world: World, config: OfferConfig, target: float, losses: LossMap) -> None:
        super().__init__(world)
        self._config = config
        self._target = target
        self._losses = losses
        self._forecasts = self.subscribe(PowerForecast)

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.eve_ms(GATE))
            _, wind_mw, std_mw = self._forecasts.next()
            mean_mw = np.array([delivered_mw(self._losses, power_mw) for power_mw in wind_mw])
            rated_mw = self._losses.wind_mw
            self.publish(make_offers(mean_mw, std_mw, rated_mw, self._target, self._config))


class RealTimeTrader(Agent):
    """Offers the nowcast wind and the battery's schedule, down to the price of the subsidy."""

    phase = Phase.OFFER

    def __init__(
        self, world: World, config: OfferConfig, battery: BatteryConfig, losses: LossMap
    ) -> None:
        super().__init__(world)
        self._lowest_price = -config.subsidy_per_mwh
        self._battery = battery
        self._losses = losses
        self._nowcasts = self.subscribe(Nowcast)
        self._telemetry = self.subscribe(Telemetry)

    def run(self) -> Process:
        for start_ms in self.calendar.every(INTERVAL_MS):
            yield self.until(start_ms)
            wind_mw = delivered_mw(self._losses, self._nowcasts.latest().available_mw)
            energy_mwh = self._telemetry.latest().battery_energy_mwh
            battery_mw = restoring_power_mw(self._battery, energy_mwh, wind_mw)
            self.publish(RealTimeOffer(wind_mw + battery_mw, battery_mw, self._lowest_price))
