"""The agent that runs a user's class on the bus, and turns its errors into clear messages."""

import inspect
from collections.abc import Callable, Iterator
from datetime import datetime
from math import ceil, isfinite
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents import messages
from agents.plugins.book import Book
from agents.plugins.contract import PlantFacts
from cosim.errors import InputError, nearest
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Inbox, Phase
from cosim.kernel.clock import DAY_MS, SECOND_MS
from cosim.plugins.classes import failure
from cosim.plugins.own_class import OwnClass

_EACH_STEP = "SetPoint"
TOPICS = (
    *("PowerForecast", "PastPrices", "Awards", "Nowcast", "BasePoint", "RealTimePrice"),
    *("Telemetry", _EACH_STEP),
)
_FURTHEST_FROM_RUN_MS = 366 * DAY_MS
_PHASES = {name: Phase[name.upper()] for name in ("forecast", "offer", "dispatch", "record")}


class _Waking(NamedTuple):
    time_ms: float


class OwnInbox:
    """The simplified inbox that a user's agent gets from `subscribe`."""

    def __init__(self, inbox: Inbox[Any]) -> None:
        self._inbox = inbox

    def drain(self) -> list[Any]:
        """Return the messages that have arrived since the last read, oldest first."""
        return self._inbox.drain()

    def latest(self, fallback: Any = None) -> Any:
        """Return the newest message, or `fallback` if none has arrived within the hold time."""
        return fallback if (message := self._inbox.current()) is None else message


