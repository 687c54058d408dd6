"""The real-time market, which sends the plant a base point every 5 minutes."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from agents.market.dispatch import Dispatch, HeldRegulation, dispatch
from agents.messages import Awards, BasePoint, DispatchedDay, RealTimeOffer, RealTimePrice
from cosim.config.keys import key
from cosim.data.series import Series
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVAL_MS, INTERVALS_PER_HOUR

_NO_OFFER = RealTimeOffer(0.0, 0.0, (-np.inf, 0.0), (np.inf, 0.0), 0.0, 0.0, 0.0)


@dataclass
class RealTimeConfig:
    """The config keys of the real-time market."""

    always_follow: bool = key(False, "follow base points even when not regulating or curtailed")
    margin: float = key(0.0, "share of the 5-minute wind forecast held back while regulating", 0, 1)


class RealTime(Agent):
    """The base of the real-time markets, which sends base points. Subclasses do the clearing."""

    phase = Phase.CLEAR

    def __init__(self, world: World, config: RealTimeConfig) -> None:
        super().__init__(world)
        self._config = config
        self._awards = self.subscribe(Awards)
        self._offers = self.subscribe(RealTimeOffer, "real_time_offers")
        self._last: Dispatch | None = None

    def run(self) -> Process:
        """Publish a base point and a price every 5 minutes, and a record of each day."""
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            awards = self._awards.next()
            hours = np.transpose(
                [getattr(awards, name) for name in HeldRegulation._fields]
            ).tolist()
            held = [HeldRegulation(*hour) for hour in hours]
            log = []
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                offer = self._offers.current() or _NO_OFFER
                log.append(self._dispatch_interval(start_ms, offer, held[i // INTERVALS_PER_HOUR]))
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
    def _clear(
        self, start_ms: int, offer: RealTimeOffer, held: HeldRegulation
    ) -> tuple[float, Dispatch]:
        """Clear one interval, and return the price at the plant and the plant's dispatch."""

    def _dispatch_interval(
        self, start_ms: int, offer: RealTimeOffer, held: HeldRegulation
    ) -> tuple[float, float, bool, float, bool]:
        (price, now), (up_mw, down_mw, _, _) = self._clear(start_ms, offer, held), held
        last, self._last = self._last or now, now
        is_binding = self._config.always_follow or now.is_curtailed or last.is_curtailed
        is_binding = is_binding or up_mw + down_mw > 0
        # The AGC may call all the regulation that was sold, even if the plant lacks the headroom.
        low_mw = min(last.base_mw, offer.low_limit_mw, now.base_mw - down_mw)
        self.publish(
            BasePoint(last.base_mw, now.base_mw, up_mw, down_mw, low_mw, now.battery_mw, is_binding)
        )
        self.publish(RealTimePrice(price))
        return price, offer.high_limit_mw, now.is_curtailed, now.backed_share, is_binding


class RealTimeMarket(RealTime):
    """A real-time market whose prices are a given series, which the plant does not move."""

    def __init__(self, world: World, prices: Series, config: RealTimeConfig) -> None:
        super().__init__(world, config)
        self._prices = prices.means(self.calendar.every(INTERVAL_MS), "price")

    def _clear(
        self, start_ms: int, offer: RealTimeOffer, held: HeldRegulation
    ) -> tuple[float, Dispatch]:
        price = self._prices.item((start_ms - self.calendar.start_ms) // INTERVAL_MS)
        return price, dispatch(offer, price, held, self._config.margin)
