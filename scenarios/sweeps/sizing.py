"""What a sweep says about the size of the battery."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.comparison import behind
from cosim.results.ranking import Place, Ranking
from cosim.results.summary import Table, quantity

if TYPE_CHECKING:
    import xarray

SIZE = "battery_energy_mwh"
_SIZES = {SIZE, "battery_power_mw", "battery_duration_h"}  # any of them at 0 means no battery


def ranking(sweep: "xarray.Dataset") -> Ranking:
    """Rank a sweep's cases, anchored at one with a battery so that the battery's keys matter."""
    return Ranking(sweep, has_battery)


def has_battery(sweep: "xarray.Dataset", place: Place) -> bool:
    """Say whether a case has a battery, as far as the swept keys tell."""
    return all(sweep[dim].values[place[dim]] != 0 for dim in _SIZES & {*place})


def sweeps_battery_size(ranking: Ranking) -> bool:
    """Say whether at least two energy capacities of the battery have a result."""
    is_swept = SIZE in ranking.dims and ranking.typical[SIZE].dtype.kind == "f"
    return is_swept and len(ranking.best_of_each(SIZE)) > 1


def size_steps(ranking: Ranking) -> "xarray.Dataset":
    """Return the gain for each additional MWh, from one size of battery to the next."""
    names = ["annual_revenue", "npv"] if "npv" in ranking.typical else [ranking.objective.name]
    picks, where = ranking.path(SIZE)
    line = ranking.typical[names].isel(picks).reset_coords(drop=True)
    sizes = line[SIZE].values
    spans = [f"{a:g} to {b:g} MWh{', with its power' * int(a == 0)}" for a, b in pairwise(sizes)]
    steps = line.diff(SIZE).assign_coords({SIZE: spans}).rename({SIZE: "span"})
    steps = steps.map(lambda gain: gain / np.diff(sizes), keep_attrs=True)
    return steps.assign_attrs(at=where)


def battery_findings(ranking: Ranking) -> Iterator[str]:
    """Yield sentences on whether a battery pays, and whether a size not tried may be better."""
    best = ranking.order[0]
    has_one = has_battery(ranking.typical, best)
    others = (one for one in ranking.order if has_battery(ranking.typical, one) != has_one)
    if place := next(others, None):
        kind = "without a battery" if has_one else f"with a battery, {ranking.label(place)},"
        if not has_one:
            yield "That case has no battery."
        yield f"The best case {kind} {behind(ranking, place)}."
    if has_one and sweeps_battery_size(ranking):
        tried = ranking.typical[SIZE].values[[place[SIZE] for place in ranking.best_of_each(SIZE)]]
        size = tried[0]
        ends = {"over": tried.max(), "between 0 and": tried[tried > 0].min()}
        if untried := [f"{side} {size:g}" for side, end in ends.items() if size == end]:
            yield f"No size {' or '.join(untried)} MWh was tried, and one may be better still."


def losing_batteries(ranking: Ranking) -> Iterator[str]:
    """Yield a warning if the plant earns less with its battery than without in any case."""
    revenue, sizes = ranking.typical.get("annual_revenue"), _SIZES & {*ranking.dims}
    if revenue is None or not (dims_with_zero := [dim for dim in sizes if 0 in revenue[dim]]):
        return
    without_battery = revenue.sel({dims_with_zero[0]: 0}, drop=True)
    if count := int((without_battery - revenue > 1e-9 * abs(without_battery)).sum()):
        yield (
            f"With its battery the plant earns less than without in {count} of the cases. A small "
            "one's regulation can spill more wind than it earns: see docs/trading.md."
        )


def marginal_value_table(ranking: Ranking) -> Table:
    """Return a table of the marginal value of storage, for each step between swept sizes."""
    steps = size_steps(ranking)
    rows = [
        [str(span), *(quantity(one[n], sign="+") for one in steps.data_vars.values())]
        for n, span in enumerate(steps.span.values)
    ]
    return Table(rows, [steps.attrs["at"] or "step", *(f"{name} per MWh" for name in steps)])
