"""Whether the plant meets its operator's target over an assessment period (Table 1)."""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, Tally, share


def rolling_means(scores: np.ndarray, hours: int) -> np.ndarray:
    """The mean of each full window."""
    totals = np.cumsum(np.append(0.0, scores))
    return (totals[hours:] - totals[:-hours]) / hours


def _mean(tallies: list[Tally]) -> float:
    return float(share(*np.hstack(tallies).sum(axis=1))) if tallies else 1.0


class Standing:
    """The scores of the month so far, and of the rolling window."""

    def __init__(self, rules: RulesConfig) -> None:
        self._rules = rules
        self._window = np.empty(0)
        self.new_month()

    def new_month(self) -> None:
        self._days: list[Assessment] = []
        self._has_missed = False

    @property
    def regulating_score(self) -> float:
        """Of the worse direction, where each has its own."""
        by_direction = zip(*(day.regulating for day in self._days), strict=True)
        return min(_mean(list(tallies)) for tallies in by_direction)

    @property
    def curtailed_score(self) -> float:
        return _mean([day.curtailed for day in self._days if day.curtailed])

    @property
    def meets_target(self) -> bool:
        if self._rules.window_h:
            return not self._has_missed
        return self.regulating_score >= self._rules.target

    def add(self, day: Assessment, ends_month: bool) -> bool:
        """Count a day. Returns whether it disqualifies the plant."""
        self._days.append(day)
        if not (window_h := self._rules.window_h):
            return ends_month and not self.meets_target
        points, scored = np.sum(day.regulating, axis=0)
        scores = np.append(self._window, share(points, scored)[scored > 0])
        has_missed = bool((rolling_means(scores, window_h) < self._rules.target).any())
        # A plant that qualifies again starts with a clean record.
        self._window = scores[:0] if has_missed else scores[-window_h:]
        self._has_missed |= has_missed
        return has_missed
