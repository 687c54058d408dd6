"""The market run, with markets that clear against a power system."""

from typing import TYPE_CHECKING

import numpy as np

from agents.market.nodal.books import Books
from agents.market.nodal.markets import NodalDayAhead, NodalMarketInputs, NodalRealTime
from agents.market.nodal.payments import PARTIES
from cosim.data.context import PRICES
from cosim.kernel.agent import Agent, OnDay, World
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, INTERVALS_PER_HOUR, Calendar, hourly_mean
from cosim.kernel.recorder import Recorder, along
from cosim.machine.memory import check_memory
from grid.system.transmission_loader import transmission
from scenarios.market.price_maker.config import PriceMakerConfig
from scenarios.market.price_maker.growth import MULTIPLES, prices_by_wind_size, ratio
from scenarios.market.price_maker.report import draw, page, sections
from scenarios.market.project import Project, load_project
from scenarios.market.run import finished, trade
from scenarios.period import calendar_of, trace_steps
from scenarios.schema import VALUE_MB
from scenarios.site import limits_of
from scenarios.system_load import TEST_COPIES, load_of, load_scale

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "page", "sections", "simulate"]

_PRICE = "USD/MWh"
VARIABLES = {  # beside those of a market run
    **along(
        captured_price=(_PRICE, "real_time_price, weighted by poc_power", "higher"),
        mean_plant_price=(_PRICE, "mean of real_time_price"),
        mean_load_price=(_PRICE, "load_price, weighted by system_load", "lower"),
        value_factor=("fraction", "captured_price over the mean of load_price", "higher"),
        curtailed_share=(
            "fraction",
            "share of the available wind and solar energy curtailed",
            "lower",
        ),
        congested_share=(
            "fraction",
            "share of the intervals in which any branch had a shadow price",
            "adverse",
        ),
        congestion_rent=("USD", "congestion rent of the day-ahead and real-time markets together"),
        shed_energy=("MWh", "load that was not served", "adverse"),
        wind_capacity=("MW", "rated wind and solar power of all the plant's copies"),
        plant_copies=("1", "number of copies of the plant in the markets"),
    ),
    **along(
        "time",
        time=("UTC", "start of the 5-minute interval"),
        system_load=("MW", "system load, net of generation that is not dispatched"),
        load_price=(_PRICE, "nodal_price, weighted by the buses' loads"),
        plant_dispatch=("MW", "real-time dispatch of all the plant's copies together"),
        shed_load=("MW", "load that is shed, at the scarcity price"),
        dumped_power=("MW", "surplus power that is dumped, at the surplus price"),
        unbought_regulation=("MW", "shortfall of regulation up and down, at the shortage price"),
        real_time_up_price=(
            "USD/MW/h",
            "shadow price of regulation up in real time; nobody is paid it",
        ),
        real_time_down_price=(
            "USD/MW/h",
            "shadow price of regulation down in real time; nobody is paid it",
        ),
    ),
    **along(
        "bus",
        bus=("1", "name of the bus in the network"),
        has_plant=("1", "1 at the bus where the plant is connected"),
    ),
    **along("time", "bus", nodal_price=(_PRICE, "real-time energy price at each bus")),
    **along(
        "branch",
        branch=("1", "line or transformer"),
        branch_limit=("MW", "flow limit of the branch, in each direction"),
    ),
    **along(
        "time",
        "branch",
        branch_flow=(
            "MW",
            "DC flow in the branch at the real-time dispatch, positive from its first bus",
        ),
        branch_price=(
            _PRICE,
            "shadow price of the branch: what one more MW of its flow would save",
        ),
    ),
    **along("hour", hour=("UTC", "start of the hour")),
    **along("hour", "bus", day_ahead_nodal_price=(_PRICE, "day-ahead energy price at each bus")),
    **along(
        "hour",
        "branch",
        branch_rent=(
            "USD",
            "congestion rent of the branch: flow times shadow price, in both markets",
        ),
    ),
    **along("generator", generator=("1", "name and bus of the generator")),
    **along("hour", "generator", generator_power=("MW", "real-time dispatch of each generator")),
    **along(
        "party",
        party=("1", "party to the settlement; plant stands for all its copies, at their dispatch"),
    ),
    **along(
        "hour",
        "party",
        day_ahead_payment=("USD", "payment to each party for day-ahead energy; negative for load"),
        real_time_payment=(
            "USD",
            "payment to each party for its real-time deviation from the day-ahead schedule",
        ),
        regulation_payment=("USD", "payment to each party for regulation; negative for load"),
    ),
    **along(
        "multiple",
        multiple=(
            "1",
            "multiple of wind_capacity, cleared again by the hour with no battery or ramps",
        ),
        sized_captured_price=(
            _PRICE,
            "wind's revenue per MWh dispatched, at each multiple of wind_capacity",
        ),
        sized_available_price=(
            _PRICE,
            "wind's revenue per MWh available, at each multiple of wind_capacity",
        ),
        sized_load_price=(_PRICE, "mean price that load pays, at each multiple of wind_capacity"),
        sized_curtailed_share=(
            "fraction",
            "share of available energy curtailed, at each multiple of wind_capacity",
            "adverse",
        ),
    ),
}
_KINDS, _TOLERANCE = ("wind", "wind_forecast", "agc"), 1e-6
_LEFT_OUT = (
    "The markets leave out unit commitment, outages, contingencies, losses, other reserves, errors "
    "in the load's forecast, and any bidding above cost. The bound with hindsight holds their "
    "prices fixed, which other offers would have moved."
)


