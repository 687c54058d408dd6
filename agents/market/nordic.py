"""Wind in the Nordic market for regulating energy (Hedberg 2015, section 7.1.1).

Prices are in euros for a MWh, by hour. The up price is never below the spot, nor the down above.
"""

import numpy as np


def compensation(price: np.ndarray, subsidy: np.ndarray | float) -> np.ndarray:
    """For each MWh that the operator orders away: equations 5 and 6.

    `price` is the spot for an order before 11:00 on the eve, and else the regulating price.
    """
    return price + subsidy


def needed_margin(
    spot: np.ndarray, certificate: float, risk: float, profit_share: float
) -> np.ndarray:
    """By which the down price must lie below the spot: equation 7. No profit is negative."""
    return certificate + risk + profit_share * abs(spot)


def risk_price(
    events: float, years: float, stop_chance: float, stop_cost: float, annual_mwh: float
) -> float:
    """A year's expected cost of stops, spread over a year's energy: appendix 11.3."""
    return events / years * stop_chance * stop_cost / annual_mwh


def settled_risk_price(surplus: np.ndarray, per_event: float) -> float:
    """The price at which just those hours pay that it was worked out for.

    `surplus` is each hour's margin before the risk. The thesis iterates, which may never settle.
    """
    prices = per_event * np.arange(1, len(surplus) + 1)
    ranked = np.sort(surplus)[::-1]
    events = int(np.sum(ranked > prices))
    return float(max([per_event * events, *ranked[events : events + 1]]))


def lowest_up_bid(
    spot: np.ndarray, certificate: float, risk: float, profit_share: float, called_share: float
) -> np.ndarray:
    """A MWh that is held back forgoes spot and certificate, and earns only when it is called."""
    forgone = spot + needed_margin(spot, certificate, risk, profit_share)
    return forgone / called_share - certificate


def imbalance_cost(
    surplus_mw: np.ndarray, spot: np.ndarray, up: np.ndarray, down: np.ndarray
) -> np.ndarray:
    """Against the spot price. A producer sells a surplus at the down price, and buys at the up."""
    return surplus_mw * (spot - np.where(surplus_mw > 0, down, up))
