"""Build the plant on its network, for any time step. Market runs and grid studies share this."""

from collections.abc import Sequence

import numpy as np

from agents.assets.asset import Asset, Generation, generation_in
from agents.assets.losses import LossesConfig, derated
from agents.assets.storage.battery import battery
from agents.assets.wind.fleet import Fleet, TurbineConfig, fleet
from agents.assets.wind.plant import Plant
from agents.assets.wind.steering import NO_STEERING, Steering
from agents.assets.wind.wake_table import WakeConfig, no_wakes, wake_table
from agents.assets.wind.wakes import SLOWEST_WAKE_M_S, wake_field
from agents.assets.wind.yaw_table import with_yaw
from agents.market.limits import Limits
from agents.records import AssetState
from agents.site.connection.event_file import Setting
from agents.site.connection.events import Event, Timeline, Trip
from agents.site.connection.state import connection
from agents.site.control.active import or_infinite, supervisor
from agents.site.control.reactive import regulator, standing_order
from agents.site.control.sharing import sharing
from agents.site.control.turbines import controller
from agents.site.state import Site
from cosim.kernel.clock import STEP_S, Calendar
from grid.config import GENERATION_MARGIN, transformer_mva
from grid.converter import converter
from grid.equivalent import EquivalentCache
from grid.losses import OwnUse, loss_map
from grid.net import Layout
from grid.power_flow import PowerFlow, power_flow
from grid.steady import Steady
from scenarios.schema import ConnectedConfig, ControlledConfig


def steady_fleet(plant: Plant, wake: WakeConfig, turbine: TurbineConfig) -> Fleet:
    """Return the plant's turbines with wakes that arrive without delay."""
    return fleet(plant, wake_field(plant, wake_table(plant.floris, wake), STEP_S, np.inf), turbine)


def full_mw(config: ConnectedConfig, plant: Plant, assets: Sequence[Asset] = ()) -> np.ndarray:
    """Return the power of each turbine, each other asset and the battery, at the site's full power.

    That is the rating of its generation. The battery counts only on a site that has none.
    """
    others_mw = [asset.rated_mw * isinstance(asset, Generation) for asset in assets]
    generation_mw = np.append(plant.rated_mw, others_mw)
    return np.append(generation_mw, 0.0 if generation_mw.any() else config.battery.size[0])


def layout_of(config: ConnectedConfig, plant: Plant, assets: Sequence[Asset] = ()) -> Layout:
    """Return the turbines' positions and ratings, and the rating of the main transformer."""
    behind = [asset for asset in assets if not asset.is_at_poc]
    generation_mw = sum(asset.rated_mw for asset in generation_in(behind))
    others_mw = sum(asset.rated_mw for asset in behind) - generation_mw
    generation_mw += float(plant.rated_mw.sum())
    return Layout(
        plant.x_m.tolist(),
        plant.y_m.tolist(),
        plant.rated_mw.tolist(),
        transformer_mva(config.grid, generation_mw, others_mw + config.battery.nameplate[0]),
        [asset.is_at_poc for asset in assets],
        GENERATION_MARGIN * sum(asset.rated_mw for asset in assets if asset.is_at_poc),
        is_central=config.plant.layout is not None,
    )


def network_of(
    config: ConnectedConfig, plant: Plant, assets: Sequence[Asset] = (), *, is_cut: bool = False
) -> PowerFlow:
    """Return the AC power flow of the site's network.

    With `is_cut`, the network ends at the point of connection (POC), which becomes the source.
    """
    return power_flow(config.grid, layout_of(config, plant, assets), is_cut=is_cut)


def equivalents_of(
    config: ConnectedConfig, plant: Plant, assets: Sequence[Asset]
) -> EquivalentCache:
    """Return the cache of the linear equivalents of the site's network, which holds its flow."""
    flow = network_of(config, plant, assets)
    return EquivalentCache(flow, full_mw(config, plant, assets), len(plant))


def steady_model_of(
    config: ConnectedConfig, plant: Plant, assets: Sequence[Asset] = (), *, is_cut: bool
) -> Steady:
    """Return the steady-state model of the site's network and converters.

    `is_cut` has the same meaning as in `network_of`.
    """
    converters = converter(config.converter, config.battery.size[0])
    inverter_mva = np.array([*(asset.inverter_mva for asset in assets), converters["battery_mva"]])
    flow = network_of(config, plant, assets, is_cut=is_cut)
    return Steady(flow, full_mw(config, plant, assets), inverter_mva, converters)


