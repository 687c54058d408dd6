"""Agents, and the world that they share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable
from typing import Any

import simpy

from cosim.bus import Bus, Phase
from cosim.clock import DAY_MS, Calendar
from cosim.recorder import Recorder

Process = Generator[simpy.Event, Any, None]
OnDay = Callable[[int, int], None]  # told how many days (or cases) are done, and of how many


class World:
    """The calendar, bus and recorder of one run."""

    def __init__(self, calendar: Calendar, recorder: Recorder) -> None:
        self.calendar = calendar
        self.recorder = recorder
        # The first day is traded on its eve, which can be 25 hours long.
        self.bus = Bus(calendar.start_ms - 2 * DAY_MS)

    def run(self, agents: Iterable["Agent"]) -> None:
        """Run until every agent is done. With `until=`, SimPy would skip the last settlement."""
        for agent in agents:
            self.bus.env.process(agent.run())
        self.bus.env.run()


class Agent(ABC):
    """A SimPy process that knows only what it was built with and what the bus has brought it."""

    phase: Phase

    def __init__(self, world: World) -> None:
        self.calendar = world.calendar
        self.recorder = world.recorder
        self.subscribe = world.bus.subscribe
        self.publish = world.bus.publish
        self._alarm = world.bus.alarm

    def until(self, time_ms: int, phase: Phase | None = None) -> simpy.Event:
        """Yield this to sleep until `time_ms`, by default waking in the agent's own phase."""
        return self._alarm(time_ms, phase or self.phase)

    @abstractmethod
    def run(self) -> Process:
        """The agent's life, from its first waking to its last."""


class Progress(Agent):
    phase = Phase.RECORD

    def __init__(self, world: World, on_day: OnDay) -> None:
        super().__init__(world)
        self._on_day = on_day

    def run(self) -> Process:
        days = self.calendar.days
        for done, day in enumerate(days, 1):
            yield self.until(day.end_ms)
            self._on_day(done, len(days))
