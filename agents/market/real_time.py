"""The real-time market: a base point every 5 minutes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agents.messages import Awards, BasePoint, DispatchedDay, RealTimeOffer
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVALS_PER_HOUR
from cosim.data.series import Series
from cosim.keys import key


@dataclass
class RealTimeConfig:
    always_follow: bool = key(False, "follow base points even when not regulating or curtailed")
    margin: float = key(0.0, "share of the 5-minute forecast held back while regulating", 0, 1)


class Dispatch(NamedTuple):
    base_mw: float
    battery_mw: float
    is_curtailed: bool
    backed_share: float  # of the awards, for which the offer has room


def dispatch(
    offer: RealTimeOffer, price: float, up_mw: float, down_mw: float, margin: float = 0.0
) -> Dispatch:
    """The offer at this price, with room left for both awards.

    If it cannot hold both, the plant is still asked for what it sold, and falls short.
    """
    battery_mw = offer.battery_mw
    if price > offer.dear[0]:
        battery_mw = offer.dear[1]
    elif price < offer.cheap[0]:
        battery_mw = offer.cheap[1]
    sold_mw, room_mw = up_mw + down_mw, offer.high_limit_mw - offer.low_limit_mw
    backed_share = room_mw / sold_mw if room_mw < sold_mw else 1.0
    lowest_mw = offer.low_limit_mw + down_mw
    highest_mw = offer.high_limit_mw - up_mw - (margin * offer.wind_mw if sold_mw else 0.0)
    base_mw = max(min(offer.wind_mw + battery_mw, highest_mw), lowest_mw)
    if price < offer.lowest_price:
        return Dispatch(lowest_mw, battery_mw, lowest_mw < base_mw, backed_share)
    return Dispatch(base_mw, battery_mw, False, backed_share)


class RealTimeMarket(Agent):
    phase = Phase.CLEAR

    def __init__(self, world: World, prices: Series, config: RealTimeConfig) -> None:
        super().__init__(world)
        self._prices = prices
        self._config = config
        self._awards = self.subscribe(Awards)
        self._offers = self.subscribe(RealTimeOffer)
        self._last: Dispatch | None = None

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            awards = self._awards.next()
            prices = self._prices.means(day.intervals(), "price")
            held = np.repeat([awards.up_mw, awards.down_mw], INTERVALS_PER_HOUR, axis=1)
            log = []
            for start_ms, *terms in zip(
                day.intervals(), prices.tolist(), *held.tolist(), strict=True
            ):
                yield self.until(start_ms)
                log.append(self._clear(self._offers.latest(), *terms))
            high_limit_mw, is_curtailed, backed_share, is_binding = np.transpose(log)
            self.publish(DispatchedDay(prices, high_limit_mw, is_curtailed > 0, backed_share))
            self.recorder.write(
                day.start_ms,
                real_time_price=prices,
                high_limit=high_limit_mw,
                curtailed=is_curtailed,
                backed_share=backed_share,
                binding=is_binding,
            )

    def _clear(
        self, offer: RealTimeOffer, price: float, up_mw: float, down_mw: float
    ) -> tuple[float, bool, float, bool]:
        now = dispatch(offer, price, up_mw, down_mw, self._config.margin)
        last, self._last = self._last or now, now
        is_binding = self._config.always_follow or now.is_curtailed or last.is_curtailed
        is_binding = is_binding or up_mw + down_mw > 0
        low_mw = min(last.base_mw, offer.low_limit_mw)
        self.publish(
            BasePoint(last.base_mw, now.base_mw, up_mw, down_mw, low_mw, now.battery_mw, is_binding)
        )
        return offer.high_limit_mw, now.is_curtailed, now.backed_share, is_binding
