"""The market run: a site's assets sell into the markets, day after day."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from agents.assets.asset import Asset
from agents.assets.wind.plant import Plant
from agents.links import message_log
from agents.market.day_ahead import DayAheadMarket
from agents.market.real_time import RealTimeMarket
from agents.market.rules.operators import OPERATORS
from agents.market.rules.own import own_assessment
from agents.market.settlement_agent import Settlement
from agents.trading.hindsight import revenue_bound
from agents.trading.optimal_trader import OptimalTrader
from agents.trading.outlet import Outlet
from agents.trading.own_traders import OwnDayAheadTrader, OwnRealTimeTrader
from agents.trading.planned_assets import PlannedAssets
from agents.trading.traders import DayAheadTrader, RealTimeTrader
from cosim.data.inputs import Inputs
from cosim.kernel.agent import Agent, OnDay, Progress, World
from cosim.kernel.clock import Calendar
from cosim.kernel.recorder import Recorder
from scenarios.finance.economics import economics
from scenarios.market.assembly import assemble
from scenarios.market.by_asset import add_asset_totals
from scenarios.market.guests import OwnAgents
from scenarios.market.project import Project, load_project, site_notes
from scenarios.market.summary import sections
from scenarios.market.totals import add_totals, import_notes, rules_notes
from scenarios.market.waterfall import add_waterfall
from scenarios.period import calendar_of, trace_steps
from scenarios.provenance import attributes
from scenarios.schema import MarketConfig, RunConfig
from scenarios.site import full_mw

if TYPE_CHECKING:
    import xarray

    from cosim.reports.parts import Page

__all__ = ["finished", "page", "sections", "simulate", "trade"]


def simulate(config: RunConfig, on_day: OnDay) -> "xarray.Dataset":
    """Load the plant and its inputs, trade over the whole period, and return the result."""
    calendar = calendar_of(config, config.days)
    traced = trace_steps(config.trace, calendar)
    plant, assets, inputs, _ = project = load_project(config, calendar)
    run = trade(config, calendar, traced, inputs, plant, on_day, assets=assets)
    return finished(config, calendar, project, run)


def page(result: "xarray.Dataset") -> "Page":
    """Return the report page of a run. Plotly is imported only here, since a run needs none."""
    from scenarios.market.page import run_page

    return run_page(result)


def finished(
    config: RunConfig, calendar: Calendar, project: Project, run: Recorder
) -> "xarray.Dataset":
    """Return a run's dataset, with its economics and the sources of the inputs that it used."""
    plant, assets, inputs, kinds = project
    life = economics(run, config.economics, config.battery, project.costs(config))
    run.notes += [*site_notes(config, project), *life.notes]
    described = attributes(config, calendar, inputs, plant, run, kinds, assets=assets)
    return life.dataset(described).assign(run.dataset({}).variables)


def trade(
    config: MarketConfig,
    calendar: Calendar,
    traced: range,
    inputs: Inputs,
    plant: Plant,
    on_day: OnDay,
    markets: Callable[[World], list[Agent]] | None = None,
    assets: Sequence[Asset] = (),
) -> Recorder:
    """Run the plant, traders, markets and settlement, and return the record with its totals.

    `markets` builds market agents that set their own prices. Without it, the plant takes the prices
    in `inputs` as given. `assets` are those beside the turbines and the battery.
    """
    log = message_log(config.log, calendar) if isinstance(config, RunConfig) else None
    if full_mw(config, plant, assets)[-1]:  # a battery alone has only the grid to charge from
        config = replace(config, battery=replace(config.battery, grid_charging=True))
    assembly = assemble(config, calendar, traced, inputs, plant, log, assets)
    world, agents, losses, outlet, guests = assembly
    rules, offer, run = config.rules, config.offer, world.recorder
    own_rules = guests.hosts.get("rules")
    assess = partial(own_assessment, own_rules) if own_rules else OPERATORS[rules.name].assess
    agents += [
        *_traders(world, config, outlet, guests, assets),
        *(markets(world) if markets else _recorded_markets(world, config, inputs)),
        Settlement(world, rules, assess, offer.subsidy_per_mwh),
        Progress(world, on_day),
    ]
    world.run(agents)
    guests.book.add_cash(run)
    if log:
        log.close(run)
    if outlet.limits.export_mw == inf and any(h.has_exported for h in guests.hosts.values()):
        run.notes.append("The POC has no limit for your agent to share. Set grid.export_limit_mw.")
    bound = revenue_bound(run, losses, outlet.limits, config.battery, rules, offer)
    add_totals(run, config, plant, bound)
    add_asset_totals(run, config, plant, assets, guests.book.paid)
    add_waterfall(run, config, assets)
    guests.book.add_variables(run)
    run.notes += import_notes(run, outlet.limits.import_mw)
    run.notes += rules_notes(config, run, has_recorded_prices=markets is None)
    return run


def _recorded_markets(world: World, config: MarketConfig, inputs: Inputs) -> list[Agent]:
    past_days = config.offer.price_days
    return [
        DayAheadMarket(world, inputs.day_ahead, inputs.ancillary, config.rules, past_days),
        RealTimeMarket(world, inputs.real_time, config.real_time),
    ]


def _traders(
    world: World, config: MarketConfig, outlet: Outlet, guests: OwnAgents, assets: Sequence[Asset]
) -> list[Agent]:
    if own := guests.hosts.get("offer"):
        given = world, own, (config.battery, config.rules, config.offer), outlet
        return [OwnDayAheadTrader(*given), OwnRealTimeTrader(*given)]
    if config.offer.name == "optimal":
        planned = PlannedAssets(assets, guests.hosts)
        return [OptimalTrader(world, config.offer, config.rules, config.battery, outlet, planned)]
    return [
        DayAheadTrader(world, config.offer, config.rules, outlet),
        RealTimeTrader(world, config.offer, config.battery, outlet),
    ]
