"""ISO New England: pay follows performance, unless the response is too slow or small (scheme 3).

Table 2 gives the two tolerances and no formulas. These are ours.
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
    return delivered * (delivered >= 1 - rules.isone.capacity_tolerance)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    asked_mw, made_mw = (x[:, 0] for x in mileage_mw(record.called_mw, record.response_mw))
    error_mw = abs(record.response_mw - record.called_mw).mean(axis=1)
    is_within = share(made_mw, asked_mw) >= 1 - rules.isone.rate_tolerance
    is_within &= error_mw <= rules.isone.capacity_tolerance * record.award_mw
    score = precision(record.called_mw, record.response_mw)
    paid = score * is_within
    return Assessment((tally(score, record.is_regulating),), paid, paid * asked_mw)
