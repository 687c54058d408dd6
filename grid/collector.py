"""The plant's pandapower net: radial cable feeders, a transformer, and the grid behind the POC.

The equipment data are typical values, not those of a real plant.
"""

from dataclasses import dataclass
from math import ceil, hypot
from typing import Any

import numpy as np

from cosim.keys import key

FREQUENCY_HZ = 60.0
_FEEDER_SHARE = 0.85  # of a cable's rating that turbines may fill
_CABLE = {"r_ohm_per_km": 0.075, "x_ohm_per_km": 0.13, "c_nf_per_km": 280.0, "max_i_ka": 0.6}
_TRANSFORMER = {"vk_percent": 10.0, "vkr_percent": 0.35, "i0_percent": 0.1}
_IRON_LOSS_KW_PER_MVA = 0.55
_GRID_X_OVER_R = 10.0
_SUBSTATION_SETBACK_M = 500.0


@dataclass
class GridConfig:
    collector_kv: float = key(34.5, "voltage of the cables", 10, 150)
    poc_kv: float = key(138.0, "voltage at the point of connection (POC)", 10, 800)
    transformer_mva: float | None = key(
        None, "unset: 1.2 times the turbines, or 1.1 times turbines and battery if more", 0.1, 1e5
    )
    short_circuit_ratio: float = key(10.0, "grid's fault level over the transformer's MVA", 2, 1e4)
    voltage_pu: float = key(1.0, "voltage behind the grid's impedance", 0.8, 1.2)
    voltage_band_pu: float = key(0.05, "a bus further than this from 1 pu is reported", 0, 0.5)


def transformer_mva(config: GridConfig, wind_mw: float, battery_mw: float) -> float:
    return config.transformer_mva or max(1.2 * wind_mw, 1.1 * (wind_mw + battery_mw))


def collector_net(
    config: GridConfig, x_m: np.ndarray, y_m: np.ndarray, rated_mw: np.ndarray, rating_mva: float
) -> Any:
    """Generator i is turbine i, and the last is the battery. Line 0 is the grid's impedance."""
    import pandapower as pp

    net = pp.create_empty_network(f_hz=FREQUENCY_HZ)
    source = pp.create_bus(net, config.poc_kv, name="grid")
    poc = pp.create_bus(net, config.poc_kv, name="POC")
    substation = pp.create_bus(net, config.collector_kv, name="substation")
    pp.create_ext_grid(net, source, vm_pu=config.voltage_pu)
    grid_ohm = config.poc_kv**2 / (config.short_circuit_ratio * rating_mva)
    r_ohm = grid_ohm / hypot(1, _GRID_X_OVER_R)
    pp.create_line_from_parameters(net, source, poc, 1.0, r_ohm, r_ohm * _GRID_X_OVER_R, 0.0, 1e3)
    pp.create_transformer_from_parameters(
        net,
        poc,
        substation,
        sn_mva=rating_mva,
        vn_hv_kv=config.poc_kv,
        vn_lv_kv=config.collector_kv,
        pfe_kw=_IRON_LOSS_KW_PER_MVA * rating_mva,
        **_TRANSFORMER,
    )
    buses = pp.create_buses(net, len(x_m), config.collector_kv)
    pp.create_sgens(net, [*buses, substation], 0.0)

    cable_mw = 3**0.5 * config.collector_kv * _CABLE["max_i_ka"]
    for parent, turbine, length_m in _cables(x_m, y_m, rated_mw, _FEEDER_SHARE * cable_mw):
        start = substation if parent is None else buses[parent]
        pp.create_line_from_parameters(net, start, buses[turbine], length_m / 1000, **_CABLE)
    return net


def _cables(
    x_m: np.ndarray, y_m: np.ndarray, rated_mw: np.ndarray, feeder_mw: float
) -> list[tuple[int | None, int, float]]:
    """Each cable's near turbine (None at the substation), far turbine and length.

    The substation stands south of the plant. A feeder serves one sector, nearest turbine first.
    """
    places = (x_m - x_m.mean()) + 1j * (y_m - y_m.min() + _SUBSTATION_SETBACK_M)
    feeders = ceil(len(places) / max(feeder_mw // rated_mw.max(), 1))
    cables: list[tuple[int | None, int, float]] = []
    for sector in np.array_split(np.argsort(np.angle(places), kind="stable"), feeders):
        first, *others = sorted(sector, key=lambda turbine: abs(places[turbine]))
        cables.append((None, first, abs(places[first])))
        joined = [first]
        for turbine in others:
            distances_m = abs(places[joined] - places[turbine])
            cables.append((joined[distances_m.argmin()], turbine, max(distances_m.min(), 1.0)))
            joined.append(turbine)
    return cables
