"""The summary, report page and plot of `price_maker`."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.kernel.clock import INTERVALS_PER_HOUR, hourly_mean
from cosim.results.summary import Sections, Table, cell, figure_row, table
from scenarios.market import summary as run_summary

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cosim.reports.parts import Page

_MOST_BRANCHES, _MOST_BUSES, _TOLERANCE = 6, 30, 1e-6
_PAYMENTS = {"day_ahead_payment": "day ahead", "real_time_payment": "real time"}
_PAYMENTS |= {"regulation_payment": "regulation"}
_SIZES = {
    "sized_captured_price": ("captured ($/MWh)", ",.2f"),
    "sized_available_price": ("per MWh available", ",.2f"),
    "sized_curtailed_share": ("curtailed", ".1%"),
    "sized_load_price": ("load pays ($/MWh)", ",.2f"),
}


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's sections on the system, and then those of any market run."""
    return _system_sections(result) | run_summary.sections(result)


def page(result: "xarray.Dataset") -> "Page":
    """Return the report page of a market run, headed by the system's tables and plots."""
    from cosim.reports.parts import Page, study_parts
    from scenarios.market.page import run_page

    tiles, parts = run_page(result)
    return Page(tiles, [*study_parts(result, _system_sections(result), draw), *parts])


def _system_sections(result: "xarray.Dataset") -> Sections:
    sizes = [f"{mw:,.6g}" for mw in result.multiple.values * float(result.wind_capacity)]
    growing = result[list(_SIZES)].assign_coords(multiple=sizes).rename(multiple="MW_of_wind")
    return {
        "In the system": _prices(result),
        "Congestion": _congestion(result),
        "Who gets what ($), at the dispatch": _payment_table(result),
        "As the wind grows (cleared again by the hour, with no battery)": table(
            growing, "MW_of_wind", _SIZES
        ),
    }


def _prices(result: "xarray.Dataset") -> Table:
    def hours(is_so: np.ndarray) -> str:
        return f"{is_so.sum() / INTERVALS_PER_HOUR:,.1f} h"

    bus, count = result.bus.values[result.has_plant.values.argmax()], float(result.plant_copies)
    is_curtailed, lost_mw = result.curtailed.values > 0, result.available_power - result.wind_power
    by_price = float(lost_mw[is_curtailed].sum()) / max(
        float(result.available_power.sum()), _TOLERANCE
    )
    copies = f"at bus {bus}" + f", as {count:g} copies of the plant below" * (count != 1)
    factor = f"{cell(float(result.value_factor), '.0%')} of the mean price at the loads"
    rows = [
        figure_row(result, "wind in the market", "wind_capacity", copies),
        figure_row(result, "price that it captured", "captured_price", factor),
        figure_row(result, "mean price at its bus", "mean_plant_price", "all these in real time"),
        figure_row(result, "price that load paid", "mean_load_price"),
        figure_row(
            result,
            "wind curtailed",
            "curtailed_share",
            f"{by_price:z.1%} by the price, in {hours(is_curtailed)}; the rest for set points",
        ),
        figure_row(result, "time with congestion", "congested_share"),
        figure_row(
            result, "load shed", "shed_energy", f"in {hours(result.shed_load.values > _TOLERANCE)}"
        ),
    ]
    for label, name in (
        ("short of regulation", "unbought_regulation"),
        ("dumping", "dumped_power"),
    ):
        if (is_so := result[name].values > _TOLERANCE).any():
            rows.append((label, hours(is_so), ""))
    return Table(rows)


def _congestion(result: "xarray.Dataset") -> Table | list[str]:
    price = abs(result.branch_price)
    branches = result[["branch_limit"]].assign(
        hours=(price > _TOLERANCE).sum("time") / INTERVALS_PER_HOUR,
        price=price.where(price > _TOLERANCE).mean("time"),
        rent=result.branch_rent.sum("hour"),
    )
    is_congested = ((branches.hours > 0) | (abs(branches.rent) > 0.5)).values
    if not is_congested.any():
        return ["No branch was at its limit."]
    worst = branches.isel(branch=is_congested).sortby("hours", ascending=False)
    columns = {
        "branch_limit": ("limit (MW)", ",.0f"),
        "hours": ("at it (h)", ",.1f"),
        "price": ("its price then ($/MWh)", ",.2f"),
        "rent": ("rent ($)", ",.0f"),
    }
    return table(worst.isel(branch=slice(_MOST_BRANCHES)), "branch", columns)


def _payment_table(result: "xarray.Dataset") -> Table:
    amounts = np.column_stack([result[name].sum("hour") for name in _PAYMENTS])
    amounts = np.column_stack([amounts, amounts.sum(axis=1)])
    labels = [*(party.replace("_", " ") for party in result.party.values), "sum"]
    rows = zip(labels, [*amounts, amounts.sum(axis=0)], strict=True)
    cells = [[label, *(cell(amount, ",.0f") for amount in row)] for label, row in rows]
    return Table(cells, ["party", *_PAYMENTS.values(), "total"])


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot hourly prices, wind and curtailment, prices as the wind grows, and prices by bus."""
    prices, growth, power, buses = figure.subplots(2, 2, width_ratios=(3, 2)).flat
    hours, copies = result.hour.values, float(result.plant_copies)
    for name, label in (("load_price", "at the loads"), ("real_time_price", "at the plant")):
        prices.plot(hours, hourly_mean(result[name].values), lw=0.8, label=label)
    prices.set(title="Real-time prices, by the hour", ylabel="$/MWh")
    if abs(result.load_price).max() > 500:
        prices.set_yscale("symlog", linthresh=100, linscale=2)
        prices.yaxis.set_major_formatter("{x:,g}")
    made_mw, available_mw = (
        copies * hourly_mean(result[name].values) for name in ("wind_power", "available_power")
    )
    power.fill_between(hours, 0, made_mw, lw=0, label="made")
    power.fill_between(hours, made_mw, available_mw, lw=0, color="C3", label="curtailed")
    power.set(title="The wind in the market", ylabel="MW")
    for axes in (prices, power):
        axes.set_xlabel("UTC")
        axes.margins(y=0.15)
        axes.legend(ncols=2, loc="upper left")
    power.set_ylim(bottom=0)

    size_mw = result.multiple * float(result.wind_capacity)
    growth.plot(size_mw, result.sized_load_price, "o-", label="paid by load")
    growth.plot(size_mw, result.sized_captured_price, "o-", label="captured by the wind")
    growth.plot(size_mw, result.sized_available_price, "o-", label="that, per MWh available")
    growth.plot(
        result.wind_capacity, result.captured_price, "k*", ms=12, label="captured in this run"
    )
    growth.set(title="Prices as the wind grows", xlabel="MW of wind", ylabel="$/MWh")
    growth.legend()
    _draw_buses(result, buses)


def _draw_buses(result: "xarray.Dataset", axes: "Axes") -> None:
    """Plot each bus's mean price. A large network shows a sample across the range of prices."""
    mean, has_plant = result.nodal_price.mean("time").values, result.has_plant.values > 0
    order = np.argsort(mean, kind="stable")
    picked = order[np.linspace(0, len(order) - 1, _MOST_BUSES).round().astype(int)]
    shown = order[np.isin(order, picked) | has_plant[order]]
    axes.bar(range(len(shown)), mean[shown], color=np.where(has_plant[shown], "C1", "C0"))
    axes.set_xticks(
        range(len(shown)), [name[:14] for name in result.bus.values[shown]], rotation=90
    )
    axes.set(title="Mean real-time price by bus; the plant's in orange", ylabel="$/MWh")
    axes.grid(False, axis="x")