class Host(Agent):
    """The agent that creates an instance of a user's class, `guest`, and acts for it on the bus.

    The methods of `agents.plugins.contract.Agent` delegate to the host, which checks their
    arguments.
    """

    phase = Phase.FORECAST

    def __init__(self, world: World, own: OwnClass, plant: PlantFacts, book: Book) -> None:
        super().__init__(world)
        self.name = own.section.rpartition(".")[2]
        self.title = f"{own.section} ({own.target})"
        self.hears_each_step = self.has_exported = False
        self.is_fused = False  # set once the engine is chosen
        self._book, self._has_begun, self._limit_mw = book, False, plant.limit_mw
        self.guest: Any = object.__new__(own.load())
        given: dict[str, Any] = {"name": self.name, "plant": plant, "days": self.calendar.days}
        given["random"] = world.streams.generator(own.section, self.calendar.start_ms // DAY_MS)
        self.guest.__dict__.update(given, _cosim_host=self)
        self.call(self._init_guest, own.keywords())

    def _init_guest(self, keywords: dict[str, Any]) -> None:
        guest = self.guest
        guest.__init__(**keywords)
        if guest.turn not in _PHASES:
            raise InputError(f"Its turn is unknown. {nearest(str(guest.turn), _PHASES)}")
        self.phase = _PHASES[guest.turn]
        self._book.open(self.name, guest.variables, guest.cash_items)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a user's function, and raise any failure as an `InputError`.

        All of the user's code runs through this method, except a compiled controller's `step`.
        """
        try:
            return function(*arguments)
        except (Exception, SystemExit) as error:
            raise self.failed(error, self.now_ms) from error

    def failed(self, error: BaseException, time_ms: int) -> InputError:
        """Return an `InputError` that says which agent failed, at what simulated time, and why."""
        moment = datetime.fromtimestamp(time_ms / SECOND_MS, self.calendar.zone)
        when = f"at {moment:%Y-%m-%d %H:%M:%S %Z}, simulated time"
        is_early = time_ms < self.calendar.eve_ms
        return failure(f"{self.title} failed {'before the first day' if is_early else when}", error)

    def run(self) -> Process:
        """Drive the guest's `run` generator until it ends, or sleeps past the end of the run."""
        self._has_begun = True
        process = self.call(self._start_guest)
        while (wake_ms := self.call(self._next_waking, process)) <= self.calendar.end_ms:
            yield self.until(int(wake_ms))

    def _start_guest(self) -> Iterator[Any]:
        if not inspect.isgenerator(process := self.guest.run()):
            raise InputError("Its run() never sleeps. Write `yield self.until(time_ms)` in it.")
        return process

    def _next_waking(self, process: Iterator[Any]) -> float:
        if not isinstance(waking := next(process, _Waking(np.inf)), _Waking):
            raise InputError(f"Its run() yielded {waking!r}. Yield self.until(time_ms).")
        return waking.time_ms

    @property
    def now_ms(self) -> int:
        """The simulated time, in ms since 1970 UTC."""
        return self._world.bus.now[0]

    def every(self, period_s: float) -> range:
        """Divide the run into periods of `period_s`, and return the start (ms) of each."""
        if not 0.001 <= period_s < np.inf:
            raise InputError(f"every({period_s}) is impossible. Give seconds, 0.001 or more.")
        return self.calendar.every(round(period_s * SECOND_MS))

    def sleep(self, time_ms: float) -> _Waking:
        """Return the request that the guest yields to sleep until `time_ms`."""
        if not time_ms >= self.now_ms:
            raise InputError(f"until({time_ms}) is past. Give ms since 1970, from self.now_ms on.")
        return _Waking(ceil(min(time_ms, self.calendar.end_ms + 1)))

    def listen(self, topic: Any, hold_s: float) -> OwnInbox:
        """Subscribe the guest to one of `TOPICS` by name, or to a user's NamedTuple class."""
        if topic == _EACH_STEP:
            if self.is_fused:
                raise InputError(f"Subscribe to {topic} in __init__, or give engine=actors.")
            self.hears_each_step = True
        if topic in TOPICS:
            topic = getattr(messages, topic)
        elif isinstance(topic, str):
            raise InputError(f"There is no topic {topic}. {nearest(topic, TOPICS)}")
        else:
            _check_topic(topic)
        return OwnInbox(self.subscribe(topic, self.name, hold_s * SECOND_MS))

    def say(self, message: Any) -> None:
        """Publish a user's message, with copies of its arrays so that the guest's stay writable."""
        _check_topic(type(message))
        self._send(message._make(x.copy() if type(x) is np.ndarray else x for x in message))

    def export(self, power_mw: float) -> None:
        """Publish the power that the guest feeds in at the POC from now on."""
        if not isfinite(power_mw) or power_mw > self._limit_mw + 1e-9:
            raise InputError(
                f"export({power_mw}) is impossible. Give MW up to self.plant.limit_mw."
            )
        self.has_exported = True
        self._send(messages.Export(float(power_mw), self.name, self.now_ms))

    def _send(self, message: tuple[Any, ...]) -> None:
        if not self._has_begun:
            raise InputError("Nobody is listening yet. Send from run(), not from __init__.")
        self.publish(message)

    def record(self, name: str, value: ArrayLike, at_ms: int | None) -> None:
        """Record one of the guest's variables at `at_ms`, or now if that is None."""
        self._book.record(self.name, name, value, self._time_ms(at_ms))

    def pay(self, item: str, amount: float, at_ms: int | None) -> None:
        """Add to one of the guest's cash items at `at_ms`, or now if that is None."""
        self._book.pay(self.name, item, amount, self._time_ms(at_ms))

    def _time_ms(self, at_ms: int | None) -> int:
        first_ms, last_ms = self.calendar.start_ms, self.calendar.end_ms
        if (
            at_ms is not None
            and not first_ms - _FURTHEST_FROM_RUN_MS < at_ms < last_ms + _FURTHEST_FROM_RUN_MS
        ):
            raise InputError(
                f"at_ms={at_ms} is far from the run. Give ms since 1970, as now_ms is."
            )
        return self.now_ms if at_ms is None else at_ms


def _check_topic(topic: Any) -> None:
    if not hasattr(topic, "_fields") or topic.__module__ == messages.__name__:
        name = getattr(topic, "__name__", topic)
        raise InputError(f"{name} is no topic of yours. Define one as a typing.NamedTuple.")
