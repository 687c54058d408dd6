"""What the summary says of a sweep, from its file alone."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.ranking import POWER, SIZE, Place, Ranking, key_of, label, value_text, without
from cosim.results.summary import Sections, Table, quantity
from cosim.results.variables import BEST_HOURS, OK

if TYPE_CHECKING:
    import xarray

BEST, ONE_MORE_MWH = "The best case", "The value of one more MWh"
_FAULT = re.compile("bus_.*(latency_s|jitter_s|loss)")
_SPREAD = (
    "P90 is what 9 seeds in 10 do better than{}. Seeds vary what is synthetic or emulated, and "
    "nothing in your files{}."
)
_NO_LENDERS = ": with one year's prices and wind, this is no lender's P90"


def has_figures(sweep: "xarray.Dataset") -> bool:
    return any("better" in figure.attrs and figure.count() for figure in sweep.data_vars.values())


def failures(sweep: "xarray.Dataset") -> list[str]:
    """Each cause, after the cases that it stopped."""
    status, stopped = sweep.status, defaultdict(list)
    for index in np.ndindex(status.shape):
        if (text := str(status.values[index])) != OK:
            place = dict(zip(map(str, status.dims), index, strict=True))
            stopped[text.removeprefix("failed: ")].append(label(sweep, place))
    return [f"{'; '.join(labels)}: {cause}" for cause, labels in stopped.items()]


def sections(sweep: "xarray.Dataset") -> Sections:
    return ranked_sections(Ranking(sweep), most_rows=40) if has_figures(sweep) else {}


def ranked_sections(ranking: Ranking, most_rows: int) -> Sections:
    found: Sections = {}
    shown = f" (the first {most_rows})" * (len(ranking.order) > most_rows)
    found[BEST] = list(_best(ranking))
    if len(ranking.dims) > 1 and (dependence := list(_dependence(ranking))):
        found["What the answer depends on"] = dependence
    cases = "Cases, best first" + ", by their P50" * (ranking.spread is not None)
    found[cases + shown] = _table(
        ranking, {str(one.name): one for one in ranking.figures}, most_rows
    )
    if ranking.spread is not None:
        seeds = ranking.seeds
        found[f"The spread over {seeds} seeds{shown}"] = _spread(ranking, most_rows)
        cautions = ", and rough with so few" * (seeds < 10), _NO_LENDERS * ("npv" in ranking.spread)
        found["Reading the spread"] = [_SPREAD.format(*cautions)]
    if ranking.sizes_battery:
        found[ONE_MORE_MWH] = _one_more_mwh(ranking)
    return found


def _best(ranking: Ranking) -> Iterator[str]:
    objective, best = ranking.objective, ranking.order[0]
    name = ranking.objective_name
    claim = f"{ranking.label(best)} has the {objective.better.removesuffix('er')}est {name}:"
    yield f"{claim if best else f'The {name} is'} {quantity(objective[best])}."
    yield from _missed_targets(ranking)
    yield from (limit for dim in best for limit in _link_limit(ranking, dim))
    yield from (margin for dim in best for margin in _margin(ranking, dim))
    yield from _battery(ranking)
    yield from _losing_batteries(ranking)
    if any(not dim.startswith("battery") for dim in best):
        yield "Where a key is an assumption, its best value is only the most optimistic."
    if objective.name == "npv":
        if objective[best] < 0:
            yield f"The {name} is below 0: the costs are not repaid at economics.discount_rate."
        yield "Every year of the project is taken to be like the run, price spikes included."
    share = ranking.typical.get("best_hours_share")
    if share is not None and 0 < share[best] < 1 and not np.isclose(share[best], 1):
        yield f"The best {BEST_HOURS} hours made {quantity(share[best])} of this case's revenue."


def _behind(ranking: Ranking, place: Place) -> str:
    lead = float(ranking.merit[ranking.order[0]] - ranking.merit[place])
    return f"is {quantity(ranking.objective, lead)} worse" if lead else "ties with it"


def _missed_targets(ranking: Ranking) -> Iterator[str]:
    failed = ranking.typical.get("months_failed")
    if failed is not None and (months := float(failed[ranking.order[0]])):
        yield f"It missed the operator's targets in {months:g} of its months."
        if place := next((place for place in ranking.order if failed[place] == 0), None):
            yield f"The best that met them, {ranking.label(place)}, {_behind(ranking, place)}."


def _link_limit(ranking: Ranking, dim: str) -> Iterator[str]:
    """How faulty a link may be, with the other keys as in the best case."""
    typical = ranking.typical
    if not _FAULT.fullmatch(dim) or typical[dim].dtype.kind != "f" or "mean_score" not in typical:
        return
    line, key = typical.isel(without(ranking.order[0], dim)), key_of(typical, dim)
    unscored = ", ".join(map(value_text, line[dim][line.mean_score.isnull()].values))
    line = line.dropna(dim, subset=["mean_score"])
    fails = ((line.score_margin < 0) | (line.months_failed > 0)).values
    values, scores = [value_text(value) for value in line[dim].values], line.mean_score.values
    if fails.any():
        n = int(fails.argmax())
        before = f" It passes at {values[n - 1]}, with {scores[n - 1]:.2f}." * (n > 0)
        yield (
            f"The plant first fails the operator's target at {key}={values[n]}, "
            f"with a mean score of {scores[n]:.2f}.{before}"
        )
    elif values:
        yield f"The plant meets the operator's target up to {key}={values[-1]}."
    if unscored:
        yield f"At {key}={unscored} it has no score: it sold no regulation, or did not run."


def _reach(ranking: Ranking, dim: str) -> float:
    """The most that one key moves the objective, with the others held anywhere or at their best."""
    held = ranking.merit.max(dim) - ranking.merit.min(dim)
    worst = ranking.merit[ranking.best_of_each(dim)[-1]]
    return float(max(held.max(), ranking.merit.max() - worst))


def _margin(ranking: Ranking, dim: str) -> Iterator[str]:
    """Over the best case that has another value of one key."""
    best, *rivals = ranking.best_of_each(dim)
    key = key_of(ranking.typical, dim)
    if rivals and not _reach(ranking, dim):
        yield f"{key} makes no difference to {ranking.objective.name} with these settings."
    elif rivals:
        moved = {other: n for other, n in rivals[0].items() if other != dim and n != best[other]}
        value = value_text(ranking.typical[dim].values[rivals[0][dim]])
        along = f" with {ranking.label(moved)}" * bool(moved)
        yield f"The next best {key}, {value}{along}, {_behind(ranking, rivals[0])}."


def _battery(ranking: Ranking) -> Iterator[str]:
    best = ranking.order[0]
    has_one = ranking.has_battery(best)
    if place := next((one for one in ranking.order if ranking.has_battery(one) != has_one), None):
        kind = "without a battery" if has_one else f"with a battery, {ranking.label(place)},"
        if not has_one:
            yield "That case has no battery."
        yield f"The best case {kind} {_behind(ranking, place)}."
    if has_one and ranking.sizes_battery:
        tried = ranking.typical[SIZE].values[[place[SIZE] for place in ranking.best_of_each(SIZE)]]
        size = tried[0]
        ends = {"over": tried.max(), "between 0 and": tried[tried > 0].min()}
        if untried := [f"{side} {size:g}" for side, end in ends.items() if size == end]:
            yield f"No size {' or '.join(untried)} MWh was tried, and one may be better still."


def _losing_batteries(ranking: Ranking) -> Iterator[str]:
    revenue, sizes = ranking.typical.get("annual_revenue"), {SIZE, POWER} & {*ranking.dims}
    if revenue is None or not (empty := [dim for dim in sizes if 0 in revenue[dim]]):
        return
    bare = revenue.sel({empty[0]: 0}, drop=True)
    if count := int((bare - revenue > 1e-9 * abs(bare)).sum()):
        yield (
            f"With its battery the plant earns less than without in {count} of the cases. A small "
            "one's regulation can spill more wind than it earns: see docs/trading.md."
        )


def _dependence(ranking: Ranking) -> Iterator[str]:
    """For each key: how far it moves the objective, and whether the others' best values move."""
    objective, merit, best = ranking.objective, ranking.merit, ranking.order[0]
    for dim in (dim for dim in ranking.dims if _reach(ranking, dim)):
        changed = [
            f"{ranking.label({dim: place[dim]})} favours " + ranking.label(without(place, dim))
            for place in sorted(ranking.best_of_each(dim), key=lambda place: place[dim])
            if place != best | {dim: place[dim]} and merit[{dim: place[dim]}].count() > 1
        ]
        yield (
            f"{key_of(ranking.typical, dim)} moves {objective.name} by up to "
            f"{quantity(objective, _reach(ranking, dim))}"
            + (f": {'; '.join(changed)}." if changed else ", and the other keys' best values stay.")
        )


