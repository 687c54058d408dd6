"""The main job: a wind plant and its battery sell into the markets, day after day."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from agents.engines.actors import actors
from agents.engines.fused import FusedEngine
from agents.engines.meter import meter
from agents.engines.site import Site
from agents.forecast.forecasters import DayAheadForecaster, ShortTermForecaster
from agents.forecast.power_curve import PowerCurve
from agents.forecast.weather import WeatherService
from agents.market.agc import Signal
from agents.market.day_ahead import DayAheadMarket
from agents.market.real_time import RealTimeMarket
from agents.market.settlement import Cash, Settlement
from agents.market.traders import DayAheadTrader, RealTimeTrader
from agents.network import Network
from agents.storage.battery import battery
from agents.wind.control import controller
from agents.wind.inflow import Inflow
from agents.wind.plant import Plant, load_plant
from agents.wind.turbine import Fleet, fleet
from agents.wind.wake_table import WakeTable, no_wakes, wake_table
from agents.wind.wakes import wake_field
from cosim.agent import Agent, Progress, World
from cosim.clock import HOUR_MS, INTERVAL_MS, STEP_S
from cosim.data.inputs import Inputs, load_inputs
from cosim.errors import InputError
from cosim.recorder import Recorder
from cosim.results.variables import VARIABLES
from cosim.streams import Streams
from grid.collector import transformer_mva
from grid.losses import loss_map
from grid.power_flow import PowerFlow
from scenarios.account import account
from scenarios.period import calendar_of, trace_steps
from scenarios.schema import RunConfig

if TYPE_CHECKING:
    import xarray


def simulate(config: RunConfig, on_day: Callable[[int, int], None]) -> "xarray.Dataset":
    """`on_day` is told how many days are done, and of how many."""
    calendar, streams = calendar_of(config), Streams(config.seed)
    traced = trace_steps(config.trace, calendar)
    engine, notes = _choose_engine(config)
    inputs = load_inputs(config.data, calendar, streams)
    plant = load_plant(config.plant)
    coordinates = {
        "time": calendar.every(INTERVAL_MS),
        "hour": calendar.every(HOUR_MS),
        "month": calendar.months(),
        "step": traced,
        "turbine": range(len(plant)),
        "item": Cash._fields,
    }
    world = World(calendar, Recorder(VARIABLES, coordinates))
    world.recorder.notes += notes
    world.run([*cast(world, config, engine, inputs, plant), Progress(world, on_day)])
    return account(world, config, engine, inputs, plant)


def _choose_engine(config: RunConfig) -> tuple[str, list[str]]:
    if not (config.bus.latency_s or config.bus.loss):
        return "actors" if config.engine == "actors" else "fused", []
    reason = "bus.latency_s and bus.loss act on each message, and the fused engine sends none"
    if config.engine == "fused":
        raise InputError(f"engine=fused cannot run this: {reason}. Use engine=actors.")
    return "actors", [f"The actors engine ran: {reason}."] if config.engine == "auto" else []


def cast(world: World, config: RunConfig, engine: str, inputs: Inputs, plant: Plant) -> list[Agent]:
    """Everyone who takes part. Each is handed only its own part of the inputs."""
    streams, rated_mw = Streams(config.seed), float(plant.rated_mw.sum())
    battery_mw, _ = config.battery.size
    rating_mva = transformer_mva(config.grid, rated_mw, battery_mw)
    flow = PowerFlow(config.grid, plant.x_m, plant.y_m, plant.rated_mw, rating_mva)
    losses = loss_map(flow, plant.rated_mw, battery_mw)
    table = wake_table(plant.floris, config.wake)

    def turbines(wakes: WakeTable, delayed: bool = True) -> Fleet:
        return fleet(plant, wake_field(plant, wakes, STEP_S, delayed=delayed), config.turbine)

    site = Site(
        fleet=turbines(table),
        uncurtailed=turbines(table),
        unwaked=turbines(no_wakes(), delayed=False),
        controller=controller(config.controller, rated_mw, STEP_S),
        reference_mw=np.zeros(len(plant)),
        battery=battery(config.battery, STEP_S),
        losses=losses,
        meter=meter(world.calendar, world.recorder),
    )
    inflow = Inflow(inputs.wind, plant, config.turbulence, streams)
    signal = Signal(inputs.agc, config.data.agc_repeat, config.agc, streams)
    curve = PowerCurve(turbines(table, delayed=False), config.turbulence)
    rules = config.rules
    return [
        WeatherService(world, inputs.wind, inputs.wind_forecast, config.forecast, streams),
        DayAheadForecaster(world, curve, config.forecast),
        DayAheadTrader(world, config.offer, rules.regulating_pass_share, losses),
        DayAheadMarket(world, inputs.day_ahead, inputs.ancillary, rules.penalty_floor_per_mwh),
        ShortTermForecaster(world),
        RealTimeTrader(world, config.offer, config.battery, losses),
        RealTimeMarket(world, inputs.real_time, config.real_time),
        *(
            [FusedEngine(world, site, inflow, signal)]
            if engine == "fused"
            else actors(world, site, inflow, signal, config.bus, streams)
        ),
        Network(world, flow),
        Settlement(world, rules, config.offer.subsidy_per_mwh),
    ]
