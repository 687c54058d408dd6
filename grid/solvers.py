"""Two solvers for batches of AC power flows on a prepared net. A flow that fails gives NaN."""

import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from copy import copy
from io import StringIO
from typing import Any, NamedTuple

import numpy as np

from cosim.jit.cache import Arrays
from grid.net import HELD_VOLTAGES, NetIndex

_MEGA = 1e6


class Cases(NamedTuple):
    """The inputs of a batch of power flows, with a row for each case and common open lines."""

    power_mva: np.ndarray  # complex, by generator: each turbine, each other asset, the battery
    source_pu: np.ndarray  # factor on the voltage of the grid's sources
    tap_position: np.ndarray
    open_lines: Sequence[int]


class Flows(NamedTuple):
    """The results of a batch of power flows, with a row for each case.

    The voltage of a bus that nothing feeds is NaN.
    """

    poc_mva: np.ndarray  # complex, toward the grid
    voltage_pu: np.ndarray  # complex, by bus
    line_loading: np.ndarray  # by line, as a share of its rating
    transformer_loading: np.ndarray


def joined(parts: Sequence[Flows]) -> Flows:
    """Concatenate several batches of flows into one."""
    return Flows(*map(np.concatenate, zip(*parts, strict=True)))


class PandapowerSolver:
    """The slow but general solver, which runs pandapower on one case at a time."""

    def __init__(self, net: Any, places: NetIndex) -> None:
        self._net, self.places = net, places
        self._own = {(table, name): net[table][name].copy() for table, name in HELD_VOLTAGES}
        self._has_q_limits = bool(net.gen.filter(regex="_q_mvar$").notna().any(axis=None))
        # pandapower's `recycle` deletes two generators for each DC line, and needs Newton's method.
        is_newtons = net.user_pf_options.get("algorithm", "nr") == "nr"
        self._can_recycle = is_newtons and not (self._has_q_limits or len(net.dcline))
        self._in_service = net.line.in_service.to_numpy(copy=True)

    def solve(self, cases: Cases) -> Flows:
        """Solve the cases in turn, reusing pandapower's matrices while only the powers change."""
        net, places, count = self._net, self.places, len(cases.power_mva)
        widths = map(len, (places.buses, places.lines, places.transformers))
        voltage_pu, *loadings = (np.full((count, width), np.nan) for width in widths)
        flows = Flows(np.full(count, np.nan + 1j * np.nan), voltage_pu + 0j, *loadings)
        is_open = np.isin(np.arange(len(net.line)), cases.open_lines)
        net.line["in_service"] = self._in_service & ~is_open
        ours, solved = net.sgen.index[-len(places.generators) :], None
        for i, (power_mva, source_pu, position) in enumerate(zip(*cases[:3], strict=True)):
            net.sgen.loc[ours, "p_mw"], net.sgen.loc[ours, "q_mvar"] = (
                power_mva.real,
                power_mva.imag,
            )
            if not (is_same := solved == (source_pu, position) and self._can_recycle):
                for (table, name), vm_pu in self._own.items():
                    net[table][name] = vm_pu * source_pu
                net.trafo.loc[net.trafo.index[places.taps.transformers], "tap_pos"] = position
            solved = (source_pu, position) if self._run(is_same) else None
            if solved:
                buses, meter = net.res_bus.loc[net.bus.index], net.res_line.loc[net.line.index[-1]]
                flows.poc_mva[i] = -complex(*np.nan_to_num([meter.p_from_mw, meter.q_from_mvar]))
                flows.voltage_pu[i] = buses.vm_pu * np.exp(1j * np.radians(buses.va_degree))
                flows.line_loading[i] = self._loading("line")
                flows.transformer_loading[i] = [*self._loading("trafo"), *self._loading("trafo3w")]
        return flows

    def _loading(self, table: str) -> np.ndarray:
        percent = self._net[f"res_{table}"].loading_percent.reindex(self._net[table].index)
        return np.nan_to_num(percent.to_numpy(float)) / 100

    def _run(self, only_power_changed: bool) -> bool:
        """Run one flow and return whether it converged. A failed recycled flow is rerun afresh."""
        import pandapower as pp

        recycle = {"bus_pq": True, "trafo": False, "gen": False} if only_power_changed else None
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # a diverging flow warns of its matrices
            try:
                pp.runpp(
                    self._net,
                    numba=False,
                    tolerance_mva=1e-6,
                    trafo_loading="power",  # as power-grid-model has it
                    recycle=recycle,
                    enforce_q_lims=self._has_q_limits,
                )
            except pp.LoadflowNotConverged:
                return only_power_changed and self._run(False)
        return True


