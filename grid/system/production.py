"""Probabilistic production costing (Chowdhury 1990, section 3.3).

Units are loaded in merit order, and each one's energy is the amount by which it lowers the expected
unserved energy. This is the method of the equivalent load duration curve, with the outages
convolved into the capacity.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from grid.system.adequacy import Output, steps_short, with_units
from grid.system.units import Units


class Demand(NamedTuple):
    """The yearly hours of shortage and unserved energy at each level of available capacity.

    Each array has a row for each load, and a column for each capacity level, `step_mw` apart.
    """

    short_h: np.ndarray
    short_mwh: np.ndarray
    step_mw: float


class Production(NamedTuple):
    """The expected yearly energy of each kind of unit, unserved energy and hours of lost load.

    In each array the first axis is the mix of candidates, and the last is the load.
    """

    energy_mwh: np.ndarray  # by kind of unit
    unserved_mwh: np.ndarray
    lole_h: np.ndarray


def demand_of(loads: Sequence[tuple[np.ndarray, Output]], step_mw: float, years: float) -> Demand:
    """Return the `Demand` of each pair of hourly load and wind output, net of that output.

    The loads last `years`, and the result is scaled to one year.
    """
    top_mw = max(load_mw.max() - output.power_mw.min() for load_mw, output in loads)
    capacity_mw = np.arange(max(top_mw / step_mw, 0) + 2) * step_mw
    rows = []
    for load_mw, output in loads:
        net_mw, chance = np.broadcast_arrays(load_mw[:, None] - output.power_mw, output.chance)
        steps = steps_short(net_mw, step_mw, len(capacity_mw)).ravel()
        hours, energy_mwh = (
            np.bincount(steps, weight.ravel(), len(capacity_mw) + 1)[:0:-1].cumsum()[::-1] / years
            for weight in (chance, chance * net_mw)
        )
        rows.append((hours, energy_mwh - hours * capacity_mw))
    short_h, short_mwh = map(np.array, zip(*rows, strict=True))
    return Demand(short_h, short_mwh, step_mw)


def simulate(
    standing: Sequence[Units], candidates: Sequence[Units], most_mw: float, demand: Demand
) -> tuple[np.ndarray, Production]:
    """Return every mix of candidates up to `most_mw`, and the expected production with each.

    A mix is a row with the number of units of each candidate, which are added to the `standing`
    units. Mixes that begin alike in the merit order share that part of the work.
    """
    kinds, steps = [*standing, *candidates], demand.short_mwh.shape[1]
    order = sorted(range(len(kinds)), key=lambda i: kinds[i].cost_per_mwh)
    numbers, energy_mwh = np.zeros(len(kinds), int), np.zeros((len(kinds), len(demand.short_h)))

    def unserved_mwh(chance: np.ndarray) -> np.ndarray:
        return demand.short_mwh[:, : len(chance)] @ chance

    def loaded(first: int, chance: np.ndarray, room_mw: float) -> Iterator[tuple[np.ndarray, ...]]:
        left_mwh = unserved_mwh(chance)
        for place, i in enumerate(order[first:], first):
            if i >= len(standing):
                for number in numbers_of(kinds[i], room_mw):
                    numbers[i], energy_mwh[i] = number, left_mwh - unserved_mwh(chance)
                    yield from loaded(place + 1, chance, room_mw - number * kinds[i].size_mw)
                    block = kinds[i]._replace(number=kinds[i].block)
                    chance = with_units(chance, block, demand.step_mw)[:steps]
                return
            chance = with_units(chance, kinds[i], demand.step_mw)[:steps]
            before_mwh, left_mwh = left_mwh, unserved_mwh(chance)
            energy_mwh[i] = before_mwh - left_mwh
        lole_h = demand.short_h[:, : len(chance)] @ chance
        yield numbers[len(standing) :].copy(), energy_mwh.copy(), left_mwh, lole_h

    mixes, *figures = map(np.array, zip(*loaded(0, np.ones(1), most_mw), strict=True))
    return mixes, Production(*figures)


def numbers_of(kind: Units, room_mw: float) -> range:
    """Return the numbers of units of a candidate that fit into `room_mw`, in whole blocks."""
    return range(0, int(min(kind.number, room_mw / kind.size_mw + 1e-9)) + 1, kind.block)