def simulate(config: PriceMakerConfig, on_day: OnDay) -> "xarray.Dataset":
    """Run the plant in nodal markets, and return a market run's result with the system's added."""
    calendar, notes, sources = calendar_of(config, config.days), list[str](), dict[str, str]()
    traced = trace_steps(config.trace, calendar)
    exchange = _exchange(config, calendar, notes, sources)
    record = _recorder(config, exchange, calendar)
    plant, assets, inputs, _ = project = load_project(config, calendar, _KINDS)

    def markets(world: World) -> list[Agent]:
        return [
            NodalDayAhead(
                world, exchange, config.rules, config.offer.price_days, limits_of(config)
            ),
            NodalRealTime(world, exchange, config.real_time),
            Books(world, exchange.system, record),
        ]

    run = trade(config, calendar, traced, inputs, plant, on_day, markets, assets)
    _add_totals(record, run, exchange, config, project)
    run.sources |= sources
    run.notes += notes
    result = finished(config, calendar, project, run)
    result.attrs["title"] += f", {exchange.copies:g} such in the market" * (exchange.copies != 1)
    # A sweep ranks by the first figure and lists the others in order, so npv must come first.
    return result[["npv"]].assign(record.dataset({}).variables).assign(result.variables)


def _exchange(
    config: PriceMakerConfig, calendar: Calendar, notes: list[str], sources: dict[str, str]
) -> NodalMarketInputs:
    """Return the system and its scaled load for the markets. Adds to `notes` and `sources`."""
    system, load = transmission(config.system), load_of(config.data, calendar.zone)
    is_own = config.system.is_own
    scale = load_scale(load, config.system, system.load_mw.sum(), is_own, notes)
    hourly_mw = load.hourly_mw(calendar, config.data.max_gap_h, notes)
    interval_mw = load.by_interval(calendar, hourly_mw)
    copies = config.system.copies or (1.0 if is_own else TEST_COPIES)
    sources |= {"system": system.source, "load": load.series.source}
    notes += [*system.notes, _LEFT_OUT]
    notes += [
        f"data.{kind} is not read: these markets make their own prices."
        for kind in PRICES
        if getattr(config.data, kind)
    ]
    return NodalMarketInputs(system, config.market, scale * hourly_mw, scale * interval_mw, copies)


def _recorder(
    config: PriceMakerConfig, exchange: NodalMarketInputs, calendar: Calendar
) -> Recorder:
    system, intervals = exchange.system, calendar.every(INTERVAL_MS)
    width = len(system.buses) + 2 * len(system.branches.names)
    check_memory(config.memory_mb() + len(intervals) * width * VALUE_MB)
    return Recorder(
        VARIABLES,
        {
            "time": intervals,
            "hour": calendar.every(HOUR_MS),
            "bus": system.buses.tolist(),
            "branch": system.branches.names.tolist(),
            "generator": system.generators.names.tolist(),
            "party": PARTIES,
            "multiple": MULTIPLES,
        },
    )


def _add_totals(
    record: Recorder,
    run: Recorder,
    exchange: NodalMarketInputs,
    config: PriceMakerConfig,
    project: Project,
) -> None:
    system, price, load_mw = exchange.system, run["real_time_price"], record["system_load"]
    captured = ratio(price @ run["poc_power"], run["poc_power"].sum())
    made_mw, possible_mw = run["wind_power"], run["available_power"]
    if config.solar.ac_mw:
        made_mw, possible_mw = (
            made_mw + run["solar_power"],
            possible_mw + run["solar_available_power"],
        )
    share_after_losses = ratio(made_mw.sum() - run["loss_power"].sum(), made_mw.sum())
    available_mw = hourly_mean(possible_mw).clip(0) * np.nan_to_num(share_after_losses).clip(0)
    available_mw = available_mw.clip(None, limits_of(config).export_mw)
    rent = PARTIES.index("congestion_rent")
    record.fill(
        captured_price=captured,
        mean_plant_price=price.mean(),
        mean_load_price=ratio(record["load_price"] @ load_mw, load_mw.sum()),
        value_factor=ratio(captured, record["load_price"].mean()),
        curtailed_share=ratio((possible_mw - made_mw).sum(), possible_mw.sum()),
        congested_share=(abs(record["branch_price"]) > _TOLERANCE).any(axis=1).mean(),
        congestion_rent=(record["day_ahead_payment"] + record["real_time_payment"])[:, rent].sum(),
        shed_energy=record["shed_load"].sum() / INTERVALS_PER_HOUR,
        wind_capacity=exchange.copies * sum(project.generation_mw.values()),
        plant_copies=exchange.copies,
        has_plant=np.arange(len(system.buses)) == system.plant_bus,
        branch_limit=np.where(np.isinf(system.branches.limit_mw), np.nan, system.branches.limit_mw),
        **prices_by_wind_size(exchange, available_mw, -config.offer.subsidy_per_mwh),
    )
