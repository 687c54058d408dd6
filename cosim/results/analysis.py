"""Tables from results, for people and spreadsheets."""

import os
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray

from cosim.clock import INTERVALS_PER_HOUR
from cosim.errors import InputError
from cosim.files import atomic
from cosim.keys import flattened
from cosim.results.cf import unit_of
from cosim.results.earlier import earlier_of
from cosim.results.file import writing
from cosim.results.summary import sources

_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def config_in(result: xarray.Dataset) -> dict[str, Any]:
    if not isinstance(result, xarray.Dataset) or "config" not in result.attrs:
        raise InputError("That is no result. Give what cosim.run or cosim.open returned.")
    return dict(earlier_of(result.attrs, "That result").config)


def local_times(result: xarray.Dataset, dim: str) -> pd.DatetimeIndex:
    """On the market's clock."""
    return pd.DatetimeIndex(result[dim].values, tz="UTC").tz_convert(config_in(result)["timezone"])


def monthly(run: xarray.Dataset) -> pd.DataFrame:
    """A row for each month of the market's calendar: payments, energies (MWh) and scores."""
    config_in(run)
    if "cash" not in run:
        raise InputError("A monthly table needs a market run, not a study or a sweep.")
    if run.sizes.get("time") != run.sizes.get("hour", 0) * INTERVALS_PER_HOUR:
        raise InputError("That is part of a run. Give the whole result, as cosim wrote it.")

    def months(dim: str) -> pd.Index:
        return local_times(run, dim).tz_localize(None).to_period("M").rename("month")

    cash = run.cash.to_pandas().groupby(months("hour")).sum()
    powers = {
        "energy_mwh": run.poc_power,
        "available_mwh": run.available_power,
        "wake_loss_mwh": run.unwaked_power - run.available_power,
        "curtailed_mwh": run.available_power - run.wind_power,
        "battery_discharge_mwh": run.battery_discharge_power,
    }
    energies = pd.DataFrame(powers).groupby(months("time")).sum() / INTERVALS_PER_HOUR
    scores = {"regulating_score": run.regulating_score, "passed": run.month_passed > 0}
    parts = [cash, cash.sum(axis=1).rename("revenue"), energies]
    return _marked(pd.concat(parts, axis=1).join(pd.DataFrame(scores, months("month"))), run)


def _marked(table: pd.DataFrame, *runs: xarray.Dataset) -> pd.DataFrame:
    """The columns' name shows in the table's corner, wherever it is printed."""
    is_synthetic = any("synthetic" in run.attrs.get("stand_ins", "").lower() for run in runs)
    return table.rename_axis(columns="synthetic inputs" if is_synthetic else None)


def compare(first: xarray.Dataset, second: xarray.Dataset) -> pd.DataFrame:
    """Two runs side by side: the keys and inputs in which they differ, then every total."""
    runs = first, second
    settings = [
        flattened(config_in(run))
        | {name: text for name, text in run.attrs.items() if name.startswith("source_")}
        for run in runs
    ]
    totals = [_totals(run) for run in runs]
    if not (shared := [name for name in totals[0] if name in totals[1]]):
        raise InputError("These results share no totals. Give two market runs.")
    rows = {
        name: (settings[0].get(name), settings[1].get(name), np.nan, "")
        for name in settings[0] | settings[1]
        if settings[0].get(name) != settings[1].get(name)
    }
    for name in shared:
        before, after = (float(total[name]) for total in totals)
        rows[name] = before, after, after - before, unit_of(totals[0][name])
    columns = ["first", "second", "change", "unit"]
    return _marked(pd.DataFrame.from_dict(rows, "index", columns=columns), *runs)


def _totals(run: xarray.Dataset) -> dict[str, xarray.DataArray]:
    totals = {
        str(name): variable
        for name, variable in run.data_vars.items()
        if not variable.dims and variable.dtype.kind == "f"
    }
    if "cash" in run:
        by_item = run.cash.sum("hour", keep_attrs=True)
        totals |= {str(item): by_item.sel(item=item) for item in by_item["item"].values}
    return totals


def to_csv(
    result: xarray.Dataset, folder: str | os.PathLike[str], *, overwrite: bool = False
) -> list[Path]:
    """Write every variable into `folder`, with a file for each set of dimensions.

    Units are in the headers, and times are UTC. `inputs.csv` says where each input came from, or
    that it is synthetic. Returns the files' paths.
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
                rows.apply(_as_text).to_csv(scratch, index=False, date_format="%Y-%m-%dT%H:%M:%SZ")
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


def _as_text(column: pd.Series) -> pd.Series:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if column.dtype.kind != "O":
        return column
    return column.mask(column.str.startswith(_FORMULA_MARKS), "'" + column)
