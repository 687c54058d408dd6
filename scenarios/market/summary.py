"""The summary of a market run, computed from its result alone."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cosim.kernel.clock import INTERVALS_PER_HOUR, hourly_mean
from cosim.results.analysis import config_in, local_times
from cosim.results.summary import Row, Sections, Table, quantity
from scenarios.finance.variables import BEST_HOURS
from scenarios.market.assets_in_result import has
from scenarios.market.energy_summary import asset_rows, energy_rows, percent

if TYPE_CHECKING:
    import xarray

RECORDED = "Recorded by your agents"


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables, from revenue to economics, by heading."""
    parts = {
        "Revenue": _revenue,
        "Assets": asset_rows,
        "Selling ahead": _selling_ahead,
        "Energy": _energy,
        "Regulation": _regulation,
        "Grid": _grid,
        "Economics": _economics,
    }
    if not has(result, "asset_rated_power", "asset_energy", "asset_revenue"):
        del parts["Assets"]
    found: Sections = {heading: Table(list(rows(result))) for heading, rows in parts.items()}
    if recorded := list(_recorded(result)):
        found[RECORDED] = Table(recorded)
    return found


def _recorded(result: "xarray.Dataset") -> Iterator[Row]:
    for name, variable in result.data_vars.items():
        if "recorded_by" in variable.attrs:
            mean = float(variable.mean()) if variable.count() else np.nan
            remark = "mean of " * bool(variable.dims) + variable.long_name
            yield str(name), quantity(variable, mean), remark


def item_label(item: str) -> str:
    """Return a kind of payment in words, such as "day-ahead energy" for `day_ahead_energy`."""
    return (
        item.replace("day_ahead", "day-ahead").replace("real_time", "real-time").replace("_", " ")
    )


def rules_label(result: "xarray.Dataset") -> str:
    """Return the words for the rules that scored the run, such as "ERCOT's rules"."""
    name = config_in(result)["rules"]["name"]
    return "your rules" if name == "own" else f"{name.upper()}'s rules"


def _revenue(result: "xarray.Dataset") -> Iterator[Row]:
    sold = {"regulation_up": result.reg_up_award, "regulation_down": result.reg_down_award}
    for item, dollars in zip(result["item"].values, result.cash.sum("hour").values, strict=True):
        hours = f"sold in {int((sold[item] > 0).sum()):,} h" if item in sold else ""
        yield item_label(item), f"{round(dollars):,} $", hours
    revenue, energy_mwh = float(result.revenue), float(result.energy)
    per_mwh = f"{revenue / energy_mwh:,.2f} $/MWh" if energy_mwh >= 1 else ""
    yield "total", f"{round(revenue):,} $", per_mwh
    bound = float(result.revenue_bound)
    revenue = float(result.captured_share) * bound if bound > 0.5 else 0.0  # without users' items
    captured = percent(revenue, round(bound), "it was captured")
    if round(revenue) > round(bound):
        captured += ": see docs/trading.md"
    yield "bound, with hindsight", f"{round(bound):,} $", captured


def undelivered_mw(result: "xarray.Dataset") -> np.ndarray:
    """Return each hour's shortfall of metered power below the day-ahead sale."""
    sold_mw = result.energy_award.values
    return np.maximum(sold_mw - hourly_mean(result.poc_power.values), 0) * (sold_mw > 0)


def unbacked_intervals(result: "xarray.Dataset") -> int:
    """Count the 5-minute intervals with too little power for the regulation that was sold."""
    return int((result.backed_share < 0.99).sum())


def _selling_ahead(result: "xarray.Dataset") -> Iterator[Row]:
    sold_mw, short_mw = result.energy_award.values, undelivered_mw(result)
    cost = short_mw * hourly_mean(result.real_time_price.values)
    yield "energy sold", f"{sold_mw.clip(0).sum():,.1f} MWh", ""
    yield "not delivered", f"{short_mw.sum():,.1f} MWh", f"bought back for {round(cost.sum()):,} $"
    dates = local_times(result, "hour").date
    hours = pd.DataFrame({"cash": result.cash.sum("item"), "short": short_mw, "cost": cost})
    days = hours.groupby(dates).sum()
    if len(days) > 1:
        for label, day in (("best day", days.cash.idxmax()), ("worst day", days.cash.idxmin())):
            yield f"{label}, {day}", f"{round(days.cash[day]):,} $", "all payments"
        day = days.cost.idxmax()
        remark = f"to buy back {days.short[day]:,.0f} MWh"
        yield f"dearest shortfall, {day}", f"{round(days.cost[day]):,} $", remark


def _energy(result: "xarray.Dataset") -> Iterator[Row]:
    yield from energy_rows(result)
    if "stops" in result:  # not every file of format 1 has these
        yield from _turbines(result)


