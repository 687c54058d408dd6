"""The day-ahead market, in which the plant takes prices as given."""

from datetime import time

import numpy as np

from agents.messages import Ask, Awards, Offers
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import HOUR_MS
from cosim.data.series import Series

GATE, RESULTS = time(10), time(13, 30)


def best_mix(firm_mw: np.ndarray, regulation_mw: np.ndarray, surplus: np.ndarray) -> np.ndarray:
    """Energy, up and down (MW, by hour) that earn the most, given each one's `surplus` per MW.

    Energy and up share the firm block, and down needs energy beneath it. The optimum of this
    linear programme is at one of ten corners; a tie goes to the one with less regulation.
    """
    none, full = np.zeros_like(firm_mw), regulation_mw
    rest = np.minimum(full, firm_mw - full)
    corners = np.array(
        [
            (energy, up, down)
            for up, down in ((none, none), (full, none), (none, full), (full, rest), (rest, full))
            for energy in (down, firm_mw - up)
        ]
    )
    best = (corners * surplus).sum(axis=1).argmax(axis=0)
    return corners[best, :, np.arange(len(firm_mw))].T


def clear(offers: Offers, prices: np.ndarray, penalty_floor: float) -> Awards:
    """`prices` has a row each for energy, regulation up and regulation down."""
    energy_price = prices[0]
    penalty_price = np.maximum(energy_price, penalty_floor)

    def asked(ask: Ask) -> np.ndarray:
        return ask.fixed + ask.per_price * energy_price + ask.per_penalty_price * penalty_price

    asks = [asked(offers.energy_ask), asked(offers.up_ask), asked(offers.down_ask)]
    energy_mw, up_mw, down_mw = best_mix(offers.firm_mw, offers.regulation_mw, prices - asks)
    energy_mw = energy_mw + offers.extra_mw * (energy_price > asked(offers.extra_ask))
    return Awards(energy_mw, up_mw, down_mw, *prices)


class DayAheadMarket(Agent):
    phase = Phase.CLEAR

    def __init__(
        self, world: World, energy: Series, ancillary: Series, penalty_floor: float
    ) -> None:
        super().__init__(world)
        self._products = ((energy, "price"), (ancillary, "reg_up"), (ancillary, "reg_down"))
        self._penalty_floor = penalty_floor
        self._offers = self.subscribe(Offers)

    def run(self) -> Process:
        for day in self.calendar.days:
            yield self.until(day.eve_ms(GATE))
            hours = range(day.start_ms, day.end_ms, HOUR_MS)
            prices = np.array([series.means(hours, name) for series, name in self._products])
            awards = clear(self._offers.next(), prices, self._penalty_floor)
            yield self.until(day.eve_ms(RESULTS))
            self.publish(awards)
            self.recorder.write(
                day.start_ms,
                energy_award=awards.energy_mw,
                reg_up_award=awards.up_mw,
                reg_down_award=awards.down_mw,
                day_ahead_price=awards.energy_price,
                reg_up_price=awards.up_price,
                reg_down_price=awards.down_price,
            )
