"""The charts of a market run."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from xarray import Dataset

from cosim.kernel.clock import HOUR_MS, STEP_MS, hourly_mean
from cosim.reports.parts import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    RED,
    SCALE,
    SKY,
    Chart,
    axis_title,
    figure,
    plain,
)
from cosim.results.analysis import local_times
from scenarios.finance.variables import BEST_HOURS
from scenarios.market.assets_in_result import available_mw, has, rated_mw
from scenarios.market.summary import item_label

_POINTS = 1000
_TRACED_H = 72  # a longer trace would make the file too large
_DAILY_FROM_H = 24 * 14
_SHARE_OF_TIME = "time at or above (% of the run)"


def revenue_by_product(run: Dataset) -> Chart:
    """Chart the run's total of each kind of payment."""
    cash = run.cash.sum("hour").to_series()
    cash = cash[cash.round() != 0]
    bars = go.Bar(
        x=cash.values,
        y=[item_label(item) for item in cash.index],
        orientation="h",
        marker_color=np.where(cash < 0, ORANGE, BLUE).tolist(),
    )
    drawn = figure("payment to the plant ($)", "", bars, yaxis_autorange="reversed")
    return Chart("Revenue by product", drawn)


def cash_flow(run: Dataset) -> Chart:
    """Chart the project's undiscounted cash flow, yearly and cumulative."""
    year, flow = run.year.values, run.cash_flow.values / 1e6
    drawn = figure(
        "time from building (years)",
        "cash (million $)",
        go.Bar(x=year, y=flow, name="in the year"),
        go.Scatter(x=year, y=flow.cumsum(), name="total so far", mode="lines"),
    )
    dips = ". A dip is the purchase of new cells." * bool(run.battery_life < year[-1])
    return Chart(f"Cash flow, undiscounted{dips}", drawn)


def best_hours(run: Dataset) -> Chart:
    """Chart the cumulative revenue against the number of hours, best hour first."""
    earned = np.sort(run.cash.sum("item").values)[::-1].cumsum()
    hours = np.unique(np.geomspace(1, len(earned), _POINTS).round().astype(int))
    line = go.Scatter(x=hours, y=earned[hours - 1], mode="lines", showlegend=False)
    mark = go.Scatter(
        x=[min(BEST_HOURS, len(earned))],
        y=[float(run.best_hours_revenue)],
        name=f"the best {BEST_HOURS} hours",
        marker={"size": 11, "symbol": "diamond"},
    )
    drawn = figure("hours, best first (h)", "revenue so far ($)", line, mark)
    return Chart("How few hours made the revenue", drawn.update_xaxes(type="log", dtick=1))


def monthly_revenue(run: Dataset, months: pd.DataFrame) -> Chart:
    """Chart each month's payments as stacked bars. `months` is the table from `monthly`."""
    labels = months.index.strftime("%b %Y")
    bars = [
        go.Bar(x=labels, y=months[item].values, name=item_label(item))
        for item in run["item"].values
        if months[item].round().any()
    ]
    total = go.Scatter(
        x=labels,
        y=months.revenue.values,
        name="total",
        mode="markers",
        marker={"color": BLACK, "symbol": "diamond", "size": 9},
    )
    drawn = figure("month", "payment ($)", *bars, total, barmode="relative", xaxis_type="category")
    return Chart("Revenue by month", drawn, is_wide=True)


def _duration_curve(values: np.ndarray, name: str, dash: str = "solid") -> go.Scatter:
    """Return a duration curve, with more points near its ends, where the spikes are."""
    share = (1 - np.cos(np.linspace(0, np.pi, _POINTS))) / 2
    levels = np.quantile(values, 1 - share)
    return go.Scatter(x=100 * share, y=levels, name=name, mode="lines", line_dash=dash)


def power_duration(run: Dataset) -> Chart:
    """Chart the duration curves of metered power, available power and day-ahead sales."""
    drawn = figure(
        _SHARE_OF_TIME,
        "power (MW)",
        _duration_curve(run.poc_power.values, "at the POC"),
        _duration_curve(available_mw(run).values, "available", "dash"),
        _duration_curve(run.energy_award.values, "sold a day ahead", "dot"),
    )
    return Chart("Power", drawn)


def price_duration(run: Dataset) -> Chart:
    """Chart the duration curves of the real-time and day-ahead prices.

    The scale is linear near 0 and logarithmic beyond, for prices of either sign.
    """
    prices = {"real time": run.real_time_price.values, "day ahead": run.day_ahead_price.values}
    lines = [
        _duration_curve(price, name, dash)
        for (name, price), dash in zip(prices.items(), ("solid", "dash"), strict=True)
    ]
    for line in lines:
        line.update(customdata=line.y, hovertemplate="%{x:.2f}%: %{customdata:,.2f} $/MWh")
        line.y = np.arcsinh(line.y / 10)
    ticks = np.array([-1000, -100, -30, 0, 10, 30, 100, 300, 1000, 3000, 10_000])
    drawn = figure(_SHARE_OF_TIME, "price ($/MWh)", *lines)
    drawn.update_yaxes(tickvals=np.arcsinh(ticks / 10), ticktext=[f"{tick:,}" for tick in ticks])
    return Chart("Energy prices, on a scale that compresses the spikes", drawn)


