"""Rank the cases of a sweep. The seed is not a choice, so cases rank by their P50 over seeds."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cosim.config.values import shown
from cosim.results.spread import spread

if TYPE_CHECKING:
    import xarray

Place = dict[str, int]  # identifies a case by its index along each swept dimension


class Ranking:
    """The cases of a sweep, in order from best to worst.

    `typical` is the sweep, or its P50 if seeds were swept. `figures` are its variables that say
    whether higher or lower is better, and the first of them is the `objective`. `merit` is the
    objective, signed so that higher is better. `order` lists the cases that have a value, best
    first, and `anchor` is the best of them at which every swept key has effect.
    """

    def __init__(
        self, sweep: "xarray.Dataset", is_informative: Callable[["xarray.Dataset", Place], bool]
    ) -> None:
        """Rank a sweep. `is_informative` says whether all swept keys have effect in a case."""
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
        """Return the objective's name, preceded by "P50 of" if seeds were swept."""
        return f"{'P50 of ' * (self.spread is not None)}{self.objective.name}"

    def label(self, place: Mapping[str, int]) -> str:
        """Return the keys and values of the case at `place`, as `key=value` words."""
        return label(self.typical, place)

    def best_of_each(self, dim: str) -> list[Place]:
        """Return the best case for each value of `dim` that ran, best first."""
        found: dict[int, Place] = {}
        for place in self.order:
            if (n := place[dim]) not in found:
                nearest = self.order[0] | {dim: n}  # a tie keeps the other keys at their best
                found[n] = nearest if self.merit[nearest] == self.merit[place] else place
        return list(found.values())

    def path(self, dim: str) -> tuple[dict[str, Any], str]:
        """Return indexers that pick a case for each value of `dim`, and words that say which.

        The other keys are held at `anchor`. If that would lose a value of `dim` that ran elsewhere,
        each value gets its own best case instead.
        """
        import xarray

        own = sorted(self.best_of_each(dim), key=lambda place: place[dim])
        held = without(self.anchor, dim)
        picks = {d: xarray.Variable(dim, [place[d] for place in own]) for d in self.dims}
        if self.merit[held].count() == len(own):
            return picks | held, f"at {self.label(held)}" * bool(held)
        return picks, "each at its best"


def without(place: Place, *dims: str) -> Place:
    """Return a copy of `place` without the given dimensions."""
    return {dim: n for dim, n in place.items() if dim not in dims}


def key_of(sweep: "xarray.Dataset", dim: str) -> str:
    """Return the config key that a dimension of a sweep stands for."""
    return sweep[dim].attrs.get("key", dim)


def value_text(value: Any) -> str:
    """Format a key's value for display, with up to 12 significant digits for a float."""
    return f"{value:.12g}" if isinstance(value, float) else shown(value)


def label(sweep: "xarray.Dataset", place: Mapping[str, int]) -> str:
    """Return the keys and values of the sweep's case at `place`, as `key=value` words."""
    words = [f"{key_of(sweep, dim)}={value_text(sweep[dim].values[n])}" for dim, n in place.items()]
    return " ".join(words) or "the only case"


def has_figures(sweep: "xarray.Dataset") -> bool:
    """Say whether any case of a sweep has a figure by which it can be ranked."""
    return any("better" in figure.attrs and figure.count() for figure in sweep.data_vars.values())
