"""Clearing a price taker's day-ahead offers against given prices."""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.messages import Ask, Awards, Offers


def best_mix(
    firm_mw: np.ndarray, regulation_mw: np.ndarray, surplus: np.ndarray, one_product: bool
) -> np.ndarray:
    """Return the energy, regulation up and regulation down (MW) that earn the most in each hour.

    `surplus` is each product's price less its ask, per MW. Like the result, it has a row for each
    product. Energy and regulation up share the firm block, and regulation down cannot exceed the
    energy. The optimum of this linear programme is at one of a few corners, and a tie goes to the
    corner with less regulation.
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
    """Return the regulation, with any amount below the smallest award set to zero."""
    return regulation_mw * (regulation_mw >= rules.least_award_mw)


def asked_prices(offers: Offers, energy_price: np.ndarray, rules: RulesConfig) -> list[np.ndarray]:
    """Evaluate the plant's asks at the given hourly energy price.

    The four results are for firm energy, regulation up, regulation down and extra energy.
    """
    penalty_price = np.maximum(energy_price, rules.penalty_floor_per_mwh)
    return [
        ask.fixed + ask.per_price * energy_price + ask.per_penalty_price * penalty_price
        for ask in (offers.energy_ask, offers.up_ask, offers.down_ask, offers.extra_ask)
    ]


def clear(offers: Offers, prices: np.ndarray, rules: RulesConfig) -> Awards:
    """Return the day-ahead awards of a plant whose offers do not move the prices.

    `prices` has a row each for energy, regulation up and regulation down. The firm block goes to
    the mix of energy and regulation that earns most over its asks. The scheduled quantities are
    awarded at any price, and the extra energy where the price exceeds its ask. Regulation below the
    operator's smallest award is dropped.
    """
    *asks, extra_ask = asked_prices(offers, prices[0], rules)
    mix_mw = best_mix(offers.firm_mw, offers.regulation_mw, prices - asks, rules.one_product)
    energy_mw, up_mw, down_mw = mix_mw + offers.scheduled_mw
    energy_mw = energy_mw + offers.extra_mw * (prices[0] > extra_ask)
    return Awards(energy_mw, tradable(up_mw, rules), tradable(down_mw, rules), *prices)


def no_offers(hours: int) -> Offers:
    """Return day-ahead offers in which every quantity and ask is zero."""
    none = np.zeros(hours)
    free = Ask(none, none, none)
    return Offers(none, none, none, free, free, free, free, np.zeros((3, hours)), none)
