"""The site's electrical loss as controllers and traders expect it, as a map over its powers."""

from typing import NamedTuple, TypeVar

import numpy as np

from cosim.errors import InputError
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate
from grid.equivalent import EXPORT, FIRST_PORT, POC

Power = TypeVar("Power", float, np.ndarray)
_GENERATION_NODES, _BATTERY_NODES = 65, 17
_PASSES = 300
_SHORTEST_AXIS_MW = 1e-6  # a site may lack generation or a battery, but an axis needs a length


class OwnUse(NamedTuple):
    """The power that is used up before it reaches the net."""

    turbine_share: float = 0.0  # of the turbines' power, in their transformers and auxiliaries
    auxiliary_mw: float = 0.0  # the battery's constant auxiliary load


class LossMap(NamedTuple):
    """A table of the site's electrical loss, by the power of its generation and of its battery."""

    table_mw: np.ndarray  # by generation from 0 to generation_mw, and battery within +-battery_mw
    generation_mw: float
    battery_mw: float
    made_mw: np.ndarray  # the table's powers of generation
    exported_mw: np.ndarray  # what the POC exports of each, with the battery at rest


def loss_map(
    terms: np.ndarray,
    top_mw: np.ndarray,
    battery_mw: float,
    can_lean_on_mvar: bool,
    own_use: OwnUse = OwnUse(),  # noqa: B008 (immutable)
) -> LossMap:
    """Tabulate the losses of an equivalent net at unity power factor, with the site's own use.

    `top_mw` is the most that is generated at each port but the battery's, and the ports share any
    lesser power in that proportion.

    An `InputError` is raised if the net cannot carry the power. But a plant with reactive control
    (`can_lean_on_mvar`) may still manage on a weak grid, so there the points that fail take the
    largest loss solved at the same battery power. A failure without generation is always an error.
    """
    generation_mw = max(float(top_mw.sum()), _SHORTEST_AXIS_MW)
    battery_mw = max(battery_mw, 1e-3)
    made_mw = np.linspace(0, generation_mw, _GENERATION_NODES)
    made, battery = np.meshgrid(
        made_mw, np.linspace(-battery_mw, battery_mw, _BATTERY_NODES), indexing="ij"
    )
    power_mw = np.dstack([made[..., None] * (top_mw / generation_mw), battery])
    table_mw = _losses_mw(terms, power_mw)
    if np.isnan(table_mw[0]).any() or (np.isnan(table_mw).any() and not can_lean_on_mvar):
        raise InputError(
            "The plant's network cannot carry its power: the AC flow does not converge at "
            f"{(made + battery)[np.isnan(table_mw)][0]:.4g} MW. Raise grid.transformer_mva, "
            "grid.short_circuit_ratio or grid.collector_kv, or give reactive.mode=voltage."
        )
    table_mw = np.where(np.isnan(table_mw), np.nanmax(table_mw, axis=0), table_mw)
    table_mw += own_use.turbine_share * power_mw[..., 0] + own_use.auxiliary_mw
    exported_mw = (made_mw - table_mw[:, _BATTERY_NODES // 2]).clip(0)
    return LossMap(table_mw, generation_mw, battery_mw, made_mw, exported_mw)


def _losses_mw(terms: np.ndarray, power_mw: np.ndarray) -> np.ndarray:
    """Return the losses by fixed-point iteration on the currents, or NaN where that fails.

    The last axis of `power_mw` is that of the ports.
    """
    per_volt, per_current = terms[:, 0], terms[:, 1:].T
    currents = np.zeros_like(power_mw, complex)
    with np.errstate(all="ignore"):
        for _ in range(_PASSES):
            last, parts = currents, currents @ per_current
            poc_pu = per_volt[POC] + parts[..., POC]
            port_pu = per_volt[FIRST_PORT:] * poc_pu[..., None] + parts[..., FIRST_PORT:]
            currents = np.conj(power_mw / port_pu)
            if (abs(currents - last) < 1e-13 * abs(power_mw).max()).all():
                break
        export = per_volt[EXPORT] * poc_pu + currents @ per_current[:, EXPORT]
        loss_mw = power_mw.sum(axis=-1) - (poc_pu * np.conj(export)).real
        return np.where((abs(currents - last) < 1e-6).all(axis=-1), loss_mw, np.nan)


@step_function
def loss_mw(losses: LossMap, generation_mw: float, battery_mw: float) -> float:
    """Interpolate the electrical loss at these powers of generation and battery."""
    g, g_part = locate(generation_mw / losses.generation_mw, _GENERATION_NODES)
    b, b_part = locate((battery_mw / losses.battery_mw + 1) / 2, _BATTERY_NODES)
    low, high = lerp(losses.table_mw[g], b, b_part), lerp(losses.table_mw[g + 1], b, b_part)
    return low + g_part * (high - low)


def delivered_mw(losses: LossMap, generation_mw: Power) -> Power:
    """Return the power that the POC would export of this generation, with the battery idle."""
    if isinstance(generation_mw, float):  # numpy's checks take longer than the work
        return _delivered_mw(losses.exported_mw, generation_mw / losses.generation_mw)
    return np.interp(generation_mw, losses.made_mw, losses.exported_mw)


@step_function
def _delivered_mw(exported_mw: np.ndarray, share: float) -> float:
    node, part = locate(share, _GENERATION_NODES)
    return lerp(exported_mw, node, part)
