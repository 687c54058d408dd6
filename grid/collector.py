"""The plant's pandapower net: radial cable feeders, a transformer, and the grid behind the POC.

The equipment data are typical values, not those of a real plant.
"""

from math import ceil, hypot
from typing import Any

import numpy as np

from grid.config import GridConfig
from grid.net import Layout, PlantBuses

TAPS: dict[str, Any] = {
    **{"tap_changer_type": "Ratio", "tap_side": "hv", "tap_step_percent": 1.25},
    **{"tap_min": -9, "tap_neutral": 0, "tap_pos": 0, "tap_max": 9},
}
_FEEDER_SHARE = 0.85  # the share of a cable's rating that a feeder's turbines may use
_CABLE = {"r_ohm_per_km": 0.075, "x_ohm_per_km": 0.13, "c_nf_per_km": 280.0, "max_i_ka": 0.6}
_EXPORT_CABLE = {"r_ohm_per_km": 0.06, "x_ohm_per_km": 0.13, "c_nf_per_km": 160.0, "max_i_ka": 0.7}
_TRANSFORMER = {"vk_percent": 10.0, "vkr_percent": 0.35, "i0_percent": 0.1}
_IRON_LOSS_KW_PER_MVA = 0.55
_GRID_X_OVER_R = 10.0
_SUBSTATION_SETBACK_M = 500.0


def collector_net(config: GridConfig, layout: Layout) -> tuple[Any, PlantBuses]:
    """Build the collector network for a layout, and return it with the plant's buses."""
    import pandapower as pp

    rating_mva, (x_m, y_m, rated_mw) = layout.transformer_mva, map(np.array, layout[:3])
    net = pp.create_empty_network(f_hz=config.frequency_hz or 60.0)
    source = pp.create_bus(net, config.poc_kv, name="grid")
    poc = high_side = pp.create_bus(net, config.poc_kv, name="POC")
    substation = pp.create_bus(net, config.collector_kv, name="substation")
    pp.create_ext_grid(net, source)
    grid_ohm = config.poc_kv**2 / ((config.short_circuit_ratio or 10.0) * layout.site_mva)
    r_ohm = grid_ohm / hypot(1, _GRID_X_OVER_R)
    impedance = r_ohm, r_ohm * _GRID_X_OVER_R, 0.0, 1e3
    pp.create_line_from_parameters(net, source, poc, 1.0, *impedance, name="grid")
    if config.cable_km:
        high_side = pp.create_bus(net, config.poc_kv, name="cable end")
        count = ceil(rating_mva / (3**0.5 * config.poc_kv * _EXPORT_CABLE["max_i_ka"]))
        pp.create_line_from_parameters(
            net, poc, high_side, config.cable_km, name="export", parallel=count, **_EXPORT_CABLE
        )
    pp.create_transformer_from_parameters(
        net,
        high_side,
        substation,
        sn_mva=rating_mva,
        vn_hv_kv=config.poc_kv,
        vn_lv_kv=config.collector_kv,
        pfe_kw=_IRON_LOSS_KW_PER_MVA * rating_mva,
        name="main",
        **_TRANSFORMER,
        **TAPS,
    )
    if not len(x_m):
        return net, PlantBuses(poc, [], substation)
    names = [f"WT{turbine}" for turbine in range(len(x_m))]
    buses = pp.create_buses(net, len(names), config.collector_kv, name=names)

    feeder_mw = _FEEDER_SHARE * 3**0.5 * config.collector_kv * _CABLE["max_i_ka"]
    substation_y_m = y_m.mean() if layout.is_central else y_m.min() - _SUBSTATION_SETBACK_M
    places_m = (x_m - x_m.mean()) + 1j * (y_m - substation_y_m)
    for parent, turbine, length_m in _cables(places_m, rated_mw, feeder_mw):
        start = substation if parent is None else buses[parent]
        pp.create_line_from_parameters(
            net,
            start,
            buses[turbine],
            length_m / 1000,
            name=f"to {names[turbine]}",
            parallel=ceil(rated_mw[turbine] / feeder_mw),
            **_CABLE,
        )
    return net, PlantBuses(poc, list(buses), substation)


def _cables(
    places: np.ndarray, rated_mw: np.ndarray, feeder_mw: float
) -> list[tuple[int | None, int, float]]:
    """Route the cables, and return each one's near turbine, far turbine and length in metres.

    `places` are complex, in metres east and north of the substation. The near turbine is None for a
    cable from there. Each feeder serves one sector, nearest turbine first.
    """
    feeders = ceil(len(places) / max(feeder_mw // rated_mw.max(), 1))
    cables: list[tuple[int | None, int, float]] = []
    for sector in np.array_split(np.argsort(np.angle(places), kind="stable"), feeders):
        first, *others = sorted(sector, key=lambda turbine: abs(places[turbine]))
        cables.append((None, first, max(abs(places[first]), 1.0)))
        joined = [first]
        for turbine in others:
            distances_m = abs(places[joined] - places[turbine])
            cables.append((joined[distances_m.argmin()], turbine, max(distances_m.min(), 1.0)))
            joined.append(turbine)
    return cables
