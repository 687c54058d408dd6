"""Measures of an investment. Each series has a value for the end of each year, from year 0."""

import numpy as np
import numpy_financial


def present_value(amounts: np.ndarray, rate: float) -> float:
    """Return the sum of yearly amounts, discounted to year 0 at `rate`."""
    return float(numpy_financial.npv(rate, amounts))


def internal_rate(cash_flow: np.ndarray) -> float:
    """Return the internal rate of return: the nearest to 0 if there are several, NaN if none."""
    return float(numpy_financial.irr(cash_flow))


def payback_years(cash_flow: np.ndarray) -> float:
    """Return the years until the undiscounted total stays at or above 0, or NaN if never.

    Cash is taken to arrive evenly within a year.
    """
    total = np.cumsum(cash_flow)
    if total[-1] < 0:
        return np.nan
    if total.min() >= 0:
        return 0.0
    last = np.flatnonzero(total < 0)[-1]
    return float(last - total[last] / cash_flow[last + 1])


def levelised_cost(costs: np.ndarray, energy_mwh: np.ndarray, rate: float) -> float:
    """Return the one price at which the energy just repays the costs, or NaN without any."""
    discounted_mwh = present_value(energy_mwh, rate)
    return present_value(costs, rate) / discounted_mwh if discounted_mwh > 0 else np.nan
