"""Tables of market runs: month by month, and two runs side by side."""

import numpy as np
import pandas as pd
import xarray

from cosim.config.keys import flattened
from cosim.errors import InputError
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.units import unit_of
from cosim.results.analysis import config_in, local_times
from scenarios.market.assets_in_result import has


def monthly(run: xarray.Dataset) -> pd.DataFrame:
    """Tabulate a market run's payments, energies and scores by month.

    Parameters
    ----------
    run : xarray.Dataset
        The whole result of a market run, from `cosim.run` or `cosim.open`.

    Returns
    -------
    pandas.DataFrame
        A row for each calendar month in the market's time zone, indexed by `pandas.Period`. A
        month that the run covers in part has the totals of that part. The columns are:

        - ``day_ahead_energy``, ``real_time_energy``, ``regulation_up``, ``regulation_down``,
          ``mileage``, ``performance_charge``, ``deviation_charge``, ``subsidy``, and any payment
          that your own agents add: positive to the plant. [USD]
        - ``revenue``: the sum of those payments. [USD]
        - ``energy_mwh``: net energy at the point of connection. [MWh]
        - ``available_mwh``: energy of the uncurtailed turbines, wakes included. [MWh]
        - ``wake_loss_mwh``: energy that the uncurtailed turbines lose to wakes. [MWh]
        - ``curtailed_mwh``: available energy of wind and solar that was not produced. [MWh]
        - ``battery_discharge_mwh``: energy out of the battery. [MWh]
        - ``regulating_score``: the operator's mean score while regulating, or 1 if the plant
          never regulated. [unitless]
        - ``passed``: whether the operator's targets were met. [bool]

        With synthetic prices or wind, the column index is named ``"synthetic inputs"``.

    Raises
    ------
    InputError
        If `run` is not a cosim result, is that of a study or a sweep, or has been cut so that its
        hours and its 5-minute intervals no longer match.

    Examples
    --------
    >>> result = cosim.run("ercot_2019", {"days": 1})
    >>> months = cosim.monthly(result)
    >>> months[["revenue", "energy_mwh", "passed"]].shape
    (1, 3)
    >>> str(months.index[0])
    '2019-01'
    """
    config_in(run)
    if "cash" not in run:
        raise InputError("A monthly table needs a market run, not a study or a sweep.")
    if run.sizes.get("time") != run.sizes.get("hour", 0) * INTERVALS_PER_HOUR:
        raise InputError("That is part of a run. Give the whole result, as cosim wrote it.")

    def months(dim: str) -> pd.Index:
        return local_times(run, dim).tz_localize(None).to_period("M").rename("month")

    cash = run.cash.to_pandas().groupby(months("hour")).sum()
    has_solar = has(run, "solar_available_power", "solar_power")
    solar_curtailed_mw = run.solar_available_power - run.solar_power if has_solar else 0.0
    powers = {
        "energy_mwh": run.poc_power,
        "available_mwh": run.available_power,
        "wake_loss_mwh": run.unwaked_power - run.available_power,
        "curtailed_mwh": run.available_power - run.wind_power + solar_curtailed_mw,
        "battery_discharge_mwh": run.battery_discharge_power,
    }
    energies = pd.DataFrame(powers).groupby(months("time")).sum() / INTERVALS_PER_HOUR
    scores = {"regulating_score": run.regulating_score, "passed": run.month_passed > 0}
    parts = [cash, cash.sum(axis=1).rename("revenue"), energies]
    return _marked(pd.concat(parts, axis=1).join(pd.DataFrame(scores, months("month"))), run)


def _marked(table: pd.DataFrame, *runs: xarray.Dataset) -> pd.DataFrame:
    """Name the column index "synthetic inputs" if a run warns of any, so that it prints."""
    is_synthetic = any("synthetic" in run.attrs.get("stand_ins", "").lower() for run in runs)
    return table.rename_axis(columns="synthetic inputs" if is_synthetic else None)


def compare(first: xarray.Dataset, second: xarray.Dataset) -> pd.DataFrame:
    """Tabulate two runs side by side: the keys and inputs that differ, then every total.

    Parameters
    ----------
    first : xarray.Dataset
        The result to compare against, from `cosim.run` or `cosim.open`.
    second : xarray.Dataset
        The result to compare with `first`.

    Returns
    -------
    pandas.DataFrame
        A row for each config key and each input (``source_*``) that differs. Then a row for each
        scalar figure that both results have, such as ``revenue`` or ``npv``, and for the total of
        each kind of payment. The columns are:

        - ``first``, ``second``: the value in each run.
        - ``change``: `second` less `first`, or NaN for a key or an input.
        - ``unit``: the unit of the row, such as ``USD`` or ``MWh``. It is empty for a key, an
          input or a pure number.

        With synthetic prices or wind, the column index is named ``"synthetic inputs"``.

    Raises
    ------
    InputError
        If either argument is not a cosim result, or if the two share no totals.

    Examples
    --------
    >>> large = cosim.run("ercot_2019", {"days": 1})
    >>> small = cosim.run("ercot_2019", {"days": 1, "battery.energy_mwh": 8})
    >>> table = cosim.compare(large, small)
    >>> list(table.columns)
    ['first', 'second', 'change', 'unit']
    >>> table.loc["revenue", "unit"]
    'USD'
    """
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
