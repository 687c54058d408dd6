"""The summary and plot of the study of reserve under risk."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.results.analysis import config_in
from cosim.results.summary import Sections, Table, figure_row, table

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_OUTCOME = {
    "total_depth": ("depth", ".2f"),
    "off_line": ("off-line", ".0f"),
    "partly_curtailed": ("partly", ".0f"),
    "seen_cvar": ("CVaR seen", ".3f"),
    "unseen_cvar": ("unseen", ".3f"),
    "cost": ("cost ($/h)", ",.2f"),
    "reliability": ("there", ".1%"),
}
_REQUEST = {"request": ("asked (MW)", ".3f")}


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's sections: the chosen case, its variants, and the paper's scenarios."""
    config, chosen = config_in(result), result.sel(case="chosen")
    is_papers = np.char.startswith(result.case.values.astype(str), "scenario")
    beta, is_best = config["confidence"], config["tail"] == "paper"
    mean_of = (
        f"the mean of the {f'best {beta:.0%}' if is_best else f'worst {1 - beta:.0%}'} of hours"
    )
    income = f"of {float(result.uncurtailed_income):,.2f} $/h, by the {config['pay']}"
    answer = [
        ("asked for", "request", f"as {mean_of}"),
        ("really there in", "reliability", "of the hours that the optimiser did not see"),
        (f"there in {beta:.0%} of those", "unseen_var", "the VaR"),
        ("income given up", "cost", income),
        ("the most that can be asked", "most_reserve", "with every turbine off-line"),
    ]
    lowest = f"its lowest voltage is {float(result.standard_lowest_voltage):.5f} pu"
    voltage = f"voltages reach {float(result.highest_voltage):.3f} pu"
    apart = f"though {float(result.optima_distance):.1f} turbines' worth of depth differs"
    return {
        f"The reserve, held by the {config['method']} method": Table(
            [figure_row(chosen, *row) for row in answer]
        ),
        "One choice changed at a time": table(
            result.isel(case=~is_papers), "case", _REQUEST | _OUTCOME
        ),
        "The paper's scenarios": table(
            result.isel(case=is_papers), "case", {"confidence": ("beta", "g")} | _REQUEST | _OUTCOME
        ),
        "Reading the tables": [
            "Depth is the curtailment summed over the turbines, in their ratings. 'There' is the "
            "share of unseen hours that had the whole request. A dash marks a request that cannot "
            "be met. The two tails may be asked for different amounts."
        ],
        "The feeder and the search": Table(
            [
                ("loss with its standard loads", f"{float(result.standard_loss):.5f} MW", lowest),
                figure_row(result, "mean loss with the turbines", "feeder_loss", voltage),
                ("a median search costs more by", f"{float(result.optima_cost_spread):.2%}", apart),
            ]
        ),
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the depths, the reserve's duration curves, the risk measures, and cost by confidence."""
    depths, held, measures, costs = figure.subplots(2, 2).flat
    picture = depths.pcolormesh(
        result.node, result.case, result.depth, vmin=0, vmax=1, cmap="Blues"
    )
    figure.colorbar(picture, ax=depths, label="depth; 1 is off-line")
    depths.set(
        title="Who holds the reserve"
        + "; grey: it cannot be met" * bool(result.depth.isnull().any()),
        xlabel="node",
    )
    depths.invert_yaxis()
    depths.grid(False)
    depths.set_facecolor("0.6")  # shows where a request cannot be met

    chosen, beta = result.sel(case="chosen"), float(result.confidence.sel(case="chosen"))
    for case in ("delta", "derated", "percentage", "even"):
        held.plot(100 * result.level, result.reserve_held.sel(case=case), label=case)
    held.plot(100 * beta, chosen.request, "k*", ms=12, label="the request, at beta")
    held.axhline(float(chosen.request), color="k", lw=0.8)
    held.set(title="The reserve in unseen hours", xlabel="% of them, at least", ylabel="MW")

    labels = {"even_cvar": "the paper's CVaR", "even_var": "VaR", "even_cautious": "cautious CVaR"}
    for name, label in labels.items():
        measures.plot(result.even_depth, result[name], label=label)
    measures.set(
        title=f"Three measures of one reserve, at beta = {beta:g}",
        xlabel="depth of every turbine",
        ylabel="MW",
    )

    papers = result.sel(case=[case for case in result.case.values if case.startswith("scenario")])
    for request_mw in np.unique(papers.request):
        same = papers.isel(case=papers.request.values == request_mw)
        costs.plot(same.confidence, same.curtailed_power, "o-", label=f"{request_mw:g} MW asked")
    costs.set(
        title="What confidence costs, in the paper's scenarios",
        xlabel="beta",
        ylabel="mean curtailed power (MW)",
        ylim=(0, None),
    )
    for axes in (held, measures, costs):
        axes.legend()
