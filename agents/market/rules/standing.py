"""Whether the plant meets its target over an assessment period (Sinner et al. 2023, Table 1)."""

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, Tally, share


def rolling_means(scores: np.ndarray, hours: int) -> np.ndarray:
    """Return the mean of every full window of `hours` consecutive scores."""
    totals = np.cumsum(np.append(0.0, scores))
    return (totals[hours:] - totals[:-hours]) / hours


def _mean(tallies: list[Tally]) -> float:
    return float(share(*np.hstack(tallies).sum(axis=1))) if tallies else 1.0


class Standing:
    """The plant's performance record over the month so far and over any rolling window."""

    def __init__(self, rules: RulesConfig) -> None:
        self._rules = rules
        self._window = np.empty(0)
        self.new_month()

    def new_month(self) -> None:
        """Clear the month's record. The rolling window carries over."""
        self._days: list[Assessment] = []
        self._has_missed = False

    @property
    def regulating_score(self) -> float:
        """The month's mean regulation score, in the worse direction if each is scored apart."""
        by_direction = zip(*(day.regulating for day in self._days), strict=True)
        return min(_mean(list(tallies)) for tallies in by_direction)

    @property
    def curtailed_score(self) -> float:
        """The share of the month's curtailed intervals that passed, or 1 if none was scored."""
        return _mean([day.curtailed for day in self._days if day.curtailed])

    @property
    def meets_target(self) -> bool:
        """Whether the month's score, or each rolling window's in the month, meets the target."""
        if self._rules.window_h:
            return not self._has_missed
        return self.regulating_score >= self._rules.target

    def add(self, day: Assessment, ends_month: bool) -> bool:
        """Add a day's assessment to the record, and return whether it disqualifies the plant."""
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
