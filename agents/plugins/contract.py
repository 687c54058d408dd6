"""The classes that users derive theirs from. docs/own_agents.md has all that they are given."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.percentiles import quantile
from cosim.errors import InputError
from cosim.kernel.clock import MarketDay


class Variable(NamedTuple):
    """Something that an agent records into `result.nc`."""

    units: str
    meaning: str
    over: str | None = "time"  # or "hour" or "step"; None for one figure, which sweeps gather
    better: str = ""  # "higher" or "lower" puts that figure into a sweep's table


class Agent:
    """A process on the bus. The arguments of its `__init__` are config keys.

    `name`, `plant`, `days` and `random` are set before `__init__` runs.
    """

    turn = "forecast"  # when it wakes within an instant: forecast, offer, dispatch or record
    variables: Mapping[str, Variable] = MappingProxyType({})
    cash_items: Sequence[str] = ()

    name: str
    plant: Any
    days: Sequence[Any]
    random: np.random.Generator
    _cosim_host: Any

    def run(self) -> Iterator[Any]:
        """Its life: a generator that yields `self.until(...)` to sleep."""
        yield from ()

    @property
    def now_ms(self) -> int:
        """Milliseconds since 1970 UTC."""
        return self._cosim_host.now_ms

    def every(self, period_s: float) -> range:
        """The start of each such period of the run (ms)."""
        return self._cosim_host.every(period_s)

    def until(self, time_ms: float) -> Any:
        """Yield this to sleep until then. A time after the run's end ends the agent."""
        return self._cosim_host.sleep(time_ms)

    def subscribe(self, topic: str | type, hold_s: float = inf) -> Any:
        """An inbox for one of cosim's topics, by name, or for a NamedTuple class of yours."""
        return self._cosim_host.listen(topic, hold_s)

    def publish(self, message: tuple[Any, ...]) -> None:
        """Send a NamedTuple of yours to all who subscribe to its class."""
        self._cosim_host.say(message)

    def record(self, name: str, value: ArrayLike, at_ms: int | None = None) -> None:
        """Store one of `variables` for now or `at_ms`. An array fills the periods from there on."""
        self._cosim_host.record(name, value, at_ms)

    def pay(self, item: str, amount: float, at_ms: int | None = None) -> None:
        """Add to one of `cash_items` in the hour of now or `at_ms`, positive to the plant."""
        self._cosim_host.pay(item, amount, at_ms)

    def export(self, power_mw: float) -> None:
        """Feed this in at the POC until told otherwise, leaving the wind the rest of its limit."""
        self._cosim_host.export(power_mw)


class Controller(Agent, ABC):
    """The plant controller. With `@numba.njit` on `step`, it runs in the fused engine."""

    @abstractmethod
    def step(self, now: Any) -> ArrayLike:
        """Each turbine's power reference for the coming step (MW), or one for them all."""


class Offer(NamedTuple):
    """For a day. Each is a number, or has one for each hour."""

    energy_mw: ArrayLike
    up_mw: ArrayLike = 0.0
    down_mw: ArrayLike = 0.0
    least_price: ArrayLike = -inf  # energy is sold only above it


class OfferStrategy(Agent, ABC):
    """The trader."""

    @abstractmethod
    def day_ahead(self, tomorrow: Any) -> Offer:
        """Called at the gate, 10:00 on the day before."""

    def real_time(self, now: Any) -> float | None:
        """The battery's power for the next 5 minutes (MW). None returns it to its target charge."""
        return None


class Verdict(NamedTuple):
    """On a day. Each is a number, or has one for each hour."""

    score: ArrayLike  # 0 to 1; it counts in hours with an award of regulation
    paid_share: ArrayLike = 1.0  # of the capacity payment
    charge: ArrayLike = 0.0  # a cost in that hour


class Rules(Agent, ABC):
    """How an operator scores and pays regulation."""

    @abstractmethod
    def assess(self, day: Any) -> Verdict:
        """Called as each day ends."""


class Tomorrow(NamedTuple):
    day: MarketDay
    percentiles_mw: np.ndarray  # of the wind at the POC
    energy_price: np.ndarray  # this and the next two as expected
    up_price: np.ndarray
    down_price: np.ndarray

    def quantile_mw(self, level: float) -> np.ndarray:
        if not 0 <= level <= 1:
            raise InputError(f"quantile_mw({level}) is impossible. Give 0 to 1.")
        return quantile(self.percentiles_mw, level)


class Interval(NamedTuple):
    time_ms: int
    wind_mw: float
    stored_mwh: float
    last_price: float
    energy_mw: float  # this and the rest are the hour's awards
    up_mw: float
    down_mw: float
    day_ahead_price: float


class Delivery(NamedTuple):
    """A row for each hour."""

    base_mw: np.ndarray  # this and the next two by step
    setpoint_mw: np.ndarray
    poc_mw: np.ndarray
    up_mw: np.ndarray
    down_mw: np.ndarray
    price: np.ndarray  # by interval


class PlantFacts(NamedTuple):
    rated_mw: np.ndarray  # this and the next two by turbine
    x_m: np.ndarray
    y_m: np.ndarray
    battery_mw: float
    battery_mwh: float
    limit_mw: float
    step_s: float


class Now(NamedTuple):
    time_ms: int
    is_free: bool
    setpoint_mw: float
    wanted_mw: float
    poc_mw: float
    stored_mwh: float
    direction_deg: float
    power_mw: np.ndarray  # this and the rest by turbine
    available_mw: np.ndarray
    wind_ms: np.ndarray
    rated_mw: np.ndarray
