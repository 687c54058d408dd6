"""Write a result as CSV files."""

import os
from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd
import xarray

from cosim.errors import InputError
from cosim.kernel.units import unit_of
from cosim.machine.files import atomic
from cosim.results.analysis import config_in
from cosim.results.file import writing
from cosim.results.summary import sources

_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(
    result: xarray.Dataset, folder: str | os.PathLike[str], *, overwrite: bool = False
) -> list[Path]:
    """Write every variable of a result as CSV, with one file for each set of dimensions.

    Parameters
    ----------
    result : xarray.Dataset
        A result, as `cosim.run`, `cosim.sweep` or `cosim.open` returns it.
    folder : str or path-like
        Where to write the files. It is created if it does not exist.
    overwrite : bool, default False
        Whether to replace files that are already there.

    Returns
    -------
    list of pathlib.Path
        The files written. Each is named after its dimensions, such as ``hour.csv`` or
        ``time_turbine.csv``, with ``sweep`` standing for all swept keys. Scalars go into
        ``totals.csv``. A file has a column for each dimension and then for each variable, with any
        unit in the header, as in ``poc_power [MW]``. Times are UTC, in ISO 8601. ``inputs.csv``
        says where each input came from, or that it is synthetic, in the columns ``input``,
        ``source`` and ``sha256``.

    Raises
    ------
    InputError
        If `result` is not a cosim result, if a file exists and `overwrite` is false, or if the
        folder cannot be written.

    Examples
    --------
    >>> result = cosim.run("ercot_2019", {"days": 1})
    >>> paths = cosim.to_csv(result, "tables")
    >>> "hour.csv" in [path.name for path in paths]
    True
    """
    config_in(result)
    groups = defaultdict(list)
    for name, variable in result.data_vars.items():
        groups[variable.dims].append(name)
    place = Path(folder).expanduser()
    tables = {
        place / f"{_file_stem(result, dims)}.csv": _rows(result[names], dims)
        for dims, names in groups.items()
    }
    if inputs := sources(result):
        tables[place / "inputs.csv"] = pd.DataFrame(inputs, columns=["input", "source", "sha256"])
    for path in tables:
        if path.exists() and not overwrite:
            raise InputError(f"{path} exists. Choose another folder, or give overwrite=True.")
    with writing("the tables", place):
        place.mkdir(parents=True, exist_ok=True)
        for path, rows in tables.items():
            with atomic(path) as scratch:
                rows.apply(_escape_formulas).to_csv(
                    scratch, index=False, date_format="%Y-%m-%dT%H:%M:%SZ"
                )
    return list(tables)


def _file_stem(result: xarray.Dataset, dims: tuple[Any, ...]) -> str:
    own = [str(dim) for dim in dims if "key" not in result[dim].attrs]
    return "_".join(["sweep"] * (len(own) < len(dims)) + own) or "totals"


def _rows(variables: xarray.Dataset, dims: tuple[Any, ...]) -> pd.DataFrame:
    part = variables.reset_coords(drop=True)
    if dims:
        rows = part.to_dataframe(dims).reset_index()
    else:
        rows = pd.DataFrame([{name: total.item() for name, total in part.data_vars.items()}])
    return rows.rename(columns=lambda name: _header(part[name]))


def _header(variable: xarray.DataArray) -> str:
    unit = unit_of(variable)
    return f"{variable.name} [{unit}]" if unit else str(variable.name)


def _escape_formulas(column: pd.Series) -> pd.Series:
    """Put an apostrophe before any text that a spreadsheet would run as a formula."""
    if column.dtype.kind != "O":
        return column
    return column.mask(column.str.startswith(_FORMULA_MARKS), "'" + column)
