"""The whole system's accounts: what load pays, and who receives it."""

import numpy as np

from agents.market.nodal.bids import awarded_mw
from agents.market.nodal.payments import energy_payments, regulation_payments
from agents.messages import Cleared, ClearedDay, ClearedInterval
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVALS_PER_HOUR, hourly_mean
from cosim.kernel.recorder import Recorder
from grid.system.transmission import Transmission


class Books(Agent):
    """The agent that settles all parties and records the system's prices, flows and dispatch.

    Day-ahead quantities settle at day-ahead prices, and deviations from them at real-time prices.
    """

    phase = Phase.RECORD

    def __init__(self, world: World, system: Transmission, record: Recorder) -> None:
        super().__init__(world)
        self._system, self._record = system, record
        self._days, self._intervals = self.subscribe(ClearedDay), self.subscribe(ClearedInterval)

    def run(self) -> Process:
        """Settle each day as it ends, from its day-ahead and real-time clearings."""
        for day in self.calendar.days:
            yield self.until(day.end_ms)
            intervals = [self._intervals.next() for _ in day.intervals()]
            now = Cleared(*map(np.concatenate, zip(*intervals, strict=True)))
            self._settle(day.start_ms, self._days.next(), now)

    def _settle(self, start_ms: int, ahead: Cleared, now: Cleared) -> None:
        system = self._system
        scheduled = Cleared(*(np.repeat(part, INTERVALS_PER_HOUR, axis=0) for part in ahead))
        balancing = energy_payments(system, now.price, now)
        balancing -= energy_payments(system, now.price, scheduled)
        rent = ahead.branch_price * ahead.flow_mw
        rent = rent + hourly_mean(now.branch_price * (now.flow_mw - scheduled.flow_mw))
        self._record.write(
            start_ms,
            day_ahead_payment=energy_payments(system, ahead.price, ahead),
            real_time_payment=hourly_mean(balancing),
            regulation_payment=regulation_payments(ahead),
            day_ahead_nodal_price=ahead.price,
            generator_power=hourly_mean(now.generator_mw),
            branch_rent=rent,
            nodal_price=now.price,
            branch_flow=now.flow_mw,
            branch_price=now.branch_price,
            system_load=now.served_mw.sum(axis=1) + now.shed_mw - now.dumped_mw,
            load_price=now.price @ system.load_mw / system.load_mw.sum(),
            plant_dispatch=awarded_mw(now.block_mw)[0],
            shed_load=now.shed_mw,
            dumped_power=now.dumped_mw,
            unbought_regulation=now.unbought_mw.sum(axis=1),
            real_time_up_price=now.regulation_price[:, 0],
            real_time_down_price=now.regulation_price[:, 1],
        )
