"""The bill and the scores, worked out as each day ends."""

from typing import NamedTuple

import numpy as np

from agents.market.ercot import RulesConfig, deviation_charge, passes_curtailed, passes_regulating
from agents.messages import Awards, DispatchedDay, MeteredDay
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVALS_PER_HOUR


class Cash(NamedTuple):
    """By hour, positive to the plant."""

    day_ahead_energy: np.ndarray
    real_time_energy: np.ndarray
    regulation_up: np.ndarray
    regulation_down: np.ndarray
    deviation_charge: np.ndarray
    subsidy: np.ndarray


def _by_hour(series: np.ndarray) -> np.ndarray:
    return series.reshape(-1, INTERVALS_PER_HOUR)


def _is_regulating(awards: Awards) -> np.ndarray:
    return np.repeat(awards.up_mw + awards.down_mw > 0, INTERVALS_PER_HOUR)


def settle(
    awards: Awards,
    dispatched: DispatchedDay,
    metered: MeteredDay,
    rules: RulesConfig,
    subsidy_per_mwh: float,
) -> Cash:
    imbalance_mw = _by_hour(metered.poc_mw) - awards.energy_mw[:, None]
    charge = deviation_charge(
        metered.poc_mw,
        metered.setpoint_mw,
        dispatched.price,
        dispatched.is_curtailed,
        _is_regulating(awards),
        rules,
    )
    return Cash(
        day_ahead_energy=awards.energy_mw * awards.energy_price,
        real_time_energy=(imbalance_mw * _by_hour(dispatched.price)).mean(axis=1),
        regulation_up=awards.up_mw * awards.up_price,
        regulation_down=awards.down_mw * awards.down_price,
        deviation_charge=0.0 - charge.reshape(len(awards.energy_mw), -1).sum(axis=1),
        subsidy=subsidy_per_mwh * _by_hour(metered.poc_mw).mean(axis=1),
    )


def score(
    awards: Awards, dispatched: DispatchedDay, metered: MeteredDay, rules: RulesConfig
) -> tuple[np.ndarray, np.ndarray]:
    """Counts of scored and of passed intervals, by rule (regulating, held back) and hour."""
    is_regulating = _is_regulating(awards)
    is_held_back = dispatched.high_limit_mw - metered.base_point_mw >= rules.curtailed_margin_mw
    is_scored = np.array([is_regulating, is_held_back & dispatched.is_curtailed & ~is_regulating])
    tests = (passes_regulating, passes_curtailed)
    has_passed = is_scored & [test(metered.poc_mw, metered.setpoint_mw, rules) for test in tests]
    by_hour = (2, -1, INTERVALS_PER_HOUR)
    return is_scored.reshape(by_hour).sum(axis=2), has_passed.reshape(by_hour).sum(axis=2)


def _share(passed: np.ndarray, scored: np.ndarray) -> np.ndarray:
    """Where nothing was scored, nothing failed."""
    return np.where(scored > 0, passed / np.maximum(scored, 1), 1.0)


class Settlement(Agent):
    phase = Phase.RECORD

    def __init__(self, world: World, rules: RulesConfig, subsidy_per_mwh: float) -> None:
        super().__init__(world)
        self._rules = rules
        self._subsidy_per_mwh = subsidy_per_mwh
        self._inboxes = (
            self.subscribe(Awards),
            self.subscribe(DispatchedDay),
            self.subscribe(MeteredDay),
        )

    def run(self) -> Process:
        rules, months_ms = self._rules, self.calendar.months()
        for day in self.calendar.days:
            if day.start_ms in months_ms:
                month_ms, in_month = day.start_ms, np.zeros((2, 2))
            yield self.until(day.end_ms)
            awards, dispatched, metered = self._inboxes
            facts = awards.next(), dispatched.next(), metered.next()
            scored, passed = score(*facts, rules)
            self.recorder.write(
                day.start_ms,
                cash=np.transpose(settle(*facts, rules, self._subsidy_per_mwh)),
                score=_share(passed.sum(axis=0), scored.sum(axis=0)),
                scored_intervals=scored.sum(axis=0),
            )
            in_month += passed.sum(axis=1), scored.sum(axis=1)
            regulating, curtailed = _share(*in_month)
            self.recorder.write(
                month_ms,
                regulating_score=regulating,
                curtailed_score=curtailed,
                month_passed=regulating >= rules.regulating_pass_share
                and curtailed >= rules.curtailed_pass_share,
            )
