"""The real-time market: a base point every 5 minutes."""

from dataclasses import dataclass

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


def dispatch(
    offer: RealTimeOffer, price: float, up_mw: float, down_mw: float
) -> tuple[float, bool]:
    """The base point (MW), and whether it curtails the plant.

    It leaves room for both awards. If the wind cannot hold both, the plant is still asked for
    what it sold, and falls short.
    """
    lowest_mw = min(offer.high_limit_mw, 0.0) + down_mw
    highest_mw = max(offer.high_limit_mw - up_mw, lowest_mw)
    if price < offer.lowest_price:
        return lowest_mw, lowest_mw < highest_mw
    return highest_mw, False


class RealTimeMarket(Agent):
    phase = Phase.CLEAR

    def __init__(self, world: World, prices: Series, config: RealTimeConfig) -> None:
        super().__init__(world)
        self._prices = prices
        self._always_follow = config.always_follow
        self._awards = self.subscribe(Awards)
        self._offers = self.subscribe(RealTimeOffer)
        self._last: tuple[float, bool] | None = None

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
            high_limit_mw, is_curtailed, is_binding = np.transpose(log)
            self.publish(DispatchedDay(prices, high_limit_mw, is_curtailed > 0))
            self.recorder.write(
                day.start_ms,
                real_time_price=prices,
                high_limit=high_limit_mw,
                curtailed=is_curtailed,
                binding=is_binding,
            )

    def _clear(
        self, offer: RealTimeOffer, price: float, up_mw: float, down_mw: float
    ) -> tuple[float, bool, bool]:
        to_mw, is_curtailed = now = dispatch(offer, price, up_mw, down_mw)
        from_mw, was_curtailed = self._last or now
        self._last = now
        is_binding = self._always_follow or is_curtailed or was_curtailed or up_mw + down_mw > 0
        low_mw = min(from_mw, offer.high_limit_mw, 0.0)
        self.publish(
            BasePoint(from_mw, to_mw, up_mw, down_mw, low_mw, offer.battery_mw, is_binding)
        )
        return offer.high_limit_mw, is_curtailed, is_binding
