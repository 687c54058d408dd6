"""The measures of an investment. A series has a value for the end of each year, from year 0 on."""

import numpy as np
import numpy_financial


def present_value(amounts: np.ndarray, rate: float) -> float:
    return float(numpy_financial.npv(rate, amounts))


def internal_rate(cash_flow: np.ndarray) -> float:
    """The rate at which the present value is 0: of several the nearest to 0, and NaN if none."""
    return float(numpy_financial.irr(cash_flow))


def payback_years(cash_flow: np.ndarray) -> float:
    """When the undiscounted total turns positive for good, a year's cash coming evenly; or NaN."""
    total = np.cumsum(cash_flow)
    if total[-1] < 0:
        return np.nan
    if total.min() >= 0:
        return 0.0
    last = np.flatnonzero(total < 0)[-1]
    return float(last - total[last] / cash_flow[last + 1])


def levelised_cost(costs: np.ndarray, energy_mwh: np.ndarray, rate: float) -> float:
    """The one price at which the energy would just repay the costs. NaN without energy."""
    worth_mwh = present_value(energy_mwh, rate)
    return present_value(costs, rate) / worth_mwh if worth_mwh > 0 else np.nan
