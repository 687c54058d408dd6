"""The classes that users derive theirs from, and the values that their methods are given.

Users reach the classes through `import cosim`. The values' fields are public too, but this module's
path is not. docs/own_agents.md shows how to run such a class, and lists those fields.
"""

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


class PlantFacts(NamedTuple):
    """The plant's ratings and layout, which every agent has as `self.plant`."""

    rated_mw: np.ndarray  # the rated power of each turbine
    x_m: np.ndarray  # each turbine's position to the east
    y_m: np.ndarray  # each turbine's position to the north
    battery_mw: float  # the battery's rated power
    battery_mwh: float  # the battery's energy capacity
    limit_mw: float  # the export limit at the point of connection
    step_s: float  # the length of one step of the plant


class Variable(NamedTuple):
    """The declaration of a quantity that an agent records into `result.nc`.

    Parameters
    ----------
    units : str
        Its unit, such as "MW".
    meaning : str
        A short description, which becomes its `long_name`.
    over : {"time", "hour", "step", None}
        Its time axis: 5-minute intervals, hours, or the 4 s steps of the trace. With None it is one
        figure for the whole run, and sweeps gather it.
    better : {"", "higher", "lower"}
        For one figure, which direction is better. Giving it puts the figure into a sweep's table.

    Examples
    --------
    >>> variables = {
    ...     "boiler_power": cosim.Variable("MW", "power drawn by the boiler"),
    ...     "boiler_starts": cosim.Variable("1", "number of starts", over=None, better="lower"),
    ... }
    """

    units: str
    meaning: str
    over: str | None = "time"
    better: str = ""


class Agent:
    """The base class of a process of your own, which runs beside the plant on its own timetable.

    Derive from it, write `run`, and name your class in the key `agents.NAME._target_`. Each
    argument of your `__init__` becomes a config key beside that one.

    Attributes
    ----------
    turn : {"forecast", "offer", "dispatch", "record"}
        Set it to choose when the agent wakes among all that happens at one instant: with the
        forecasters, with the traders, after the markets have cleared, or after the plant has acted.
    variables : mapping of str to Variable
        Set it to declare what `record` may store.
    cash_items : sequence of str
        Set it to declare the items that `pay` may add to.
    name : str
        The agent's name in the config. cosim sets this and the rest before `__init__` runs.
    plant : PlantFacts
        The plant's ratings and layout.
    days : sequence of MarketDay
        The run's market days, each with `date`, `hours`, `start_ms` and `end_ms`.
    random : numpy.random.Generator
        A generator that is seeded by the run's seed and start, and by the agent's name.

    Examples
    --------
    >>> class Lease(cosim.Agent):
    ...     cash_items = ["lease"]
    ...
    ...     def __init__(self, usd_per_hour: float = 10.0):
    ...         self.usd_per_hour = usd_per_hour
    ...
    ...     def run(self):
    ...         for time_ms in self.every(3600):
    ...             yield self.until(time_ms)
    ...             self.pay("lease", -self.usd_per_hour)
    >>> result = cosim.run("ercot_2019", {"days": 1, "agents.land._target_": Lease})
    >>> float(result.cash.sel(item="lease").sum())
    -240.0
    """

    turn = "forecast"
    variables: Mapping[str, Variable] = MappingProxyType({})
    cash_items: Sequence[str] = ()

    name: str
    plant: PlantFacts
    days: Sequence[MarketDay]
    random: np.random.Generator
    _cosim_host: Any

    def run(self) -> Iterator[Any]:
        """Override this with a generator that does the agent's work over the whole run.

        It yields `self.until(time_ms)` whenever it waits for simulated time to pass.
        """
        yield from ()

    @property
    def now_ms(self) -> int:
        """The simulated time, in milliseconds since 1970 UTC."""
        return self._cosim_host.now_ms

    def every(self, period_s: float) -> range:
        """Return the times from the run's start to its end that are `period_s` seconds apart.

        They are in milliseconds since 1970 UTC, ready for `until`. The end itself is left out.
        """
        return self._cosim_host.every(period_s)

    def until(self, time_ms: float) -> Any:
        """Return the request that `run` yields to sleep until `time_ms` (ms since 1970 UTC).

        A time after the run's end ends the agent.
        """
        return self._cosim_host.sleep(time_ms)

    def subscribe(self, topic: str | type, hold_s: float = inf) -> Any:
        """Start receiving the messages of a topic.

        Parameters
        ----------
        topic : str or type
            The name of one of cosim's topics, such as "RealTimePrice", or a `typing.NamedTuple`
            class of your own. docs/own_agents.md lists cosim's topics.
        hold_s : float
            For how many seconds a message counts as current.

        Returns
        -------
        inbox
            Its `drain()` lists the messages that are new. Its `latest(fallback=None)` returns the
            newest message, or `fallback` if none is current.
        """
        return self._cosim_host.listen(topic, hold_s)

    def publish(self, message: tuple[Any, ...]) -> None:
        """Send an instance of a `NamedTuple` of yours to every agent that subscribes to its class.

        They receive it in a later turn, or at a later instant.
        """
        self._cosim_host.say(message)

    def record(self, name: str, value: ArrayLike, at_ms: int | None = None) -> None:
        """Store a value of one of the agent's `variables` in the result.

        Parameters
        ----------
        name : str
            A key of `variables`.
        value : float or array
            The value, in the declared unit. An array fills consecutive periods of the variable's
            time axis. Several values within one period are averaged.
        at_ms : int, optional
            The time of the (first) value, in milliseconds since 1970 UTC. The default is now.
        """
        self._cosim_host.record(name, value, at_ms)

    def pay(self, item: str, amount: float, at_ms: int | None = None) -> None:
        """Add an income or a cost to the plant's cash, where it counts in the revenue.

        Parameters
        ----------
        item : str
            One of the agent's `cash_items`.
        amount : float
            The amount in dollars. It is positive if the plant receives it.
        at_ms : int, optional
            A time in the hour that it belongs to, in milliseconds since 1970 UTC. The default is
            now.
        """
        self._cosim_host.pay(item, amount, at_ms)

    def export(self, power_mw: float) -> None:
        """Feed in `power_mw` at the point of connection, from the next step until the next call.

        A negative power is a load. The export takes its share of the connection's limit first, and
        the turbines and the battery get the rest. It earns only what the agent adds with `pay`.
        """
        self._cosim_host.export(power_mw)


