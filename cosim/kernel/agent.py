"""Agents, and the world that they share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Mapping
from math import inf
from typing import Any

import simpy

from cosim.kernel.bus import Alarm, Bus, Inbox, Message, Phase
from cosim.kernel.clock import DAY_MS, Calendar
from cosim.kernel.links import Faults, Link
from cosim.kernel.message_log import MessageLog
from cosim.kernel.recorder import Recorder
from cosim.kernel.streams import Streams

Process = Generator[simpy.Event, Any, None]
OnDay = Callable[[int, int], None]  # told how many days (or cases) are done, and of how many


class World:
    """The calendar, bus and recorder of one run. `faults` are by the name of their link."""

    def __init__(
        self,
        calendar: Calendar,
        recorder: Recorder,
        seed: int = 0,
        faults: Mapping[str, Faults] | None = None,
        log: MessageLog | None = None,
    ) -> None:
        self.streams, self.faults = Streams(seed), faults or {}
        self.calendar = calendar
        self.recorder = recorder
        # The first day is traded on its eve, which can be 25 hours long.
        self.bus = Bus(calendar.start_ms - 2 * DAY_MS, log)

    def start(self, agents: Iterable["Agent"]) -> None:
        for agent in agents:
            self.bus.start(agent, agent.run())

    def run(self, agents: Iterable["Agent"]) -> None:
        """Run until every agent is done. With `until=`, SimPy would skip the last settlement."""
        self.start(agents)
        self.bus.env.run()


class Agent(ABC):
    """A SimPy process that knows only what it was built with and what the bus has brought it."""

    phase: Phase
    is_physical = False  # it feels most of its inputs, and the log has only those with a link

    def __init__(self, world: World) -> None:
        self.name = type(self).__name__
        self._world = world
        self.calendar = world.calendar
        self.recorder = world.recorder
        self.publish = world.bus.publish
        self._bus = world.bus

    def subscribe(
        self, topic: type[Message], link: str = "", hold_ms: float = inf
    ) -> Inbox[Message]:
        """The receiver on a named link must do without its messages: see `Inbox.current`."""
        world, path = self._world, None
        if faults := world.faults.get(link):
            path = Link(f"{link} {topic.__name__} {self.name}", faults, world.streams)
            hold_ms = hold_ms if faults.hold_ms is None else faults.hold_ms
        is_logged = link or not self.is_physical
        return world.bus.subscribe(topic, path, hold_ms, self if is_logged else None)

    def until(self, time_ms: int, phase: Phase | None = None) -> simpy.Event:
        """Yield this to sleep until `time_ms`, by default waking in the agent's own phase."""
        return Alarm(self._bus, time_ms, phase or self.phase)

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
