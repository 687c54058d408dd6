"""The timed bus. A message is a NamedTuple, and its class is its topic."""

from collections import defaultdict, deque
from collections.abc import Generator
from enum import IntEnum
from math import inf
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import simpy

from cosim.kernel.links import Link
from cosim.kernel.message_log import MessageLog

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
    FOLLOW = 8
    BALANCE = 9
    FLOW = 10
    RECORD = 11


class Party(Protocol):
    """A sender or receiver of messages, which the message log knows by its name."""

    name: str


class Alarm(simpy.Event):
    """A wake-up event: SimPy's Timeout, with the phase as its priority."""

    def __init__(self, bus: "Bus", time_ms: int, phase: Phase) -> None:
        self._value = when = (time_ms, phase)
        if when < bus.now:
            raise ValueError(f"Cannot wake at {time_ms} ms, phase {phase.name}: that is past.")
        self.env, self.callbacks, self._ok = bus.env, [bus.enter], True
        bus.env.schedule(self, phase, time_ms - bus.now[0])  # type: ignore[arg-type]


class Inbox(Generic[Message]):
    """The queue of one receiver's messages on one topic.

    An inbox without a `receiver` is left out of the message log.
    """

    def __init__(
        self, bus: "Bus", link: Link | None, hold_ms: float, receiver: Party | None
    ) -> None:
        self._bus = bus
        self._link, self._hold_ms, self.receiver = link, hold_ms, receiver
        self._queue: deque[tuple[tuple[int, int], Message]] = deque()
        self._held: Message | None = None
        self._arrival = bus.now

    def post(self, message: Message) -> int | None:
        """Queue a message, and return its time of arrival (ms), or None if the link loses it."""
        arrival = self._bus.now
        if link := self._link:
            if (arrival_ms := link.arrival_ms(arrival[0])) is None:
                return None
            arrival = (arrival_ms, arrival[1])
        self._queue.append((arrival, message))
        return arrival[0]

    def drain(self) -> list[Message]:
        """Return the messages that have arrived since the last read, oldest first."""
        queue, now, arrived = self._queue, self._bus.now, []
        while queue and queue[0][0] < now:
            self._arrival, self._held = queue.popleft()
            arrived.append(self._held)
        return arrived

    def next(self) -> Message:
        """Return the oldest unread message, or raise LookupError if none has arrived."""
        if not self._queue or self._queue[0][0] >= self._bus.now:
            raise LookupError("No unread message has arrived.")
        self._arrival, self._held = self._queue.popleft()
        return self._held

    def held(self) -> Message | None:
        """Return the newest message that has arrived, however old, or None if none has."""
        queue, now = self._queue, self._bus.now
        while queue and queue[0][0] < now:
            self._arrival, self._held = queue.popleft()
        return self._held

    def current(self) -> Message | None:
        """Return the newest message, or None if none has arrived within the hold time.

        On None, the receiver must use its fallback.
        """
        message, (arrival_ms, phase) = self.held(), self._arrival
        return None if (arrival_ms + self._hold_ms, phase) < self._bus.now else message

    def latest(self) -> Message:
        """Return the newest message, however old, or raise LookupError if none has arrived."""
        if (message := self.held()) is None:
            raise LookupError("No message has arrived yet.")
        return message


class Bus:
    """The carrier of messages between agents, which also keeps the simulated time and phase."""

    def __init__(self, start_ms: int, log: MessageLog | None = None) -> None:
        self.log = log
        self._senders: dict[simpy.Process | None, Party] = {}
        self.env = simpy.Environment(start_ms)
        self.now: tuple[int, int] = (start_ms, 0)
        self._inboxes: defaultdict[type, list[Inbox[Any]]] = defaultdict(list)

    def enter(self, alarm: simpy.Event) -> None:
        """Set `now` to the time and phase of the alarm that is firing."""
        self.now = alarm._value

    def start(self, sender: Party, process: Generator[simpy.Event, Any, None]) -> None:
        """Start a SimPy process, whose messages are logged under the name of `sender`."""
        self._senders[self.env.process(process)] = sender

    def subscribe(
        self,
        topic: type[Message],
        link: Link | None = None,
        hold_ms: float = inf,
        receiver: Party | None = None,
    ) -> Inbox[Message]:
        """Return a new inbox that receives every message of class `topic` from now on."""
        inbox: Inbox[Message] = Inbox(self, link, hold_ms, receiver)
        self._inboxes[topic].append(inbox)
        return inbox

    def publish(self, message: tuple[Any, ...]) -> None:
        """Send a message to every subscriber of its class, and make its arrays read-only."""
        for field in message:
            if type(field) is np.ndarray:
                field.setflags(write=False)
        log, now_ms = self.log, self.now[0]
        for inbox in self._inboxes[type(message)]:
            arrival_ms = inbox.post(message)
            if log and inbox.receiver and log.start_ms <= now_ms < log.end_ms:
                sender = self._senders[self.env.active_process]
                log.add(sender.name, inbox.receiver.name, message, now_ms, arrival_ms)
