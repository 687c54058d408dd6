"""NYISO's rules (scheme 1): a 5-minute performance index scales capacity and mileage pay."""

import numpy as np

from agents.market.rules.config import NyisoConfig, RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, mileage_mw, share, split, tally
from cosim.kernel.clock import INTERVALS_PER_HOUR

_CHECKS_PER_HOUR = 120


def performance_index(record: DayRecord, nyiso: NyisoConfig) -> np.ndarray:
    """Return the performance index, from 0 to 1, by hour and 5-minute interval.

    Output is checked every 30 s. Its error is its distance from the range of those 30 s' calls.
    """
    called_mw, response_mw = (
        split(np.repeat(series, 2, axis=1), _CHECKS_PER_HOUR)  # 30 s is 7.5 steps
        for series in (record.called_mw, record.response_mw)
    )
    output_mw = response_mw[..., -1]
    error_mw = abs(output_mw - output_mw.clip(called_mw.min(axis=2), called_mw.max(axis=2)))
    margin_mw = nyiso.margin * record.award_mw[:, None]
    return (share(margin_mw - split(error_mw).sum(axis=2), margin_mw) + nyiso.allowance).clip(0, 1)


def k_factor(index: np.ndarray, nyiso: NyisoConfig) -> np.ndarray:
    """Return the performance factor K: the index rescaled by the payment scaling factor."""
    return ((index - nyiso.payment_scaling) / (1 - nyiso.payment_scaling)).clip(0, 1)


def paid_share(index: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return the share of the capacity payment left after the performance charge.

    The share is negative where the charge exceeds the payment.
    """
    return 1 - rules.nyiso.charge_factor * (1 - k_factor(index, rules.nyiso))


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score each 5-minute interval of a day by the performance index, and work out the pay."""
    index = performance_index(record, rules.nyiso)
    asked_mw, _ = mileage_mw(record.called_mw, record.response_mw, INTERVALS_PER_HOUR)
    return Assessment(
        (tally(index, record.is_regulating),),
        paid_share(index, rules).mean(axis=1),
        (asked_mw * k_factor(index, rules.nyiso)).sum(axis=1),
    )
