"""MISO's rules (scheme 2): consecutive intervals with too little mileage forfeit the hour."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, mileage_mw, share, tally
from cosim.kernel.clock import INTERVALS_PER_HOUR


def paid_share(delivered: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return 1 where the delivered share passes the mileage test, and 0 elsewhere."""
    return (delivered >= rules.miso.min_mileage).astype(float)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Test each 5-minute interval's mileage, and pay each hour that has no long run of failures."""
    asked_mw, made_mw = mileage_mw(record.called_mw, record.response_mw, INTERVALS_PER_HOUR)
    passed = paid_share(share(made_mw, asked_mw), rules)
    paid = sliding_window_view(passed, rules.miso.failures, axis=1).max(axis=2).min(axis=1)
    return Assessment(
        (tally(passed, record.is_regulating),), paid, paid * (passed * made_mw).sum(axis=1)
    )
