"""Program 6 of Díaz et al. (2017): the cheapest way to share a reserve among turbines.

It is not convex, so SLSQP starts from many allocations. It does that on a linear stand-in for the
losses, and the best is finished on AC flows.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from agents.assets.wind.reserve_risk import conditional_value, held_back, tail_weights

# From each turbine's power to that delivered, and to its derivative in each turbine's power.
Delivery = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
_RANDOM_STARTS, _DUST = 6, 1e-6


def lossless(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return power.sum(axis=1), np.ones_like(power)


class Terms(NamedTuple):
    method: str
    tail: str
    confidence: float


class Problem:
    """`available` has a row an hour and a column a turbine, and `price` is by hour."""

    def __init__(
        self, available: np.ndarray, price: np.ndarray, terms: Terms, deliver: Delivery
    ) -> None:
        self.available, self.price, self.terms, self.deliver = available, price, terms, deliver
        self.uncurtailed = deliver(available)[0]

    def reserve(self, depth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What a release would add at the grid in each hour, and its slope in each depth."""
        held, slope = held_back(self.terms.method, self.available, depth)
        delivered, factor = self.deliver(self.available - held)
        return self.uncurtailed - delivered, factor * slope

    def promised(self, depth: np.ndarray) -> float:
        return conditional_value(self.reserve(depth)[0], self.terms.confidence, self.terms.tail)

    def cost(self, depth: np.ndarray) -> float:
        """The mean income that is given up."""
        return float(self.price @ self.reserve(depth)[0] / len(self.price))

    @property
    def most(self) -> float:
        return self.promised(np.ones(self.available.shape[1]))

    def linear_about(self, depth: np.ndarray) -> "Problem":
        """Losses are near quadratic, so their slope half-way there is their mean slope."""
        held, _ = held_back(self.terms.method, self.available, depth)
        _, factor = self.deliver(self.available - held / 2)
        return Problem(
            self.available, self.price, self.terms, lambda p: ((factor * p).sum(axis=1), factor)
        )


def even(problem: Problem, request: float) -> np.ndarray:
    """The same depth for all."""
    return _just_enough(problem, request, np.zeros(problem.available.shape[1]))


def allocate(problem: Problem, request: float, random: np.random.Generator) -> np.ndarray:
    """Each turbine's depth. The request must be at most `problem.most`."""
    spread = even(problem, request)
    best = local_optima(problem.linear_about(spread), request, random)[0]
    again = local_optima(problem.linear_about(best), request, random, best)[0]
    return min(_improved(problem, request, again), spread, key=problem.cost)


def local_optima(
    problem: Problem, request: float, random: np.random.Generator, *others: np.ndarray
) -> list[np.ndarray]:
    """Cheapest first. The starts are the even share, and turbines going off-line in some order."""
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
    """`depth`, with as much added to each turbine as meets the request."""
    from scipy.optimize import brentq

    def spare(added: float) -> float:
        return problem.promised(np.clip(depth + added, 0, 1)) - request

    added = 0.0 if spare(0.0) >= 0 else 1 - depth.min()
    if added and spare(added) > 0:
        added = brentq(spare, 0, added, xtol=1e-10) + 1e-9
    return np.clip(depth + added, 0, 1)


def _improved(problem: Problem, request: float, start: np.ndarray) -> np.ndarray:
    from scipy.optimize import minimize

    weights = problem.price / max(abs(problem.price).sum(), 1e-12)
    last: dict[bytes, tuple[np.ndarray, ...]] = {}

    def at(depth: np.ndarray) -> tuple[np.ndarray, ...]:
        """The cost and the spare reserve, each with its slope, from one flow."""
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
    found = np.where(found < _DUST, 0, np.where(found > 1 - _DUST, 1, found))
    # What is still missing comes from turbines that are curtailed already.
    options = (np.where(found > 0, found, -1.0), start)
    return min((_just_enough(problem, request, one) for one in options), key=problem.cost)