def _turbines(result: "xarray.Dataset") -> Iterator[Row]:
    config = config_in(result)
    if config["turbine"]["minimum_share"]:
        still_h = float(result.turbines_stopped.sum()) / INTERVALS_PER_HOUR
        yield "stops for curtailment", f"{int(result.stops):,}", f"{still_h:,.1f} turbine-hours"
    elif config["sharing"]["name"] != "incremental":
        yield "stops for curtailment", "0", "none can occur while turbine.minimum_share=0"
    if config["steering"]["enabled"]:
        yawed_h = float(result.turbines_yawed.sum()) / INTERVALS_PER_HOUR
        yield "yawed to steer wakes", f"{yawed_h:,.1f}", "turbine-hours"


def _regulation(result: "xarray.Dataset") -> Iterator[Row]:
    sold_mw = np.repeat((result.reg_up_award + result.reg_down_award).values, INTERVALS_PER_HOUR)
    is_regulating, is_binding = sold_mw > 0, result.binding.values > 0
    states = {
        "regulating": is_regulating,
        "otherwise bound": is_binding & ~is_regulating,
        "running free": ~is_binding,
    }
    for state, during in states.items():
        if during.any():
            error_mw = np.sqrt(np.mean(result.tracking_rmse.values[during] ** 2))
            hours = during.sum() / INTERVALS_PER_HOUR
            yield (
                f"tracking error, {state}",
                f"{error_mw:.2f} MW",
                f"rms at 4 s, over {hours:,.1f} h",
            )
    short = unbacked_intervals(result)
    of_sold = percent(short, is_regulating.sum(), "the regulating time")
    yield "too little power for awards", f"{short / INTERVALS_PER_HOUR:,.1f} h", of_sold
    score, scored = result.score.values, result.scored_intervals.values
    if scored.any():
        mean_score = np.average(score, weights=scored)
        yield f"mean score, by {rules_label(result)}", f"{mean_score:.3f}", ""
    if suspended_h := int(result.suspended.sum()):
        yield "suspended", f"{suspended_h:,} h", "after missing the target"
    passed = f"{int(result.month_passed.sum())} of {result.sizes['month']}"
    yield "months passed", passed, "parts of the rule are assumed: docs/rules.md"


def _grid(result: "xarray.Dataset") -> Iterator[Row]:
    low, high = float(result.lowest_voltage.min()), float(result.highest_voltage.max())
    yield "bus voltages", f"{low:.3f}-{high:.3f} pu", ""
    for part in ("cable", "transformer"):
        yield f"highest {part} loading", f"{float(result[f'{part}_loading'].max()):.0%}", ""
    if "disconnected" in result:  # not every file of format 1 has these
        yield from _connection(result)
    yield "meter against AC flow", f"{float(abs(result.meter_error).max()):.3f} MW", "at worst"


def _connection(result: "xarray.Dataset") -> Iterator[Row]:
    names = "wind_reactive_power", "battery_reactive_power", "solar_reactive_power"
    if any(result[name].any() for name in names if has(result, name)):
        mvar = result.poc_reactive_power
        most = f"{max(-float(mvar.min()), 0):.1f}, {max(float(mvar.max()), 0):.1f}"
        yield "most Mvar absorbed, injected", most, "at the POC"
        lost_mwh = float(result.converter_loss.sum()) / INTERVALS_PER_HOUR
        yield "lost in converters for that", f"{lost_mwh:,.1f} MWh", "part of the electrical loss"
    if moves := int(abs(np.diff(result.tap_position)).sum()):
        yield "tap moves", f"{moves:,}", "between intervals"
    if off_h := float(result.disconnected.sum()) / INTERVALS_PER_HOUR:
        yield "tripped by protection", f"{off_h:,.2f} h", "counted as curtailment"


def _economics(result: "xarray.Dataset") -> Iterator[Row]:
    def shown(name: str, if_none: str = "none") -> str:
        return if_none if result[name].isnull() else quantity(result[name])

    config = config_in(result)["economics"]
    terms = f"over {config['life_years']} years at {100 * config['discount_rate']:g}%, before tax"
    yield "capital cost", shown("capital_cost"), f"and {shown('running_cost')} to run"
    if result.battery_life.notnull():
        by_cycles = float(result.battery_cycle_wear)
        wear = by_cycles + float(result.battery_calendar_wear)
        yield (
            "the cells last",
            shown("battery_life"),
            percent(by_cycles, wear, "the wear is from cycles"),
        )
    yield "net present value", shown("npv"), terms
    yield "internal rate of return", shown("irr"), ""
    yield "payback", shown("payback", "never"), ""
    yield "levelised cost", shown("lcoe"), ""
    share = percent(float(result.best_hours_revenue), float(result.revenue), "the revenue")
    if result.sizes["hour"] > BEST_HOURS:
        losses = ": the rest lost money" * bool(result.best_hours_share > 1)
        yield f"best {BEST_HOURS} hours", shown("best_hours_revenue"), share + losses
