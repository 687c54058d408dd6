"""The plant in its weather, on its network: the agents that every simulation of it needs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from agents.engines.actors import actors
from agents.engines.fused import FusedEngine
from agents.engines.meter import meter
from agents.engines.site import Site
from agents.forecast.forecasters import DayAheadForecaster, ShortTermForecaster
from agents.forecast.methods import EACH_FIFTH, LEVELS
from agents.forecast.power_curve import PowerCurve
from agents.forecast.weather import WeatherService
from agents.market.agc import Signal
from agents.market.settlement import Cash
from agents.network import Network
from agents.storage.battery import battery
from agents.wind.control import controller
from agents.wind.inflow import Inflow
from agents.wind.outages import Faults, Outages
from agents.wind.plant import Plant
from agents.wind.turbine import Fleet, fleet
from agents.wind.wake_table import WakeTable, no_wakes, wake_table
from agents.wind.wakes import wake_field
from cosim.agent import Agent, World
from cosim.clock import HOUR_MS, INTERVAL_MS, STEP_S, Calendar
from cosim.data.inputs import Inputs
from cosim.errors import InputError
from cosim.recorder import Recorder
from cosim.results.variables import VARIABLES
from cosim.streams import Streams
from grid.collector import transformer_mva
from grid.losses import LossMap, loss_map
from grid.power_flow import PowerFlow
from scenarios.schema import SiteConfig

_FAULTY_LINK = "bus.latency_s and bus.loss act on each message, and the fused engine sends none"


class Assembly(NamedTuple):
    world: World
    agents: list[Agent]
    losses: LossMap


def engine_of(config: SiteConfig) -> str:
    if not (config.bus.latency_s or config.bus.loss):
        return "actors" if config.engine == "actors" else "fused"
    if config.engine == "fused":
        raise InputError(f"engine=fused cannot run this: {_FAULTY_LINK}. Use engine=actors.")
    return "actors"


def _world(calendar: Calendar, traced: range, turbines: int) -> World:
    coordinates: dict[str, Sequence[Any]] = {
        "time": calendar.every(INTERVAL_MS),
        "hour": calendar.every(HOUR_MS),
        "month": calendar.months(),
        "step": traced,
        "turbine": range(turbines),
        "item": Cash._fields,
        "level": LEVELS[EACH_FIFTH].tolist(),
    }
    return World(calendar, Recorder(VARIABLES, coordinates))


def assemble(
    config: SiteConfig, calendar: Calendar, traced: range, inputs: Inputs, plant: Plant
) -> Assembly:
    """Whoever joins them must send a base point each interval. Each has only its own inputs."""
    world, engine = _world(calendar, traced, len(plant)), engine_of(config)
    if (config.engine, engine) == ("auto", "actors"):
        world.recorder.notes.append(f"The actors engine ran: {_FAULTY_LINK}.")
    streams, rated_mw = Streams(config.seed), float(plant.rated_mw.sum())
    outages = Outages(config.outages, plant.rated_mw, calendar, streams)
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
        meter=meter(calendar, world.recorder),
    )
    inflow = Inflow(inputs.wind, plant, config.turbulence, streams)
    signal = Signal(inputs.agc, config.data.agc_repeat, config.agc, streams)
    curve = PowerCurve(turbines(table, delayed=False), config.turbulence)
    agents = [
        WeatherService(world, inputs.wind, inputs.wind_forecast, config.forecast, streams),
        Faults(world, outages),
        DayAheadForecaster(world, curve, outages, config.forecast, streams),
        ShortTermForecaster(world),
        *(
            [FusedEngine(world, site, inflow, signal)]
            if engine == "fused"
            else actors(world, site, inflow, signal, config.bus, streams)
        ),
        Network(world, flow),
    ]
    return Assembly(world, agents, losses)
