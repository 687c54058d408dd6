"""The day-ahead market: its daily timetable, and the variant with given prices."""

from abc import abstractmethod

import numpy as np

from agents.market.clearing import clear, no_offers, tradable
from agents.market.rules.config import RulesConfig
from agents.market.timetable import GATE, OPENING, RESULTS
from agents.messages import Awards, Offers, PastPrices, Suspension
from cosim.data.series import Series
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Inbox, Phase
from cosim.kernel.clock import DAY_MS, HOUR_MS, MarketDay


def is_suspended(suspensions: Inbox[Suspension], day: MarketDay) -> bool:
    """Return whether the latest suspension bars the plant from selling regulation on `day`."""
    suspension = suspensions.held()
    return suspension is not None and day.date <= suspension.last_day


class DayAhead(Agent):
    """The base of the day-ahead markets, which keeps the timetable. Subclasses do the clearing."""

    phase = Phase.CLEAR

    def __init__(self, world: World, rules: RulesConfig, past_days: int) -> None:
        super().__init__(world)
        self._rules = rules
        self._past_ms = past_days * DAY_MS
        self._offers = self.subscribe(Offers, "offers")
        self._suspensions = self.subscribe(Suspension)

    def run(self) -> Process:
        """On the day before each delivery day, publish past prices, then clear and publish awards.

        A plant that is suspended at gate closure has its regulation offers removed.
        """
        for day in self.calendar.days:
            yield self.until(day.eve_ms(OPENING))
            self.publish(
                past := PastPrices(self._prices(day.start_ms - self._past_ms, day.start_ms))
            )
            yield self.until(day.eve_ms(GATE))
            is_day_suspended = is_suspended(self._suspensions, day)
            yield self.until(day.eve_ms(RESULTS))
            offers = (self._offers.drain() or [no_offers(day.hours)])[-1]
            if is_day_suspended:
                offers = offers._replace(
                    regulation_mw=np.zeros(day.hours),
                    scheduled_mw=offers.scheduled_mw * [[1], [0], [0]],
                )
            self.publish(awards := self._clear(day, offers, past))
            self.recorder.write(
                day.start_ms,
                regulation_offer=tradable(offers.regulation_mw, self._rules),
                suspended=np.full(day.hours, is_day_suspended),
                energy_award=awards.energy_mw,
                reg_up_award=awards.up_mw,
                reg_down_award=awards.down_mw,
                day_ahead_price=awards.energy_price,
                reg_up_price=awards.up_price,
                reg_down_price=awards.down_price,
                **offers.parts_mw,
            )

    @abstractmethod
    def _clear(self, day: MarketDay, offers: Offers, past: PastPrices) -> Awards:
        """Clear one day's offers and return the plant's awards."""

    @abstractmethod
    def _prices(self, start_ms: int, end_ms: int) -> np.ndarray:
        """Return the prices at the plant, by product (energy, up, down) and hour."""


class DayAheadMarket(DayAhead):
    """A day-ahead market whose prices are given series, which the plant does not move."""

    def __init__(
        self, world: World, energy: Series, ancillary: Series, rules: RulesConfig, past_days: int
    ) -> None:
        super().__init__(world, rules, past_days)
        self._products = ((energy, "price"), (ancillary, "reg_up"), (ancillary, "reg_down"))

    def _clear(self, day: MarketDay, offers: Offers, past: PastPrices) -> Awards:
        return clear(offers, self._prices(day.start_ms, day.end_ms), self._rules)

    def _prices(self, start_ms: int, end_ms: int) -> np.ndarray:
        hours = range(start_ms, end_ms, HOUR_MS)
        return np.array([series.means(hours, name) for series, name in self._products])
