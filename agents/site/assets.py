"""How the assets beside the turbines and the battery keep to the plant controller's band.

Curtailment falls on the turbines and on other generation in proportion to their available power.
An inverter is faster than a rotor, so other generation also takes up the turbines' error.
"""

import numpy as np

from agents.assets.wind.turbine_state import TurbineState
from agents.messages import Band
from agents.records import AssetState
from agents.site.connection.state import Connection
from agents.site.control.active import clip
from cosim.jit.compiled import step_function
from cosim.jit.records import Records


@step_function
def totals_mw(assets: Records[AssetState]) -> tuple[float, float, float]:
    """Return the generating assets' available power and power, and the planned assets' power."""
    available_mw = made_mw = planned_mw = 0.0
    for a in range(len(assets)):
        if assets[a].is_planned:
            planned_mw += assets[a].power_mw
        else:
            available_mw += assets[a].available_mw
            made_mw += assets[a].power_mw
    return available_mw, made_mw, planned_mw


@step_function
def counted_mw(
    assets: Records[AssetState], band: Band, added_mw: float, turbines_mw: float
) -> float:
    """Return the assets' part of the power that the site is to give, which turbines need not make.

    `added_mw` is the electrical loss plus what the battery can charge, and `turbines_mw` is the
    turbines' available power.
    """
    available_mw, _, planned_mw = totals_mw(assets)
    if available_mw <= 0:
        return planned_mw + available_mw
    share = (band.ceiling_mw + added_mw - planned_mw) / (turbines_mw + available_mw)
    return planned_mw + available_mw * clip(share, 0.0, 1.0)


@step_function
def step_assets(
    assets: Records[AssetState],
    connection: Connection,
    available_mw: np.ndarray,
    scheduled_mw: np.ndarray,
    wind_mw: float,
    room_mw: tuple[float, float],
) -> None:
    """Set each asset's power for one step, after the turbines have made `wind_mw`.

    `room_mw` is the least and the most that the turbines and the assets together may give. Planned
    assets follow `scheduled_mw` as far as that allows, and are idle during a fault. Generation
    gives what is available, or is curtailed to the room that is left.
    """
    poc, (least_mw, most_mw) = connection.poc, room_mw
    is_cut_off = connection.is_cut_off[poc.topology, len(connection.turbine_mvar) :]
    for a in range(len(assets)):
        assets[a].available_mw = 0.0 if is_cut_off[a] else available_mw[a]
        is_idle = is_cut_off[a] or poc.is_faulted or poc.is_off or not assets[a].is_planned
        assets[a].power_mw = 0.0 if is_idle else scheduled_mw[a]
    possible_mw, _, planned_mw = totals_mw(assets)
    allowed_mw = clip(planned_mw, min(least_mw - wind_mw - possible_mw, 0.0), max(most_mw, 0.0))
    share = (
        clip((most_mw - wind_mw - allowed_mw) / possible_mw, 0.0, 1.0) if possible_mw > 0 else 1.0
    )
    for a in range(len(assets)):
        asset = assets[a]
        if not asset.is_planned:  # a record's own use in a calm is negative, and is never curtailed
            asset.power_mw = min(share * asset.available_mw, asset.available_mw)
        elif allowed_mw != planned_mw:
            asset.power_mw *= allowed_mw / planned_mw


@step_function
def site_room_mw(
    band: Band, import_limit_mw: float, loss_mw: float, charge_room_mw: float, battery_mw: float
) -> tuple[float, float]:
    """Return the least and the most power that the turbines and other assets together may give.

    `battery_mw` is the battery's power in the last step. A load may count on its discharge.
    """
    least_mw = loss_mw - import_limit_mw - max(battery_mw, 0.0)
    return least_mw, band.ceiling_mw + charge_room_mw + loss_mw


@step_function
def hold_to_connection(
    turbines: Records[TurbineState],
    assets: Records[AssetState],
    most_mw: float,
    reference_mw: np.ndarray,
) -> None:
    """Scale the turbines' references down, in place, if the site would give more than `most_mw`.

    This is for controllers that may ignore the band. Other generation gives way first.
    """
    asked_mw, allowed_mw = 0.0, max(most_mw - totals_mw(assets)[2], 0.0)
    for i in range(len(turbines)):
        asked_mw += clip(reference_mw[i], 0.0, turbines[i].available_mw)
    if asked_mw > allowed_mw:
        for i in range(len(turbines)):
            reference_mw[i] = min(reference_mw[i], turbines[i].available_mw) * allowed_mw / asked_mw
