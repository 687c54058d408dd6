"""The summary and plot of the expansion study."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.results.analysis import config_in
from cosim.results.summary import Sections, Table, cell, figure_row, glossary, table
from scenarios.studies.system_side.setting import CASES

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_COLUMNS = {
    "system_cost": ("cost (M$)", ",.0f"),
    "wind_saving": ("saved (M$)", ",.1f"),
    "fuel_saving": ("of it fuel", ",.1f"),
    "displaced_capacity": ("MW displaced", ",.0f"),
    "break_even_cost": ("break-even ($/kW)", ",.0f"),
    "break_even_price": ("($/MWh)", ".2f"),
}


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's sections: the wind's value, the plans, and what the wind displaces."""
    config, wind = config_in(result), result.isel(case=1)
    terms = f"present value of {config['years']} years at {100 * config['discount_rate']:g}%"
    battery = ", with no cost for the battery" * ("plant_without_battery" in result.case)
    cost = f"against wind_cost_per_kw={config['wind_cost_per_kw']:g}{battery}"
    in_millions = result.assign({name: result[name] / 1e6 for name in list(_COLUMNS)[:3]})
    fuels = wind.assign(gwh=wind.displaced_energy / 1e3, burnt=wind.displaced_fuel / 1e3)
    return {
        "What the wind is worth": Table(
            [
                figure_row(result, "break-even cost", "wind_break_even", cost),
                figure_row(result, "saving less its cost", "net_benefit", terms),
                figure_row(wind, "capacity displaced", "displaced_capacity", "in the mean year"),
            ]
        ),
        "The cheapest plans": table(in_millions, "case", _COLUMNS),
        "The cases": glossary(result, CASES),
        "What is built (MW)": _additions(result),
        "Displaced in the mean year": table(
            fuels, "fuel", {"gwh": ("GWh", ",.1f"), "burnt": ("1,000 MMBtu", ",.0f")}
        ),
    }


def _additions(result: "xarray.Dataset") -> Table:
    """Return a table of each year's new units and loss of load, without wind and with it."""
    added_mw = np.diff(result.built_capacity.values[:2], axis=1, prepend=0)
    rows = []
    for y, year in enumerate(result.year.values):
        row = [str(year), cell(float(result.peak_load[y]), ",.0f")]
        for case in range(2):
            each = zip(added_mw[case, y], result.candidate.values, strict=True)
            built = ", ".join(f"{mw:,g} {name}" for mw, name in each if mw) or "-"
            row += [built, cell(float(result.lole_hours[case, y]), ".2f")]
        rows.append(row)
    return Table(rows, ["year", "peak", "without wind", "lost (h)", "with wind", "lost (h)"])


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the capacity built, loss of load, displaced output and costs of each year."""
    from matplotlib.ticker import MaxNLocator

    built, lost, fuels, costs = figure.subplots(2, 2).flat
    years, names = result.year.values, result.candidate.values
    for case, shift, look in ((0, -0.2, {}), (1, 0.2, {"hatch": "////", "edgecolor": "w"})):
        capacity_mw = result.built_capacity.values[case]
        tops_mw = capacity_mw.cumsum(axis=1)
        for i, name in enumerate(names):
            label = None if case else f" {name}"  # a name that begins with _ would be left out
            bottom_mw = tops_mw[:, i] - capacity_mw[:, i]
            built.bar(
                years + shift, capacity_mw[:, i], 0.4, bottom_mw, color=f"C{i}", label=label, **look
            )
    built.set(title="Built so far: without wind, and with it (hatched)", ylabel="MW")
    built.set_ylim(0, 1.08 * max(float(result.added_capacity.max()), 1))

    for case in result.case.values:
        one = result.sel(case=case)
        lost.plot(years, one.lole_hours, "o-", label=case)
        costs.plot(years, (one.fixed_cost + one.production_cost) / 1e6, "o-", label=case)
    lost.axhline(config_in(result)["target_h"], color="k", ls="--", label="target")
    lost.set(title="Loss of load", ylabel="h a year", ylim=(0, None))
    costs.set(title="Running costs and new plant, without the wind's own", ylabel="M$ a year")
    displaced_gwh = (result.fuel_energy[0] - result.fuel_energy[1]) / 1e3
    for fuel in result.fuel.values:
        fuels.plot(years, displaced_gwh.sel(fuel=fuel), "o-", label=f" {fuel}")
    fuels.set(title="Output that the wind displaces", ylabel="GWh a year")
    for axes in (built, lost, fuels, costs):
        axes.set_xlabel("year")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend()
