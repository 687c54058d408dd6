"""Conversion of the plant's offers into blocks for the nodal clearing, and of the result back.

The market sees `copies` identical plants, and each gets the same share of what clears.
"""

from itertools import pairwise

import numpy as np

from agents.market.clearing import asked_prices, tradable
from agents.market.dispatch import Dispatch, HeldRegulation, dispatch
from agents.market.nodal.clearing import Bids, ClearingConfig
from agents.market.nodal.layout import DOWN, ENERGY_BLOCKS, FIRM, UP
from agents.market.rules.config import RulesConfig
from agents.messages import Offers, RealTimeOffer

_EXTRA, _SCHEDULED = 1, 2
_FLOOR_PER_MWH, _CAP_PER_MWH, _TOLERANCE_MW = -250.0, 9000.0, 1e-6


def _price_taking_bid(power_mw: float, config: ClearingConfig) -> float:
    """Return the bid price of a block that is to clear at almost any market price.

    A sale is bid just above the price floor. A purchase is bid just below the price cap, so that it
    is curtailed before load is shed.
    """
    if power_mw > 0:
        return (config.surplus_per_mwh or _FLOOR_PER_MWH) + 0.01
    return (config.scarcity_per_mwh or _CAP_PER_MWH) - 0.01


def day_ahead_bids(offers: Offers, expected: np.ndarray, copies: float, rules: RulesConfig) -> Bids:
    """Convert the plant's day-ahead offers into blocks for the clearing.

    An ask that moves with the energy price is fixed at the `expected` hourly price.
    """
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
    """Sum the cleared blocks into a row each of energy, regulation up and regulation down."""
    return np.add.reduceat(block_mw, [0, UP, DOWN], axis=1).T


class Curve:
    """A real-time offer as a stepped supply curve: the plant's dispatch at each price."""

    def __init__(self, offer: RealTimeOffer, held: HeldRegulation, margin: float) -> None:
        self._terms = offer, held, margin
        breakpoints = (offer.lowest_price, offer.cheap[0], offer.dear[0])
        self._prices = sorted({price for price in breakpoints if abs(price) < np.inf})
        between = [(low + high) / 2 for low, high in pairwise(self._prices)]
        self._levels = [
            self._at(price) for price in (self._prices[0] - 1, *between, self._prices[-1] + 1)
        ]

    def _at(self, price: float) -> Dispatch:
        offer, held, margin = self._terms
        return dispatch(offer, price, held, margin)

    def bids(self, copies: float, needed_mw: float, config: ClearingConfig) -> Bids:
        """Convert the curve into blocks for the clearing of one interval.

        The plant's regulation is already sold. Its blocks are fixed at the award, up to the
        system's requirement `needed_mw`, and the other generators supply the rest.
        """
        bids, held = Bids.none(1), self._terms[1]
        (low_mw,), (high_mw,), (price,), _ = bids
        levels_mw = [copies * level.base_mw for level in self._levels]
        for block, breakpoint_price in enumerate(self._prices):
            high_mw[block], price[block] = (
                max(levels_mw[block + 1] - levels_mw[block], 0),
                breakpoint_price,
            )
        last, least_mw = ENERGY_BLOCKS - 1, levels_mw[0]
        low_mw[last], high_mw[last] = min(least_mw, 0), max(least_mw, 0)
        price[last] = _price_taking_bid(least_mw, config)
        for block, held_mw in ((UP + 1, held.up_mw), (DOWN + 1, held.down_mw)):
            low_mw[block] = high_mw[block] = min(copies * held_mw, needed_mw)
        return bids

    def dispatched(self, base_mw: float, price: float) -> Dispatch:
        """Return the dispatch that corresponds to the cleared base point and price.

        Where the plant sets the price, its base point lies between two steps of the curve, and the
        battery's power is interpolated between them.
        """
        if abs((taken := self._at(price)).base_mw - base_mw) < _TOLERANCE_MW:
            return taken
        below = [level for level in self._levels if level.base_mw < base_mw - _TOLERANCE_MW]
        above = [level for level in self._levels if level.base_mw >= base_mw - _TOLERANCE_MW]
        if not below or not above or above[0].base_mw < base_mw + _TOLERANCE_MW:
            near = (above or below[::-1])[0]
            is_cut = near.is_curtailed or base_mw < near.base_mw - _TOLERANCE_MW
            return near._replace(base_mw=base_mw, is_curtailed=is_cut)
        low, high = below[-1], above[0]
        part = (base_mw - low.base_mw) / (high.base_mw - low.base_mw)
        battery_mw = low.battery_mw + part * (high.battery_mw - low.battery_mw)
        return low._replace(base_mw=base_mw, battery_mw=battery_mw)
