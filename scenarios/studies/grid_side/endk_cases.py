"""The power-flow cases of Hedberg (2015), sections 5.2 and 5.4 to 5.6.

They run on the fitted reconstruction of ENDK, Energinet's test network, whose POC is bus 111.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from grid.config import GridConfig
from grid.converter import Converter
from grid.endk import POC_PU, endk_net, set_local_wind
from grid.endk_fit import HOLDING_MVA, LOCAL_PU, RATED_MW
from grid.net import Layout, NetIndex, prepare
from grid.power_flow import PowerFlow, quiet
from grid.solvers import Flows, PandapowerSolver
from grid.steady import Steady

# The thesis's MW and Mvar per turbine, and its voltage at bus 112. NaN where it gives none.
CASES = {
    "5.2 old plant, SVC": (np.nan, np.nan, LOCAL_PU),
    "5.2 old plant, no SVC": (np.nan, np.nan, 1.077),
    "5.2 holds bus 111": (HOLDING_MVA.real, HOLDING_MVA.imag, LOCAL_PU),
    "5.4 most injected": (2.73, 4.0, np.nan),
    "5.4 most absorbed": (2.73, -4.0, np.nan),
    "5.4 the same, less MW": (2.3, -4.0, np.nan),
    "5.5 G2 down 25 MW": (5.91, np.nan, np.nan),
    "5.6 local wind 400 MW": (5.0, 1.54, np.nan),
    "5.6 the same export": (1.61, 0.215, np.nan),
}
Case = tuple[complex, Flows]  # the turbines' complex power per rated MW, and the power flow
_OLD_PLANT = (150 + 4j) / 180  # taken to run at unity power factor, beside its 4 Mvar capacitor
_G2_FALL_MW, _MORE_LOCAL_MW = 25.0, 400.0


def run_cases(
    config: GridConfig, layout: Layout, converter: Converter
) -> tuple[NetIndex, list[Case]]:
    """Build the ENDK net, and return its places and the solved cases in the order of `CASES`."""
    net, sockets = endk_net(config, layout)
    places = prepare(net, sockets, config, layout.transformer_mva)
    flow = PowerFlow(PandapowerSolver(net, places))
    with quiet():
        rated_mw, battery_mva = np.append(layout.rated_mw, 0.0), [converter["battery_mva"]]
        return places, list(_cases(net, Steady(flow, rated_mw, np.array(battery_mva), converter)))


def _cases(net: Any, steady: Steady) -> Iterator[Case]:
    """Yield the solved cases in the order of `CASES`. Modifies `net` between them."""
    poc = steady.flow.places.poc

    def case(share: complex) -> Case:
        return share, steady.at(share)

    def holding_poc_voltage(residual_mw: Callable[[complex], float]) -> Case:
        def residuals(share: complex, flows: Flows) -> tuple[float, float]:
            return residual_mw(share) / steady.rated_mw.sum(), abs(
                flows.voltage_pu[0, poc]
            ) - POC_PU

        return case(steady.operating_point(residuals))

    def change_from_old_plant_mw(share: complex) -> float:
        return (share - _OLD_PLANT).real * steady.rated_mw.sum()

    def slack_mw() -> float:
        return net.res_ext_grid.p_mw.iloc[0]

    def export_mw() -> float:
        return net.res_line.p_to_mw[net.line.name == "110-111"].item()

    is_svc, is_g2 = net.gen.name == "SVC", net.gen.name == "G2"
    net.gen.loc[is_svc, "in_service"] = True
    yield case(_OLD_PLANT)
    first_slack_mw, first_export_mw = slack_mw(), export_mw()
    net.gen.loc[is_svc, "in_service"] = False
    yield case(_OLD_PLANT)
    yield holding_poc_voltage(change_from_old_plant_mw)
    for name, (power_mw, reactive_mvar, _) in CASES.items():
        if name.startswith("5.4"):
            yield case(complex(power_mw, reactive_mvar) / RATED_MW)
    net.gen.loc[is_g2, "p_mw"] -= _G2_FALL_MW
    yield holding_poc_voltage(lambda _: slack_mw() - first_slack_mw)
    net.gen.loc[is_g2, "p_mw"] += _G2_FALL_MW
    set_local_wind(net, _MORE_LOCAL_MW)
    yield holding_poc_voltage(change_from_old_plant_mw)
    yield holding_poc_voltage(lambda _: export_mw() - first_export_mw)
