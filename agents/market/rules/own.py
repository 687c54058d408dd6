"""Scoring a day by a user's `cosim.Rules`."""

from typing import Any

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, tally
from agents.plugins.contract import Delivery, Verdict
from agents.plugins.host import Host
from agents.plugins.returned import hourly_values
from cosim.errors import InputError


def own_assessment(host: Host, record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score a day with the user's rules, and check the verdict that they return."""
    return host.call(_assessment, host, record)


def _assessment(host: Host, record: DayRecord) -> Assessment:
    base_mw, called_mw, response_mw, up_mw, down_mw, dispatched = record
    hours = len(base_mw)
    price = dispatched.price.reshape(hours, -1)
    day = Delivery(base_mw, base_mw + called_mw, base_mw + response_mw, up_mw, down_mw, price)
    if not isinstance(verdict := host.guest.assess(day), Verdict):
        raise InputError(f"assess returned {type(verdict).__name__}. Return a cosim.Verdict.")

    def where_sold(name: str, value: Any, highest: float) -> np.ndarray:
        """Check hourly values, ignoring hours with no award, where a user may divide by zero."""
        values = np.array(value, float)
        if values.shape in ((), (hours,)):
            values = np.where(record.is_regulating, values, 1.0)
        return hourly_values(name, values, hours, 0, highest)

    return Assessment(
        (tally(where_sold("score", verdict.score, 1), record.is_regulating),),
        where_sold("paid_share", verdict.paid_share, 100),
        deviation_charge=hourly_values("charge", verdict.charge, hours, -1e15, 1e15),
    )
