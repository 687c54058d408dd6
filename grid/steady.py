"""The plant's steady states: its reactive capability at the POC, and its operating points."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from grid.converter import Converter, converter_loss_mw, turbine_limit_mvar
from grid.power_flow import PowerFlow
from grid.solvers import Flows

_HALVINGS = 16
_TAP_PASSES = 4


class Capability(NamedTuple):
    """The reactive power range at the POC, or NaN where no steady state is within the limits."""

    lowest_mvar: np.ndarray
    highest_mvar: np.ndarray


class Steady:
    """A solver for the plant's steady operating points on the AC network.

    Every generator makes the same `share` of its `rated_mw`, which is 0 for a battery beside
    generation. The turbines come first, and the rest have inverters of `inverter_mva`. `effort` is
    the fraction of its reactive limit that each converter gives, from -1 (absorbing) to 1.
    """

    def __init__(
        self, flow: PowerFlow, rated_mw: np.ndarray, inverter_mva: np.ndarray, converter: Converter
    ) -> None:
        self.flow, self.rated_mw, self._converter = flow, rated_mw, converter
        self.turbine_mw, self._inverter_mw = np.split(rated_mw, [-len(inverter_mva)])
        self._inverter_mva = inverter_mva

    def limit_share(self, share: float, is_injecting: bool) -> float:
        """Return a turbine's reactive limit, in Mvar per rated MW, at this share of rated power."""
        is_able = share > 0 or self._converter["at_standstill"]
        return turbine_limit_mvar(self._converter, is_injecting, share, 1.0) if is_able else 0.0

    def powers_mva(self, share: np.ndarray, effort: np.ndarray) -> np.ndarray:
        """Return the complex power of each generator, with a row for each case."""
        limits = [self.limit_share(*case) for case in zip(share, effort > 0, strict=True)]
        turbines = np.outer(share + 1j * effort * limits, self.turbine_mw)
        inverter_mw = np.outer(share, self._inverter_mw)
        inverter_mvar = effort[:, None] * np.sqrt((self._inverter_mva**2 - inverter_mw**2).clip(0))
        return np.hstack([turbines, inverter_mw + 1j * inverter_mvar])

    def solve(self, power_mva: np.ndarray, source_pu: ArrayLike = 1.0) -> Flows:
        """Solve the power flows, with the taps where the tap changer would settle."""
        taps = self.flow.places.taps
        tap = np.full(len(power_mva), taps.start)
        for _ in range(_TAP_PASSES):
            flows = self.flow.solve(power_mva, source_pu, tap)
            steps = (taps.target_pu - abs(flows.voltage_pu[:, taps.bus])) / taps.step_pu
            moved = (tap + np.nan_to_num(steps).round().astype(int)).clip(
                0, len(taps.positions) - 1
            )
            if (moved == tap).all():
                break
            tap = moved
        return flows

    def capability(self, share: ArrayLike, source_pu: ArrayLike = 1.0) -> Capability:
        """Return the lowest and highest reactive power at the POC, for each share and grid voltage.

        The limits are the converters' P-Q curves, currents and voltage band, and the ratings of
        lines and transformers.
        """
        share, source_pu = np.broadcast_arrays(share, source_pu)
        top, bottom = (self._furthest(share, source_pu, sign) for sign in (1, -1))
        highest, lowest = (
            self.solve(self.powers_mva(share, effort), source_pu).poc_mva.imag
            for effort in (top, bottom)
        )
        exists = np.where(top >= bottom, 1.0, np.nan)
        return Capability(lowest * exists, highest * exists)

    def delivered_mw(self, share: np.ndarray, poc_mvar: Iterable[float]) -> list[np.ndarray]:
        """Return the active power at the POC, less the converters' loss, for each of `poc_mvar`.

        Each array has a value for each `share`. The plant comes as near to the requested Mvar as
        its limits allow.
        """
        limits = [self._furthest(share, np.ones_like(share), way) for way in (-1, 1)]
        return [self._net_mw(share, self._effort(share, mvar).clip(*limits)) for mvar in poc_mvar]

    def _effort(self, share: np.ndarray, poc_mvar: float) -> np.ndarray:
        """Return each share's effort at which the POC's reactive power reaches `poc_mvar`."""

        def is_short(rows: np.ndarray, effort: np.ndarray) -> np.ndarray:
            return ~(self.solve(self.powers_mva(share[rows], effort)).poc_mva.imag > poc_mvar)

        return _largest(is_short, len(share))

    def _net_mw(self, share: np.ndarray, effort: np.ndarray) -> np.ndarray:
        power_mva = self.powers_mva(share, effort)
        lost_mw = [
            sum(converter_loss_mw(self._converter, one.real, one.imag) for one in row)
            for row in power_mva
        ]
        return self.solve(power_mva).poc_mva.real - lost_mw

    def operating_point(self, misses: Callable[[complex, Flows], tuple[float, float]]) -> complex:
        """Return the turbines' complex power per rated MW at which both residuals are zero.

        `misses` gives the two residuals from such a power and its flow. The converters' limits are
        ignored. The result is NaN if no solution is found.
        """
        from scipy.optimize import root

        def at(guess: np.ndarray) -> np.ndarray:
            return np.nan_to_num(misses(complex(*guess), self.at(complex(*guess))), nan=10.0)

        found = root(at, [0.5, 0.01], options={"eps": 1e-8, "xtol": 1e-6, "factor": 1})
        return complex(*found.x) if abs(found.fun).max() < 1e-4 else complex(np.nan, np.nan)

    def at(self, share: complex) -> Flows:
        """Solve one flow with each generator at this complex power per rated MW.

        The result is all NaN if `share` is NaN.
        """
        flows = self.solve(np.nan_to_num(share) * self.rated_mw[None])
        return Flows(*(values * (np.nan if np.isnan(share) else 1) for values in flows))

    def _furthest(self, share: np.ndarray, source_pu: np.ndarray, sign: int) -> np.ndarray:
        """Return the furthest effort within the limits, injecting (`sign` 1) or absorbing (-1)."""
        converter, generators = self._converter, self.flow.places.generators
        rating_mva = np.append(self.turbine_mw, np.full(len(self._inverter_mva), np.inf))
        rating_mva *= converter["current_limit_pu"]

        def is_allowed(rows: np.ndarray, effort: np.ndarray) -> np.ndarray:
            power_mva = self.powers_mva(share[rows], sign * effort)
            flows = self.solve(power_mva, source_pu[rows])
            voltage_pu = abs(flows.voltage_pu[:, generators])
            # A flow that fails has collapsed, so its voltage is too low.
            beyond_pu = (sign * (np.nan_to_num(voltage_pu) - 1)).max(axis=1)
            current = abs(power_mva) / voltage_pu / rating_mva
            loading = np.hstack([current, flows.line_loading, flows.transformer_loading]).max(
                axis=1
            )
            return (beyond_pu <= converter["voltage_band_pu"]) & ~((loading > 1) & (effort > 0))

        return sign * _largest(is_allowed, len(share))


def _largest(holds: Callable[[np.ndarray, np.ndarray], np.ndarray], count: int) -> np.ndarray:
    """Find by bisection each row's largest value from -1 to 1 for which `holds(rows, values)`."""
    found = np.ones(count)
    rows = np.flatnonzero(~holds(np.arange(count), found))
    found[rows] = -1.0
    for halving in range(_HALVINGS if rows.size else 0):
        found[rows] += 0.5**halving * holds(rows, found[rows] + 0.5**halving)
    return found
