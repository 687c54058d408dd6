"""The cheapest allocation of a reserve among turbines: program 6 of Díaz et al. (2017).

The decision is each turbine's depth of curtailment, from 0 to 1. The program is not convex, so
SLSQP starts from many allocations. That search uses linearised network losses, and its best result
is then refined on AC power flows.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from agents.assets.wind.reserve_risk import conditional_value, held_back, tail_weights

# Maps the turbines' powers to the power delivered to the grid, and its sensitivity to each turbine.
Delivery = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
_RANDOM_STARTS, _DEPTH_TOLERANCE = 6, 1e-6


def lossless(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the delivered power and its sensitivities for a network without losses."""
    return power.sum(axis=1), np.ones_like(power)


class Terms(NamedTuple):
    """The terms of a reserve: the curtailment method, and the tail and confidence of its CVaR."""

    method: str
    tail: str
    confidence: float


class Problem:
    """A reserve allocation problem: the wind, the prices, the terms and the network's losses.

    `available` is the available power, with a row for each hour and a column for each turbine.
    `price` has a value for each hour.
    """

    def __init__(
        self, available: np.ndarray, price: np.ndarray, terms: Terms, deliver: Delivery
    ) -> None:
        self.available, self.price, self.terms, self.deliver = available, price, terms, deliver
        self.uncurtailed = deliver(available)[0]

    def reserve(self, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each hour's reserve as seen at the grid, and its sensitivity to each depth."""
        held, slope = held_back(self.terms.method, self.available, depth)
        delivered, factor = self.deliver(self.available - held)
        return self.uncurtailed - delivered, factor * slope

    def promised(self, depth: np.ndarray) -> float:
        """Return the reserve that can be promised at these depths: the hourly reserve's CVaR."""
        return conditional_value(self.reserve(depth)[0], self.terms.confidence, self.terms.tail)

    def cost(self, depth: np.ndarray) -> float:
        """Return the mean hourly revenue that is lost to curtailment at these depths."""
        return float(self.price @ self.reserve(depth)[0] / len(self.price))

    @property
    def most(self) -> float:
        """The largest reserve that can be promised, with every turbine fully curtailed."""
        return self.promised(np.ones(self.available.shape[1]))

    def linear_about(self, depth: np.ndarray) -> "Problem":
        """Return this problem with its losses linearised for the allocation `depth`.

        Losses are nearly quadratic, so their slope at half the curtailment is their mean slope.
        """
        held, _ = held_back(self.terms.method, self.available, depth)
        _, factor = self.deliver(self.available - held / 2)
        return Problem(
            self.available, self.price, self.terms, lambda p: ((factor * p).sum(axis=1), factor)
        )


def even(problem: Problem, request: float) -> np.ndarray:
    """Return the allocation that meets the request with the same depth for every turbine."""
    return _just_enough(problem, request, np.zeros(problem.available.shape[1]))


def allocate(problem: Problem, request: float, random: np.random.Generator) -> np.ndarray:
    """Return each turbine's depth of curtailment in the cheapest allocation that is found.

    The request must be at most `problem.most`.
    """
    spread = even(problem, request)
    best = local_optima(problem.linear_about(spread), request, random)[0]
    again = local_optima(problem.linear_about(best), request, random, best)[0]
    return min(_improved(problem, request, again), spread, key=problem.cost)


def local_optima(
    problem: Problem, request: float, random: np.random.Generator, *others: np.ndarray
) -> list[np.ndarray]:
    """Return the local optimum found from each of several starts, cheapest first.

    The starts are the even allocation, allocations that take turbines off-line one by one (in merit
    order, its reverse, and random orders), and `others`.
    """
    count = problem.available.shape[1]
    request = min(request, problem.most)
    each = np.eye(count)
    worth = [problem.promised(alone) / max(problem.cost(alone), 1e-12) for alone in each]
    ranks = [np.argsort(np.argsort(merit)) for merit in (np.negative(worth), worth)]
    ranks += [random.permutation(count) for _ in range(_RANDOM_STARTS)]
    starts = [_just_enough(problem, request, -rank) for rank in [np.zeros(count), *ranks]]
    return sorted(
        (_improved(problem, request, one) for one in [*starts, *others]), key=problem.cost
    )


def _just_enough(problem: Problem, request: float, depth: np.ndarray) -> np.ndarray:
    """Raise every turbine's depth by the least common amount that meets the request."""
    from scipy.optimize import brentq

    def spare(added: float) -> float:
        return problem.promised(np.clip(depth + added, 0, 1)) - request

    added = 0.0 if spare(0.0) >= 0 else 1 - depth.min()
    if added and spare(added) > 0:
        added = brentq(spare, 0, added, xtol=1e-10) + 1e-9
    return np.clip(depth + added, 0, 1)


def _improved(problem: Problem, request: float, start: np.ndarray) -> np.ndarray:
    """Return the allocation that SLSQP reaches from `start`, or `start` if that is cheaper."""
    from scipy.optimize import minimize

    weights = problem.price / max(abs(problem.price).sum(), 1e-12)
    last: dict[bytes, tuple[np.ndarray, ...]] = {}

    def at(depth: np.ndarray) -> tuple[np.ndarray, ...]:
        """Return the cost and the surplus reserve, each with its gradient, from one power flow."""
        if (name := depth.tobytes()) not in last:
            reserve, slope = problem.reserve(depth.clip(0, 1))
            tail = tail_weights(reserve, problem.terms.confidence, problem.terms.tail)
            last.clear()
            last[name] = weights @ reserve, weights @ slope, tail @ reserve - request, tail @ slope
        return last[name]

    found = minimize(
        lambda depth: at(depth)[:2],
        start,
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints={"type": "ineq", "fun": lambda x: at(x)[2], "jac": lambda x: at(x)[3]},
        options={"maxiter": 100, "ftol": 1e-7},
    ).x
    found = np.where(found < _DEPTH_TOLERANCE, 0, np.where(found > 1 - _DEPTH_TOLERANCE, 1, found))
    # Any remaining shortfall comes from turbines that are curtailed already.
    options = (np.where(found > 0, found, -1.0), start)
    return min((_just_enough(problem, request, one) for one in options), key=problem.cost)
