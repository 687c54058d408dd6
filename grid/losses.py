"""The network's loss inside the 4 s loop: a map over wind and battery power, from AC flows."""

from typing import NamedTuple

import numpy as np

from cosim.compiled import step_function
from cosim.lookup import lerp, locate
from grid.power_flow import PowerFlow

_WIND_NODES, _BATTERY_NODES = 65, 17


class LossMap(NamedTuple):
    table_mw: np.ndarray  # by wind power from 0 to wind_mw, and battery power within +-battery_mw
    wind_mw: float
    battery_mw: float


def loss_map(flow: PowerFlow, rated_mw: np.ndarray, battery_mw: float) -> LossMap:
    """The turbines share the wind power in proportion to their ratings."""
    battery_mw = max(battery_mw, 1e-3)  # an axis needs a length
    share, battery = np.meshgrid(
        np.linspace(0, 1, _WIND_NODES),
        np.linspace(-battery_mw, battery_mw, _BATTERY_NODES),
        indexing="ij",
    )
    poc_mw = flow.solve(np.outer(share, rated_mw), battery.ravel()).poc_mw.reshape(share.shape)
    return LossMap(share * rated_mw.sum() + battery - poc_mw, float(rated_mw.sum()), battery_mw)


@step_function
def loss_mw(losses: LossMap, wind_mw: float, battery_mw: float) -> float:
    w, w_part = locate(wind_mw / losses.wind_mw, _WIND_NODES)
    b, b_part = locate((battery_mw / losses.battery_mw + 1) / 2, _BATTERY_NODES)
    low, high = lerp(losses.table_mw[w], b, b_part), lerp(losses.table_mw[w + 1], b, b_part)
    return low + w_part * (high - low)


@step_function
def delivered_mw(losses: LossMap, wind_mw: float) -> float:
    """What the POC would export of this wind power, with the battery at rest."""
    return max(wind_mw - loss_mw(losses, wind_mw, 0.0), 0.0)
