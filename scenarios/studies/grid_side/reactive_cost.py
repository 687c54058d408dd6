"""The `reactive_cost` study: the cost and break-even price of holding reactive power at the POC.

The study follows Hedberg (2015), section 7.2.
"""

from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import load_plant
from agents.market.scripted import HourlyOrders
from cosim.data.inputs import load_inputs
from cosim.kernel.agent import OnDay, Progress
from cosim.kernel.clock import INTERVAL_MS, INTERVALS_PER_HOUR
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from grid.steady import Steady
from scenarios.finance.economics import HOURS_PER_YEAR
from scenarios.market.assembly import assemble
from scenarios.period import calendar_of
from scenarios.provenance import attributes
from scenarios.schema import ReactiveCostConfig
from scenarios.site import steady_model_of

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

VARIABLES = along(
    "service",
    service=("Mvar", "reactive power held at the POC at all times, as far as the plant can"),
    price_per_kvar=(
        "USD/kvar/year",
        "break-even price per kvar of service, scaled to 8,760 hours",
        "lower",
    ),
    price_per_mvarh=(
        "USD/Mvarh",
        "break-even price per Mvarh, over the hours of full service",
        "adverse",
    ),
    cost=("USD", "value of added_loss and lost_energy at real-time prices", "adverse"),
    added_loss=("MWh", "network and converter losses beyond those of holding 0 Mvar", "adverse"),
    lost_energy=("MWh", "energy curtailed to make room for the reactive service", "adverse"),
    availability=("fraction", "share of the time in which the reactive service was given in full"),
)
_KINDS = ("real_time", "wind")
# E.ON Elnät's regional tariff of 2014, for absorbing and injecting.
_TARIFF_EUR_PER_KVAR_YEAR = (2.7, 3.5)
_SERVICE_LEVELS = np.array([-1, -2 / 3, -1 / 3, 1 / 3, 2 / 3, 1])
_STANDSTILL_SHARE = 1e-3  # of rated power: below it the turbines count as stopped
_SHARES = np.append([0, _STANDSTILL_SHARE], np.linspace(0.01, 1, 100))


def simulate(config: ReactiveCostConfig, on_day: OnDay) -> "xarray.Dataset":
    """Simulate the available power, and price the energy that each level of service costs."""
    calendar, plant = calendar_of(config, config.days), load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), _KINDS, plant.wind_height_m)
    world, agents, losses, *_ = assemble(config, calendar, range(0), inputs, plant)
    world.run([*agents, HourlyOrders(world, losses, calendar.end_ms), Progress(world, on_day)])
    price = inputs.real_time.means(calendar.every(INTERVAL_MS), "price")
    share = (world.recorder["available_power"] / plant.rated_mw.sum()).clip(0, 1)
    share[share < _STANDSTILL_SHARE] = 0.0
    # At a negative price the plant would idle rather than produce.
    share[price < 0] = share[price < 0].clip(0, _STANDSTILL_SHARE)

    steady = steady_model_of(config, plant, is_cut=True)
    services_mvar = (_SERVICE_LEVELS * config.service_share * plant.rated_mw.sum()).round(3)
    result = Recorder(VARIABLES, {"service": services_mvar.tolist()})
    result.fill(**_costs(steady, services_mvar, share, price))
    return result.dataset(attributes(config, calendar, inputs, plant, world.recorder, _KINDS))


def _costs(
    steady: Steady, services_mvar: np.ndarray, share: np.ndarray, price: np.ndarray
) -> dict[str, np.ndarray]:
    """Return the cost, lost energy and availability of each level of reactive service.

    `share` is the turbines' power over rated and `price` is in $/MWh, both by 5-minute interval.
    Reactive power has priority, so active power is curtailed where that makes the service possible.
    """
    lowest_mvar, highest_mvar = steady.capability(_SHARES)
    no_service_mw, *serving_mw = steady.delivered_mw(_SHARES, [0.0, *services_mvar])
    before_mw, rows = np.interp(share, _SHARES, no_service_mw), []
    for service_mvar, curve_mw in zip(services_mvar, serving_mw, strict=True):
        is_feasible = (lowest_mvar <= service_mvar) & (service_mvar <= highest_mvar)
        held = np.minimum(share, _SHARES[is_feasible].max()) if is_feasible[1:].any() else share
        held_mw, given_mw = (np.interp(held, _SHARES, mw) for mw in (no_service_mw, curve_mw))
        hours = (np.interp(held, _SHARES, is_feasible) > 0.5).sum()
        sums = [
            price @ (before_mw - given_mw),
            (held_mw - given_mw).sum(),
            (before_mw - held_mw).sum(),
            hours,
        ]
        rows.append(np.divide(sums, INTERVALS_PER_HOUR))
    cost, added_mwh, lost_mwh, given_h = np.transpose(rows)
    run_h = len(share) / INTERVALS_PER_HOUR
    size_mvar = np.where(given_h > 0, abs(services_mvar), np.nan)
    return {
        "price_per_kvar": cost / (1000 * size_mvar) * HOURS_PER_YEAR / run_h,
        "price_per_mvarh": cost / (size_mvar * given_h),
        "cost": cost,
        "added_loss": added_mwh,
        "lost_energy": lost_mwh,
        "availability": given_h / run_h,
    }


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's table of break-even prices, and notes on how to read it."""
    columns = {
        "availability": ("given in full", ".1%"),
        "added_loss": ("loss (MWh)", ",.0f"),
        "lost_energy": ("curtailed (MWh)", ",.0f"),
        "cost": ("cost ($)", ",.0f"),
        "price_per_kvar": ("$/kvar/year", ".2f"),
        "price_per_mvarh": ("$/Mvarh", ".2f"),
    }
    labelled = result.assign_coords(service=[f"{mvar:+.1f} Mvar" for mvar in result.service.values])
    absorbing, injecting = _TARIFF_EUR_PER_KVAR_YEAR
    return {
        "What the service must be paid to break even": table(labelled, "service", columns),
        "Reading it": [
            f"Hedberg's guide to a price is a Swedish tariff of 2014: {absorbing} EUR per kvar and "
            f"year for absorbing (minus), and {injecting} for injecting.",
            "The cost is energy alone, and much of it is the assumed converter.loss_share. It has "
            "no equipment, wear, subsidy or lost regulation in it.",
        ],
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot the energy that each service costs, and its break-even price beside the tariff."""
    figure.set_figheight(5.5)
    energy, pay = figure.subplots(1, 2)
    labels = [f"{mvar:+.1f}" for mvar in result.service.values]
    energy.bar(labels, result.added_loss, label="added loss")
    energy.bar(labels, result.lost_energy, bottom=result.added_loss.clip(0), label="curtailed")
    energy.set(title="Energy that the service takes", ylabel="MWh")
    pay.bar(labels, result.price_per_kvar, color="C5", label="break-even, $")
    tariff = np.take(_TARIFF_EUR_PER_KVAR_YEAR, result.service.values > 0)
    pay.plot(labels, tariff, "k_", ms=30, label="the thesis's tariff, EUR of 2014")
    pay.set(title="What it must be paid", ylabel="per kvar and year")
    for axes in (energy, pay):
        axes.set_xlabel("Mvar held at the POC, toward the grid")
        axes.legend()
