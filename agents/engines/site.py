"""The state that moves every step. Either engine advances it."""

from typing import NamedTuple

import numpy as np

from agents.connection.active import Means
from agents.connection.state import Connection
from agents.messages import Telemetry
from agents.wind.sharing import Sharing
from agents.wind.turbine import Fleet, settle, total_power_mw
from cosim.clock import HOUR_MS, STEP_MS
from cosim.compiled import Record, step_function
from cosim.recorder import Recorder
from grid.losses import LossMap, loss_mw


class Site(NamedTuple):
    fleet: Fleet
    # Curtailing the front row speeds the wind behind it, so the real turbines' own estimates would
    # overstate what the plant could give. A twin that is never curtailed does not. It always
    # steers its wakes, if the plant can.
    uncurtailed: Fleet
    unwaked: Fleet
    supervisor: Record
    controller: Record
    sharing: Sharing
    regulator: Record
    reference_mw: np.ndarray
    battery: Record
    losses: LossMap
    connection: Connection


@step_function
def means(
    losses: LossMap,
    poc: Record,
    available_mw: float,
    scheduled_mw: float,
    charge_room_mw: float,
    discharge_room_mw: float,
) -> Means:
    wind_mw = available_mw - loss_mw(losses, available_mw, scheduled_mw) - poc.unexpected_loss_mw
    return Means(wind_mw, scheduled_mw, charge_room_mw, discharge_room_mw)


def record_turbine_totals(site: Site, recorder: Recorder) -> None:
    """After the last step."""
    available_mwh, unwaked_mwh = (
        twin.turbines["summed_mw"] * STEP_MS / HOUR_MS for twin in (site.uncurtailed, site.unwaked)
    )
    recorder.fill(
        turbine_available_energy=available_mwh,
        turbine_wake_loss=unwaked_mwh - available_mwh,
        turbine_stops=site.fleet.turbines["stops"],
    )


def start(site: Site, winds: np.ndarray) -> Telemetry:
    """Settle the turbines in the first mean wind."""
    for fleet in (site.fleet, site.uncurtailed, site.unwaked):
        settle(fleet, winds[:1])
    wind_mw = total_power_mw(site.uncurtailed.turbines)
    return Telemetry(wind_mw, float(site.battery["energy_mwh"]), 0.0)
