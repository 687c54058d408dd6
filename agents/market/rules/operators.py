"""The table of the operators' rules by name, and the interface that they share."""

from typing import Protocol

import numpy as np

from agents.market.rules import caiso, ercot, isone, miso, nyiso, pjm, spp
from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord


class Operator(Protocol):
    """The two functions that each operator's module provides."""

    def assess(self, record: DayRecord, rules: RulesConfig, /) -> Assessment:
        """Return the scores, the paid shares and the charges for one day."""

    def paid_share(self, delivered: np.ndarray, rules: RulesConfig, /) -> np.ndarray:
        """Return the share of the capacity payment earned by delivering this share of an award.

        The formulas are those of Table 3 of Sinner et al. (2023).
        """


OPERATORS: dict[str, Operator] = {
    "ercot": ercot,
    "pjm": pjm,
    "nyiso": nyiso,
    "caiso": caiso,
    "spp": spp,
    "miso": miso,
    "isone": isone,
}