def _table(ranking: Ranking, columns: dict[str, "xarray.DataArray"], most_rows: int) -> Table:
    """A row for each case, best first: its keys, then these figures."""
    typical, rows = ranking.typical, []
    for place in ranking.order[:most_rows]:
        keys = [value_text(typical[dim].values[n]) for dim, n in place.items()] or [""]
        rows.append(keys + [quantity(one[place]) for one in columns.values()])
    names = [key_of(typical, dim) for dim in ranking.dims] or [""]
    return Table(rows, [*names, *columns])


def _spread(ranking: Ranking, most_rows: int) -> Table:
    assert ranking.spread is not None
    others = [name for name in ("revenue", "energy") if name in ranking.spread]
    names = [ranking.objective.name, *others]
    columns = {
        f"{name} {level}": ranking.spread[name].sel(exceedance=level)
        for name in names
        for level in ("P50", "P90")
    }
    return _table(ranking, columns, most_rows)


def _one_more_mwh(ranking: Ranking) -> Table:
    steps = ranking.size_steps()
    rows = [
        [str(span), *(quantity(one[n], sign="+") for one in steps.data_vars.values())]
        for n, span in enumerate(steps.span.values)
    ]
    return Table(rows, [steps.attrs["at"] or "step", *(f"{name} per MWh" for name in steps)])
