"""Wind in the Nordic market for regulating energy (Hedberg 2015, section 7.1.1).

Prices are hourly, in euros per MWh. The up-regulation price is never below the spot price, and the
down-regulation price is never above it.
"""

import numpy as np


def compensation(price: np.ndarray, subsidy: np.ndarray | float) -> np.ndarray:
    """Return the pay for each MWh of curtailment that the operator orders (equations 5 and 6).

    `price` is the spot price for an order given before 11:00 on the day before, and the regulating
    price otherwise.
    """
    return price + subsidy


def needed_margin(
    spot: np.ndarray, certificate: float, risk: float, profit_share: float
) -> np.ndarray:
    """Return how far below the spot price the down price must be for a bid to pay (equation 7).

    The profit is a share of the spot price's magnitude, so that it is never negative.
    """
    return certificate + risk + profit_share * abs(spot)


def risk_price(
    events: float, years: float, stop_chance: float, stop_cost: float, annual_mwh: float
) -> float:
    """Return the expected yearly cost of turbine stops per MWh of yearly energy (appendix 11.3)."""
    return events / years * stop_chance * stop_cost / annual_mwh


def self_consistent_risk_price(surplus: np.ndarray, per_event: float) -> float:
    """Return the risk price that is consistent with the number of hours that pay at that price.

    `surplus` is each hour's margin before the risk, and each hour that pays adds `per_event` to the
    price. The thesis finds the price by iteration, which may never converge.
    """
    prices = per_event * np.arange(1, len(surplus) + 1)
    ranked = np.sort(surplus)[::-1]
    events = int(np.sum(ranked > prices))
    return float(max([per_event * events, *ranked[events : events + 1]]))


def lowest_up_bid(
    spot: np.ndarray, certificate: float, risk: float, profit_share: float, called_share: float
) -> np.ndarray:
    """Return the lowest price at which it pays to hold energy back for up-regulation.

    A MWh that is held back forgoes the spot price and the certificate, and earns only in the
    `called_share` of hours in which it is called.
    """
    forgone = spot + needed_margin(spot, certificate, risk, profit_share)
    return forgone / called_share - certificate


def imbalance_cost(
    surplus_mw: np.ndarray, spot: np.ndarray, up: np.ndarray, down: np.ndarray
) -> np.ndarray:
    """Return each hour's cost of imbalance, relative to trading it at the spot price.

    A producer sells a surplus at the down price, and buys a shortfall at the up price.
    """
    return surplus_mw * (spot - np.where(surplus_mw > 0, down, up))
