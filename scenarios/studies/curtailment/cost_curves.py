"""The cost of regulation capacity, in energy and in money (Rose and Apt, sections 4.2 and 4.3)."""

import numpy as np

from scenarios.studies.curtailment.cost_periods import Periods

# Shares of rated power. The paper's linear range counts from the turbines' minimum power.
LINEAR_FROM, LINEAR_TO, LEAST_CAPACITY, NEAR_LARGEST = 0.01, 0.3, 0.005, 0.001


def lost_power_mw(held: Periods, capacities_mw: np.ndarray, rated_mw: float) -> np.ndarray:
    """Return the mean power that is lost to hold each capacity, by period and capacity.

    The loss is NaN for a capacity near or above the largest that the period can hold.
    """
    lost_mw = np.full((len(held.mean_mw), len(capacities_mw)), np.nan)
    for k in np.flatnonzero(held.largest_mw > 0):
        reserve_mw = np.maximum.accumulate(held.reserve_mw[k])
        is_held = capacities_mw <= reserve_mw[-1] - NEAR_LARGEST * rated_mw
        lost_mw[k, is_held] = np.interp(capacities_mw[is_held], reserve_mw, held.lost_mw[k])
    return lost_mw


def cheapest(
    held: Periods, rated_mw: float, value_per_mwh: float | np.ndarray, standing_per_h: float = 0.0
) -> np.ndarray:
    """Return each period's lowest average cost per MW and hour: equation 2, at the best delta.

    `standing_per_h` is a fixed cost, such as a battery's. The result is infinite for a period that
    can hold less than `LEAST_CAPACITY`, and NaN for one with too few samples.
    """
    cost = np.reshape(value_per_mwh, (-1, 1)) * held.lost_mw + standing_per_h
    is_enough = held.reserve_mw >= LEAST_CAPACITY * rated_mw
    average_cost = np.divide(cost, held.reserve_mw, out=np.full_like(cost, np.inf), where=is_enough)
    return np.where(np.isnan(held.mean_mw), np.nan, average_cost.min(axis=1))


def percentiles(values: np.ndarray, levels: tuple[float, ...]) -> np.ndarray:
    """Return the percentiles of each column, by column and level, ignoring NaN.

    A column that is all NaN gives NaN.
    """
    known = [column[~np.isnan(column)] for column in values.T]
    return np.array(
        [np.percentile(x, levels) if x.size else np.nan * np.array(levels) for x in known]
    )
