"""The day-ahead market's day, and the market in which the plant takes prices as given."""

from abc import abstractmethod
from datetime import time

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.messages import Ask, Awards, Offers, PastPrices, Suspension
from cosim.agent import Agent, Process, World
from cosim.bus import Inbox, Phase
from cosim.clock import DAY_MS, HOUR_MS, MarketDay
from cosim.data.series import Series

OPENING, GATE, RESULTS = time(6), time(10), time(13, 30)


def best_mix(
    firm_mw: np.ndarray, regulation_mw: np.ndarray, surplus: np.ndarray, one_product: bool
) -> np.ndarray:
    """Energy, up and down (MW, by hour) that earn the most, given each one's `surplus` per MW.

    Energy and up share the firm block, and down needs energy beneath it. The optimum of this
    linear programme is at one of a few corners; a tie goes to the one with less regulation.
    """
    none, full = np.zeros_like(firm_mw), regulation_mw
    rest, half = np.minimum(full, firm_mw - full), np.minimum(full, firm_mw / 2)
    pairs = (
        [(half, half)] if one_product else [(full, none), (none, full), (full, rest), (rest, full)]
    )
    corners = np.array(
        [
            (energy, up, down)
            for up, down in [(none, none), *pairs]
            for energy in (down, firm_mw - up)
        ]
    )
    best = (corners * surplus).sum(axis=1).argmax(axis=0)
    return corners[best, :, np.arange(len(firm_mw))].T


def tradable(regulation_mw: np.ndarray, rules: RulesConfig) -> np.ndarray:
    return regulation_mw * (regulation_mw >= rules.least_award_mw)


def asked_prices(offers: Offers, energy_price: np.ndarray, rules: RulesConfig) -> list[np.ndarray]:
    """For the firm block's energy, up and down, and for the extra energy."""
    penalty_price = np.maximum(energy_price, rules.penalty_floor_per_mwh)
    return [
        ask.fixed + ask.per_price * energy_price + ask.per_penalty_price * penalty_price
        for ask in (offers.energy_ask, offers.up_ask, offers.down_ask, offers.extra_ask)
    ]


def clear(offers: Offers, prices: np.ndarray, rules: RulesConfig) -> Awards:
    """`prices` has a row each for energy, regulation up and regulation down."""
    *asks, extra_ask = asked_prices(offers, prices[0], rules)
    mix_mw = best_mix(offers.firm_mw, offers.regulation_mw, prices - asks, rules.one_product)
    energy_mw, up_mw, down_mw = mix_mw + offers.scheduled_mw
    energy_mw = energy_mw + offers.extra_mw * (prices[0] > extra_ask)
    return Awards(energy_mw, tradable(up_mw, rules), tradable(down_mw, rules), *prices)


def no_offers(hours: int) -> Offers:
    none = np.zeros(hours)
    free = Ask(none, none, none)
    return Offers(none, none, none, free, free, free, free, np.zeros((3, hours)), none)


def is_suspended(suspensions: Inbox[Suspension], day: MarketDay) -> bool:
    suspension = suspensions.held()
    return suspension is not None and day.date <= suspension.last_day


class DayAhead(Agent):
    """The timetable, whatever makes the prices."""

    phase = Phase.CLEAR

    def __init__(self, world: World, rules: RulesConfig, past_days: int) -> None:
        super().__init__(world)
        self._rules = rules
        self._past_ms = past_days * DAY_MS
        self._offers = self.subscribe(Offers, "offers")
        self._suspensions = self.subscribe(Suspension)

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.eve_ms(OPENING))
            self.publish(
                past := PastPrices(self._prices(day.start_ms - self._past_ms, day.start_ms))
            )
            yield self.until(day.eve_ms(GATE))
            is_barred = is_suspended(self._suspensions, day)
            yield self.until(day.eve_ms(RESULTS))
            offers = (self._offers.drain() or [no_offers(day.hours)])[-1]
            if is_barred:
                offers = offers._replace(
                    regulation_mw=np.zeros(day.hours),
                    scheduled_mw=offers.scheduled_mw * [[1], [0], [0]],
                )
            self.publish(awards := self._clear(day, offers, past))
            self.recorder.write(
                day.start_ms,
                regulation_offer=tradable(offers.regulation_mw, self._rules),
                suspended=np.full(day.hours, is_barred),
                energy_award=awards.energy_mw,
                reg_up_award=awards.up_mw,
                reg_down_award=awards.down_mw,
                day_ahead_price=awards.energy_price,
                reg_up_price=awards.up_price,
                reg_down_price=awards.down_price,
            )

    @abstractmethod
    def _clear(self, day: MarketDay, offers: Offers, past: PastPrices) -> Awards: ...

    @abstractmethod
    def _prices(self, start_ms: int, end_ms: int) -> np.ndarray:
        """At the plant, by product and hour."""


class DayAheadMarket(DayAhead):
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
