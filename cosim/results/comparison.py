"""Sentences and tables that compare the cases of any sweep."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.ranking import Place, Ranking, key_of, label, value_text, without
from cosim.results.summary import Table, quantity
from cosim.results.sweep_variables import OK

if TYPE_CHECKING:
    import xarray


def failures(sweep: "xarray.Dataset") -> list[str]:
    """Return a line for each cause of failure in a sweep: the failed cases, then the cause."""
    status, stopped = sweep.status, defaultdict(list)
    for index in np.ndindex(status.shape):
        if (text := str(status.values[index])) != OK:
            place = dict(zip(map(str, status.dims), index, strict=True))
            stopped[text.removeprefix("failed: ")].append(label(sweep, place))
    return [f"{'; '.join(labels)}: {cause}" for cause, labels in stopped.items()]


def behind(ranking: Ranking, place: Place) -> str:
    """Say how far the case at `place` falls short of the best, as the end of a sentence."""
    lead = float(ranking.merit[ranking.order[0]] - ranking.merit[place])
    return f"is {quantity(ranking.objective, lead)} worse" if lead else "ties with it"


def _sensitivity(ranking: Ranking, dim: str) -> float:
    """Return the most that one key moves the objective.

    The other keys are either held at any fixed values, or set to their best for each value of this
    key.
    """
    ranges = ranking.merit.max(dim) - ranking.merit.min(dim)
    worst = ranking.merit[ranking.best_of_each(dim)[-1]]
    return float(max(ranges.max(), ranking.merit.max() - worst))


def margin(ranking: Ranking, dim: str) -> Iterator[str]:
    """Yield a sentence on the best case's lead over the best with another value of key `dim`."""
    best, *rivals = ranking.best_of_each(dim)
    key = key_of(ranking.typical, dim)
    if rivals and not _sensitivity(ranking, dim):
        yield f"{key} makes no difference to {ranking.objective.name} with these settings."
    elif rivals:
        moved = {other: n for other, n in rivals[0].items() if other != dim and n != best[other]}
        value = value_text(ranking.typical[dim].values[rivals[0][dim]])
        along = f" with {ranking.label(moved)}" * bool(moved)
        yield f"The next best {key}, {value}{along}, {behind(ranking, rivals[0])}."


def dependence(ranking: Ranking) -> Iterator[str]:
    """Yield a sentence on the objective's sensitivity to each key that affects it.

    The sentence also says whether the best values of the other keys depend on this one.
    """
    objective, merit, best = ranking.objective, ranking.merit, ranking.order[0]
    for dim in (dim for dim in ranking.dims if _sensitivity(ranking, dim)):
        changed = [
            f"{ranking.label({dim: place[dim]})} favours " + ranking.label(without(place, dim))
            for place in sorted(ranking.best_of_each(dim), key=lambda place: place[dim])
            if place != best | {dim: place[dim]} and merit[{dim: place[dim]}].count() > 1
        ]
        yield (
            f"{key_of(ranking.typical, dim)} moves {objective.name} by up to "
            f"{quantity(objective, _sensitivity(ranking, dim))}"
            + (f": {'; '.join(changed)}." if changed else ", and the other keys' best values stay.")
        )


def case_table(ranking: Ranking, columns: dict[str, "xarray.DataArray"], most_rows: int) -> Table:
    """Return a table with a row for each case, best first: its keys, then `columns`."""
    typical, rows = ranking.typical, []
    for place in ranking.order[:most_rows]:
        keys = [value_text(typical[dim].values[n]) for dim, n in place.items()] or [""]
        rows.append(keys + [quantity(one[place]) for one in columns.values()])
    names = [key_of(typical, dim) for dim in ranking.dims] or [""]
    return Table(rows, [*names, *columns])


def spread_table(ranking: Ranking, also: Iterable[str], most_rows: int) -> Table:
    """Return a table of each case's P50 and P90, for the objective and the figures in `also`."""
    assert ranking.spread is not None
    others = [name for name in also if name in ranking.spread]
    names = [ranking.objective.name, *others]
    columns = {
        f"{name} {level}": ranking.spread[name].sel(exceedance=level)
        for name in names
        for level in ("P50", "P90")
    }
    return case_table(ranking, columns, most_rows)