def setting_of(calendar: Calendar, plant: Plant, rated_mw: float, flow: PowerFlow) -> Setting:
    """Return what an event file may refer to: calendar, nominal frequency, turbines and lines."""
    return Setting(calendar, flow.places.frequency_hz, rated_mw, len(plant), flow.places.lines)


def limits_of(config: ControlledConfig) -> Limits:
    """Return the standing limits at the POC: the connection's own, and the operator's order."""
    grid, ordered_mw = config.grid, or_infinite(config.active.limit_mw)
    export_mw = min(or_infinite(grid.export_limit_mw), ordered_mw)
    return Limits(export_mw, or_infinite(grid.import_limit_mw))


def timeline_of(config: ControlledConfig, events: Sequence[Event | Trip]) -> Timeline:
    """Return the timeline of `events`, starting from the config's standing orders."""
    mode, order = standing_order(config.reactive)
    standing = {"limit_mw": or_infinite(config.active.limit_mw), "delta_mw": config.active.delta_mw}
    standing |= {"reactive_mode": mode, "reactive_order": order}
    standing["import_limit_mw"] = or_infinite(config.grid.import_limit_mw)
    return Timeline(standing, events, or_infinite(config.grid.export_limit_mw))


def site_of(
    config: ControlledConfig,
    plant: Plant,
    assets: Sequence[Asset],
    fits: EquivalentCache,
    timeline: Timeline,
    step_s: float,
    slowest_m_s: float = SLOWEST_WAKE_M_S,
    steering: Steering = NO_STEERING,
    losses: LossesConfig = LossesConfig(),  # noqa: B008 (never changed)
) -> Site:
    """Build the site's state for steps of `step_s`: all assets, the controls and connection.

    `slowest_m_s` is the lowest wind speed that the site will meet, which sizes the buffers of the
    delayed wakes.
    """
    generators_mw, places = full_mw(config, plant, assets), fits.flow.places
    table = wake_table(plant.floris, config.wake) if len(plant) else no_wakes()
    if steering.offsets_deg.size:
        table = with_yaw(table, plant.floris, config.wake)
    plant = derated(plant, losses)
    waked, uncurtailed = (
        fleet(plant, wake_field(plant, table, step_s, slowest_m_s), config.turbine, steering)
        for _ in range(2)
    )
    equivalents = [fits.of(*topology) for topology in timeline.topologies]
    rated_mw, battery_mw = float(generators_mw.sum()), config.battery.size[0]
    own_use = OwnUse(
        losses.electrical, config.battery.auxiliary_share * config.battery.nameplate[0]
    )
    top_mw = np.append(waked.turbines["rated_mw"].sum(), generators_mw[len(plant) : -1])
    intact, has_mvar = equivalents[0].terms[places.taps.start], config.reactive.mode != "none"
    active = config.active, rated_mw, places.frequency_hz, step_s
    return Site(
        fleet=waked,
        uncurtailed=uncurtailed,
        unwaked=fleet(plant, wake_field(plant, no_wakes(), step_s, np.inf), config.turbine),
        supervisor=supervisor(
            *active, or_infinite(config.grid.export_limit_mw), bool(top_mw.any())
        ),
        controller=controller(config.controller, rated_mw, step_s, steering.hold_s),
        sharing=sharing(config.sharing, plant),
        regulator=regulator(config.reactive, rated_mw, step_s),
        reference_mw=np.zeros(len(plant)),
        battery=battery(config.battery, step_s),
        assets=AssetState.array(
            len(assets), is_planned=[not isinstance(asset, Generation) for asset in assets]
        ),
        scheduled_mw=np.zeros(len(assets)),
        losses=loss_map(intact, top_mw, battery_mw, has_mvar, own_use),
        connection=connection(
            converter(config.converter, battery_mw),
            equivalents,
            generators_mw,
            np.array([asset.inverter_mva for asset in assets], float),
            own_use,
            places.taps,
            config.grid.tap_delay_s,
            step_s,
        ),
    )
