"""The summary and plot of the `curtailment_order` study."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.results.summary import Sections, Table, table

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_LIGHT, _STRONG = "6 m/s, 25%", "10 m/s, 25%"
_TIE_SHARE = 0.05


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables: the thesis's conclusions, each case, and each sharing rule."""
    uncurtailed = [
        [f"{speed:g} m/s", *(f"{x:.3f}" for x in row), f"{4 * power.sum():.2f}"]
        for speed, row, power in zip(
            result.free_wind_speed.values,
            result.row_wind_speed.values,
            result.row_power.values,
            strict=True,
        )
    ]
    cases = [
        [
            str(case),
            " ".join(f"{x:.3f}" for x in result.case_wind_speed.values[0, c, 1:]),
            " / ".join(f"{1000 * x:z.0f}" for x in result.back_row_gain.values[:, c]),
            " / ".join(f"{x:.0f}" for x in result.case_stops.values[:, c]),
        ]
        for c, case in enumerate(result.case.values)
    ]
    return {
        "The thesis's conclusions, measured": Table(
            list(_conclusions(result)), ["conclusion", "model", "figures", "verdict"]
        ),
        "Uncurtailed, by the Katic chain (m/s)": Table(
            uncurtailed, ["wind", *(f"row {row}" for row in result.row.values), "plant (MW)"]
        ),
        "Case by case: Katic / our plant in steady wind / in gusts": Table(
            cases, ["case", "Katic, rows 2-4 (m/s)", "back row gains (kW)", "stops"]
        ),
        "Closed loop in gusts: stops an hour": _by_rule(result.stop_rate, ".1f"),
        "Closed loop in gusts: tracking error (MW rms)": _by_rule(result.tracking_rmse, ".2f"),
    }


def _by_rule(figure: "xarray.DataArray", form: str) -> Table:
    columns = {rule: (str(rule), form) for rule in figure.rule.values}
    return table(figure.to_dataset("rule"), "task", columns)


def _conclusions(result: "xarray.Dataset") -> Iterator[list[str]]:
    """Yield a table row for each of the thesis's conclusions and each model that tests it."""
    speeds = result.free_wind_speed.values
    cut, uncut = (
        result.case_available_power.sel(
            case=[f"{speed:g} m/s, 12.5%: row {row}" for speed in speeds]
        )
        for row in (1, 4)  # curtailing the back row changes no row's available power
    )
    gain_kw = 1000 * (cut - uncut.values)
    for row in (2, 4):
        for model, gains_kw in zip(result.model.values, gain_kw.sel(row=row).values, strict=True):
            claim = f"cutting row 1 lifts row {row} at 6, 8, 10 m/s"
            shown = ", ".join(f"{x:z.0f}" for x in gains_kw[:-1])
            yield [claim, model, f"{shown} kW", "holds" if min(gains_kw[:-1]) > 1 else "fails"]
    for model, gains_kw in zip(result.model.values, gain_kw.values[:, -1], strict=True):
        verdict = "holds" if gains_kw.max() < 1 else "fails"
        yield ["and no row at 15 m/s", model, f"{gains_kw.max():z.0f} kW", verdict]

    stops = result.case_stops.sel(case=[f"6 m/s, 12.5%: row {row}" for row in (1, 4)])
    for model, counts in zip(result.model.values, stops.values, strict=True):
        yield _less_than_claim("cutting row 1 stops fewer than row 4, 6 m/s", model, counts)
    light = result.sel(task=_LIGHT, rule=["state_chart", "equal"])
    claim = "the state chart stops fewer than equal, 6 m/s"
    yield _less_than_claim(claim, "steady", light.steady_stops.values)
    yield _less_than_claim(claim, "gusty", light.stop_rate.values, "/h")
    strong = result.sel(task=_STRONG, rule=["back_first", "front_first"])
    claim = "back first tracks better than front, 10 m/s"
    yield _less_than_claim(claim, "steady", strong.settling_rmse.values, "MW")
    yield _less_than_claim(claim, "gusty", strong.tracking_rmse.values, "MW")
    yield _less_than_claim(
        "and stirs the air less (no pitching here)", "gusty", strong.waked_intensity.values
    )


def _less_than_claim(claim: str, model: str, pair: np.ndarray, unit: str = "") -> list[str]:
    """Return the table row for a claim that the first value of `pair` is less than the second."""
    first, second = pair
    is_tie = abs(first - second) <= _TIE_SHARE * second
    verdict = "a tie" if is_tie else "holds" if first < second else "fails"
    return [claim, model, f"{first:.3g} to {second:.3g} {unit}".rstrip(), verdict]


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot available power by row, and the stops and tracking error of each sharing rule."""
    figure.set_figheight(11)
    axes = figure.subplot_mosaic("abcd;ssss;eeee", height_ratios=[1.1, 1, 1])
    for name, speed in zip("abcd", result.free_wind_speed.values, strict=True):
        for n, order in enumerate(("row 1", "row 4")):
            case = result.case_available_power.sel(case=f"{speed:g} m/s, 12.5%: {order}")
            for model, style in (("katic", "o--"), ("gusty", "s-")):
                label = f"{order} cut, {'Katic' if model == 'katic' else 'our plant in gusts'}"
                axes[name].plot(
                    result.row, case.sel(model=model), style, color=f"C{n}", label=label
                )
        axes[name].set(title=f"{speed:g} m/s, 12.5% cut", xlabel="row", xticks=result.row.values)
        axes[name].set_ylim(0, 1.1 * axes[name].get_ylim()[1])
    axes["a"].set(ylabel="available power of a turbine (MW)")
    axes["d"].legend(fontsize=8, loc="lower center")
    places, rules = np.arange(result.sizes["task"]), result.rule.values
    for name, values in (("s", result.stop_rate), ("e", result.tracking_rmse)):
        for r, rule in enumerate(rules):
            axes[name].bar(places + 0.12 * (r - len(rules) // 2), values[r], 0.12, label=rule)
        axes[name].set_xticks(places, result.task.values, fontsize=9)
    axes["s"].set(title="Stops in gusty wind, in closed loop", ylabel="stops an hour")
    axes["s"].legend(ncols=4, fontsize=9)
    axes["e"].set(
        title="Tracking error then", ylabel="MW rms", xlabel="wind, and share of the power cut"
    )
