"""A forecast of tomorrow's day-ahead prices from those already published."""

import numpy as np

from agents.messages import PastPrices

# Prices of energy, regulation up and regulation down where no past price is known.
# They are assumed, and only their proportions matter.
_DEFAULT_PRICES = (30.0, 10.0, 10.0)


def price_forecast(past: PastPrices | None, hours: int) -> np.ndarray:
    """Forecast each price as the mean of the same hour on the past days.

    The result has a row each for energy, regulation up and regulation down, and `hours` columns.
    """
    prices = past.prices if past else np.full((len(_DEFAULT_PRICES), 24), np.nan)
    by_day = prices.reshape(len(_DEFAULT_PRICES), -1, 24)
    is_known = ~np.isnan(by_day)
    days = is_known.sum(axis=1)
    mean = np.where(is_known, by_day, 0).sum(axis=1) / np.maximum(days, 1)
    return np.where(days > 0, mean, np.array(_DEFAULT_PRICES)[:, None])[:, np.arange(hours) % 24]
