"""CAISO's rules (scheme 1): capacity is paid as available, and mileage by its accuracy."""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, moves_mw, precision, split, tally

_QUARTERS = 4


def adjusted_mileage_mw(called_mw: np.ndarray, response_mw: np.ndarray) -> np.ndarray:
    """Return the mileage called in each step, less the plant's under-response at reversals.

    When the call reverses, the distance that the plant had not yet covered is not paid.
    """
    moves = moves_mw(called_mw).round(9)
    last_moved = np.maximum.accumulate(np.where(moves != 0, np.arange(moves.shape[1]), 0), axis=1)
    heading = np.roll(np.sign(np.take_along_axis(moves, last_moved, 1)), 1, axis=1)
    behind_mw = np.maximum(heading * np.roll(called_mw - response_mw, 1, axis=1), 0)
    return np.maximum(abs(moves) - behind_mw * (heading * moves < 0), 0)


def paid_share(available: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return the share of the capacity payment that is kept, which is the share available."""
    return available


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score a day's accuracy in each 15 minutes and each direction, and work out the pay."""
    tallies, paid_mw = [], np.zeros(len(record.up_mw))
    for sign in (1, -1):
        called_mw = np.maximum(sign * record.called_mw, 0)
        response_mw = np.maximum(sign * record.response_mw, 0)
        accuracy = precision(split(called_mw, _QUARTERS), split(response_mw, _QUARTERS))
        tallies.append(tally(accuracy, split(called_mw, _QUARTERS).mean(axis=2) > 1e-9))
        asked_mw = split(adjusted_mileage_mw(called_mw, response_mw), _QUARTERS).sum(axis=2)
        paid_mw += (asked_mw * accuracy).sum(axis=1)
    return Assessment(tuple(tallies), paid_share(record.available_share, rules), paid_mw)
