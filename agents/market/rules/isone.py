"""ISO New England's rules (scheme 3): pay follows performance, within two tolerances.

An hour earns nothing if the response is too slow or too small. Table 2 of Sinner et al. (2023)
gives the two tolerances but no formulas, so the formulas are ours.
"""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import (
    Assessment,
    DayRecord,
    mileage_mw,
    precision,
    share,
    tally,
)


def paid_share(delivered: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return the delivered share as the share paid, or 0 outside the capacity tolerance."""
    return delivered * (delivered >= 1 - rules.isone.capacity_tolerance)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score each hour by its precision, which scales all pay if both tolerances are met."""
    asked_mw, made_mw = (x[:, 0] for x in mileage_mw(record.called_mw, record.response_mw))
    error_mw = abs(record.response_mw - record.called_mw).mean(axis=1)
    is_within = share(made_mw, asked_mw) >= 1 - rules.isone.rate_tolerance
    is_within &= error_mw <= rules.isone.capacity_tolerance * record.award_mw
    score = precision(record.called_mw, record.response_mw)
    paid = score * is_within
    return Assessment((tally(score, record.is_regulating),), paid, paid * asked_mw)
