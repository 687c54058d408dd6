"""Build the plant on its network, for any time step. Market runs and grid studies share this."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from agents.assets.storage.battery import battery
from agents.assets.wind.plant import Plant
from agents.assets.wind.steering import NO_STEERING, Steering
from agents.assets.wind.turbine import Fleet, TurbineConfig, fleet
from agents.assets.wind.wake_table import WakeConfig, no_wakes, wake_table
from agents.assets.wind.wakes import SLOWEST_WAKE_M_S, wake_field
from agents.assets.wind.yaw_table import with_yaw
from agents.site.connection.event_file import Setting
from agents.site.connection.events import Event, Timeline, Trip
from agents.site.connection.state import connection
from agents.site.control.active import supervisor
from agents.site.control.reactive import regulator, standing_order
from agents.site.control.sharing import sharing
from agents.site.control.turbines import controller
from agents.site.state import Site
from cosim.jit.records import RecordGrid
from cosim.kernel.clock import STEP_S, Calendar
from grid.config import transformer_mva
from grid.converter import converter
from grid.equivalent import Equivalent, EquivalentCache
from grid.losses import LossMap, loss_map
from grid.net import Layout
from grid.power_flow import PowerFlow, power_flow
from grid.steady import Steady
from scenarios.schema import ConnectedConfig, ControlledConfig


def steady_fleet(plant: Plant, wake: WakeConfig, turbine: TurbineConfig) -> Fleet:
    """Return the plant's turbines with wakes that arrive without delay."""
    return fleet(plant, wake_field(plant, wake_table(plant.floris, wake), STEP_S, np.inf), turbine)


def layout_of(config: ConnectedConfig, plant: Plant) -> Layout:
    """Return the turbines' positions and ratings, and the main transformer's rating."""
    rating_mva = transformer_mva(config.grid, float(plant.rated_mw.sum()), config.battery.size[0])
    return Layout(plant.x_m.tolist(), plant.y_m.tolist(), plant.rated_mw.tolist(), rating_mva)


def network_of(config: ConnectedConfig, plant: Plant, *, is_cut: bool = False) -> PowerFlow:
    """Return the AC power flow of the plant's network.

    With `is_cut`, the network ends at the point of connection (POC), which becomes the source.
    """
    return power_flow(config.grid, layout_of(config, plant), is_cut=is_cut)


def steady_model_of(config: ConnectedConfig, plant: Plant, *, is_cut: bool) -> Steady:
    """Return the steady-state model of the plant's network and converters.

    `is_cut` has the same meaning as in `network_of`.
    """
    converters = converter(config.converter, config.battery.size[0])
    return Steady(network_of(config, plant, is_cut=is_cut), plant.rated_mw, converters)


def setting_of(calendar: Calendar, plant: Plant, flow: PowerFlow) -> Setting:
    """Return what an event file may refer to: calendar, nominal frequency, turbines and lines."""
    return Setting(calendar, flow.places.frequency_hz, plant.rated_mw, flow.places.lines)


def timeline_of(config: ControlledConfig, events: Sequence[Event | Trip]) -> Timeline:
    """Return the timeline of `events`, starting from the config's standing orders."""
    mode, order = standing_order(config.reactive)
    standing = {"limit_mw": config.active.cap_mw, "delta_mw": config.active.delta_mw}
    return Timeline(standing | {"reactive_mode": mode, "reactive_order": order}, events)


def site_of(
    config: ControlledConfig,
    plant: Plant,
    fits: EquivalentCache,
    timeline: Timeline,
    step_s: float,
    slowest_m_s: float = SLOWEST_WAKE_M_S,
    steering: Steering = NO_STEERING,
) -> Site:
    """Build the site's state for steps of `step_s`: turbines, battery, controls and connection.

    `slowest_m_s` is the lowest wind speed that the site will meet, which sizes the buffers of the
    delayed wakes.
    """
    table, places = wake_table(plant.floris, config.wake), fits.flow.places
    if steering.offsets_deg.size:
        table = with_yaw(table, plant.floris, config.wake)
    waked, uncurtailed = (
        fleet(plant, wake_field(plant, table, step_s, slowest_m_s), config.turbine, steering)
        for _ in range(2)
    )
    by_topology = [fits.of(*topology) for topology in timeline.topologies]
    is_live, nets = map(np.array, zip(*by_topology, strict=True))
    rated_mw, battery_mw = float(plant.rated_mw.sum()), config.battery.size[0]
    has_mvar = config.reactive.mode != "none"
    top_mw = float(waked.turbines["rated_mw"].sum())
    return Site(
        fleet=waked,
        uncurtailed=uncurtailed,
        unwaked=fleet(plant, wake_field(plant, no_wakes(), step_s, np.inf), config.turbine),
        supervisor=supervisor(config.active, rated_mw, places.frequency_hz, step_s),
        controller=controller(config.controller, rated_mw, step_s, steering.hold_s),
        sharing=sharing(config.sharing, plant),
        regulator=regulator(config.reactive, rated_mw, step_s),
        reference_mw=np.zeros(len(plant)),
        battery=battery(config.battery, step_s),
        losses=loss_map(nets[0, places.taps.start], top_mw, battery_mw, has_mvar),
        connection=connection(
            converter(config.converter, battery_mw),
            cast(RecordGrid[Equivalent], nets),
            ~is_live,
            plant.rated_mw,
            places.taps,
            config.grid.tap_delay_s,
            step_s,
        ),
    )


def offered(losses: LossMap, config: ControlledConfig) -> LossMap:
    """Return the loss map that traders use, with exports cut by the standing delta and limit."""
    exported_mw = (losses.exported_mw - config.active.delta_mw).clip(0, config.active.limit_mw)
    return losses._replace(exported_mw=exported_mw)
