"""The network inside the time loop: a linear equivalent, fitted beforehand to AC flows.

The turbines together are the first port and the battery is the last. Every other asset has a port
between them. Voltages are complex and per unit, and currents are in MVA at 1 pu. Being linear in
currents, the equivalent also holds in dips that no power flow could solve.
"""

from collections.abc import Sequence
from functools import cache
from math import isnan
from typing import NamedTuple

import numpy as np

from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records
from grid.power_flow import PowerFlow

# A row of terms gives one phasor from a voltage, in column 0, and from each port's current. The
# first row gives the POC's voltage from the source's, and the others start from the POC's.
POC, EXPORT, TAPPED, FIRST_PORT = range(4)  # TAPPED is the voltage that the tap changer holds

# The operating points of the fit, as shares of the site's full power. Each port after the first
# is also probed alone, with a tenth of that power.
_SHARES = [p + 1j * q for p in (0.0, 0.3, 0.6, 1.0) for q in (-0.1, 0.0, 0.2)]
_PROBES, _SOURCES_PU = (-1, 1 + 0.5j), (0.97, 1.03)


class Port(Record):
    """What one port's converters are asked for in a step, their limits, and the solved flow."""

    power_mva: complex
    extra_mva: float  # additional reactive current
    active_mva: float  # the limit on active current
    limit_mva: float  # the limit on all current
    current: complex
    voltage_pu: complex


class Equivalent(NamedTuple):
    """The linear equivalent of the net in one topology, for each position of the tap changer."""

    is_live: np.ndarray  # by generator: each turbine, each other asset, and last the battery
    terms: np.ndarray  # by tap position, row and column
    grid_x: np.ndarray  # by tap position: the grid's reactance, in pu of voltage per Mvar


class EquivalentCache:
    """A cache of a net's linear equivalents, each fitted when it is first needed.

    `full_mw` is each generator's power when the site is at full power, and the first `turbines` of
    them share a port. `of(tripped, open_lines)` returns the `Equivalent` of that topology.
    """

    def __init__(self, flow: PowerFlow, full_mw: np.ndarray, turbines: int) -> None:
        self.flow, self._full_mw, self._turbines = flow, full_mw, turbines
        self.of = cache(self._fit)

    def _samples(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the generators' complex powers and the source's voltage at each point to fit."""
        full_mw = self._full_mw
        alone_mw = 0.1 * full_mw.sum() * np.eye(len(full_mw))[self._turbines :]
        power_mva = [share * full_mw for share in _SHARES]
        power_mva += [0.5 * full_mw + probe * port_mw for port_mw in alone_mw for probe in _PROBES]
        source_pu = [*np.ones(len(power_mva)), *_SOURCES_PU]
        return np.array([*power_mva, *[0.3 * full_mw] * len(_SOURCES_PU)]), np.array(source_pu)

    def _fit(self, tripped: tuple[int, ...], open_lines: Sequence[int]) -> Equivalent:
        """Fit the terms for each tap position, with live turbines sharing power by rating."""
        flow, places, count = self.flow, self.flow.places, self._turbines
        flows = flow.solve(np.zeros((1, len(places.generators))), open_lines=open_lines)
        is_live = np.isfinite(flows.voltage_pu[0, places.generators])
        is_live[list(tripped)] = False
        power_mva, source_pu = self._samples()
        power_mva, weights = power_mva * is_live, (self._full_mw * (is_live + 1e-12))[:count]
        taps, ports = len(places.taps.positions), 1 + len(is_live) - count
        terms, grid_x = np.zeros((taps, FIRST_PORT + ports, 1 + ports), complex), np.zeros(taps)
        for tap, net in enumerate(terms):
            flows = flow.solve(power_mva, source_pu, tap, open_lines)
            if (kept := np.isfinite(flows.voltage_pu[:, places.poc])).sum() <= ports:
                continue  # too few flows converged to fit, so the net counts as dead
            bus_pu = flows.voltage_pu[kept]
            poc_pu = bus_pu[:, places.poc]
            voltage_pu = np.where(is_live, bus_pu[:, places.generators], poc_pu[:, None])
            currents = np.conj(power_mva[kept] / voltage_pu)
            inputs = np.column_stack([poc_pu, currents[:, :count].sum(axis=1), currents[:, count:]])
            export = np.conj(flows.poc_mva[kept] / poc_pu)
            wind_pu = 1 / np.average(1 / voltage_pu[:, :count], 1, weights) if count else poc_pu
            tapped_pu = np.nan_to_num(bus_pu[:, places.taps.bus])
            outputs = np.column_stack([export, tapped_pu, wind_pu, voltage_pu[:, count:]])
            net[EXPORT:] = np.linalg.lstsq(inputs, outputs)[0].T
            emf_pu, grid_z = _thevenin(poc_pu, export, source_pu[kept], self._full_mw.sum())
            net[POC] = np.append(emf_pu, grid_z * net[EXPORT, 1:]) / (1 - grid_z * net[EXPORT, 0])
            grid_x[tap] = grid_z.imag
        return Equivalent(is_live, terms, grid_x)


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
def output(terms: np.ndarray, row: int, voltage_pu: complex, ports: Records[Port]) -> complex:
    """Return the phasor that one row of `terms` gives for a voltage and the ports' currents."""
    # Every site has these two ports, and most have no more, so they stay out of the loop.
    phasor = terms[row, 0] * voltage_pu + terms[row, 1] * ports[0].current
    phasor += terms[row, 2] * ports[1].current
    for p in range(2, len(ports)):
        phasor += terms[row, 1 + p] * ports[p].current
    return phasor


@step_function
def poc_voltage(
    terms: np.ndarray, source_pu: float, dip_pu: float, ports: Records[Port]
) -> complex:
    """Return the POC's voltage for the ports' currents, or `dip_pu` unless that is NaN."""
    return output(terms, POC, source_pu + 0j, ports) if isnan(dip_pu) else dip_pu + 0j


@step_function
def update_voltages(
    terms: np.ndarray, source_pu: float, dip_pu: float, ports: Records[Port]
) -> complex:
    """Set each port's voltage from all the currents, and return the POC's voltage."""
    poc_pu = poc_voltage(terms, source_pu, dip_pu, ports)
    for p in range(len(ports)):
        ports[p].voltage_pu = output(terms, FIRST_PORT + p, poc_pu, ports)
    return poc_pu
