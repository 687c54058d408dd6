"""The state of the whole site, which either engine advances at every step."""

from typing import NamedTuple

import numpy as np

from agents.assets.storage.battery import BatteryState
from agents.assets.wind.fleet import Fleet
from agents.assets.wind.turbine import settle, total_power_mw
from agents.messages import Telemetry
from agents.records import AssetState, MeanWind, PocState
from agents.site.connection.state import Connection
from agents.site.control.active import Resources, Supervisor
from agents.site.control.reactive import Regulator
from agents.site.control.sharing import Sharing
from agents.site.control.turbines import ControllerState
from cosim.jit.compiled import step_function
from cosim.jit.records import Records
from cosim.kernel.clock import HOUR_MS, STEP_MS
from cosim.kernel.recorder import Recorder
from grid.losses import LossMap, loss_mw


class Site(NamedTuple):
    """The state of the turbines, the controller, the battery, other assets and the connection."""

    fleet: Fleet
    # Curtailing the front row speeds the wind behind it, so the real turbines' own estimates would
    # overstate what the plant could give. A twin that is never curtailed does not. It always
    # steers its wakes, if the plant can.
    uncurtailed: Fleet
    unwaked: Fleet  # a second uncurtailed twin, without wakes
    supervisor: Supervisor
    controller: ControllerState
    sharing: Sharing
    regulator: Regulator
    reference_mw: np.ndarray  # the power reference of each turbine
    battery: BatteryState
    assets: Records[AssetState]
    scheduled_mw: np.ndarray  # by asset, for those that the trader plans
    losses: LossMap
    connection: Connection


@step_function
def means(
    losses: LossMap,
    poc: PocState,
    available_mw: float,
    scheduled_mw: float,
    charge_room_mw: float,
    discharge_room_mw: float,
) -> Resources:
    """Return the resources of the plant controller, with losses deducted from `available_mw`."""
    net_mw = available_mw - loss_mw(losses, available_mw, scheduled_mw) - poc.unexpected_loss_mw
    return Resources(net_mw, scheduled_mw, charge_room_mw, discharge_room_mw)


def record_turbine_totals(site: Site, recorder: Recorder) -> None:
    """Record each turbine's available energy, wake loss and stops. Call it after the last step."""
    available_mwh, unwaked_mwh = (
        twin.turbines["summed_mw"] * STEP_MS / HOUR_MS for twin in (site.uncurtailed, site.unwaked)
    )
    recorder.fill(
        turbine_available_energy=available_mwh,
        turbine_wake_loss=unwaked_mwh - available_mwh,
        turbine_stops=site.fleet.turbines["stops"],
    )


def start(site: Site, winds: Records[MeanWind], available_mw: np.ndarray) -> Telemetry:
    """Put the site in the steady state of its first step, and return the first telemetry.

    `available_mw` is the power available to each asset beside the turbines and the battery.
    """
    site.assets["available_mw"] = site.assets["power_mw"] = available_mw
    for fleet in (site.fleet, site.uncurtailed, site.unwaked):
        settle(fleet, winds[:1])
    made_mw = total_power_mw(site.uncurtailed.turbines) + float(available_mw.sum())
    return Telemetry(made_mw, float(site.battery["energy_mwh"]), 0.0)
