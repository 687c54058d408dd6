"""Assemble the agents that every simulation of the plant in its weather needs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from agents.assets.asset import Asset, generation_in
from agents.assets.losses import derated
from agents.assets.wind.density import normalised
from agents.assets.wind.fleet import Fleet, fleet
from agents.assets.wind.inflow import Inflow, NoInflow
from agents.assets.wind.outage_agent import Faults
from agents.assets.wind.outages import Outages
from agents.assets.wind.plant import Plant
from agents.assets.wind.steering import steering, steering_notes
from agents.assets.wind.wakes import wake_field
from agents.links import faults, faults_in_plant
from agents.market.agc import Signal
from agents.market.settlement import Cash
from agents.percentiles import EACH_FIFTH, LEVELS
from agents.site.connection.event_file import read_events
from agents.site.control.active import responds_to_frequency
from agents.site.control.reactive import reactive_notes
from agents.site.control.sharing import SharingConfig
from agents.site.engines.actors import actors
from agents.site.engines.fused import FusedEngine
from agents.site.meter import meter
from agents.site.network import Network
from agents.trading.forecast.forecasters import DayAheadForecaster, ShortTermForecaster
from agents.trading.forecast.power_curve import PowerCurve
from agents.trading.forecast.surrogate import Surrogate
from agents.trading.forecast.weather_service import WeatherService
from agents.trading.outlet import Outlet
from cosim.data.inputs import Inputs
from cosim.errors import InputError
from cosim.kernel.agent import Agent, World
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, STEP_MS, STEP_S, Calendar
from cosim.kernel.message_log import MessageLog
from cosim.kernel.recorder import Recorder
from grid.losses import LossMap
from scenarios.market.guests import OwnAgents, own_classes_in_use
from scenarios.market.variables import VARIABLES, ZERO_UNLESS_WRITTEN
from scenarios.schema import SiteConfig
from scenarios.site import equivalents_of, full_mw, limits_of, setting_of, site_of, timeline_of


class Assembly(NamedTuple):
    """The world and the plant's agents, ready to run, with the loss maps and users' classes."""

    world: World
    agents: list[Agent]
    losses: LossMap
    outlet: Outlet  # what traders may count on
    guests: OwnAgents


def _engine(config: SiteConfig, guests: OwnAgents, notes: list[str]) -> str:
    """Choose "fused" or "actors". Raise `InputError` if `engine=fused` cannot run this config."""
    causes = [f"{key} acts on messages of each step" for key in faults_in_plant(config.bus)]
    if not (why := ", and ".join(causes + guests.reasons_for_actors())):
        return "actors" if config.engine == "actors" else "fused"
    if config.engine == "fused":
        raise InputError(f"engine=fused cannot run this: {why}. Use engine=actors.")
    if config.engine == "auto":
        notes.append(f"The actors engine ran, which is far slower: {why}.")
    return "actors"


def _world(
    config: SiteConfig,
    calendar: Calendar,
    traced: range,
    turbines: int,
    assets: Sequence[Asset],
    log: MessageLog | None,
) -> World:
    coordinates: dict[str, Sequence[Any]] = {
        "time": calendar.every(INTERVAL_MS),
        "hour": calendar.every(HOUR_MS),
        "month": calendar.months(),
        "step": traced,
        "turbine": range(turbines),
        "item": Cash._fields,
        "level": LEVELS[EACH_FIFTH].tolist(),
        "asset": (),
        "cause": (),
    }
    links = faults(config.bus, calendar, own_classes_in_use(config))
    added = {name: one for asset in assets for name, one in asset.variables().items()}
    recorder = Recorder(VARIABLES | added, coordinates)
    recorder.fill(**dict.fromkeys([*ZERO_UNLESS_WRITTEN, *added], 0.0))
    return World(calendar, recorder, config.seed, links, log)


def assemble(
    config: SiteConfig,
    calendar: Calendar,
    traced: range,
    inputs: Inputs,
    plant: Plant,
    log: MessageLog | None = None,
    assets: Sequence[Asset] = (),
) -> Assembly:
    """Build the world and the agents of weather, outages, forecasts, plant and network.

    The caller must add an agent that sends a base point in each interval. Each agent is given only
    its own inputs. `traced` holds the start of each traced step, in milliseconds. `assets` are
    those beside the turbines and the battery.
    """
    world = _world(config, calendar, traced, len(plant), assets, log)
    guests = OwnAgents(config, world, plant, calendar.every(STEP_MS), traced, assets)
    run = world.recorder
    run.engine = _engine(config, guests, run.notes)
    for host in guests.hosts.values():
        host.is_fused = run.engine == "fused"
    streams, fits = world.streams, equivalents_of(config, plant, assets)
    flow, rated_mw = fits.flow, float(full_mw(config, plant, assets).sum())
    outages = Outages(config.outages, plant.rated_mw, calendar, streams)
    script = read_events(config.events, setting_of(calendar, plant, rated_mw, flow))
    timeline = timeline_of(config, script.within(calendar.every(STEP_MS)))
    steered = steering(config.steering, plant, config.wake, config.turbulence)
    site = site_of(
        config, plant, assets, fits, timeline, STEP_S, steering=steered, losses=config.losses
    )
    site_meter = meter(calendar, run, len(assets))
    run.notes += [*flow.notes, *script.notes, *reactive_notes(config.reactive)]
    run.notes += steering_notes(config.steering, plant, config.wake)
    if config.sharing.name != SharingConfig.name and config.controller.name != "wppc":
        run.notes.append("sharing= divides the power only under controller=wppc.")
    if script.has_frequency and not responds_to_frequency(config.active):
        run.notes.append("No frequency function is on. Set active.control_deadband_hz, for one.")
    run.sources |= script.sources | flow.sources
    signal = Signal(inputs.agc, config.data.agc_repeat, config.agc, streams)
    inflow: Inflow | NoInflow = NoInflow()
    curve, weather = None, []
    if len(plant):
        inflow, plant = (
            Inflow(inputs.wind, plant, config.turbulence, streams),
            derated(plant, config.losses),
        )
        undelayed = wake_field(plant, site.fleet.wakes.table, STEP_S, slowest_m_s=np.inf)
        steady = fleet(plant, undelayed, config.turbine, steered)
        curve, wind = _power_curve(config, plant, steady, run.notes), normalised(inputs.wind, plant)
        weather = [WeatherService(world, wind, inputs.wind_forecast, config.forecast, streams)]
    engine_arguments = world, site, site_meter, inflow, assets, signal, timeline, guests.controller
    agents = [
        *guests.hosts.values(),
        *weather,
        Faults(world, outages),
        DayAheadForecaster(world, curve, generation_in(assets), outages, config.forecast, streams),
        ShortTermForecaster(world, float(site.battery["energy_mwh"]), timeline),
        *([FusedEngine(*engine_arguments)] if run.engine == "fused" else actors(*engine_arguments)),
        Network(world, flow, timeline.topologies, config.grid.voltage_band_pu, rated_mw),
    ]
    exported_mw = (site.losses.exported_mw - config.active.delta_mw).clip(0)
    generation_mw = max(site.losses.generation_mw, float(site.connection.rated_mw[:-1].sum()))
    offered = site.losses._replace(exported_mw=exported_mw)
    outlet = Outlet(offered, limits_of(config), generation_mw)
    return Assembly(world, agents, site.losses, outlet, guests)


def _power_curve(config: SiteConfig, plant: Plant, steady: Fleet, notes: list[str]) -> PowerCurve:
    if config.forecast.curve == "tables":
        return PowerCurve(steady, config.turbulence)
    if config.steering.enabled:
        notes.append("The forecast's surrogate knows nothing of wake steering.")
    surrogate = Surrogate(plant, config.wake, config.turbulence, config.forecast.training_winds)
    return PowerCurve(steady, config.turbulence, surrogate.table_mw(config.turbine))
