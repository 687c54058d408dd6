"""The `firmness` study: a battery makes a day-ahead schedule firm, or shifts it to higher prices.

The study follows Sinner et al. (2023), Tables 12 and 13. The plant is simulated once, for its
available power and its forecast. As in the paper, the rest is computed hour by hour.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.assets.storage.firming import firmed_mw
from agents.assets.wind.plant import load_plant
from agents.market.rules.config import RulesConfig
from agents.market.scripted import HourlyOrders
from agents.messages import PowerForecast
from agents.percentiles import LEVELS, quantile
from agents.trading.programme import Outlook, Programme
from cosim.data.inputs import load_inputs
from cosim.errors import InputError
from cosim.kernel.agent import OnDay, Progress
from cosim.kernel.clock import HOUR_MS, Calendar, hourly_mean
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from grid.losses import delivered_mw
from scenarios.market.assembly import assemble
from scenarios.period import calendar_of
from scenarios.provenance import attributes
from scenarios.schema import FirmnessConfig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

VARIABLES = {
    **along(
        "sold_hours",
        sold_hours=("h", "hours of the battery's storage that the day-ahead schedule may use"),
        day_ahead_revenue=(
            "USD",
            "value of the schedule at day-ahead prices, which are known beforehand",
        ),
        revenue=(
            "USD",
            "day_ahead_revenue plus the imbalance settled at real-time prices",
            "higher",
        ),
        shortfall=("MW", "mean power that was scheduled and not delivered", "lower"),
        short_share=("1", "share of hours with a shortfall", "adverse"),
    ),
    **along(
        "battery",
        battery=("1", "size of a battery that is used only to make the schedule firm"),
        firm_percentile=(
            "%",
            "highest forecast percentile that is missed no more often than allowed",
        ),
        firm_schedule=("MW", "mean of the schedule at firm_percentile"),
        firm_short_share=("1", "share of hours in which the firm schedule is missed", "adverse"),
    ),
}
_KINDS = ("day_ahead", "real_time", "wind", "wind_forecast")
_SOLD_SHARES = np.linspace(0, 1, 5)
_TABLE_12_SHARES = (0, 2 / 135, 45 / 135)  # battery over plant power; each lasts 2 hours
_TOLERANCE_MW = 1e-3
_HINDSIGHT = (
    "As in the paper, the day-ahead schedules know the day's prices, and the firm percentiles are "
    "chosen on the hours that they are scored on. The real-time battery only covers shortfalls."
)


class Hours(NamedTuple):
    """Hourly forecast percentiles and available power, both at the POC, and prices in $/MWh."""

    forecast_mw: np.ndarray
    wind_mw: np.ndarray
    day_ahead_price: np.ndarray
    real_time_price: np.ndarray


def simulate(config: FirmnessConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compute revenue by the storage sold a day ahead, and the firm schedule by battery size."""
    limit_mw, capacity_mwh = config.battery.size
    if not limit_mw:
        raise InputError(
            "firmness needs a battery. Give battery.power_mw and battery.energy_mwh above 0."
        )
    calendar = calendar_of(config, config.days)
    plant = load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), _KINDS, plant.wind_height_m)
    world, agents, _, outlet, _ = assemble(config, calendar, range(0), inputs, plant)
    losses = outlet.clipped()
    forecasts = world.bus.subscribe(PowerForecast)
    world.run([*agents, HourlyOrders(world, losses, calendar.end_ms), Progress(world, on_day)])
    wind_mw = delivered_mw(losses, world.recorder["available_power"])
    hours = Hours(
        delivered_mw(losses, np.vstack([day.percentiles_mw for day in forecasts.drain()])),
        hourly_mean(wind_mw),
        inputs.day_ahead.means(calendar.every(HOUR_MS), "price"),
        inputs.real_time.means(calendar.every(HOUR_MS), "price"),
    )

    sizes_mw = [part * losses.generation_mw for part in _TABLE_12_SHARES]
    labels = [f"{size_mw:.3g} MW, 2 h" if size_mw else "none" for size_mw in sizes_mw]
    sold_hours = (_SOLD_SHARES * capacity_mwh / limit_mw).tolist()
    result = Recorder(VARIABLES, {"sold_hours": sold_hours, "battery": labels})
    for i, part in enumerate(_SOLD_SHARES):
        for name, value in _shifting(hours, calendar, config.battery, part).items():
            result[name][i] = value
    for i, size_mw in enumerate(sizes_mw):
        battery = replace(config.battery, power_mw=size_mw, duration_h=2.0)
        for name, value in _firming(hours, battery, config.short_share).items():
            result[name][i] = value
    world.recorder.notes.insert(0, _HINDSIGHT)
    return result.dataset(attributes(config, calendar, inputs, plant, world.recorder, _KINDS))


