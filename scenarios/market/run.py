"""The market run: a wind plant and its battery sell into the markets, day after day."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from agents.assets.wind.plant import Plant, load_plant
from agents.links import message_log
from agents.market.day_ahead import DayAheadMarket
from agents.market.real_time import RealTimeMarket
from agents.market.rules.operators import OPERATORS
from agents.market.rules.own import own_assessment
from agents.market.settlement_agent import Settlement
from agents.plugins.host import Host
from agents.trading.hindsight import revenue_bound
from agents.trading.optimal_trader import OptimalTrader
from agents.trading.own_traders import OwnDayAheadTrader, OwnRealTimeTrader
from agents.trading.traders import DayAheadTrader, RealTimeTrader
from cosim.data.inputs import Inputs, load_inputs
from cosim.kernel.agent import Agent, OnDay, Progress, World
from cosim.kernel.clock import Calendar
from cosim.kernel.recorder import Recorder
from cosim.kernel.streams import Streams
from grid.losses import LossMap
from scenarios.finance.economics import economics
from scenarios.market.assembly import assemble
from scenarios.market.summary import sections
from scenarios.market.totals import add_totals, rules_notes
from scenarios.period import calendar_of, trace_steps
from scenarios.provenance import attributes
from scenarios.schema import MarketConfig, RunConfig

if TYPE_CHECKING:
    import xarray

    from cosim.reports.parts import Page

__all__ = ["finished", "page", "sections", "simulate", "trade"]


def simulate(config: RunConfig, on_day: OnDay) -> "xarray.Dataset":
    """Load the plant and its inputs, trade over the whole period, and return the result."""
    calendar = calendar_of(config, config.days)
    traced = trace_steps(config.trace, calendar)
    plant = load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), height_m=plant.wind_height_m)
    run = trade(config, calendar, traced, inputs, plant, on_day)
    return finished(config, calendar, inputs, plant, run)


def page(result: "xarray.Dataset") -> "Page":
    """Return the report page of a run. Plotly is imported only here, since a run needs none."""
    from scenarios.market.page import run_page

    return run_page(result)


def finished(
    config: RunConfig,
    calendar: Calendar,
    inputs: Inputs,
    plant: Plant,
    run: Recorder,
    kinds: tuple[str, ...] = Inputs._fields,
) -> "xarray.Dataset":
    """Return a run's dataset, with its economics and the sources of the `kinds` of input used."""
    project = economics(run, config.economics, config.battery)
    run.notes += project.notes
    described = attributes(config, calendar, inputs, plant, run, kinds)
    return project.dataset(described).assign(run.dataset({}).variables)


def trade(
    config: MarketConfig,
    calendar: Calendar,
    traced: range,
    inputs: Inputs,
    plant: Plant,
    on_day: OnDay,
    markets: Callable[[World], list[Agent]] | None = None,
) -> Recorder:
    """Run the plant, traders, markets and settlement, and return the record with its totals.

    `markets` builds market agents that set their own prices. Without it, the plant takes the prices
    in `inputs` as given.
    """
    log = message_log(config.log, calendar) if isinstance(config, RunConfig) else None
    world, agents, losses, offered, guests = assemble(config, calendar, traced, inputs, plant, log)
    rules, offer, run = config.rules, config.offer, world.recorder
    own_rules = guests.hosts.get("rules")
    assess = partial(own_assessment, own_rules) if own_rules else OPERATORS[rules.name].assess
    agents += [
        *_traders(world, config, offered, guests.hosts.get("offer")),
        *(markets(world) if markets else _recorded_markets(world, config, inputs)),
        Settlement(world, rules, assess, offer.subsidy_per_mwh),
        Progress(world, on_day),
    ]
    world.run(agents)
    guests.book.close(run)
    if log:
        log.close(run)
    if config.active.limit_mw is None and any(h.has_exported for h in guests.hosts.values()):
        run.notes.append("The POC has no limit for your agent to share. Set active.limit_mw.")
    add_totals(run, config, plant, revenue_bound(run, losses, config.battery, rules, offer))
    run.notes += rules_notes(config, run, has_recorded_prices=markets is None)
    return run


def _recorded_markets(world: World, config: MarketConfig, inputs: Inputs) -> list[Agent]:
    past_days = config.offer.price_days
    return [
        DayAheadMarket(world, inputs.day_ahead, inputs.ancillary, config.rules, past_days),
        RealTimeMarket(world, inputs.real_time, config.real_time),
    ]


def _traders(world: World, config: MarketConfig, losses: LossMap, own: Host | None) -> list[Agent]:
    if own:
        given = world, own, (config.battery, config.rules, config.offer), losses
        return [OwnDayAheadTrader(*given), OwnRealTimeTrader(*given)]
    if config.offer.name == "optimal":
        return [OptimalTrader(world, config.offer, config.rules, config.battery, losses)]
    return [
        DayAheadTrader(world, config.offer, config.rules, losses),
        RealTimeTrader(world, config.offer, config.battery, losses),
    ]
