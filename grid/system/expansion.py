"""Least-cost generation expansion, by dynamic programming (Chowdhury 1990, section 4.2)."""

from collections.abc import Sequence

import numpy as np

from grid.system.production import numbers_of
from grid.system.units import Units


class NoPlanError(Exception):
    """Raised when no mix of units that can be built in time meets a year's reliability target."""

    def __init__(self, year: int, reachable: np.ndarray) -> None:
        self.year = year  # the first infeasible year, counted from 0
        self.reachable = reachable  # whether each mix could have been built by that year


def count_mixes(candidates: Sequence[Units], most_mw: float, enough: int) -> int:
    """Count the mixes of candidate units that total at most `most_mw`, stopping at `enough`."""
    built_mw = np.zeros(1)
    for kind in candidates:
        numbers = np.array(numbers_of(kind, most_mw)[:enough])
        built_mw = np.add.outer(built_mw, numbers * kind.size_mw).ravel()
        built_mw = built_mw[built_mw <= most_mw + 1e-9][:enough]
    return len(built_mw)


def in_blocks(candidates: list[Units], most_mw: float, most_mixes: int) -> list[Units] | None:
    """Group the candidates into blocks, built together, so that at most `most_mixes` mixes remain.

    Return None if that would take blocks of more than a quarter of `most_mw`.
    """
    block_mw = min(kind.size_mw for kind in candidates)
    while count_mixes(candidates, most_mw, most_mixes + 1) > most_mixes:
        if (block_mw := 1.2 * block_mw) > most_mw / 4:
            return None
        candidates = [
            kind._replace(block=max(int(min(block_mw / kind.size_mw, kind.number)), 1))
            for kind in candidates
        ]
    return candidates


def cheapest_plan(
    mixes: np.ndarray, size_mw: np.ndarray, cost: np.ndarray, yearly_mw: float
) -> np.ndarray:
    """Return the least-cost expansion plan, as the index of the mix in service in each year.

    `mixes` has a row for each mix, with the number of units of each candidate. `cost` is the
    present cost by year and mix, and is infinite where the mix misses the reliability target.
    Nothing is retired, and at most `yearly_mw` is added in a year. Raises `NoPlanError` if no plan
    is feasible.
    """
    built_mw = mixes @ size_mw
    can_follow = built_mw[:, None] - built_mw <= yearly_mw + 1e-9
    for numbers in mixes.T:
        can_follow &= numbers[:, None] >= numbers
    so_far, earlier = np.where(built_mw == 0, 0, np.inf), []
    for year, this_year in enumerate(cost):
        options = np.where(can_follow, so_far, np.inf)
        earlier.append(options.argmin(axis=1))
        reached = options.min(axis=1)
        if np.isinf(so_far := reached + this_year).all():
            raise NoPlanError(year, np.isfinite(reached))
    plan = [int(so_far.argmin())]
    for before in earlier[:0:-1]:
        plan.append(int(before[plan[-1]]))
    return np.array(plan[::-1])