def converted(net: Any) -> Arrays:
    """Convert a pandapower net to power-grid-model's components, keeping the order of its rows."""
    from power_grid_model_io.converters import PandaPowerConverter

    if "vector_group" in net.trafo and net.trafo.vector_group.isna().any():
        net = copy(net)
        net.trafo = net.trafo.drop(columns="vector_group")  # the converter wants all or none
    converter = PandaPowerConverter(system_frequency=net.f_hz)
    with redirect_stdout(StringIO()):  # the converter prints its warnings
        components, _ = converter.load_input_data(net, make_extra_info=False)
    lines = components["line"]
    lines["tan1"][lines["c1"] == 0] = 0.0  # the converter leaves these uninitialised
    lines["i_n"][np.isnan(lines["i_n"])] = np.inf  # a loading of NaN would hide the others
    components["source"]["sk"] = 1e30  # pandapower's slack has no impedance of its own
    return {getattr(name, "value", name): values for name, values in components.items()}


class BatchSolver:
    """The fast solver, which runs power-grid-model on a whole batch at once.

    It is a thousand times as fast as pandapower, but has no voltage-controlled (PV) generators.
    """

    def __init__(self, stored: Arrays, places: NetIndex) -> None:
        from power_grid_model import PowerGridModel, initialize_array

        self.places, self._parts = places, {}
        for name, values in stored.items():
            # A stored array has lost the memory layout that the solver needs.
            self._parts[name] = initialize_array("input", name, len(values))
            self._parts[name][...] = values
        self._model = PowerGridModel(self._parts, system_frequency=places.frequency_hz)

    def solve(self, cases: Cases) -> Flows:
        """Solve all the cases in one call to power-grid-model."""
        kinds = [
            kind for kind in ("transformer", "three_winding_transformer") if kind in self._parts
        ]
        wanted: Any = {"node": ["u_pu", "u_angle"], "line": ["loading", "p_from", "q_from"]}
        solved = self._model.calculate_power_flow(
            update_data=self._update(cases),
            error_tolerance=1e-6,  # per unit, on Newton's last step; the next would be 1e-12
            continue_on_batch_error=True,
            output_component_types=wanted | {kind: ["loading"] for kind in kinds},
        )
        nodes, lines = solved["node"], solved["line"]
        if error := self._model.batch_error:
            for columns in solved.values():
                for values in columns.values():
                    values[error.failed_scenarios] = np.nan
        return Flows(
            -(lines["p_from"][:, -1] + 1j * lines["q_from"][:, -1]) / _MEGA,
            np.where(nodes["u_pu"] > 0, nodes["u_pu"], np.nan) * np.exp(1j * nodes["u_angle"]),
            lines["loading"],
            np.hstack([lines["loading"][:, :0], *(solved[kind]["loading"] for kind in kinds)])
            / self.places.derating,
        )

    def _update(self, cases: Cases) -> dict[str, dict[str, np.ndarray]]:
        def changed(kind: str, rows: Any, **columns: np.ndarray) -> dict[str, Any]:
            ids = np.tile(self._parts[kind]["id"][rows], (len(cases.power_mva), 1))
            shaped = {name: np.broadcast_to(x, ids.shape).copy() for name, x in columns.items()}
            return {kind: {"id": ids, **shaped}}

        power_w, ours = cases.power_mva * _MEGA, slice(-len(self.places.generators), None)
        update = changed("sym_gen", ours, p_specified=power_w.real, q_specified=power_w.imag)
        if (cases.source_pu != 1).any():
            voltage_pu = np.outer(cases.source_pu, self._parts["source"]["u_ref"])
            update |= changed("source", slice(None), u_ref=voltage_pu)
        if tapped := self.places.taps.transformers:
            update |= changed(
                "transformer", tapped, tap_pos=cases.tap_position[:, None].astype("i1")
            )
        if cases.open_lines:
            is_on = np.zeros(1, "i1")
            update |= changed("line", list(cases.open_lines), from_status=is_on, to_status=is_on)
        return update
