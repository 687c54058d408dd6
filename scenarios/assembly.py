"""The plant in its weather, on its network: the agents that every simulation of it needs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from agents.connection.active import answers_frequency
from agents.connection.event_file import read_events
from agents.connection.reactive import reactive_notes
from agents.engines.actors import actors
from agents.engines.fused import FusedEngine
from agents.engines.meter import meter
from agents.forecast.forecasters import DayAheadForecaster, ShortTermForecaster
from agents.forecast.methods import EACH_FIFTH, LEVELS
from agents.forecast.power_curve import PowerCurve
from agents.forecast.weather import WeatherService
from agents.market.agc import Signal
from agents.market.settlement import Cash
from agents.network import Network
from agents.wind.inflow import Inflow
from agents.wind.outages import Faults, Outages
from agents.wind.plant import Plant
from agents.wind.sharing import SharingConfig
from agents.wind.steering import steering, steering_notes
from agents.wind.turbine import fleet
from agents.wind.wakes import wake_field
from cosim.agent import Agent, World
from cosim.clock import HOUR_MS, INTERVAL_MS, STEP_MS, STEP_S, Calendar
from cosim.data.inputs import Inputs
from cosim.errors import InputError
from cosim.recorder import Recorder
from cosim.results.variables import VARIABLES
from cosim.streams import Streams
from grid.equivalent import Fits
from grid.losses import LossMap
from scenarios.schema import SiteConfig
from scenarios.site import network_of, offered, setting_of, site_of, timeline_of

_FAULTY_LINK = "bus.latency_s and bus.loss act on each message, and the fused engine sends none"


class Assembly(NamedTuple):
    world: World
    agents: list[Agent]
    losses: LossMap
    offered: LossMap  # what traders may count on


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
    streams, flow, run = Streams(config.seed), network_of(config, plant), world.recorder
    outages = Outages(config.outages, plant.rated_mw, calendar, streams)
    script = read_events(config.events, setting_of(calendar, plant, flow))
    timeline = timeline_of(config, script.within(calendar.every(STEP_MS)))
    steered = steering(config.steering, plant, config.wake, config.turbulence)
    site = site_of(config, plant, Fits(flow, plant.rated_mw), timeline, STEP_S, steering=steered)
    counted = meter(calendar, run)
    run.notes += [*flow.notes, *script.notes, *reactive_notes(config.reactive)]
    run.notes += steering_notes(config.steering, plant, config.wake)
    if config.sharing.name != SharingConfig.name and config.controller.name != "wppc":
        run.notes.append("sharing= divides the power only under controller=wppc.")
    if script.has_frequency and not answers_frequency(config.active):
        run.notes.append("No frequency function is on. Set active.control_deadband_hz, for one.")
    run.sources |= script.sources | flow.sources
    inflow = Inflow(inputs.wind, plant, config.turbulence, streams)
    signal = Signal(inputs.agc, config.data.agc_repeat, config.agc, streams)
    undelayed = wake_field(plant, site.fleet.wakes.table, STEP_S, slowest_ms=np.inf)
    curve = PowerCurve(fleet(plant, undelayed, config.turbine, steered), config.turbulence)
    agents = [
        WeatherService(world, inputs.wind, inputs.wind_forecast, config.forecast, streams),
        Faults(world, outages),
        DayAheadForecaster(world, curve, outages, config.forecast, streams),
        ShortTermForecaster(world),
        *(
            [FusedEngine(world, site, counted, inflow, signal, timeline)]
            if engine == "fused"
            else actors(world, site, counted, inflow, signal, timeline, config.bus, streams)
        ),
        Network(world, flow, timeline.topologies, config.grid.voltage_band_pu, site.losses.wind_mw),
    ]
    return Assembly(world, agents, site.losses, offered(site.losses, config))
