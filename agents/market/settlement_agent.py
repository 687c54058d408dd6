"""The agent that scores and settles each day, and suspends a plant that misses its target."""

from collections.abc import Callable
from datetime import timedelta

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, share
from agents.market.rules.standing import Standing
from agents.market.settlement import record_of, settle
from agents.messages import Awards, DispatchedDay, MeteredDay, Suspension
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import MarketDay


class Settlement(Agent):
    """The operator's settlement, which scores each day with `assess` and records the payments."""

    phase = Phase.RECORD

    def __init__(
        self,
        world: World,
        rules: RulesConfig,
        assess: Callable[[DayRecord, RulesConfig], Assessment],
        subsidy_per_mwh: float,
    ) -> None:
        super().__init__(world)
        self._rules, self._assess = rules, assess
        self._subsidy_per_mwh = subsidy_per_mwh
        self._awards = self.subscribe(Awards)
        self._dispatched = self.subscribe(DispatchedDay)
        self._metered = self.subscribe(MeteredDay)

    def run(self) -> Process:
        """Settle each day as it ends, update the month's scores and publish any suspension."""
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
