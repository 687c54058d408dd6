"""The timed bus. A message is a NamedTuple, and its class is its topic."""

from collections import defaultdict, deque
from enum import IntEnum
from functools import lru_cache, partial
from typing import Any, Generic, TypeVar

import numpy as np
import simpy

from cosim.clock import HOUR_MS
from cosim.streams import Streams

Message = TypeVar("Message", bound=tuple)


class Phase(IntEnum):
    """The order of work within one instant: measure, decide (five phases), act (three), record.

    A message is heard only in a later phase than it was sent in, so the order in which agents
    were created cannot matter.
    """

    MEASURE = 1
    FORECAST = 2
    OFFER = 3
    CLEAR = 4
    DISPATCH = 5
    CONTROL = 6
    ACT = 7
    BALANCE = 8
    FLOW = 9
    RECORD = 10


class Link:
    """A path to one receiver that delays every message and drops a share `loss` of them."""

    def __init__(self, name: str, latency_ms: int, loss: float, streams: Streams) -> None:
        self.latency_ms = latency_ms
        self._loss = loss
        self._stream_of_hour = lru_cache(1)(partial(streams.generator, name))

    def drops(self, time_ms: int) -> bool:
        return self._stream_of_hour(time_ms // HOUR_MS).random() < self._loss


class _Alarm(simpy.Event):
    """SimPy's Timeout, with the phase as its priority."""

    def __init__(self, bus: "Bus", time_ms: int, phase: Phase) -> None:
        self.env = bus.env
        self.callbacks = [bus.enter]
        self._ok = True
        self._value = (time_ms, phase)
        bus.env.schedule(self, phase, time_ms - bus.now[0])  # type: ignore[arg-type]


class Inbox(Generic[Message]):
    """What one receiver has been sent on one topic."""

    def __init__(self, bus: "Bus", link: Link | None) -> None:
        self._bus = bus
        self._link = link
        self._queue: deque[tuple[tuple[int, int], Message]] = deque()
        self._held: Message | None = None

    def post(self, message: Message) -> None:
        arrival = self._bus.now
        if link := self._link:
            if link.drops(arrival[0]):
                return
            arrival = (arrival[0] + link.latency_ms, arrival[1])
        self._queue.append((arrival, message))

    def drain(self) -> list[Message]:
        """The messages that have arrived since the last look, oldest first."""
        queue, now, arrived = self._queue, self._bus.now, []
        while queue and queue[0][0] < now:
            arrived.append(queue.popleft()[1])
        if arrived:
            self._held = arrived[-1]
        return arrived

    def next(self) -> Message:
        """The oldest unread message, which must have arrived."""
        if not self._queue or self._queue[0][0] >= self._bus.now:
            raise LookupError("No unread message has arrived.")
        self._held = self._queue.popleft()[1]
        return self._held

    def held(self) -> Message | None:
        """The newest message that has arrived, if any has."""
        queue, now = self._queue, self._bus.now
        while queue and queue[0][0] < now:
            self._held = queue.popleft()[1]
        return self._held

    def latest(self) -> Message:
        """The newest message, where one must have arrived."""
        if (message := self.held()) is None:
            raise LookupError("No message has arrived yet.")
        return message


class Bus:
    """Carries messages between agents, and keeps the time."""

    def __init__(self, start_ms: int) -> None:
        self.env = simpy.Environment(start_ms)
        self.now: tuple[int, int] = (start_ms, 0)
        self._inboxes: defaultdict[type, list[Inbox[Any]]] = defaultdict(list)

    def alarm(self, time_ms: int, phase: Phase) -> simpy.Event:
        if (time_ms, phase) < self.now:
            raise ValueError(f"Cannot wake at {time_ms} ms, phase {phase.name}: that is past.")
        return _Alarm(self, time_ms, phase)

    def enter(self, alarm: simpy.Event) -> None:
        self.now = alarm._value

    def subscribe(self, topic: type[Message], link: Link | None = None) -> Inbox[Message]:
        inbox: Inbox[Message] = Inbox(self, link)
        self._inboxes[topic].append(inbox)
        return inbox

    def publish(self, message: tuple[Any, ...]) -> None:
        """Send to every subscriber. The message's arrays become read-only."""
        for field in message:
            if type(field) is np.ndarray:
                field.setflags(write=False)
        for inbox in self._inboxes[type(message)]:
            inbox.post(message)
