"""What reactive service costs, and so must be paid (Hedberg 2015, section 7.2)."""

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
from scenarios.site import steady_of

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

VARIABLES = along(
    "service",
    service=("Mvar", "held at the POC at all times, as far as the plant can"),
    price_per_kvar=("USD/kvar/year", "cost over the service, scaled to 8,760 hours", "lower"),
    price_per_mvarh=("USD/Mvarh", "cost over the hours in which it was given in full", "adverse"),
    cost=("USD", "of both kinds of energy at real-time prices", "adverse"),
    added_loss=("MWh", "in network and converters, beyond that of holding 0 Mvar", "adverse"),
    lost_energy=("MWh", "curtailed to make room for the service", "adverse"),
    availability=("fraction", "share of the time in which it was given in full"),
)
_KINDS = ("real_time", "wind")
# E.ON Elnät's regional tariff of 2014, for absorbing and injecting.
_TARIFF_EUR_PER_KVAR_YEAR = (2.7, 3.5)
_PARTS = np.array([-1, -2 / 3, -1 / 3, 1 / 3, 2 / 3, 1])
_STANDING = 1e-3  # of rated power: below it the turbines count as stopped
_SHARES = np.append([0, _STANDING], np.linspace(0.01, 1, 100))


def simulate(config: ReactiveCostConfig, on_day: OnDay) -> "xarray.Dataset":
    calendar, plant = calendar_of(config, config.days), load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), _KINDS, plant.wind_height_m)
    world, agents, losses, *_ = assemble(config, calendar, range(0), inputs, plant)
    world.run([*agents, HourlyOrders(world, losses, calendar.end_ms), Progress(world, on_day)])
    price = inputs.real_time.means(calendar.every(INTERVAL_MS), "price")
    share = (world.recorder["available_power"] / plant.rated_mw.sum()).clip(0, 1)
    share[share < _STANDING] = 0.0
    share[price < 0] = share[price < 0].clip(0, _STANDING)  # it would rather idle

    steady = steady_of(config, plant, is_cut=True)
    services_mvar = (_PARTS * config.service_share * plant.rated_mw.sum()).round(3)
    result = Recorder(VARIABLES, {"service": services_mvar.tolist()})
    result.fill(**_costs(steady, services_mvar, share, price))
    return result.dataset(attributes(config, calendar, inputs, plant, world.recorder, _KINDS))


def _costs(
    steady: Steady, services_mvar: np.ndarray, share: np.ndarray, price: np.ndarray
) -> dict[str, np.ndarray]:
    """`share` of rated power and `price` are by 5-minute interval. Reactive power comes first."""
    lowest_mvar, highest_mvar = steady.capability(_SHARES)
    plain_mw, *serving_mw = steady.delivered_mw(_SHARES, [0.0, *services_mvar])
    before_mw, rows = np.interp(share, _SHARES, plain_mw), []
    for service_mvar, curve_mw in zip(services_mvar, serving_mw, strict=True):
        can = (lowest_mvar <= service_mvar) & (service_mvar <= highest_mvar)
        held = np.minimum(share, _SHARES[can].max()) if can[1:].any() else share
        held_mw, given_mw = (np.interp(held, _SHARES, mw) for mw in (plain_mw, curve_mw))
        hours = (np.interp(held, _SHARES, can) > 0.5).sum()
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
