"""Capacity outage tables, loss of load and capacity credit (Chowdhury 1990, sections 3.3 and 4)."""

from collections.abc import Callable, Iterable
from math import floor, log10
from typing import NamedTuple

import numpy as np

from grid.system.units import Units

_TIE_STEPS = 1e-7  # a load that equals the capacity, but for rounding, is served
_RESOLUTION_MW = 1e-6


class Output(NamedTuple):
    """A source's possible power outputs, and the probability of each.

    Each array has a column for each state, and either a row for each hour or one row for all hours.
    """

    power_mw: np.ndarray
    chance: np.ndarray

    @classmethod
    def certain(cls, power_mw: np.ndarray | float) -> "Output":
        """Return an output that is known for certain, either constant or by hour."""
        return cls(np.reshape(power_mw, (-1, 1)), np.ones((1, 1)))

    def times(self, factor: float) -> "Output":
        """Return this output with its power multiplied by `factor`."""
        return Output(factor * self.power_mw, self.chance)

    @property
    def mean_mw(self) -> float:
        """The expected power, averaged over the hours."""
        return float((self.power_mw * self.chance).sum(axis=1).mean())


NOTHING = Output.certain(0.0)


def step_for(capacity_mw: float, least_steps: int) -> float:
    """Return a step size (MW) that divides `capacity_mw` into at least `least_steps` steps.

    The step is a power of ten, so that round unit sizes are whole multiples of it.
    """
    return 10.0 ** floor(log10(capacity_mw / least_steps))


def _with_unit(chance: np.ndarray, kind: Units, step_mw: float) -> np.ndarray:
    """Add one unit of this kind to the probability distribution of available capacity.

    A size between two steps is shared between them, which keeps its mean.
    """
    steps, part = divmod(round(kind.size_mw / step_mw, 9), 1)
    grown = np.zeros(len(chance) + int(steps) + (part > 0))
    grown[: len(chance)] = kind.outage_rate * chance
    grown[int(steps) : int(steps) + len(chance)] += (1 - kind.outage_rate) * (1 - part) * chance
    if part:
        grown[-len(chance) :] += (1 - kind.outage_rate) * part * chance
    return grown


def with_units(chance: np.ndarray, kind: Units, step_mw: float) -> np.ndarray:
    """Convolve all units of one kind into the probability distribution of available capacity."""
    for _ in range(int(kind.number)):
        chance = _with_unit(chance, kind, step_mw)
    return chance


class OutageTable:
    """A capacity outage table: the probability of each level of available capacity.

    Units fail independently of each other, and of the load and the wind.
    """

    def __init__(self, units: Iterable[Units], step_mw: float) -> None:
        self.step_mw, self.chance = step_mw, np.ones(1)
        for kind in units:
            self.chance = with_units(self.chance, kind, step_mw)
        self.capacity_mw = np.arange(len(self.chance)) * step_mw
        self._below = np.append(0, self.chance.cumsum())
        self._moment_mw = np.append(0, (self.chance * self.capacity_mw).cumsum())

    def loss_chance(self, load_mw: np.ndarray, output: Output = NOTHING) -> np.ndarray:
        """Return each hour's loss-of-load probability, with `output` taken off the load."""
        _, steps = self._net(load_mw, output)
        return (self._below[steps] * output.chance).sum(axis=1)

    def unserved_mw(self, load_mw: np.ndarray, output: Output = NOTHING) -> np.ndarray:
        """Return each hour's expected unserved power, with `output` taken off the load."""
        net_mw, steps = self._net(load_mw, output)
        return ((net_mw * self._below[steps] - self._moment_mw[steps]) * output.chance).sum(axis=1)

    def firm_need_mw(self, load_mw: np.ndarray, lole_h: float) -> float:
        """Return the least perfect capacity that meets a loss-of-load expectation (equation 22).

        `lole_h` is in hours over the whole of `load_mw`. The result is negative if the system has
        capacity to spare.
        """
        return _bisect(
            lambda mw: self.loss_chance(load_mw - mw).sum() <= lole_h * (1 + 1e-12),
            load_mw.min() - self.capacity_mw[-1] - self.step_mw,
            load_mw.max(),
        )

    def credit_mw(self, load_mw: np.ndarray, output: Output) -> float:
        """Return the capacity credit of `output` (equation 21).

        The credit is the perfect capacity that would lower the loss-of-load expectation as much.
        """
        without, with_it = (self.loss_chance(load_mw, one).sum() for one in (NOTHING, output))
        return self.firm_need_mw(load_mw, with_it) - self.firm_need_mw(load_mw, without)

    def energy_credit_mw(self, load_mw: np.ndarray, output: Output) -> float:
        """Return the perfect capacity that would leave as much energy unserved as `output` does.

        The result is NaN if no energy is unserved.
        """
        unserved_mwh, most_mw = self.unserved_mw(load_mw, output).sum(), abs(output.power_mw).max()
        if not unserved_mwh:
            return np.nan
        return _bisect(
            lambda mw: self.unserved_mw(load_mw - mw).sum() <= unserved_mwh, -most_mw, most_mw
        )

    def elcc_mw(self, load_mw: np.ndarray, output: Output) -> float:
        """Return the effective load-carrying capability (ELCC) of `output`.

        The ELCC is the load that can be added in every hour at the same loss-of-load expectation.
        """
        lole_h = self.loss_chance(load_mw).sum() * (1 + 1e-12)
        span_mw = abs(output.power_mw).max() + self.capacity_mw[-1] + abs(load_mw).max()

        def spare_mw(one: Output) -> float:
            return _bisect(
                lambda mw: self.loss_chance(load_mw + mw, one).sum() > lole_h, -span_mw, span_mw
            )

        return spare_mw(output) - spare_mw(NOTHING)

    def _net(self, load_mw: np.ndarray, output: Output) -> tuple[np.ndarray, np.ndarray]:
        net_mw = load_mw[:, None] - output.power_mw
        return net_mw, steps_short(net_mw, self.step_mw, len(self.chance))


def steps_short(load_mw: np.ndarray, step_mw: float, most: int) -> np.ndarray:
    """Count the capacity levels (0, 1, 2 ... steps) that fall short of each load, up to `most`."""
    return np.ceil(load_mw / step_mw - _TIE_STEPS).clip(0, most).astype(int)


def _bisect(is_enough: Callable[[float], bool], low_mw: float, high_mw: float) -> float:
    """Return the least power for which `is_enough` holds.

    Bisection is used because the loss of load is a step function.
    """
    while high_mw - low_mw > _RESOLUTION_MW:
        middle_mw = (low_mw + high_mw) / 2
        low_mw, high_mw = (low_mw, middle_mw) if is_enough(middle_mw) else (middle_mw, high_mw)
    return float(high_mw)
