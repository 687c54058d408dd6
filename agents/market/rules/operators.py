"""Each operator's rules, by name."""

from typing import Protocol

import numpy as np

from agents.market.rules import caiso, ercot, isone, miso, nyiso, pjm, spp
from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord


class Operator(Protocol):
    def assess(self, record: DayRecord, rules: RulesConfig, /) -> Assessment:
        """Scores and pay for a day."""

    def paid_share(self, delivered: np.ndarray, rules: RulesConfig, /) -> np.ndarray:
        """Table 3: the share of the capacity payment that this share of an award earns."""


OPERATORS: dict[str, Operator] = {
    "ercot": ercot,
    "pjm": pjm,
    "nyiso": nyiso,
    "caiso": caiso,
    "spp": spp,
    "miso": miso,
    "isone": isone,
}
