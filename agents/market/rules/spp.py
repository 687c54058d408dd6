"""SPP's rules (scheme 2): an interval outside the tolerance loses its regulation credit.

Mileage is paid, or charged, for its difference from what the capacity price already covers.
"""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import (
    Assessment,
    DayRecord,
    mileage_mw,
    precision,
    split,
    tally,
)


def paid_share(delivered: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return 1 where the whole award is delivered, and 0 elsewhere.

    SPP's tolerance is in MW and not a share of the award, so a trader does not count on it.
    """
    return (delivered >= 1).astype(float)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score a day and work out the pay, taking each hour's precision as its compliance rating."""
    spp = rules.spp
    deviation_mw = abs(split(record.response_mw - record.called_mw).mean(axis=2))
    paid = (deviation_mw <= spp.tolerance_mw).mean(axis=1)
    asked_mw, made_mw = (x[:, 0] for x in mileage_mw(record.called_mw, record.response_mw))
    made_mw = np.where(made_mw >= (1 - spp.mileage_tolerance) * asked_mw, asked_mw, made_mw)
    expected_mw = spp.mileage_factor * (record.up_mw + record.down_mw)
    rating = precision(record.called_mw, record.response_mw)
    return Assessment((tally(rating, record.is_regulating),), paid, paid * (made_mw - expected_mw))
