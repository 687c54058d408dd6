"""Tables of market runs: month by month, and two runs side by side."""

import numpy as np
import pandas as pd
import xarray

from cosim.config.keys import flattened
from cosim.errors import InputError
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.units import unit_of
from cosim.results.analysis import config_in, local_times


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
