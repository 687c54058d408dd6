"""The nodal day-ahead and real-time markets, in which the true load is bid at any price."""

from functools import cache
from typing import NamedTuple

import numpy as np

from agents.market.day_ahead import DayAhead
from agents.market.dispatch import Dispatch, HeldRegulation
from agents.market.limits import NO_LIMITS, Limits, fitted_offers
from agents.market.nodal.bids import Curve, awarded_mw, day_ahead_bids
from agents.market.nodal.clearing import (
    Bids,
    Clearing,
    ClearingConfig,
    InfeasibleError,
)
from agents.market.nodal.diagnosis import infeasibility_reason
from agents.market.nodal.layout import ENERGY_BLOCKS
from agents.market.price_forecast import price_forecast
from agents.market.real_time import RealTime, RealTimeConfig
from agents.market.rules.config import RulesConfig
from agents.messages import (
    Awards,
    Cleared,
    ClearedDay,
    ClearedInterval,
    Offers,
    PastPrices,
    RealTimeOffer,
)
from cosim.errors import InputError
from cosim.kernel.agent import World
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, MINUTE_MS, MarketDay, utc_text
from grid.system.transmission import Transmission


class NodalMarketInputs(NamedTuple):
    """The inputs that both nodal markets share: network, config, load and number of plants."""

    system: Transmission
    config: ClearingConfig
    load_mw: np.ndarray  # by hour of the run
    interval_load_mw: np.ndarray
    copies: float


def _cleared(
    clearing: Clearing, when: str, load_mw: np.ndarray, bids: Bids, last: Cleared | None
) -> Cleared:
    try:
        return clearing.clear(load_mw, bids, last.generator_mw[-1] if last else None)
    except InfeasibleError:
        raise InputError(f"The {when} cannot clear: {infeasibility_reason(clearing)}") from None


class NodalDayAhead(DayAhead):
    """A day-ahead market that clears all of a day's hours together, at nodal prices."""

    def __init__(
        self,
        world: World,
        exchange: NodalMarketInputs,
        rules: RulesConfig,
        past_days: int,
        limits: Limits = NO_LIMITS,
    ) -> None:
        super().__init__(world, rules, past_days)
        self._exchange, self._limits = exchange, limits
        self._clearing = cache(
            lambda hours: Clearing(exchange.system, exchange.config, hours, 60, rules.one_product)
        )
        self._published = np.full((3, 24 * past_days), np.nan)
        self._cleared: Cleared | None = None

    def _prices(self, start_ms: int, end_ms: int) -> np.ndarray:
        return self._published[:, (start_ms - end_ms) // HOUR_MS :]

    def _clear(self, day: MarketDay, offers: Offers, past: PastPrices) -> Awards:
        system, _, load_mw, _, copies = self._exchange
        expected = price_forecast(past, day.hours)[0]
        # Here the scheduled energy has a price too, so regulation cannot count on its clearing.
        offers = fitted_offers(offers, self._limits, self._rules.one_product, is_sure=False)
        bids = day_ahead_bids(offers, expected, copies, self._rules)
        first = (day.start_ms - self.calendar.start_ms) // HOUR_MS
        self._cleared = cleared = _cleared(
            self._clearing(day.hours),
            f"day-ahead market for {day.date}",
            load_mw[first : first + day.hours],
            bids,
            self._cleared,
        )
        self.publish(ClearedDay(*cleared))
        prices = np.vstack([cleared.price[:, system.plant_bus], cleared.regulation_price.T])
        self._published = np.hstack([self._published, prices])[:, day.hours :]
        return Awards(*awarded_mw(cleared.block_mw) / copies, *prices)


class NodalRealTime(RealTime):
    """A real-time market that clears one interval at a time at nodal prices, with no look-ahead."""

    def __init__(self, world: World, exchange: NodalMarketInputs, config: RealTimeConfig) -> None:
        super().__init__(world, config)
        self._exchange = exchange
        self._clearing = Clearing(exchange.system, exchange.config, 1, INTERVAL_MS / MINUTE_MS)
        self._cleared: Cleared | None = None

    def _clear(
        self, start_ms: int, offer: RealTimeOffer, held: HeldRegulation
    ) -> tuple[float, Dispatch]:
        system, config, _, by_interval_mw, copies = self._exchange
        load_mw = by_interval_mw[(start_ms - self.calendar.start_ms) // INTERVAL_MS, None]
        curve = Curve(offer, held, self._config.margin)
        bids = curve.bids(copies, self._clearing.needed_mw(load_mw).item(), config)
        when = f"real-time market of {utc_text(start_ms)} UTC"
        self._cleared = cleared = _cleared(self._clearing, when, load_mw, bids, self._cleared)
        self.publish(ClearedInterval(*cleared))
        price = cleared.price.item(system.plant_bus)
        return price, curve.dispatched(cleared.block_mw[0, :ENERGY_BLOCKS].sum() / copies, price)
