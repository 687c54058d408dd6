"""Operators that send base points by a script, with no market, for studies of control."""

from agents.messages import BasePoint, Nowcast, PowerForecast
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import INTERVAL_MS, INTERVALS_PER_HOUR
from grid.losses import LossMap, delivered_mw


class RegulatingOrders(Agent):
    """A scripted operator that has the plant hold `held_mw` of regulation in each direction.

    The base point is the 5-minute forecast less `held_mw`, but at least `held_mw`. It is binding in
    the intervals that end after `binding_ms`.
    """

    phase = Phase.CLEAR

    def __init__(self, world: World, losses: LossMap, binding_ms: int, held_mw: float) -> None:
        super().__init__(world)
        self._losses, self._binding_ms, self._held_mw = losses, binding_ms, held_mw
        self._nowcasts = self.subscribe(Nowcast)

    def run(self) -> Process:
        """Publish a base point every 5 minutes, ramping from the previous one."""
        held_mw, last_mw = self._held_mw, None
        for start_ms in self.calendar.every(INTERVAL_MS):
            yield self.until(start_ms)
            wind_mw = delivered_mw(self._losses, self._nowcasts.latest().available_mw)
            to_mw = max(wind_mw - held_mw, held_mw)
            from_mw, last_mw = to_mw if last_mw is None else last_mw, to_mw
            is_binding = start_ms + INTERVAL_MS > self._binding_ms
            self.publish(BasePoint(from_mw, to_mw, held_mw, held_mw, 0.0, 0.0, is_binding))


class HourlyOrders(Agent):
    """A scripted operator whose base point is each hour's mean day-ahead forecast.

    The base point steps from hour to hour with no ramp. It is binding in the intervals that end
    after `binding_ms`.
    """

    phase = Phase.CLEAR

    def __init__(self, world: World, losses: LossMap, binding_ms: int) -> None:
        super().__init__(world)
        self._losses, self._binding_ms = losses, binding_ms
        self._forecasts = self.subscribe(PowerForecast)

    def run(self) -> Process:
        """Publish the hour's base point every 5 minutes, with no regulation."""
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            hourly_mw = delivered_mw(
                self._losses, self._forecasts.next().percentiles_mw.mean(axis=1)
            )
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                base_mw = float(hourly_mw[i // INTERVALS_PER_HOUR])
                is_binding = start_ms + INTERVAL_MS > self._binding_ms
                self.publish(BasePoint(base_mw, base_mw, 0.0, 0.0, 0.0, 0.0, is_binding))
