"""The summary and plot of the `curtailment_cost` study."""

from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.analysis import config_in
from cosim.results.summary import Sections, Table, cell, glossary, table

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PAPER = "Rose and Apt"
# By period in minutes: the paper's constant, mean and std coefficients, and its number of periods.
_PAPERS_FITS = {15: (-18.3, 0.904, -1.21, 1964), 60: (-16.1, 0.774, -1.03, 422)}
_PAPERS_COSTS = ("1.51", "1.11", "1.06")
_FORMS = (".1f", ".3f", ".2f")  # number formats of the fit's three terms
_CASES = {
    "all": "all turbines curtail, in proportion to their power, with no wakes",
    "half": "half of them do",
    "quarter": "a quarter of them do",
    "wakes": "all do, in the plant's layout and with its wakes",
    "record": "the measured power, curtailed ideally",
    "battery": "the first with a full battery, which spills no wind but adds to the premium",
}


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables: the fits, the costs, and the comparison with the market."""
    value = config_in(result)["energy_value_per_mwh"]
    step_mw = float(result.rated_power) / 100
    market = {
        "able_share": ("can hold any", ".1%"),
        "cheaper_share": (f"cheaper at {value:g} $/MWh", ".1%"),
        "cheaper_share_linear": ("and in the paper's range", ".1%"),
        "cheaper_share_at_price": ("at the hour's price", ".1%"),
    }
    return {
        "Cases": glossary(result, _CASES),
        "Largest capacity (MW) from the mean and spread of power: the median fit": _fits(result),
        "Median average cost (MWh per MW-h): the lowest for an hour, by its largest capacity": (
            _costs(result, step_mw)
        ),
        "Share of hours, against the market's price of regulation up": table(
            result, "case", market
        ),
    }


def _fits(result: "xarray.Dataset") -> Table:
    """Tabulate each case's median fit of equation 3 beside the paper's."""
    rows = []
    for minutes, (*papers, count) in _PAPERS_FITS.items():
        for case in result.case.values:
            one = result.sel(case=case, period=minutes, fit_quantile=0.5)
            fitted = zip(one.coefficient.values, one.standard_error.values, _FORMS, strict=True)
            terms = [
                cell(x, form) + f" ± {error:{form}}" * (not isnan(error))
                for x, error, form in fitted
            ]
            tests = cell(float(one.share_below), ".0%"), cell(float(one.rank_correlation), ".3f")
            rows.append([f"{case}, {minutes} min", *terms, f"{int(one.fitted_periods):,}", *tests])
        rows.append([f"{_PAPER}, {minutes} min", *map(str, papers), f"{count:,}", "", ""])
    return Table(rows, ["case", "constant", "mean", "std", "periods", "test: below", "rank"])


def _costs(result: "xarray.Dataset", step_mw: float) -> Table:
    """Tabulate each case's median average costs beside the paper's."""
    lowest = result.average_cost.sel(period=60, percentile=50).min("capacity").values
    first = result.first_step_cost.sel(period=15).values
    rows = [
        [str(case), *(cell(x, ".2f") for x in (*costs, cost))]
        for case, costs, cost in zip(result.case.values, lowest, first, strict=True)
    ]
    classes = [f"{largest * step_mw:.3g} MW" for largest in result.largest.values]
    rows.append([f"{_PAPER}, all of 100 MW", *_PAPERS_COSTS, "1.48"])
    return Table(rows, ["case", *classes, f"first {step_mw:.3g} MW for 15 min"])


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the fit of capacity, the cost curves, and the premium over the market's price."""
    figure.set_figheight(12)
    axes = figure.subplot_mosaic("fs;am;pv")
    first, step_mw = result.isel(case=0), float(result.rated_power) / 100
    _draw_fit(axes["f"], first)
    capacity_mw = result.capacity.values * step_mw
    for name, costs, title in (
        ("a", first.average_cost, "Average cost"),
        ("m", first.marginal_cost, "Marginal cost"),
    ):
        for n, largest in enumerate(result.largest.values):
            low, median, high = costs.sel(period=60, largest=largest).values.T
            label = f"largest capacity {largest * step_mw:.3g} MW"
            axes[name].plot(capacity_mw, median, "o-", color=f"C{n}", label=label, ms=4)
            axes[name].fill_between(capacity_mw, low, high, color=f"C{n}", alpha=0.15, lw=0)
            quarter_hour = costs.sel(period=15, largest=largest, percentile=50)
            axes[name].plot(capacity_mw, quarter_hour, ":", color=f"C{n}")
        axes[name].set(title=f"{title}, {first.case.item()}: an hour (5 to 95%), 15 min (dotted)")
    for case in result.case.values:
        one = result.sel(case=case)
        median = one.average_cost.sel(period=15, largest=5, percentile=50)
        axes["s"].plot(capacity_mw, median, "o-", ms=4, label=case)
        premium = np.sort(one.premium.dropna("hour").values)
        hours = 100 * np.arange(1, premium.size + 1) / int(one.power_mean.count())
        axes["p"].plot(premium, hours, label=case)
        axes["v"].plot(result.energy_value, 100 * one.cheaper_share_by_value, label=case)
    axes["s"].set(title=f"Median average cost: 15 min, largest {5 * step_mw:.3g} MW")
    for name in "ams":
        low, high = axes[name].get_ylim()
        axes[name].set(xlabel="capacity held (MW)", ylabel="MWh per MW-h")
        axes[name].set_ylim(min(low, 0.9), min(max(high, 1.5), 4))
    axes["p"].axvline(0, color="k", lw=1)
    axes["p"].set(
        title="Premium over the market's price",
        xlabel="$ per MW-h",
        ylabel="% of hours below it",
        xlim=(-50, 150),
    )
    axes["v"].set(
        title="Hours cheaper than the market",
        xlabel="value of the energy given up ($/MWh)",
        ylabel="% of hours",
    )
    for name in "fsapv":
        axes[name].legend(fontsize=9)


def _draw_fit(axes: "Axes", case: "xarray.Dataset") -> None:
    dots = axes.scatter(case.power_mean, case.largest_capacity, 6, case.power_std, cmap="cividis")
    axes.figure.colorbar(dots, ax=axes, label="standard deviation of power (MW)")
    rated_mw = float(case.rated_power)
    constant, mean, std = case.coefficient.sel(period=60, fit_quantile=0.5).values
    mean_mw = np.linspace(0, rated_mw, 101)
    is_rising = (case.largest_capacity > 0) & (case.largest_capacity < 0.28 * rated_mw)
    std_mw = float(case.power_std.where(is_rising).median())
    fitted_mw = constant + mean * mean_mw + std * std_mw
    axes.plot(
        mean_mw,
        np.where((fitted_mw > 0) & (fitted_mw < 0.3 * rated_mw), fitted_mw, np.nan),
        "C3",
        label=f"median fit at a spread of {std_mw:.3g} MW",
    )
    axes.set(
        title=f"What each hour can hold, {case.case.item()}",
        xlabel="mean power (MW)",
        ylabel="largest capacity (MW)",
    )
