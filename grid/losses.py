"""The network's loss inside the 4 s loop: a map over wind and battery power, from AC flows."""

from typing import NamedTuple, TypeVar, cast

import numpy as np

from cosim.compiled import step_function
from cosim.lookup import lerp, locate
from grid.power_flow import PowerFlow

Power = TypeVar("Power", float, np.ndarray)
_WIND_NODES, _BATTERY_NODES = 65, 17


class LossMap(NamedTuple):
    table_mw: np.ndarray  # by wind power from 0 to wind_mw, and battery power within +-battery_mw
    wind_mw: float
    battery_mw: float
    made_mw: np.ndarray  # the table's wind powers
    exported_mw: np.ndarray  # what the POC exports of each, with the battery at rest


def loss_map(flow: PowerFlow, rated_mw: np.ndarray, battery_mw: float) -> LossMap:
    """The turbines share the wind power in proportion to their ratings."""
    battery_mw = max(battery_mw, 1e-3)  # an axis needs a length
    share, battery = np.meshgrid(
        np.linspace(0, 1, _WIND_NODES),
        np.linspace(-battery_mw, battery_mw, _BATTERY_NODES),
        indexing="ij",
    )
    poc_mw = flow.solve(np.outer(share, rated_mw), battery.ravel()).poc_mw.reshape(share.shape)
    made_mw, exported_mw = share[:, 0] * rated_mw.sum(), poc_mw[:, _BATTERY_NODES // 2].clip(0)
    table_mw = made_mw[:, None] + battery - poc_mw
    return LossMap(table_mw, float(rated_mw.sum()), battery_mw, made_mw, exported_mw)


@step_function
def loss_mw(losses: LossMap, wind_mw: float, battery_mw: float) -> float:
    w, w_part = locate(wind_mw / losses.wind_mw, _WIND_NODES)
    b, b_part = locate((battery_mw / losses.battery_mw + 1) / 2, _BATTERY_NODES)
    low, high = lerp(losses.table_mw[w], b, b_part), lerp(losses.table_mw[w + 1], b, b_part)
    return low + w_part * (high - low)


def delivered_mw(losses: LossMap, wind_mw: Power) -> Power:
    """What the POC would export of this wind power, with the battery at rest."""
    return cast(Power, np.interp(wind_mw, losses.made_mw, losses.exported_mw))