class Now(NamedTuple):
    """What a `Controller` is shown in each step. Measurements are from the step before."""

    time_ms: int  # milliseconds since 1970 UTC
    is_free: bool  # nothing curtails the plant, so the next two are its rated power
    setpoint_mw: float  # the set point at the point of connection
    wanted_mw: float  # what the turbines together should produce, with losses and charging
    poc_mw: float  # the power at the point of connection
    stored_mwh: float  # the energy in the battery
    direction_deg: float  # where the mean wind comes from, clockwise from north
    power_mw: np.ndarray  # what each turbine produces
    available_mw: np.ndarray  # what each turbine could produce in its present wind
    wind_ms: np.ndarray  # the wind speed at each rotor, in m/s
    rated_mw: np.ndarray  # the rated power of each turbine


class Controller(Agent, ABC):
    """The base class of a plant controller, which shares the plant's set point among its turbines.

    Derive from it, write `step`, and name your class in the key `controller._target_`. With
    `@numba.njit` on `step`, it runs in the fast engine. Without, it runs in the slow one.

    Examples
    --------
    >>> class Proportional(cosim.Controller):
    ...     def step(self, now):
    ...         return now.wanted_mw * now.available_mw / max(now.available_mw.sum(), 1e-6)
    >>> result = cosim.run("agc_hour", {"controller._target_": Proportional, "plant.rows": 1})
    """

    @abstractmethod
    def step(self, now: Now) -> ArrayLike:
        """Return the turbines' power references for the coming step, which usually lasts 4 s.

        Parameters
        ----------
        now : Now
            The set point, and the latest measurements of the plant and of each turbine.

        Returns
        -------
        float or array
            A reference in MW for each turbine, or one number that every turbine gets. A turbine
            produces the lesser of its reference and the power available in its wind.
        """


class Tomorrow(NamedTuple):
    """What an `OfferStrategy` knows when it offers for the next day. Arrays are by hour."""

    day: MarketDay  # it has `date`, `hours` (23, 24 or 25), `start_ms` and `end_ms`
    percentiles_mw: np.ndarray  # the 1st to 99th of wind and solar power at the connection
    energy_price: np.ndarray  # the expected day-ahead price, in $/MWh
    up_price: np.ndarray  # the expected price of regulation up, in $ per MW and hour
    down_price: np.ndarray  # the same for regulation down

    def quantile_mw(self, level: float) -> np.ndarray:
        """Return, for each hour, the wind power that will not be exceeded with this probability.

        `level` is from 0 to 1, so 0.5 gives the median forecast.
        """
        if not 0 <= level <= 1:
            raise InputError(f"quantile_mw({level}) is impossible. Give 0 to 1.")
        return quantile(self.percentiles_mw, level)


class Interval(NamedTuple):
    """What an `OfferStrategy` knows as a 5-minute interval begins. An unknown price is NaN."""

    time_ms: int  # the interval's start, in milliseconds since 1970 UTC
    wind_mw: float  # the forecast power of wind and solar at the point of connection
    stored_mwh: float  # the energy in the battery
    last_price: float  # the real-time price of the interval before, in $/MWh
    energy_mw: float  # this hour's day-ahead award of energy
    up_mw: float  # this hour's award of regulation up
    down_mw: float  # this hour's award of regulation down
    day_ahead_price: float  # this hour's day-ahead price of energy, in $/MWh