def _schedule_mw(hours: Hours, calendar: Calendar, battery: BatteryConfig) -> np.ndarray:
    """Return the median forecast, shifted by the battery toward each day's high-priced hours."""
    stored_mwh, days_mw = battery.initial_charge * battery.size[1], []
    edges = np.cumsum([day.hours for day in calendar.days])[:-1]
    by_day = (np.split(x, edges) for x in (quantile(hours.forecast_mw, 0.5), hours.day_ahead_price))
    for wind_mw, price in zip(*by_day, strict=True):
        programme = Programme(len(price), battery, RulesConfig(), deployed=0.0)
        outlook = Outlook(wind_mw, price, held_mw=np.zeros((2, len(price))))
        plan = programme.solve(outlook, stored_mwh, final_value=0.0).plan
        stored_mwh = min(plan.stored_mwh[-1], battery.size[1])
        days_mw.append(plan.wind_mw + plan.discharge_mw - plan.charge_mw)
    return np.concatenate(days_mw)


def _shifting(
    hours: Hours, calendar: Calendar, battery: BatteryConfig, part: float
) -> dict[str, float]:
    """Return revenue and shortfall if `part` of the storage is sold a day ahead (Table 13).

    The whole battery covers shortfalls in real time, whatever part of it was sold.
    """
    sold_mw = _schedule_mw(
        hours, calendar, replace(battery, energy_mwh=part * battery.nameplate[1], duration_h=None)
    )
    surplus_mw = firmed_mw(hours.wind_mw, sold_mw, battery) - sold_mw
    return {
        "day_ahead_revenue": sold_mw @ hours.day_ahead_price,
        "revenue": sold_mw @ hours.day_ahead_price + surplus_mw @ hours.real_time_price,
        "shortfall": np.maximum(-surplus_mw, 0).mean(),
        "short_share": np.mean(surplus_mw < -_TOLERANCE_MW),
    }


def _firming(hours: Hours, battery: BatteryConfig, allowed_share: float) -> dict[str, float]:
    """Find the highest percentile that is missed in at most `allowed_share` of hours (Table 12).

    The zeroth percentile is a schedule of 0 MW, which is never missed.
    """
    sold_mw = np.column_stack([0 * hours.wind_mw, hours.forecast_mw])
    short = (firmed_mw(hours.wind_mw, sold_mw, battery) < sold_mw - _TOLERANCE_MW).mean(axis=0)
    best = np.flatnonzero(short <= allowed_share)[-1]
    return {
        "firm_percentile": 100 * best / (len(LEVELS) + 1),
        "firm_schedule": sold_mw[:, best].mean(),
        "firm_short_share": short[best],
    }


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables of shifting and of firming."""
    shifting = {
        "day_ahead_revenue": ("day-ahead revenue ($)", ",.0f"),
        "revenue": ("after imbalance ($)", ",.0f"),
        "shortfall": ("mean shortfall (MW)", ".2f"),
        "short_share": ("hours short", ".1%"),
    }
    firming = {
        "firm_percentile": ("percentile", ".0f"),
        "firm_schedule": ("mean schedule (MW)", ".1f"),
        "firm_short_share": ("hours short", ".1%"),
    }
    return {
        "Selling more of the battery a day ahead": table(result, "sold_hours", shifting),
        "The most that can be scheduled firmly": table(result, "battery", firming),
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot revenue against mean shortfall, and the firm schedule of each battery."""
    figure.set_figheight(5.5)
    shifting, firming = figure.subplots(1, 2, width_ratios=[3, 2])
    shifting.plot(result.shortfall, result.day_ahead_revenue / 1e6, "o-", label="day-ahead revenue")
    shifting.plot(result.shortfall, result.revenue / 1e6, "s--", label="after real-time imbalance")
    points = zip(result.shortfall.values, result.day_ahead_revenue.values / 1e6, strict=True)
    for sold_h, point in zip(result.sold_hours.values, points, strict=True):
        shifting.annotate(f"{sold_h:.3g} h", point, (-14, 8), textcoords="offset points")
    shifting.set(
        title="Hours of storage sold a day ahead, with hindsight on prices",
        xlabel="mean shortfall (MW)",
        ylabel="million $",
    )
    shifting.margins(0.1)
    shifting.legend()
    bars = firming.bar(result.battery.values, result.firm_schedule)
    firming.bar_label(bars, [f"percentile {value:.0f}" for value in result.firm_percentile.values])
    firming.set(title="The firm schedule", xlabel="battery", ylabel="mean MW")
