"""AC power flows on the net that a config names, by the fastest solver that is right for it."""

import json
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cosim.errors import InputError, cause_of
from cosim.jit.cache import Arrays, cached
from cosim.machine.files import fingerprint, read_input
from grid import collector, endk, net, net_file, solvers
from grid.config import COLLECTOR, ENDK, GridConfig
from grid.net import Layout, NetIndex, Taps, prepare
from grid.solvers import BatchSolver, Cases, Flows, PandapowerSolver, joined

_LIBRARIES = ("pandapower", "power-grid-model", "power-grid-model-io")
_AGREEMENT_PU = 2e-4  # between the solvers, in voltage and in power over the transformer's rating


class PowerFlow:
    """The AC power flow of a prepared net, with the same interface for either solver."""

    def __init__(self, solver: BatchSolver | PandapowerSolver) -> None:
        self._solver, self.places = solver, solver.places
        self.notes: list[str] = []
        self.is_slow = isinstance(solver, PandapowerSolver)
        self.sources: dict[str, str] = {}  # the net's file, if it has one

    def solve(
        self,
        power_mva: np.ndarray,
        source_pu: ArrayLike = 1.0,
        tap: ArrayLike | None = None,
        open_lines: Sequence[int] = (),
    ) -> Flows:
        """Solve a power flow for each row of `power_mva`.

        The columns are the complex powers of the turbines, the other assets and last the battery.
        `source_pu` scales the voltage of the grid's sources, and `tap` is an index in the tap
        changer's positions.
        """
        taps, ones = self.places.taps, np.ones(len(power_mva))
        position = np.array(taps.positions)[np.asarray(taps.start if tap is None else tap)]
        return self._solver.solve(
            Cases(power_mva + 0j, ones * np.asarray(source_pu), ones * position, open_lines)
        )

    def solve_each(
        self,
        power_mva: np.ndarray,
        source_pu: np.ndarray,
        tap: np.ndarray,
        open_lines: Sequence[tuple[int, ...]],
    ) -> Flows:
        """Solve power flows like `solve`, but with a separate set of open lines for each case."""
        parts, done = [], 0
        for lines, alike in groupby(open_lines):
            rows = slice(done, done := done + len(list(alike)))
            parts.append(self.solve(power_mva[rows], source_pu[rows], tap[rows], lines))
        return joined(parts)


def power_flow(config: GridConfig, layout: Layout, *, is_cut: bool = False) -> PowerFlow:
    """Return the power flow of the configured net, whose conversion is cached.

    The solver is power-grid-model where it agrees with pandapower on this net, and pandapower
    otherwise. If `is_cut`, the net is the plant alone, with the source at the POC.
    """
    source, content = "", b""
    if config.net not in (None, COLLECTOR, ENDK):
        content = read_input("grid.net", Path(config.net))
        source = fingerprint(Path(config.net), content)

    def converted_net(*_key: object) -> Arrays:
        with quiet():
            return _convert(config, layout, content, is_cut)

    key = (
        asdict(replace(config, export_limit_mw=None, import_limit_mw=None)),
        layout,
        source,
        is_cut,
    )
    sources = [Path(str(module.__file__)) for module in (collector, endk, net, net_file, solvers)]
    stored = cached(converted_net, *key, libraries=_LIBRARIES, sources=sources)
    fields, notes = json.loads(str(stored.pop("described")))
    places = NetIndex(*fields)
    places = places._replace(taps=Taps(*places.taps))
    if "net" in stored:
        import pandapower as pp

        flow = PowerFlow(PandapowerSolver(pp.from_json_string(str(stored["net"])), places))
    else:
        flow = PowerFlow(BatchSolver(stored, places))
    flow.notes, flow.sources = notes, {"net": source} if source else {}
    return flow


@contextmanager
def quiet() -> Iterator[None]:
    """Silence logging and warnings, since pandapower's do not concern cosim's users."""
    earlier = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.disable(earlier)


def _convert(config: GridConfig, layout: Layout, content: bytes, is_cut: bool) -> Arrays:
    """Build and prepare the net, and return it as arrays that can be cached."""
    import pandapower as pp

    notes: list[str] = []
    if config.net in (None, COLLECTOR):
        built, sockets = collector.collector_net(config, layout)
    elif config.net == ENDK:
        built, sockets = endk.endk_net(config, layout)
        notes += [endk.LABEL, *net_file.unused_key_notes(config, ("collector_kv", "poc_kv"))]
    else:
        built, sockets = net_file.read_net(config, content, len(layout.rated_mw), notes)
    try:
        places = prepare(built, sockets, config, layout.site_mva, layout.is_at_poc, is_cut=is_cut)
        stored = {"net": np.array(pp.to_json(built))}
        stored = _checked_components(built, places, layout) or stored
    except InputError:
        raise
    except Exception as error:  # pandapower reports a bad net with many kinds of exception
        raise InputError(
            f"grid.net: pandapower cannot solve {config.net}: {cause_of(error)[:200]}"
            "\nGive a net on which pandapower.runpp works."
        ) from error
    return stored | {"described": np.array(json.dumps([places, notes], default=int))}


def _checked_components(built: Any, places: NetIndex, layout: Layout) -> Arrays | None:
    """Return the net as power-grid-model's components, or None if the two solvers disagree.

    The converter silently leaves some elements out, so two trial flows are compared.
    """
    components = None
    with suppress(Exception):  # the converter refuses some nets, with many kinds of exception
        components = solvers.converted(built)
    full_mw = np.append(layout.rated_mw, np.zeros(len(layout.is_at_poc) + 1))
    full_mw[-1] = layout.transformer_mva * (not layout.rated_mw)
    power_mva = np.outer([0.1 - 0.1j, 0.5 + 0.1j], full_mw)
    taps = places.taps
    trial = power_mva, np.array([1.0, 1.02]), [taps.start, max(taps.start - 1, 0)]
    expected = PowerFlow(PandapowerSolver(built, places)).solve(*trial)
    with suppress(Exception):
        found = PowerFlow(BatchSolver(components or {}, places)).solve(*trial)
        scaled = [
            np.column_stack([abs(flows.voltage_pu), flows.poc_mva / layout.site_mva])
            for flows in (found, expected)
        ]
        if np.allclose(scaled[0], scaled[1], rtol=0, atol=_AGREEMENT_PU, equal_nan=True):
            return components
    return None
