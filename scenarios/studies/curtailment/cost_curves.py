"""What regulation capacity costs, in energy and in money (Rose and Apt, sections 4.2 and 4.3)."""

import numpy as np

from scenarios.studies.curtailment.cost_periods import Periods

# Shares of rated power. The paper's linear range is above the turbines' minimum.
LINEAR_FROM, LINEAR_TO, LEAST_CAPACITY, NEAR_LARGEST = 0.01, 0.3, 0.005, 0.001


def lost_for_mw(held: Periods, capacities_mw: np.ndarray, rated_mw: float) -> np.ndarray:
    """The mean power lost to hold each capacity, by period. NaN at its largest and beyond."""
    lost_mw = np.full((len(held.mean_mw), len(capacities_mw)), np.nan)
    for k in np.flatnonzero(held.largest_mw > 0):
        reserve_mw = np.maximum.accumulate(held.reserve_mw[k])
        is_held = capacities_mw <= reserve_mw[-1] - NEAR_LARGEST * rated_mw
        lost_mw[k, is_held] = np.interp(capacities_mw[is_held], reserve_mw, held.lost_mw[k])
    return lost_mw


def cheapest(
    held: Periods, rated_mw: float, value_per_mwh: float | np.ndarray, standing_per_h: float = 0.0
) -> np.ndarray:
    """Each period's lowest average cost of a MW for an hour: equation 2, at the best delta.

    Infinite where it can hold too little, and NaN where it is not known.
    """
    cost = np.reshape(value_per_mwh, (-1, 1)) * held.lost_mw + standing_per_h
    is_enough = held.reserve_mw >= LEAST_CAPACITY * rated_mw
    each = np.divide(cost, held.reserve_mw, out=np.full_like(cost, np.inf), where=is_enough)
    return np.where(np.isnan(held.mean_mw), np.nan, each.min(axis=1))


def percentiles(values: np.ndarray, levels: tuple[float, ...]) -> np.ndarray:
    """By column and level, of what is known. NaN if nothing is."""
    known = [column[~np.isnan(column)] for column in values.T]
    return np.array(
        [np.percentile(x, levels) if x.size else np.nan * np.array(levels) for x in known]
    )
