"""The network inside the time loop: a linear equivalent, fitted beforehand to AC flows.

The turbines are one port and the battery another. Voltages are complex and per unit, and currents
are in MVA at 1 pu. Being linear in currents, it also holds in dips that no power flow could solve.
"""

from collections.abc import Sequence
from functools import cache
from math import isnan
from typing import NamedTuple

import numpy as np

from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records
from grid.power_flow import PowerFlow

_OUTPUTS = ("wind", "battery", "export", "tapped")
# The operating points of the fit: the turbines' power per unit of their rating, the battery's per
# unit of a tenth of that rating, and the grid's voltage.
_SAMPLES = np.array(
    [
        *((p + 1j * q, 0, 1) for p in (0.0, 0.3, 0.6, 1.0) for q in (-0.1, 0.0, 0.2)),
        *((0.5, battery, 1) for battery in (-1, 1 + 0.5j)),
        *((0.3, 0, source) for source in (0.97, 1.03)),
    ]
)


class Terms(Record):
    """The coefficients that give one phasor from a voltage and the two ports' currents."""

    per_volt: complex
    per_wind: complex
    per_battery: complex


class Equivalent(Record):
    """The linear equivalent of the net, for one topology and one tap position."""

    poc: Terms  # the POC's voltage, from the source's; the other terms start from the POC's
    wind: Terms  # the voltage at the turbines
    battery: Terms  # the voltage at the battery
    export: Terms  # the current into the grid
    tapped: Terms  # the voltage that the tap changer holds
    grid_x: float  # the grid's reactance, in pu of voltage per Mvar


class Ports(NamedTuple):
    """The complex voltages at the POC, the turbines and the battery."""

    poc_pu: complex
    wind_pu: complex
    battery_pu: complex


class EquivalentCache:
    """A cache of a net's linear equivalents, each fitted when it is first needed.

    `of(tripped, open_lines)` returns the result of `_fit` for that topology.
    """

    def __init__(self, flow: PowerFlow, rated_mw: np.ndarray) -> None:
        self.flow, self._rated_mw = flow, rated_mw
        self.of = cache(self._fit)

    def _fit(self, tripped: tuple[int, ...], open_lines: tuple[int, ...]) -> tuple[np.ndarray, ...]:
        """Return which generators are still connected, and an equivalent for each tap position.

        The generators are the turbines, followed by the battery.
        """
        generators = self.flow.places.generators
        flows = self.flow.solve(np.zeros((1, len(generators))), open_lines=open_lines)
        is_live = np.isfinite(flows.voltage_pu[0, generators])
        is_live[list(tripped)] = False
        return is_live, _equivalents(self.flow, self._rated_mw, is_live, open_lines)


def _equivalents(
    flow: PowerFlow, rated_mw: np.ndarray, is_live: np.ndarray, open_lines: Sequence[int]
) -> Records[Equivalent]:
    """Fit an equivalent for each tap position, with live turbines sharing power by rating."""
    places, total_mw = flow.places, rated_mw.sum()
    wind, battery, source_pu = _SAMPLES.T
    power_mva = np.column_stack([np.outer(wind, rated_mw), 0.1 * total_mw * battery]) * is_live
    fitted = Equivalent.array(len(places.taps.positions))
    for tap, net in enumerate(fitted):
        flows = flow.solve(power_mva, source_pu.real, tap, open_lines)
        poc_pu = flows.voltage_pu[:, places.poc]
        if (kept := np.isfinite(poc_pu)).sum() < len(Terms.__annotations__):
            continue  # too few flows converged to fit, so the net counts as dead
        voltage_pu = np.where(is_live, flows.voltage_pu[:, places.generators], poc_pu[:, None])[
            kept
        ]
        currents = np.conj(power_mva[kept] / voltage_pu)
        inputs = np.column_stack([poc_pu[kept], currents[:, :-1].sum(axis=1), currents[:, -1]])
        outputs = (
            1 / np.average(1 / voltage_pu[:, :-1], 1, rated_mw * (is_live[:-1] + 1e-12)),
            voltage_pu[:, -1],
            np.conj(flows.poc_mva[kept] / poc_pu[kept]),
            np.nan_to_num(flows.voltage_pu[kept, places.taps.bus]),
        )
        for name, values in zip(_OUTPUTS, outputs, strict=True):
            net[name] = tuple(np.linalg.lstsq(inputs, values)[0])
        emf_pu, grid_z = _thevenin(poc_pu[kept], outputs[2], source_pu.real[kept], total_mw)
        own, *ports = net["export"].item()
        net["poc"] = tuple(np.array([emf_pu, *grid_z * np.array(ports)]) / (1 - grid_z * own))
        net["grid_x"] = grid_z.imag
    return fitted


def _thevenin(
    poc_pu: np.ndarray, current: np.ndarray, source_pu: np.ndarray, base_mw: float
) -> tuple[float, complex]:
    """Fit the grid's Thévenin equivalent at the POC, and return its voltage and impedance.

    Only the voltage's magnitude is fitted, since generators that hold their power shift its angle.
    """
    from scipy.optimize import least_squares

    def misses(values: np.ndarray) -> np.ndarray:
        return abs(poc_pu - complex(*values[1:]) * current / base_mw) - values[0] * source_pu

    emf_pu, r, x = least_squares(misses, [1.0, 0.0, 0.1], xtol=1e-12, gtol=1e-12).x
    return emf_pu, complex(r, x) / base_mw


@step_function
def output(terms: Terms, voltage_pu: complex, wind: complex, battery: complex) -> complex:
    """Return the phasor that `terms` gives for a voltage and the wind and battery currents."""
    return terms.per_volt * voltage_pu + terms.per_wind * wind + terms.per_battery * battery


@step_function
def voltages(
    net: Equivalent, source_pu: float, dip_pu: float, wind: complex, battery: complex
) -> Ports:
    """Return the voltages at the POC, turbines and battery, for these wind and battery currents.

    Unless `dip_pu` is NaN, it fixes the POC's voltage whatever the currents are.
    """
    poc_pu = output(net.poc, source_pu + 0j, wind, battery) if isnan(dip_pu) else dip_pu + 0j
    return Ports(
        poc_pu, output(net.wind, poc_pu, wind, battery), output(net.battery, poc_pu, wind, battery)
    )
