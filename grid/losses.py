"""The network's loss as controllers and traders expect it: a map over wind and battery power."""

from typing import NamedTuple, TypeVar

import numpy as np

from cosim.errors import InputError
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate
from grid.equivalent import Equivalent

Power = TypeVar("Power", float, np.ndarray)
_WIND_NODES, _BATTERY_NODES = 65, 17
_PASSES = 300


class LossMap(NamedTuple):
    """A table of the network's active power loss, by wind power and battery power."""

    table_mw: np.ndarray  # by wind power from 0 to wind_mw, and battery power within +-battery_mw
    wind_mw: float
    battery_mw: float
    made_mw: np.ndarray  # the table's wind powers
    exported_mw: np.ndarray  # what the POC exports of each, with the battery at rest


def loss_map(net: Equivalent, wind_mw: float, battery_mw: float, can_lean_on_mvar: bool) -> LossMap:
    """Tabulate the losses of an equivalent net, at unity power factor.

    An `InputError` is raised if the net cannot carry the power. But a plant with reactive control
    (`can_lean_on_mvar`) may still manage on a weak grid, so there the points that fail take the
    largest loss solved at the same battery power. A failure at zero wind power is always an error.
    """
    battery_mw = max(battery_mw, 1e-3)  # the table's axis must not have zero length
    made_mw = np.linspace(0, wind_mw, _WIND_NODES)
    wind, battery = np.meshgrid(
        made_mw, np.linspace(-battery_mw, battery_mw, _BATTERY_NODES), indexing="ij"
    )
    table_mw = _losses_mw(net, wind, battery)
    if np.isnan(table_mw[0]).any() or (np.isnan(table_mw).any() and not can_lean_on_mvar):
        raise InputError(
            "The plant's network cannot carry its power: the AC flow does not converge at "
            f"{(wind + battery)[np.isnan(table_mw)][0]:.4g} MW. Raise grid.transformer_mva, "
            "grid.short_circuit_ratio or grid.collector_kv, or give reactive.mode=voltage."
        )
    table_mw = np.where(np.isnan(table_mw), np.nanmax(table_mw, axis=0), table_mw)
    exported_mw = (made_mw - table_mw[:, _BATTERY_NODES // 2]).clip(0)
    return LossMap(table_mw, wind_mw, battery_mw, made_mw, exported_mw)


def _losses_mw(net: Equivalent, wind_mw: np.ndarray, battery_mw: np.ndarray) -> np.ndarray:
    """Return the losses by fixed-point iteration on the currents, or NaN where that fails."""

    def output(name: str, voltage_pu: np.ndarray | float) -> np.ndarray:
        per_volt, per_wind, per_battery = net[name].item()
        return per_volt * voltage_pu + per_wind * wind + per_battery * battery

    wind = battery = np.zeros_like(wind_mw, complex)
    with np.errstate(all="ignore"):
        for _ in range(_PASSES):
            poc_pu, last = output("poc", 1.0), wind
            wind, battery = (
                np.conj(wind_mw / output("wind", poc_pu)),
                np.conj(battery_mw / output("battery", poc_pu)),
            )
        loss_mw = wind_mw + battery_mw - (poc_pu * np.conj(output("export", poc_pu))).real
        return np.where(abs(wind - last) < 1e-6, loss_mw, np.nan)


@step_function
def loss_mw(losses: LossMap, wind_mw: float, battery_mw: float) -> float:
    """Interpolate the network's loss at this wind power and battery power."""
    w, w_part = locate(wind_mw / losses.wind_mw, _WIND_NODES)
    b, b_part = locate((battery_mw / losses.battery_mw + 1) / 2, _BATTERY_NODES)
    low, high = lerp(losses.table_mw[w], b, b_part), lerp(losses.table_mw[w + 1], b, b_part)
    return low + w_part * (high - low)


def delivered_mw(losses: LossMap, wind_mw: Power) -> Power:
    """Return the power that the POC would export of this wind power, with the battery idle."""
    if isinstance(wind_mw, float):  # numpy's checks take longer than the work
        return _delivered_mw(losses.exported_mw, wind_mw / losses.wind_mw)
    return np.interp(wind_mw, losses.made_mw, losses.exported_mw)


@step_function
def _delivered_mw(exported_mw: np.ndarray, share: float) -> float:
    node, part = locate(share, _WIND_NODES)
    return lerp(exported_mw, node, part)
