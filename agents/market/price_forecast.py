"""Tomorrow's day-ahead prices, from those already published."""

import numpy as np

from agents.messages import PastPrices

# Energy, up and down, for a first day with no past. Assumed: only their proportions matter.
_USUAL = (30.0, 10.0, 10.0)


def price_forecast(past: PastPrices | None, hours: int) -> np.ndarray:
    """The mean of the same hour on the past days, by product and hour."""
    prices = past.prices if past else np.full((len(_USUAL), 24), np.nan)
    by_day = prices.reshape(len(_USUAL), -1, 24)
    is_known = ~np.isnan(by_day)
    days = is_known.sum(axis=1)
    mean = np.where(is_known, by_day, 0).sum(axis=1) / np.maximum(days, 1)
    return np.where(days > 0, mean, np.array(_USUAL)[:, None])[:, np.arange(hours) % 24]
