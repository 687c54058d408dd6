"""Comparing the cases of a sweep. Seeds are no choice, so they count by their P50."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cosim.config.values import shown
from cosim.results.spread import spread

if TYPE_CHECKING:
    import xarray

Place = dict[str, int]  # a position along each dimension


class Ranking:
    """`figures` are those that say which way is better, and the first of them is `objective`."""

    def __init__(
        self, sweep: "xarray.Dataset", is_informative: Callable[["xarray.Dataset", Place], bool]
    ) -> None:
        """`is_informative` says whether a case is one at which all the swept keys have effect."""
        self.seeds = sweep.sizes.get("seed", 0)
        self.spread = spread(sweep) if "seed" in sweep.dims else None
        self.typical = sweep if self.spread is None else self.spread.isel(exceedance=0, drop=True)
        ranked = [figure for figure in self.typical.data_vars.values() if "better" in figure.attrs]
        self.objective = ranked[0]
        self.dims = [str(dim) for dim in self.objective.dims]
        self.figures = [figure for figure in ranked if figure.dims == self.objective.dims]
        self.merit = self.objective * (1 if self.objective.attrs["better"] == "higher" else -1)
        flat, places = self.merit.values.ravel(), list(np.ndindex(self.merit.shape))
        self.order: list[Place] = [
            dict(zip(self.dims, places[n], strict=True))
            for n in np.argsort(-flat, kind="stable")
            if not np.isnan(flat[n])
        ]
        # While one key is varied, the others are held at this case.
        self.anchor = next(filter(partial(is_informative, sweep), self.order), self.order[0])

    @property
    def objective_name(self) -> str:
        return f"{'P50 of ' * (self.spread is not None)}{self.objective.name}"

    def label(self, place: Mapping[str, int]) -> str:
        return label(self.typical, place)

    def best_of_each(self, dim: str) -> list[Place]:
        """For each value of `dim` that ran, its best case. The best of them comes first."""
        found: dict[int, Place] = {}
        for place in self.order:
            if (n := place[dim]) not in found:
                nearest = self.order[0] | {dim: n}  # in a tie, no other key has reason to move
                found[n] = nearest if self.merit[nearest] == self.merit[place] else place
        return list(found.values())

    def path(self, dim: str) -> tuple[dict[str, Any], str]:
        """Indexers for a case at each value of `dim` that ran, and the words for the other keys.

        Those are held, unless that would lose a value. Then each value has its own best case.
        """
        import xarray

        own = sorted(self.best_of_each(dim), key=lambda place: place[dim])
        held = without(self.anchor, dim)
        picks = {d: xarray.Variable(dim, [place[d] for place in own]) for d in self.dims}
        if self.merit[held].count() == len(own):
            return picks | held, f"at {self.label(held)}" * bool(held)
        return picks, "each at its best"


def without(place: Place, *dims: str) -> Place:
    return {dim: n for dim, n in place.items() if dim not in dims}


def key_of(sweep: "xarray.Dataset", dim: str) -> str:
    return sweep[dim].attrs.get("key", dim)


def value_text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else shown(value)


def label(sweep: "xarray.Dataset", place: Mapping[str, int]) -> str:
    words = [f"{key_of(sweep, dim)}={value_text(sweep[dim].values[n])}" for dim, n in place.items()]
    return " ".join(words) or "the only case"


def has_figures(sweep: "xarray.Dataset") -> bool:
    return any("better" in figure.attrs and figure.count() for figure in sweep.data_vars.values())
