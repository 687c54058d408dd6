"""The summary and plot of the `poc_reactive` and `poc_capability` studies."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.results.summary import Sections, table
from scenarios.studies.grid_side.capability import SIDES, draw_chart

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary: the compensation needed, the P-Q corners, and any cases on ENDK."""
    points = {
        "poc_power": ("POC MW", ".1f"),
        "poc_reactive_power": ("Mvar", ".1f"),
        "poc_voltage": ("pu", ".3f"),
        "turbine_power": ("turbine MW", ".3f"),
        "turbine_reactive_power": ("Mvar", ".3f"),
        "turbine_limit": ("its limit", ".2f"),
    }
    cases = {
        "case_turbine_power": ("MW", ".2f"),
        "case_thesis_power": ("thesis", ".2f"),
        "case_turbine_reactive_power": ("Mvar", ".3f"),
        "case_thesis_reactive_power": ("thesis", ".3f"),
        "case_poc_voltage": ("bus 111", ".3f"),
        "case_local_voltage": ("bus 112", ".3f"),
        "case_thesis_local_voltage": ("thesis", ".3f"),
        "case_turbine_voltage": ("turbine", ".3f"),
    }
    if result.thesis_reactive_power.notnull().any():
        points["thesis_reactive_power"] = ("thesis", ".3f")
        points["thesis_difference"] = ("all 30, fitted", ".2f")
    found: Sections = {
        "Capability at the POC": _compensation(result),
        "What each turbine must give": table(result, "point", points),
    }
    if result.case_poc_voltage.notnull().any():
        found["The thesis's other cases, for each turbine and in pu"] = table(result, "case", cases)
        found["What is fitted"] = [
            "The net is fitted to the seven points, and to the Mvar and the 1.055 pu of '5.2 holds "
            "bus 111'. Its other cases are predictions."
        ]
    return found


def _compensation(result: "xarray.Dataset") -> list[str]:
    """Say which shunt compensation the plant needs, if any."""
    if result.compensation.isnull():
        return [
            "Somewhere in the code's range the plant has no steady state within its converters' "
            "limits, so no shunt at the POC can close the gap. Try grid.tap_voltage_pu=1."
        ]
    sizes = {name: float(result[name]) for name in ("reactor", "capacitor")}
    needs = [
        f"a {name} of {size_mvar:.1f} Mvar" for name, size_mvar in sizes.items() if size_mvar > 1e-6
    ]
    if not needs:
        return ["The plant covers the code's range, and needs no compensation."]
    return [
        f"The plant falls short. At the POC, {' and '.join(needs)} would close the gap, switched "
        "in when needed. Try a fixed one with grid.shunt_mvar, or taps with grid.tap_voltage_pu=1."
    ]


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the P-Q and U-Q charts, and a turbine's reactive power at each P-Q corner."""
    figure.set_figheight(10)
    axes = figure.subplot_mosaic("pu;tt", height_ratios=[1.3, 1])
    charts = {
        "pq": ("power_share", "P-Q at 1 pu", "power over rated"),
        "uq": ("voltage", "U-Q at full power", "voltage, pu"),
    }
    for name, (dim, title, label) in charts.items():
        draw_chart(
            axes[name[0]], result[dim].values, *(result[f"{name}_{side}"].values for side in SIDES)
        )
        axes[name[0]].set(title=title, ylabel=label)
    place = np.arange(result.sizes["point"])
    axes["t"].bar(place, result.turbine_limit, 0.6, color="0.85", label="the turbine's limit")
    axes["t"].bar(place, result.turbine_reactive_power, 0.3, label="what it must give")
    if result.thesis_reactive_power.notnull().any():
        label = "Hedberg, to which the net is fitted"
        axes["t"].plot(place, result.thesis_reactive_power, "kx", label=label)
    axes["t"].set_xticks(place, result.point.values)
    axes["t"].set(title="At the corners of the Danish requirement", ylabel="Mvar for each turbine")
    for one in axes.values():
        one.legend(fontsize=9)
