"""The plant's offers as blocks of the clearing, and what those blocks mean once they clear.

The market sees `copies` of the plant, and each gets the same share.
"""

from itertools import pairwise

import numpy as np

from agents.market.clearing import asked_prices, tradable
from agents.market.dispatch import Dispatch, Held, dispatch
from agents.market.nodal.clearing import Bids, ClearingConfig
from agents.market.nodal.layout import DOWN, ENERGY_BLOCKS, FIRM, UP
from agents.market.rules.config import RulesConfig
from agents.messages import Offers, RealTimeOffer

_EXTRA, _SCHEDULED = 1, 2
_FLOOR_PER_MWH, _CAP_PER_MWH, _DUST_MW = -250.0, 9000.0, 1e-6


def _any_price(power_mw: float, config: ClearingConfig) -> float:
    """Such a sale is at the floor, and such a purchase gives way before load does."""
    if power_mw > 0:
        return (config.surplus_per_mwh or _FLOOR_PER_MWH) + 0.01
    return (config.scarcity_per_mwh or _CAP_PER_MWH) - 0.01


def day_ahead_bids(offers: Offers, expected: np.ndarray, copies: float, rules: RulesConfig) -> Bids:
    """An ask that moves with the energy price is fixed at the `expected` one."""
    bids = Bids.none(len(expected))
    low_mw, high_mw, price = (part.T for part in bids[:3])
    energy_ask, up_ask, down_ask, extra_ask = asked_prices(offers, expected, rules)
    scheduled_mw, regulation_mw = offers.scheduled_mw[0], tradable(offers.regulation_mw, rules)
    high_mw[FIRM], price[FIRM] = offers.firm_mw, energy_ask
    high_mw[_EXTRA], price[_EXTRA] = offers.extra_mw, extra_ask
    low_mw[_SCHEDULED], high_mw[_SCHEDULED] = scheduled_mw.clip(None, 0), scheduled_mw.clip(0)
    price[_SCHEDULED] = offers.scheduled_limit
    high_mw[[UP, DOWN]], price[[UP, DOWN]] = regulation_mw, np.maximum([up_ask, down_ask], 0)
    high_mw[[UP + 1, DOWN + 1]] = tradable(offers.scheduled_mw[1:], rules)
    return Bids(copies * bids.low_mw, copies * bids.high_mw, bids.price, copies * offers.firm_mw)


def awarded_mw(block_mw: np.ndarray) -> np.ndarray:
    """Energy, up and down."""
    return np.add.reduceat(block_mw, [0, UP, DOWN], axis=1).T


class Curve:
    """A real-time offer as a staircase: what the plant would be told to do at each price."""

    def __init__(self, offer: RealTimeOffer, held: Held, margin: float) -> None:
        self._terms = offer, held, margin
        turns = (offer.lowest_price, offer.cheap[0], offer.dear[0])
        self._prices = sorted({price for price in turns if abs(price) < np.inf})
        between = [(low + high) / 2 for low, high in pairwise(self._prices)]
        self._levels = [
            self._at(price) for price in (self._prices[0] - 1, *between, self._prices[-1] + 1)
        ]

    def _at(self, price: float) -> Dispatch:
        offer, held, margin = self._terms
        return dispatch(offer, price, held, margin)

    def bids(self, copies: float, needed_mw: float, config: ClearingConfig) -> Bids:
        """Its regulation is already sold, so the others need only give the rest."""
        bids, held = Bids.none(1), self._terms[1]
        (low_mw,), (high_mw,), (price,), _ = bids
        levels_mw = [copies * level.base_mw for level in self._levels]
        for block, turn in enumerate(self._prices):
            high_mw[block], price[block] = max(levels_mw[block + 1] - levels_mw[block], 0), turn
        last, least_mw = ENERGY_BLOCKS - 1, levels_mw[0]
        low_mw[last], high_mw[last] = min(least_mw, 0), max(least_mw, 0)
        price[last] = _any_price(least_mw, config)
        for block, held_mw in ((UP + 1, held.up_mw), (DOWN + 1, held.down_mw)):
            low_mw[block] = high_mw[block] = min(copies * held_mw, needed_mw)
        return bids

    def dispatched(self, base_mw: float, price: float) -> Dispatch:
        """Where the plant sets the price, it stands between two of its steps."""
        if abs((taken := self._at(price)).base_mw - base_mw) < _DUST_MW:
            return taken
        below = [level for level in self._levels if level.base_mw < base_mw - _DUST_MW]
        above = [level for level in self._levels if level.base_mw >= base_mw - _DUST_MW]
        if not below or not above or above[0].base_mw < base_mw + _DUST_MW:
            near = (above or below[::-1])[0]
            is_cut = near.is_curtailed or base_mw < near.base_mw - _DUST_MW
            return near._replace(base_mw=base_mw, is_curtailed=is_cut)
        low, high = below[-1], above[0]
        part = (base_mw - low.base_mw) / (high.base_mw - low.base_mw)
        battery_mw = low.battery_mw + part * (high.battery_mw - low.battery_mw)
        return low._replace(base_mw=base_mw, battery_mw=battery_mw)
