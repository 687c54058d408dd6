"""The `agc_hour` and `smooth_power` studies: how well five control schemes track a set point.

Every case has the same plant and the same wind (Sinner et al. 2023, section 6.5).
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import load_plant
from agents.market.scripted import HourlyOrders, RegulatingOrders
from cosim.data.inputs import load_inputs
from cosim.errors import InputError
from cosim.kernel.agent import Agent, OnDay, World
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, STEP_MS, STEPS_PER_INTERVAL, utc_text
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from grid.losses import LossMap
from scenarios.market.assembly import assemble
from scenarios.period import calendar_of
from scenarios.provenance import attributes
from scenarios.schema import AgcHourConfig, TrackingConfig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

CASES = ("pmc", "pmc_battery", "wppc", "wppc_battery", "uncoordinated")
_OWN_CASES = ("own", "own_battery")
VARIABLES = {
    **along(
        "case",
        case=("1", "controller, and whether it has the battery"),
        tracking_rmse=(
            "MW",
            "rms of the 4 s tracking error at the POC, after the warm-up",
            "lower",
        ),
        rmse_with_wind=(
            "MW",
            "rms tracking error over the steps in which `pmc` reached the set point, if any",
            "adverse",
        ),
        worst_error=("MW", "largest absolute tracking error after the warm-up", "adverse"),
        energy=("MWh", "energy delivered at the POC after the warm-up"),
        curtailed_energy=("MWh", "available energy that was curtailed after the warm-up", "lower"),
    ),
    **along(
        "step",
        step=("UTC", "start of the 4 s step"),
        scored=("1", "1 for a step after the warm-up, and otherwise 0"),
        trace_setpoint=("MW", "set point, the same in every case"),
        available_power=(
            "MW",
            "available power of the turbines, as the mean of the step's 5 minutes",
        ),
        forecast_mean=("MW", "mean of the day-ahead forecast of available power"),
        forecast_std=("MW", "standard deviation of the day-ahead forecast of available power"),
    ),
    **along(
        "case",
        "step",
        trace_poc_power=("MW", "power at the POC"),
        trace_battery_power=("MW", "battery power, positive toward the grid"),
    ),
}
_ZOOM_STEPS = 300


def agc_hour(config: AgcHourConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compare the controllers as they follow a regulation signal (section 6.5.1).

    The base point is the 5-minute forecast less the regulation capacity.
    """
    orders = partial(RegulatingOrders, held_mw=config.regulation_mw)
    return _compare(config, orders, ("agc",), on_day)


