"""The summary and plot of the adequacy study."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.results.summary import Sections, Table, figure_row, glossary, table
from scenarios.studies.system_side.setting import CASES

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = {
    "lole_hours": ("lost load (h)", ",.4g"),
    "unserved_energy": ("unserved (MWh)", ",.1f"),
    "capacity_factor": ("capacity factor", ".1%"),
    "capacity_credit": ("credit (MW)", ",.1f"),
    "energy_credit": ("by energy", ",.1f"),
    "carried_load": ("ELCC", ",.1f"),
}


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's sections: capacity credit, reliability by case, and the wind model."""
    share = f"{float(result.wind_credit_share):.1%} of its {float(result.wind_capacity):,g} MW"
    share += f", in the case {result.case.values[1]}"
    rows = [
        figure_row(result, "the wind's capacity credit", "wind_credit", share),
        figure_row(result, "other capacity", "installed_capacity"),
        figure_row(result, "peak load", "peak_load"),
    ]
    if result.added_firm_capacity:
        rows.append(figure_row(result, "added to meet the target", "added_firm_capacity", "firm"))
    found: Sections = {
        "Firm capacity": Table(rows),
        "Reliability in a year": table(result, "case", _COLUMNS),
        "The cases": glossary(result, CASES),
    }
    if "weibull_shape" in result:
        found["The wind"] = _wind(result)
    return found


def _wind(result: "xarray.Dataset") -> Table:
    def weibull(scale: str, shape: str) -> str:
        return f"c = {float(result[scale]):.2f} m/s, k = {float(result[shape]):.2f}"

    waked = result.waked_capacity_factor
    spread = f"its turbines have {float(waked.min()):.1%} to {float(waked.max()):.1%}"
    apart = f"{float(result.site_distance):.0f} km apart: {weibull('array_scale', 'array_shape')}"
    rows = [
        ("mean speed", "mean_wind_speed", weibull("weibull_scale", "weibull_shape")),
        ("capacity factor of a turbine", "turbine_capacity_factor", "all these before outages"),
        ("at one efficiency", "cubic_capacity_factor", "a cubic curve up to rated"),
        ("of the cluster, in its wakes", "cluster_capacity_factor", spread),
        ("by the paper's shortcut", "shortcut_capacity_factor", "from each turbine's mean wind"),
        ("correlation in the array", "site_correlation", apart),
    ]
    return Table([figure_row(result, *row) for row in rows])


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the outage table, the riskiest hours, the credit as wind grows, and wind's output."""
    outages, risk, credit, last = figure.subplots(2, 2).flat
    likely = result.outage_chance.values > 1e-9
    outages.semilogy(result.outage[likely], result.outage_chance[likely], drawstyle="steps-pre")
    outages.set(title="Capacity outage table", xlabel="MW out, or more", ylabel="chance")
    outages.yaxis.set_major_formatter("{x:g}")
    outages.yaxis.set_minor_formatter("")

    chance, rated_mw = result.hourly_loss_chance.values, float(result.wind_capacity)
    order = np.argsort(-chance, kind="stable")
    count = np.arange(1, len(order) + 1)
    weight = np.maximum(chance[order].cumsum(), 1e-300)
    wind = (chance * result.wind_output.values)[order].cumsum() / weight / rated_mw
    risk.semilogx(count, 100 * weight / weight[-1], label="% of the year's risk")
    risk.semilogx(count, 100 * wind, label="the wind in them, by risk (% of rated)")
    risk.set(title="The hours that matter", xlabel="hours, riskiest first", ylabel="%")
    risk.xaxis.set_major_formatter("{x:,g}")
    risk.xaxis.set_minor_formatter("")
    risk.legend()

    for case in result.case.values[1:-1]:
        share = 100 * result.credit_share.sel(case=case)
        credit.plot(result.multiple * rated_mw, share, "o-", label=case)
    credit.axvline(rated_mw, color="k", lw=0.8)
    credit.set(title="Capacity credit as wind grows", xlabel="MW of wind", ylabel="% of rated")
    credit.set_ylim(bottom=min(credit.get_ylim()[0], 0))
    credit.legend()
    _draw_output(result, last)


def _draw_output(result: "xarray.Dataset", axes: "Axes") -> None:
    share = np.sort(result.wind_output.values)[::-1] / float(result.wind_capacity)
    axes.plot(np.linspace(0, 100, len(share)), 100 * share, label=str(result.case.values[1]))
    for name in ("turbine", "cluster", "array") if "state" in result.dims else ():
        at_least = np.append(0, result[f"{name}_state_chance"].values[::-1].cumsum())
        axes.stairs(100 * result.state.values[::-1], 100 * at_least, baseline=None, label=name)
    axes.set(title="The wind's output", xlabel="% of the time, at least", ylabel="% of rated")
    axes.legend()
