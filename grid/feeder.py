"""The 33-bus feeder of Baran and Wu, solved by sweeps (Díaz et al. 2017, equation 7).

An optimiser needs each power flow's sensitivities, which the batch solver of `solvers.py` does not
give.
"""

from typing import NamedTuple

import numpy as np

from cosim.jit.cache import Arrays, cached

_SWEEPS, _TOLERANCE = 200, 1e-9


class Flow(NamedTuple):
    """The feeder's solved power flows, with a row for each case."""

    voltage_pu: np.ndarray  # complex, at each bus but the grid's
    delivered_mw: np.ndarray  # into the grid
    marginal: np.ndarray  # what one more MW at each bus would deliver


class Feeder(NamedTuple):
    """A radial feeder, as its bus impedance matrix and its loads."""

    drops: np.ndarray  # the bus impedance matrix, per unit on 1 MVA
    load_mva: np.ndarray  # the standard loads

    def flow(self, injected_mva: np.ndarray) -> Flow:
        """Solve the power flow for each row of bus injections, with the grid's bus at 1 pu."""
        voltage = np.ones(injected_mva.shape, complex)
        weight = np.ones_like(voltage)
        for _ in range(_SWEEPS):
            # The weights solve the adjoint of the sweep, and converge as fast.
            inverse = 1 / voltage
            current = injected_mva * inverse
            weight = 1 - ((weight * current * inverse) @ self.drops).conj()
            last, voltage = voltage, 1 + current.conj() @ self.drops
            if abs((voltage - last).view(float)).max() < _TOLERANCE:
                return Flow(voltage, current.real.sum(axis=1), (weight * inverse).real)
        raise ArithmeticError("The feeder's sweeps do not converge.")


def case33bw() -> Feeder:
    """Return the Baran and Wu feeder, from pandapower's data."""
    return Feeder(**cached(_feeder, libraries=("pandapower",)))


def _feeder() -> Arrays:
    from pandapower.networks import case33bw as published

    net = published()
    lines, buses = net.line[net.line.in_service], np.arange(1, len(net.bus))
    starts, ends = (np.equal.outer(lines[end].to_numpy(), buses) for end in ("from_bus", "to_bus"))
    paths = np.linalg.inv(1.0 * starts - ends)
    ohm = ((lines.r_ohm_per_km + 1j * lines.x_ohm_per_km) * lines.length_km).to_numpy()
    load = net.load.groupby("bus")[["p_mw", "q_mvar"]].sum().reindex(buses, fill_value=0)
    return {
        "drops": paths * ohm / net.bus.vn_kv.iloc[0] ** 2 @ paths.T,
        "load_mva": (load.p_mw + 1j * load.q_mvar).to_numpy(),
    }