def smooth_power(config: TrackingConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compare the controllers as they hold each hour's mean day-ahead forecast (section 6.5.2)."""
    return _compare(config, HourlyOrders, (), on_day)


def _compare(
    config: TrackingConfig,
    operator: Callable[[World, LossMap, int], Agent],
    other_inputs: tuple[str, ...],
    on_day: OnDay,
) -> "xarray.Dataset":
    """Run each case under the base points that `operator` sends, and record its tracking error."""
    if not config.battery.size[0]:
        raise InputError(
            f"{config.name} compares cases with and without the battery. "
            "Give battery.power_mw and battery.energy_mwh above 0."
        )
    calendar = calendar_of(config, 1)
    scored_ms = calendar.start_ms + config.first_hour * HOUR_MS
    end_ms = scored_ms + config.hours * HOUR_MS
    while calendar.end_ms < end_ms:
        calendar = calendar_of(config, len(calendar.days) + 1)
    first_ms = max(scored_ms - config.warm_up_min * MINUTE_MS, calendar.start_ms)
    steps_ms = range(first_ms, end_ms, STEP_MS)
    kinds = ("wind", "wind_forecast", *other_inputs)
    plant = load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), kinds, plant.wind_height_m)

    cases = (*CASES, *_OWN_CASES * bool(config.controller.own))
    result = Recorder(VARIABLES, {"case": cases, "step": steps_ms})
    result["scored"][:] = is_scored = np.array(steps_ms) >= scored_ms
    interval = (np.array(steps_ms) - calendar.start_ms) // STEP_MS // STEPS_PER_INTERVAL
    for i, case in enumerate(cases):
        controller_name, _, has_battery = case.partition("_")
        battery = config.battery if has_battery else replace(config.battery, power_mw=0.0)
        varied = replace(
            config, controller=replace(config.controller, name=controller_name), battery=battery
        )
        world, agents, _, outlet, _ = assemble(varied, calendar, steps_ms, inputs, plant)
        world.run([*agents, operator(world, outlet.clipped(), first_ms)])
        run = world.recorder
        for name in ("trace_poc_power", "trace_battery_power"):
            result[name][i] = run[name]
        error_mw = (run["trace_poc_power"] - run["trace_setpoint"])[is_scored]
        curtailed_mw = (run["available_power"] - run["wind_power"])[interval[is_scored]]
        result["tracking_rmse"][i] = np.sqrt(np.mean(error_mw**2))
        surplus_mw = (result["trace_poc_power"][0] - run["trace_setpoint"])[is_scored]
        with_wind_mw = error_mw[surplus_mw >= 0]
        if with_wind_mw.size:
            result["rmse_with_wind"][i] = np.sqrt(np.mean(with_wind_mw**2))
        result["worst_error"][i] = abs(error_mw).max()
        result["energy"][i] = run["trace_poc_power"][is_scored].mean() * config.hours
        result["curtailed_energy"][i] = curtailed_mw.mean() * config.hours
        on_day(i + 1, len(cases))
    result["trace_setpoint"][:] = run["trace_setpoint"]
    result["available_power"][:] = run["available_power"][interval]
    for name in ("forecast_mean", "forecast_std"):
        result[name][:] = run[name][interval * STEPS_PER_INTERVAL * STEP_MS // HOUR_MS]
    span = f"{config.hours} h from {utc_text(scored_ms)} UTC"
    return result.dataset(attributes(config, calendar, inputs, plant, run, kinds, span))


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's table of tracking error and energy by case."""
    columns = {
        "tracking_rmse": ("rms error (MW)", ".3f"),
        "rmse_with_wind": ("given enough wind", ".3f"),
        "worst_error": ("worst (MW)", ".2f"),
        "energy": ("at the POC (MWh)", ",.1f"),
        "curtailed_energy": ("curtailed (MWh)", ",.1f"),
    }
    return {"Tracking": table(result, "case", columns)}


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the set point, each case's error, a close-up of the sharpest change, and rms errors."""
    figure.set_figheight(10)
    axes = figure.subplot_mosaic("pp;ee;zb", height_ratios=[1, 1, 1.1])
    first = int(result.scored.values.argmax())
    hours = (result.step - result.step[first]).values / np.timedelta64(1, "h")
    time, unit = (hours, "hours") if hours[-1] > 3 else (60 * hours, "minutes")
    setpoint_mw, mean_mw = result.trace_setpoint.values, result.forecast_mean.values
    spread = mean_mw - result.forecast_std, mean_mw + result.forecast_std
    axes["p"].fill_between(time, *spread, color="0.85", label="day-ahead forecast, ± 1 std")
    axes["p"].plot(time, result.available_power, "C5", label="available, 5-minute mean")
    axes["p"].plot(time, setpoint_mw, "k", lw=1, label="set point")

    sharpest = first + int(abs(np.diff(setpoint_mw[first:])).argmax())
    zoom_from = min(max(sharpest - _ZOOM_STEPS // 2, first), len(time) - _ZOOM_STEPS)
    zoom = slice(zoom_from, zoom_from + _ZOOM_STEPS)
    for i, case in enumerate(result.case.values):
        poc_mw, layer = result.trace_poc_power.values[i], 3 if case == "wppc_battery" else 2
        axes["e"].plot(time, poc_mw - setpoint_mw, label=case, alpha=0.8, lw=0.8, zorder=layer)
        axes["z"].plot(time[zoom], poc_mw[zoom], lw=0.8, zorder=layer)
        axes["b"].bar_label(axes["b"].barh(case, float(result.tracking_rmse[i])), fmt=" %.2f")
    axes["z"].plot(time[zoom], setpoint_mw[zoom], "k--", lw=1, zorder=4, label="set point")
    label = f"{unit} after the warm-up"
    axes["p"].set(title="What was asked, and what was there", ylabel="MW", xlabel=label)
    axes["e"].set(title="Power at the POC less the set point", ylabel="MW", xlabel=label)
    axes["z"].set(title="Power at the POC, about the sharpest change", ylabel="MW", xlabel=label)
    axes["b"].set(title="Tracking error", xlabel="MW rms", xmargin=0.2)
    axes["b"].invert_yaxis()
    for name in "pez":
        axes[name].margins(y=0.2)
        axes[name].legend(ncols=5, fontsize=9, loc="upper right")
