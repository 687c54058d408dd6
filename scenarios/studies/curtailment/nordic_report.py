"""The summary and plot of the `nordic_regulating` study."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.summary import Row, Sections, Table, figure_row

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables: revenue, down-regulation, up-regulation and compensation."""

    def risk(label: str, name: str, remark: str) -> Row:
        return label, f"{float(result[name]):.6f} EUR/MWh", remark

    row = partial(figure_row, result.mean("hour", keep_attrs=True))
    spot = f"the spot's mean is {float(result.spot_price.mean()):.2f}"
    beaten = f"beaten in {int(result.up_hours):,} hours"
    revenue = [
        row("at the spot price", "spot_revenue", f"for {float(result.energy):,.0f} MWh"),
        row("+ certificates", "certificate_revenue"),
        row("- imbalance", "imbalance_cost", "the forecast's error, at regulating prices"),
        row("+ regulating down", "down_gain", "in hours that each repay their own risk"),
        row("= total", "revenue"),
    ]
    down = [
        row("margin needed below the spot", "needed_margin", "on average"),
        row("so bid to buy back at most at", "down_bid", spot),
        row("hours that clear that bid", "down_hours", f"for {float(result.down_energy):,.0f} MWh"),
        row("their gain", "thesis_down_gain", "after lost certificates and expected stops"),
        risk("price of the risk of a stop", "risk_price", "spread over all the energy"),
        risk("from the thesis's own inputs", "thesis_risk_price", "65 hours in 137 days"),
        row("on the curtailed energy alone", "curtailed_risk_price", "what a bid should carry"),
    ]
    up = [
        row("hours with up-regulation", "up_share"),
        row("lowest bid, if sure of a call", "up_bid", beaten),
        row("lowest bid, if always held", "held_up_bid", "since most hours call nothing"),
        row("gain from 1 MW, always held", "held_up_gain"),
        row("the same with hindsight", "hindsight_up_gain", "held in those hours alone"),
    ]
    compensation = [
        row("before 11:00 on the eve", "early_compensation", "equation 5"),
        row("later", "late_compensation", "equation 6"),
    ]
    return {
        "Revenue": Table(revenue),
        "Regulating down (equation 7)": Table(down),
        "Regulating up, from power that is held back": Table(up),
        "Compensation for ordered curtailment, on average": Table(compensation),
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the down-regulation margin by hour, and duration curves of the margin each way."""
    axes = figure.subplot_mosaic("tt;du")
    margin = (result.spot_price - result.down_price).values
    needed, hours = result.needed_margin.values, result.hour.values
    axes["t"].plot(hours, margin, lw=0.5, label="spot less down price")
    axes["t"].plot(hours, needed, lw=1, label="needed, by equation 7")
    pays = result.down_price.values < result.down_bid.values
    axes["t"].plot(
        hours[pays], margin[pays], ".", label=f"clears it: {int(result.down_hours):,} hours"
    )
    axes["t"].set(
        title="What regulating down earns, and what it must", ylabel="EUR/MWh", xlabel="UTC"
    )
    axes["t"].legend(ncols=3, loc="upper left")
    axes["t"].margins(y=0.15)
    share = 100 * np.arange(1, len(hours) + 1) / len(hours)
    above_bid = (result.up_price - result.up_bid).values
    for name, surplus, title in (
        ("d", margin - needed, "Down: the margin less what is needed"),
        ("u", above_bid, "Up: the price less the bid, if sure of a call"),
    ):
        axes[name].semilogx(share, np.sort(surplus)[::-1])
        axes[name].axhline(0, color="k", lw=1)
        axes[name].xaxis.set_major_formatter("{x:g}")
        axes[name].set(title=title, xlabel="% of hours, best first", ylabel="EUR/MWh")
