"""How prices and curtailment change with the amount of wind, by clearing each hour again."""

from contextlib import suppress

import numpy as np

from agents.market.nodal.clearing import Bids, Clearing, InfeasibleError
from agents.market.nodal.layout import FIRM
from agents.market.nodal.markets import NodalMarketInputs

MULTIPLES = (0.01, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)


def prices_by_wind_size(
    exchange: NodalMarketInputs, available_mw: np.ndarray, ask: float
) -> dict[str, np.ndarray]:
    """Clear each hour at each of `MULTIPLES` of the wind, and return the `sized_*` variables.

    `available_mw` is the hourly power of one plant, which is offered at `ask` dollars per MWh. A
    size at which any hour is infeasible gets NaN.
    """
    system, config, load_mw, _, copies = exchange
    clearing, bids = Clearing(system, config, 1, 60), Bids.none(1)
    bids.price[0, FIRM] = ask
    offered_mw = copies * np.outer(MULTIPLES, available_mw)
    sold_mw, price, load_price = np.full((3, *offered_mw.shape), np.nan)
    for (size, hour), power_mw in np.ndenumerate(offered_mw):
        bids.high_mw[0, FIRM] = power_mw
        with suppress(InfeasibleError):
            cleared = clearing.clear(load_mw[hour, None], bids, None)
            sold_mw[size, hour] = cleared.block_mw[0, FIRM]
            price[size, hour] = cleared.price[0, system.plant_bus]
            load_price[size, hour] = cleared.price[0] @ system.load_mw / system.load_mw.sum()
    revenue, sold_mwh, offered_mwh = (x.sum(axis=1) for x in (price * sold_mw, sold_mw, offered_mw))
    return {
        "sized_captured_price": ratio(revenue, sold_mwh),
        "sized_available_price": ratio(revenue, offered_mwh),
        "sized_load_price": ratio(load_price @ load_mw, load_mw.sum()),
        "sized_curtailed_share": 1 - ratio(sold_mwh, offered_mwh),
    }


def ratio(part: np.ndarray | float, whole: np.ndarray | float) -> np.ndarray:
    """Return `part / whole`, or NaN where `whole` is not above 0."""
    return part / np.where(np.greater(whole, 1e-9), whole, np.nan)
