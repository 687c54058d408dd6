"""A reconstruction of Energinet's test network (ENDK), from section 5.1 of Hedberg (2015).

The thesis names the equipment and gives no impedance, and its diagrams were not at hand. So the
layout of the 400 kV system is ours, and its data are typical values, apart from `Fitted`.
"""

from typing import Any, NamedTuple

import numpy as np

from grid.collector import TAPS
from grid.config import GridConfig
from grid.net import Layout, PlantBuses

LABEL = (
    "The net is a reconstruction of ENDK's from typical data, with five values fitted to "
    "Hedberg's results (docs/validation.md). It is not Energinet's model."
)
POC_PU = 0.978  # the voltage at which the static var compensator (SVC) holds bus 111, the POC
LOCAL_WIND_MW = 300.0
_CABLE_KM, _GROUPS = 50.0, 5
_HIGH_KV, _POC_KV, _COLLECTOR_KV, _TURBINE_KV = 400.0, 135.0, 34.0, 0.7
_OVERHEAD = {"r_ohm_per_km": 0.025, "x_ohm_per_km": 0.3, "c_nf_per_km": 12.0, "max_i_ka": 2.5}
_GENERATORS = {"G1": 1250.0, "G2": 650.0, "G3": 900.0, "G4": 900.0}  # MW; G1 is the slack
_LOAD_MW, _LOAD_MVAR = 820.0, 120.0  # at each 400 kV bus
_LOCAL_WIND_MVA, _LOCAL_WIND_X_PU = 550.0, 0.2  # induction machines, compensated at no load
# The parts of the grid's reactance at bus 111. The 400 kV system has about the rest.
_TIE_SHARE, _STEP_DOWN_SHARE = 0.65, 0.25


class Fitted(NamedTuple):
    """The five parameters that `python -m grid.endk_fit` fits to Hedberg's results."""

    transformer_percent: float = 14.65  # the main transformer's short-circuit voltage
    cable_nf_per_km: float = 59.4
    short_circuit_ratio: float = 7.92
    capacitor_mvar: float = 82.2  # the capacitor at bus 111, which sets that bus's voltage
    local_ratio: float = 1.095  # the local wind plant's transformer ratio; sets bus 112's voltage


def endk_net(
    config: GridConfig,
    layout: Layout,
    fitted: Fitted = Fitted(),  # noqa: B008 (immutable)
) -> tuple[Any, PlantBuses]:
    """Build the ENDK network around a plant, and return it with the plant's buses.

    The SVC is out of service, as in the thesis from section 5.3 on.
    """
    import pandapower as pp

    net = pp.create_empty_network(f_hz=config.frequency_hz or 50.0, sn_mva=100)
    ratio = config.short_circuit_ratio or fitted.short_circuit_ratio
    poc = _system(net, ratio * layout.site_mva)
    pp.create_shunt(net, poc, q_mvar=-fitted.capacitor_mvar)
    pp.create_gen(net, poc, 0.0, POC_PU, name="SVC", in_service=False)
    local = pp.create_bus(net, _TURBINE_KV, name="112")
    _transformer(net, poc, local, _LOCAL_WIND_MVA, 18.0, fitted.local_ratio)  # two stages in one
    pp.create_sgen(net, local, 0.0, name="local wind")
    set_local_wind(net, LOCAL_WIND_MW)

    platform = pp.create_bus(net, _POC_KV, name="113")
    substation = pp.create_bus(net, _COLLECTOR_KV, name="115")
    length_km = max(_CABLE_KM if config.cable_km is None else config.cable_km, 0.01)
    cable = 0.04, 0.13, fitted.cable_nf_per_km, 1.0
    pp.create_line_from_parameters(net, poc, platform, length_km, *cable, name="export")
    rating = layout.transformer_mva, fitted.transformer_percent
    _transformer(net, platform, substation, *rating, name="main", **TAPS)
    buses, groups = [], min(_GROUPS, len(layout.x_m))
    for n, rated_mw in enumerate(np.array_split(layout.rated_mw, groups) if groups else ()):
        buses += [pp.create_bus(net, _TURBINE_KV, name=f"WTG {n + 1}")] * len(rated_mw)
        _transformer(net, substation, buses[-1], 1.2 * rated_mw.sum(), 6.0, r_percent=1.0)
    return net, PlantBuses(poc, buses, substation)


def set_local_wind(net: Any, power_mw: float) -> None:
    """Set the output of the neighbouring wind plant, and the Mvar that its machines absorb."""
    drawn_mvar = _LOCAL_WIND_X_PU * power_mw**2 / _LOCAL_WIND_MVA
    net.sgen.loc[net.sgen.name == "local wind", ["p_mw", "q_mvar"]] = power_mw, -drawn_mvar


def _system(net: Any, fault_mva: float) -> int:
    """Add the 400 kV system to `net`, and return the index of bus 111, the POC.

    Four power stations form a ring around bus 105, from which a tie leads to bus 111.
    """
    import pandapower as pp

    centre = pp.create_bus(net, _HIGH_KV, name="105")
    ring = pp.create_buses(net, 4, _HIGH_KV, name=["106", "107", "108", "109"])
    pp.create_loads(net, [centre, *ring], _LOAD_MW, _LOAD_MVAR)
    for n, (name, power_mw) in enumerate(_GENERATORS.items()):
        station = pp.create_bus(net, 20.0, name=str(101 + n))
        _transformer(net, ring[n], station, 1.4 * power_mw, 14.0)
        if n:
            pp.create_gen(net, station, power_mw, 1.02, name=name)
        else:
            pp.create_ext_grid(net, station, 1.02, name=name)
        for other, length_km in ((centre, 60.0), (ring[n - 1], 90.0)):
            label = f"{net.bus.name[other]}-{net.bus.name[ring[n]]}"
            pp.create_line_from_parameters(net, other, ring[n], length_km, name=label, **_OVERHEAD)
    near, poc = pp.create_buses(net, 2, _POC_KV, name=["110", "111"])
    _transformer(
        net, centre, near, 800.0, 100 * _STEP_DOWN_SHARE * 800.0 / fault_mva, r_percent=0.02
    )
    x_ohm = _TIE_SHARE * _POC_KV**2 / fault_mva
    pp.create_line_from_parameters(net, near, poc, 1.0, x_ohm / 8, x_ohm, 0.0, 3.0, name="110-111")
    return int(poc)


def _transformer(
    net: Any,
    high: int,
    low: int,
    rating_mva: float,
    z_percent: float,
    ratio: float = 1.0,
    r_percent: float = 0.35,
    **others: Any,
) -> None:
    import pandapower as pp

    kv = net.bus.vn_kv[high], ratio * net.bus.vn_kv[low]
    others = {"name": f"{net.bus.name[high]}-{net.bus.name[low]}"} | others
    losses = min(r_percent, z_percent / 2), z_percent, 0.0, 0.0
    pp.create_transformer_from_parameters(net, high, low, rating_mva, *kv, *losses, **others)