def plant_map(run: Dataset) -> Chart:
    """Chart the turbines' positions, coloured by the share of energy that each loses to wakes."""
    lost_mwh = run.turbine_wake_loss.values
    free_mwh = lost_mwh + run.turbine_available_energy.values
    percent = 100 * np.divide(lost_mwh, free_mwh, out=0 * free_mwh, where=free_mwh > 0)
    is_small = len(percent) <= 40
    turbines = go.Scatter(
        x=run.turbine_x.values,
        y=run.turbine_y.values,
        mode="markers+text" if is_small else "markers",
        text=[f"{n}: {share:z.1f}%" for n, share in enumerate(percent)],
        textposition="top center",
        cliponaxis=False,
        customdata=lost_mwh,
        hovertemplate="turbine %{text}, %{customdata:,.0f} MWh<extra></extra>",
        marker={
            "size": 24 if is_small else 11,
            "color": percent,
            "colorscale": SCALE,
            "line": {"width": 1, "color": BLACK},
            "colorbar": {"title": {"text": "wake loss (%)", "side": "right"}},
        },
    )
    drawn = figure("east (m)", "north (m)", turbines, yaxis_scaleanchor="x")
    drawn.update_xaxes(zeroline=False).update_yaxes(zeroline=False)
    return Chart("Each turbine's number, and its loss to wakes when uncurtailed", drawn, True)


def trace(run: Dataset) -> Chart | list[str]:
    """Chart the set point and powers at each traced 4 s step, or say that no steps were kept."""
    if not run.sizes["step"]:
        return ["This run kept no steps. Give trace.hours above 0."]
    kept = run.isel(step=slice(_TRACED_H * HOUR_MS // STEP_MS))
    series = (
        {"turbines": (kept.trace_turbine_power.sum("turbine"), SKY)} if kept.turbine.size else {}
    )
    for name in rated_mw(run):
        if name != "battery" and has(run, f"trace_{name}_power"):
            series[name] = (
                kept[f"trace_{name}_power"],
                {"wind": SKY, "solar": ORANGE}.get(name, BLUE),
            )
    series |= {
        "battery": (kept.trace_battery_power, GREEN),
        "at the POC": (kept.trace_poc_power, RED),
        "set point": (kept.trace_setpoint, BLACK),
    }
    start = str(np.datetime_as_string(kept.step.values[0], "s"))
    lines = [
        go.Scatter(
            x0=start,
            dx=STEP_MS,
            y=power_mw.values.astype("f4"),
            name=name,
            mode="lines",
            line={"color": colour, "width": 1},
        )
        for name, (power_mw, colour) in series.items()
    ]
    drawn = figure("time (UTC)", "power (MW)", *lines, xaxis_type="date", hovermode="x")
    caption = "Drag to zoom in, and double-click to zoom out. trace.start chooses the window."
    caption += f" These are its first {_TRACED_H} hours." * (kept.step.size < run.step.size)
    return Chart(caption, drawn, is_wide=True)


def _over_time(run: Dataset, name: str, y_title: str) -> go.Figure:
    """Plot every interval of a short run, or each day's range and mean for a long one."""
    if run.sizes["hour"] < _DAILY_FROM_H:
        line = go.Scatter(x=run.time.values.astype("M8[s]"), y=run[name].values, mode="lines")
        return figure("time (UTC)", y_title, line)
    days = run[name].to_series().groupby(local_times(run, "time").date).agg(["min", "max", "mean"])
    edge = {"x": days.index, "mode": "lines", "line": {"width": 0, "color": SKY}}
    return figure(
        "market day",
        y_title,
        go.Scatter(y=days["min"], name="least", showlegend=False, **edge),
        go.Scatter(y=days["max"], name="the day's range", fill="tonexty", **edge),
        go.Scatter(x=days.index, y=days["mean"], name="its mean", line={"color": BLUE, "width": 1}),
    )


def recorded(run: Dataset) -> Iterator[Chart]:
    """Yield a chart of each 5-minute series that a user's agent recorded."""
    for name, variable in run.data_vars.items():
        if "recorded_by" in variable.attrs and variable.dims == ("time",):
            drawn = _over_time(run, str(name), plain(axis_title(variable)))
            yield Chart(variable.long_name, drawn, is_wide=True)


def stored_energy(run: Dataset) -> Chart:
    """Chart the battery's stored energy over time."""
    return Chart("Stored energy", _over_time(run, "battery_energy", "energy (MWh)"))


def battery_day(run: Dataset) -> Chart:
    """Chart the battery's mean charging and discharging power by local hour of the day."""
    hour = local_times(run, "time").hour
    bars = [
        go.Bar(y=sign * run[f"battery_{way}_power"].to_series().groupby(hour).mean(), name=way)
        for way, sign in (("discharge", 1), ("charge", -1))
    ]
    drawn = figure("local time of day (h)", "mean power (MW)", *bars, barmode="relative")
    return Chart("Its average day", drawn)


def forecast_reliability(run: Dataset) -> Chart:
    """Chart how often the available power fell below each quantile of the day-ahead forecast.

    An outcome that equals the quantile, as at zero or rated power, may count on either side.
    """
    outcome_mw = hourly_mean(available_mw(run).values)
    above_mw = run.forecast_quantile.values - outcome_mw[:, None]
    level = 100 * run.level.values
    below, reached = (100 * (above_mw > edge_mw).mean(axis=0) for edge_mw in (1e-6, -1e-6))
    drawn = figure(
        "quantile of the forecast (%)",
        "hours with less power (%)",
        go.Scatter(x=level, y=level.clip(below, reached), name="observed", mode="lines+markers"),
        go.Scatter(x=[0, 100], y=[0, 100], name="reliable", mode="lines", line_dash="dot"),
    )
    return Chart("Reliability of the day-ahead forecast", drawn)


def poc_voltage(run: Dataset) -> Chart:
    """Chart the voltage at the point of connection over time."""
    return Chart("Voltage at the POC", _over_time(run, "poc_voltage", "voltage (pu)"))
