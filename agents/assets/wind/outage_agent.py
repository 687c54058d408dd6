"""The agent that tells the others which turbines are out of service."""

import numpy as np

from agents.assets.wind.outages import Outages
from agents.messages import TurbineStatus
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import DAY_MS, HOUR_MS


class Faults(Agent):
    """An agent that publishes which turbines are out of service, whenever that changes."""

    phase = Phase.MEASURE

    def __init__(self, world: World, outages: Outages) -> None:
        super().__init__(world)
        self._outages = outages

    def run(self) -> Process:
        """Record the hourly count of turbines out, then publish their status at each change."""
        self.recorder.notes += self._outages.notes
        start_ms = self.calendar.start_ms
        hours_ms = np.arange(start_ms - DAY_MS, self.calendar.end_ms, HOUR_MS)
        is_out = self._outages.actual(hours_ms)
        self.recorder.write(start_ms, turbines_out=is_out[hours_ms >= start_ms].sum(axis=1))
        for hour in np.flatnonzero(np.append(True, (is_out[1:] != is_out[:-1]).any(axis=1))):
            yield self.until(int(hours_ms[hour]))
            self.publish(TurbineStatus(is_out[hour]))
