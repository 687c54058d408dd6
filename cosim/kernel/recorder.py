"""The recorder, into which agents write the variables of the result file."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cosim.kernel.units import unit_attributes

if TYPE_CHECKING:
    import xarray


class Variable(NamedTuple):
    """The declaration of a result variable: its dimensions, unit and meaning."""

    dims: tuple[str, ...]
    units: str
    long_name: str
    # "higher" or "lower" for a figure by which a sweep compares its cases, and "adverse" for any
    # other loss, cost or error.
    better: str = ""
    recorded_by: str = ""  # the name of the user's agent that records it, if one does

    def attributes(self) -> dict[str, str]:
        """Return the variable's NetCDF attributes."""
        others = {"": {}, "adverse": {"adverse": "true"}}
        ranking = others.get(self.better, {"better": self.better})
        owner = {"recorded_by": self.recorded_by} if self.recorded_by else {}
        return {"long_name": self.long_name, **unit_attributes(self.units), **ranking, **owner}


def along(*dims: str, **variables: tuple[str, ...]) -> dict[str, Variable]:
    """Declare result variables that share the dimensions `dims`.

    Each keyword gives a variable's unit, its meaning and, optionally, `Variable.better`. The first
    variable of a result that says which direction is better decides a sweep's best case.
    """
    return {name: Variable(dims, *declared) for name, declared in variables.items()}


class Recorder:
    """The result of a run in progress: an array for each variable, NaN until it is written.

    `coordinates` gives the values along each dimension. Times are in ms, as a range or a list.
    """

    def __init__(
        self, variables: Mapping[str, Variable], coordinates: Mapping[str, Sequence[Any]]
    ) -> None:
        self.variables = dict(variables)
        self.coordinates = dict(coordinates)
        self.engine = ""  # the name of the engine that ran the plant, if one did
        self.notes: list[str] = []  # what a reader of the result should be told
        self.sources: dict[str, str] = {}  # files that agents were built from, by kind
        self._arrays = {
            name: np.full([len(coordinates[dim]) for dim in variable.dims], np.nan)
            for name, variable in variables.items()
            if name not in coordinates
        }

    def __getitem__(self, name: str) -> np.ndarray:
        return self._arrays[name]

    def write(self, start_ms: int, **series: ArrayLike) -> None:
        """Store each series along its own time dimension, from `start_ms` on."""
        for name, values in series.items():
            first = self.coordinates[self.variables[name].dims[0]].index(start_ms)
            rows = np.atleast_1d(values)
            self._arrays[name][first : first + len(rows)] = rows

    def fill(self, **values: ArrayLike) -> None:
        """Store all the values of each named variable at once."""
        for name, value in values.items():
            self._arrays[name][...] = value

    def add(self, name: str, variable: Variable, values: np.ndarray) -> None:
        """Add a variable that was not declared, or replace one with values of another shape."""
        self.variables[name], self._arrays[name] = variable, values

    def remove(self, name: str) -> None:
        """Remove a variable. If it is a coordinate, all variables along it go with it."""
        for other, variable in list(self.variables.items()):
            if other == name or name in variable.dims:
                del self.variables[other]

    def dataset(self, attrs: Mapping[str, str]) -> "xarray.Dataset":
        """Return all variables as an xarray dataset, with the global attributes `attrs`."""
        import xarray

        columns = {}
        for name, variable in self.variables.items():
            values = self._arrays[name] if name in self._arrays else self.coordinates[name]
            if variable.units == "UTC":
                values = np.array(values, "datetime64[ms]").astype("datetime64[ns]")
            columns[name] = (variable.dims, np.asarray(values), variable.attributes())
        return xarray.Dataset(columns, attrs=attrs)
