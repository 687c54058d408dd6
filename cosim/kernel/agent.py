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
OnDay = Callable[[int, int], None]  # called with the days (or cases) done, and their total


class World:
    """The calendar, bus, random streams and recorder that all agents of one run share.

    `faults` maps the name of each faulty link to its faults.
    """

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
        # The first day is traded on the day before, which can be 25 hours long.
        self.bus = Bus(calendar.start_ms - 2 * DAY_MS, log)

    def start(self, agents: Iterable["Agent"]) -> None:
        """Start each agent's process, without advancing the clock."""
        for agent in agents:
            self.bus.start(agent, agent.run())

    def run(self, agents: Iterable["Agent"]) -> None:
        """Start the agents, and run the simulation until all of them have finished.

        No end time is given to SimPy, whose `until=` would skip the last settlement.
        """
        self.start(agents)
        self.bus.env.run()


class Agent(ABC):
    """A SimPy process that knows only its constructor's arguments and the messages it receives."""

    phase: Phase  # in which the agent wakes by default
    # Most inputs of a physical agent are physics, not communication. The message log therefore
    # keeps only those that it receives over a named link.
    is_physical = False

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
        """Return a new inbox for the messages of class `topic`.

        If `link` names a faulty link, messages can be late or lost. The receiver must then read
        them with `Inbox.current`, and have a fallback. `hold_ms` is how long a message stays
        current, unless the link's faults set that time.
        """
        world, path = self._world, None
        if faults := world.faults.get(link):
            path = Link(f"{link} {topic.__name__} {self.name}", faults, world.streams)
            hold_ms = hold_ms if faults.hold_ms is None else faults.hold_ms
        is_logged = link or not self.is_physical
        return world.bus.subscribe(topic, path, hold_ms, self if is_logged else None)

    def until(self, time_ms: int, phase: Phase | None = None) -> simpy.Event:
        """Return an event to yield, which wakes the agent at `time_ms`.

        The agent wakes in `phase`, or by default in its own phase.
        """
        return Alarm(self._bus, time_ms, phase or self.phase)

    @abstractmethod
    def run(self) -> Process:
        """Do the agent's work for the whole run, yielding `self.until(...)` to sleep."""


class Progress(Agent):
    """An agent that calls `on_day` at the end of each day, to report the run's progress."""

    phase = Phase.RECORD

    def __init__(self, world: World, on_day: OnDay) -> None:
        super().__init__(world)
        self._on_day = on_day

    def run(self) -> Process:
        """Report the number of days done, and their total, as each day ends."""
        days = self.calendar.days
        for done, day in enumerate(days, 1):
            yield self.until(day.end_ms)
            self._on_day(done, len(days))
