"""The bill and the scores, worked out as each day ends."""

from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.record import Assessment, Record, share
from agents.market.rules.standing import Standing
from agents.messages import Awards, DispatchedDay, MeteredDay, Suspension
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVALS_PER_HOUR, MarketDay


class Cash(NamedTuple):
    """By hour, positive to the plant."""

    day_ahead_energy: np.ndarray
    real_time_energy: np.ndarray
    regulation_up: np.ndarray
    regulation_down: np.ndarray
    mileage: np.ndarray
    performance_charge: np.ndarray
    deviation_charge: np.ndarray
    subsidy: np.ndarray


def record_of(awards: Awards, dispatched: DispatchedDay, metered: MeteredDay) -> Record:
    base_mw, setpoint_mw, poc_mw = (
        metered.steps[name].reshape(metered.day.hours, -1)
        for name in ("base_mw", "setpoint_mw", "poc_mw")
    )
    return Record(
        base_mw, setpoint_mw - base_mw, poc_mw - base_mw, awards.up_mw, awards.down_mw, dispatched
    )


def settle(
    awards: Awards,
    price: np.ndarray,
    poc_mw: np.ndarray,
    assessment: Assessment,
    mileage_price: float,
    subsidy_per_mwh: float,
) -> Cash:
    """`price` and `poc_mw` are of the 5-minute intervals."""
    price, poc_mw = (series.reshape(-1, INTERVALS_PER_HOUR) for series in (price, poc_mw))
    up, down = awards.up_mw * awards.up_price, awards.down_mw * awards.down_price
    none = np.zeros_like(up)
    return Cash(
        day_ahead_energy=awards.energy_mw * awards.energy_price,
        real_time_energy=((poc_mw - awards.energy_mw[:, None]) * price).mean(axis=1),
        regulation_up=up,
        regulation_down=down,
        mileage=none + mileage_price * assessment.mileage_mw,
        performance_charge=none - (1 - assessment.paid_share) * (up + down),
        deviation_charge=none - assessment.deviation_charge,
        subsidy=subsidy_per_mwh * poc_mw.mean(axis=1),
    )


class Settlement(Agent):
    phase = Phase.RECORD

    def __init__(
        self,
        world: World,
        rules: RulesConfig,
        assess: Callable[[Record, RulesConfig], Assessment],
        subsidy_per_mwh: float,
    ) -> None:
        super().__init__(world)
        self._rules, self._assess = rules, assess
        self._subsidy_per_mwh = subsidy_per_mwh
        self._awards = self.subscribe(Awards)
        self._dispatched = self.subscribe(DispatchedDay)
        self._metered = self.subscribe(MeteredDay)

    def run(self) -> Process:
        rules, months_ms = self._rules, self.calendar.months()
        standing = Standing(rules)
        for day in self.calendar.days:
            if day.start_ms in months_ms:
                month_ms = day.start_ms
                standing.new_month()
            yield self.until(day.end_ms)
            is_disqualified = standing.add(self._settle(day), day.end_ms in months_ms)
            if is_disqualified and rules.suspension_days:
                # The day that now begins is already sold, so the suspension starts on the next.
                self.publish(Suspension(day.date + timedelta(1 + rules.suspension_days)))
            self.recorder.write(
                month_ms,
                regulating_score=standing.regulating_score,
                curtailed_score=standing.curtailed_score,
                month_passed=standing.meets_target
                and standing.curtailed_score >= rules.ercot.curtailed_pass_share,
            )

    def _settle(self, day: MarketDay) -> Assessment:
        rules, awards = self._rules, self._awards.next()
        dispatched, metered = self._dispatched.next(), self._metered.next()
        assessment = self._assess(record_of(awards, dispatched, metered), rules)
        cash = settle(
            awards,
            dispatched.price,
            metered.poc_mw,
            assessment,
            rules.mileage_price,
            self._subsidy_per_mwh,
        )
        tallies = [*assessment.regulating, *filter(None, [assessment.curtailed])]
        points, scored = np.sum(tallies, axis=0)
        self.recorder.write(
            day.start_ms,
            cash=np.transpose(cash),
            score=share(points, scored),
            scored_intervals=scored,
            paid_share=np.where(awards.up_mw + awards.down_mw > 0, assessment.paid_share, 1.0),
            paid_mileage=np.zeros(day.hours) + assessment.mileage_mw,
        )
        return assessment
