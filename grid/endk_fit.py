"""Hedberg's results on the ENDK net, and the fit of our reconstruction to them.

    python -m grid.endk_fit

prints the fitted values, and the error at each point with and without it in the fit.
"""

from collections.abc import Sequence

import numpy as np

from grid.config import GridConfig, transformer_mva
from grid.endk import POC_PU, Fitted, endk_net
from grid.net import Layout, prepare
from grid.power_flow import PowerFlow, quiet
from grid.solvers import PandapowerSolver

TURBINES, RATED_MW = 30, 6.0
# Section 5.3: each turbine's MW and Mvar, and the POC's Mvar.
POINTS = np.array(
    [
        (0.0, -0.5699, 0.0),
        (1.22, 1.47, 59.5),
        (1.23, -2.197, -59.5),
        (4.92, 2.25, 59.5),
        (4.94, -1.285, -59.5),
        (6.0, 2.03, 41.04),
        (6.0, -0.347, -41.04),
    ]
)
HOLDING_MVA, LOCAL_PU = 5.0 - 0.591j, 1.055  # section 5.2: each turbine's power, bus 112's voltage
_TYPICAL = Fitted(12.0, 150.0, 10.0, 50.0, 1.05)  # an initial guess, independent of `POINTS`


def misses(fitted: Sequence[float]) -> np.ndarray:
    """Return the residuals against the thesis, for a net with these fitted values.

    They are the POC's Mvar at each of `POINTS`, and then the voltages (pu) of the POC and bus 112
    in the case of section 5.2.
    """
    config, zeros = GridConfig(), [0.0] * TURBINES
    rating_mva = transformer_mva(config, TURBINES * RATED_MW, 0.0)
    layout = Layout(zeros, zeros, [RATED_MW] * TURBINES, rating_mva)
    net, sockets = endk_net(config, layout, Fitted(*fitted))
    places = prepare(net, sockets, config, rating_mva)
    each_mva = [*(POINTS[:, 0] + 1j * POINTS[:, 1]), HOLDING_MVA]
    power_mva = np.outer(each_mva, [*np.ones(TURBINES), 0.0])
    flows = PowerFlow(PandapowerSolver(net, places)).solve(power_mva)
    voltage_pu = abs(flows.voltage_pu[-1, [places.poc, places.buses.index("112")]])
    return np.append(flows.poc_mva.imag[:-1] - POINTS[:, 2], voltage_pu - [POC_PU, LOCAL_PU])


def fit(left_out: int | None = None) -> Fitted:
    """Fit the five parameters by least squares, without the point `left_out` if one is given.

    A voltage error of 0.001 pu weighs as much as an error of 1 Mvar.
    """
    from scipy.optimize import least_squares

    weights = np.append(np.arange(len(POINTS)) != left_out, [1e3, 1e3])
    start = np.array(_TYPICAL)
    found = least_squares(
        lambda values: weights * misses(values), start, x_scale=start, diff_step=1e-3, ftol=1e-3
    )
    return Fitted(*found.x.tolist())


if __name__ == "__main__":
    with quiet():
        print(whole := fit())
        for point, miss_mvar in enumerate(misses(whole)[: len(POINTS)]):
            unseen_mvar = misses(fit(point))[point]
            print(f"{POINTS[point]}: {miss_mvar:+.2f} Mvar fitted, {unseen_mvar:+.2f} left out")
