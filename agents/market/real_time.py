"""The real-time market: a base point every 5 minutes."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agents.messages import Awards, BasePoint, DispatchedDay, RealTimeOffer, RealTimePrice
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVAL_MS, INTERVALS_PER_HOUR
from cosim.data.series import Series
from cosim.keys import key

_NO_OFFER = RealTimeOffer(0.0, 0.0, (-np.inf, 0.0), (np.inf, 0.0), 0.0, 0.0, 0.0)


@dataclass
class RealTimeConfig:
    always_follow: bool = key(False, "follow base points even when not regulating or curtailed")
    margin: float = key(0.0, "share of the 5-minute forecast held back while regulating", 0, 1)


class Held(NamedTuple):
    """An hour's regulation."""

    up_mw: float
    down_mw: float
    up_price: float = 1.0
    down_price: float = 1.0


class Dispatch(NamedTuple):
    base_mw: float
    battery_mw: float
    is_curtailed: bool
    backed_share: float  # of the awards' value, for which the offer has room


def _backed(held: Held, room_mw: float) -> tuple[float, float, float]:
    """Up and down that fit into the room, the dearer first, and their share of the value."""
    if held.up_mw + held.down_mw <= room_mw:
        return held.up_mw, held.down_mw, 1.0
    up_mw = min(held.up_mw, room_mw)
    if held.up_price <= held.down_price:
        up_mw = max(room_mw - held.down_mw, 0.0)
    down_mw = room_mw - up_mw
    up_price, down_price = max(held.up_price, 1e-6), max(held.down_price, 1e-6)
    value = held.up_mw * up_price + held.down_mw * down_price
    return up_mw, down_mw, (up_mw * up_price + down_mw * down_price) / value


def dispatch(offer: RealTimeOffer, price: float, held: Held, margin: float = 0.0) -> Dispatch:
    """The offer at this price, with room left for the awards as far as it has any."""
    battery_mw = offer.battery_mw
    if price > offer.dear[0]:
        battery_mw = offer.dear[1]
    elif price < offer.cheap[0]:
        battery_mw = offer.cheap[1]
    up_mw, down_mw, backed_share = _backed(held, offer.high_limit_mw - offer.low_limit_mw)
    lowest_mw = offer.low_limit_mw + down_mw
    highest_mw = offer.high_limit_mw - up_mw - (margin * offer.wind_mw if up_mw + down_mw else 0.0)
    base_mw = max(min(offer.wind_mw + battery_mw, highest_mw), lowest_mw)
    if price < offer.lowest_price:
        return Dispatch(lowest_mw, battery_mw, lowest_mw < base_mw - 1e-9, backed_share)
    return Dispatch(base_mw, battery_mw, False, backed_share)


class RealTime(Agent):
    """The timetable and the base points, whatever makes the prices."""

    phase = Phase.CLEAR

    def __init__(self, world: World, config: RealTimeConfig) -> None:
        super().__init__(world)
        self._config = config
        self._awards = self.subscribe(Awards)
        self._offers = self.subscribe(RealTimeOffer, "real_time_offers")
        self._last: Dispatch | None = None

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            awards = self._awards.next()
            hours = np.transpose([getattr(awards, name) for name in Held._fields]).tolist()
            held = [Held(*hour) for hour in hours]
            log = []
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                offer = self._offers.current() or _NO_OFFER
                log.append(self._order(start_ms, offer, held[i // INTERVALS_PER_HOUR]))
            prices, high_limit_mw, is_curtailed, backed_share, is_binding = np.transpose(log)
            self.publish(DispatchedDay(prices, high_limit_mw, is_curtailed > 0, backed_share))
            self.recorder.write(
                day.start_ms,
                real_time_price=prices,
                high_limit=high_limit_mw,
                curtailed=is_curtailed,
                backed_share=backed_share,
                binding=is_binding,
            )

    @abstractmethod
    def _clear(self, start_ms: int, offer: RealTimeOffer, held: Held) -> tuple[float, Dispatch]:
        """The price at the plant, and what the plant is to do."""

    def _order(
        self, start_ms: int, offer: RealTimeOffer, held: Held
    ) -> tuple[float, float, bool, float, bool]:
        (price, now), (up_mw, down_mw, _, _) = self._clear(start_ms, offer, held), held
        last, self._last = self._last or now, now
        is_binding = self._config.always_follow or now.is_curtailed or last.is_curtailed
        is_binding = is_binding or up_mw + down_mw > 0
        # The plant is asked for all that it sold, even where it has no room and so falls short.
        low_mw = min(last.base_mw, offer.low_limit_mw, now.base_mw - down_mw)
        self.publish(
            BasePoint(last.base_mw, now.base_mw, up_mw, down_mw, low_mw, now.battery_mw, is_binding)
        )
        self.publish(RealTimePrice(price))
        return price, offer.high_limit_mw, now.is_curtailed, now.backed_share, is_binding


class RealTimeMarket(RealTime):
    """The plant takes its prices as given."""

    def __init__(self, world: World, prices: Series, config: RealTimeConfig) -> None:
        super().__init__(world, config)
        self._prices = prices.means(self.calendar.every(INTERVAL_MS), "price")

    def _clear(self, start_ms: int, offer: RealTimeOffer, held: Held) -> tuple[float, Dispatch]:
        price = self._prices.item((start_ms - self.calendar.start_ms) // INTERVAL_MS)
        return price, dispatch(offer, price, held, self._config.margin)