class Offer(NamedTuple):
    """A day-ahead offer of energy and regulation, which `OfferStrategy.day_ahead` returns.

    Each field is one number for the whole day, or an array with one value for each hour.

    Parameters
    ----------
    energy_mw : float or array
        The power to sell. A negative value buys power for the battery, at any price.
    up_mw, down_mw : float or array
        The regulation capacity to sell in each direction, at any price.
    least_price : float or array
        The day-ahead price, in $/MWh, that must be exceeded for the energy to be sold.

    Examples
    --------
    >>> offer = cosim.Offer(energy_mw=20, down_mw=2, least_price=0)
    """

    energy_mw: ArrayLike
    up_mw: ArrayLike = 0.0
    down_mw: ArrayLike = 0.0
    least_price: ArrayLike = -inf


class OfferStrategy(Agent, ABC):
    """The base class of a trader, which makes the plant's offers and schedules its battery.

    Derive from it, write `day_ahead`, and name your class in the key `offer._target_`.

    Examples
    --------
    >>> class Median(cosim.OfferStrategy):
    ...     def day_ahead(self, tomorrow):
    ...         return cosim.Offer(energy_mw=tomorrow.quantile_mw(0.5), up_mw=2)
    >>> result = cosim.run("ercot_2019", {"days": 1, "offer._target_": Median})
    >>> float(result.reg_up_award.max())
    2.0
    """

    @abstractmethod
    def day_ahead(self, tomorrow: Tomorrow) -> Offer:
        """Return the offer for the next day. It is called at gate closure, 10:00 the day before.

        Parameters
        ----------
        tomorrow : Tomorrow
            The day, with the forecasts of wind power and of prices for each of its hours.

        Returns
        -------
        Offer
            It must be within the plant's ratings. What cannot pass the connection is cut.
        """

    def real_time(self, now: Interval) -> float | None:
        """Override this to choose the battery's power. It is called every 5 minutes.

        Parameters
        ----------
        now : Interval
            The wind forecast, the stored energy, the last price, and the hour's awards.

        Returns
        -------
        float or None
            The battery's power in MW for these 5 minutes, positive when it discharges. cosim limits
            it so that the regulation awards stay backed. None, the default, moves the battery
            toward `battery.target_charge`.
        """
        return None


class Delivery(NamedTuple):
    """The record of a day that `Rules` are to assess. Each array has a row for each hour."""

    base_mw: np.ndarray  # the base point in each of the hour's 900 steps
    setpoint_mw: np.ndarray  # the base point plus the regulation called, in each step
    poc_mw: np.ndarray  # the power delivered at the point of connection, in each step
    up_mw: np.ndarray  # the hour's award of regulation up
    down_mw: np.ndarray  # the hour's award of regulation down
    price: np.ndarray  # the real-time price in each of the hour's 12 intervals, in $/MWh


class Verdict(NamedTuple):
    """An operator's assessment of a day's regulation, which `Rules.assess` returns.

    Each field is one number for the whole day, or an array with one value for each hour.

    Parameters
    ----------
    score : float or array
        The performance score, from 0 to 1. It counts only in hours with an award of regulation,
        and is held against `rules.target`.
    paid_share : float or array
        The share of the hour's regulation capacity payment that the plant keeps.
    charge : float or array
        A cost to the plant in each hour, in dollars. It is settled as `deviation_charge`.

    Examples
    --------
    >>> verdict = cosim.Verdict(score=0.9, paid_share=0.9)
    """

    score: ArrayLike
    paid_share: ArrayLike = 1.0
    charge: ArrayLike = 0.0


class Rules(Agent, ABC):
    """The base class of a system operator's rules for scoring and paying regulation.

    Derive from it, write `assess`, and name your class in the key `rules._target_`.

    Examples
    --------
    >>> class WithinOneMegawatt(cosim.Rules):
    ...     def assess(self, day):
    ...         score = (abs(day.poc_mw - day.setpoint_mw) < 1).mean(axis=1)
    ...         return cosim.Verdict(score, paid_share=score)
    >>> result = cosim.run("ercot_2019", {"days": 1, "rules._target_": WithinOneMegawatt})
    """

    @abstractmethod
    def assess(self, day: Delivery) -> Verdict:
        """Score a day's regulation, and say what is paid for it. It is called as each day ends.

        Parameters
        ----------
        day : Delivery
            What the plant was asked for and what it delivered in each step, with awards and prices.

        Returns
        -------
        Verdict
            The score, the share of the capacity payment that is kept, and any charge.
        """
