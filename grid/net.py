"""Preparation of any pandapower net for the plant: its generators, and a meter at the POC."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cosim.errors import InputError
from grid.config import GridConfig

_METER_PU = 1e-6  # the reactance of the line that serves as meter, on the transformer's rating
_BRANCH_ENDS = {
    "line": ("from_bus", "to_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
}
HELD_VOLTAGES = (
    ("ext_grid", "vm_pu"),
    ("gen", "vm_pu"),
    ("dcline", "vm_from_pu"),
    ("dcline", "vm_to_pu"),
)
# pandapower's toolbox overlooks these when it fuses or drops buses.
OVERLOOKED_ENDS = (("svc", "bus"), ("tcsc", "from_bus"), ("tcsc", "to_bus"))


class Layout(NamedTuple):
    """The turbines' positions and ratings, the main transformer's rating, and the other assets."""

    x_m: list[float]
    y_m: list[float]
    rated_mw: list[float]
    transformer_mva: float
    is_at_poc: Sequence[bool] = ()  # by asset: whether it feeds the POC, past the transformer
    at_poc_mva: float = 0.0  # what those assets would add to the transformer's rating
    is_central: bool = False  # whether the substation stands among the turbines, not south of them

    @property
    def site_mva(self) -> float:
        """The rating of the whole connection, by which the grid's strength is measured."""
        return self.transformer_mva + self.at_poc_mva


class PlantBuses(NamedTuple):
    """The pandapower indices of the buses of the POC, each turbine, the battery and the rest."""

    poc: int
    turbines: list[int]
    battery: int
    assets: int | None = None  # None: the other assets are at the battery's bus

    @property
    def feeding(self) -> list[int]:
        """The buses of the turbines, then that of the other assets, and last the battery's."""
        return [*self.turbines, self.battery if self.assets is None else self.assets, self.battery]


class Taps(NamedTuple):
    """The automatic tap changer. Without one, there is a single position: the net's own."""

    transformers: list[int]
    positions: list[int]  # in the order in which they raise the voltage
    start: int  # index in `positions`
    bus: int
    target_pu: float
    step_pu: float


class NetIndex(NamedTuple):
    """The names of a prepared net's elements, by row, and the rows of the plant's own elements.

    The last line of the net is the meter at the POC.
    """

    buses: list[str]
    lines: list[str]
    transformers: list[str]
    derating: list[float]  # the share of each transformer's rating that may be used
    poc: int
    generators: list[int]  # the bus of each turbine, each other asset, and last the battery's
    sources: list[int]
    taps: Taps
    frequency_hz: float


def names_in(net: Any, table: str) -> list[str]:
    """Return the names in one of the net's tables, with the index for an element that has none."""
    names = net[table].name.fillna("").astype(str).str.strip()
    return [name or str(index) for index, name in names.items()]


def prepare(
    net: Any,
    sockets: PlantBuses,
    config: GridConfig,
    rating_mva: float,
    is_at_poc: Sequence[bool] = (),
    *,
    is_cut: bool = False,
) -> NetIndex:
    """Add the plant's generators, shunt and meter to `net` in place, and return its `NetIndex`.

    The meter is a line of negligible impedance between the plant and the POC. If `is_cut`, a source
    of 1 pu at the POC replaces the grid. `is_at_poc` is that of `Layout`.
    """
    import pandapower as pp
    from pandapower import toolbox

    for table in ("bus", "line", "trafo", "trafo3w"):
        net[table]["name"] = np.array(names_in(net, table), object)
    inside = plant_buses(net, sockets)
    poc, kv = sockets.poc, net.bus.vn_kv[sockets.poc]
    meter = pp.create_bus(net, kv, name=net.bus.name[poc])
    _move_branches(net, poc, meter, inside)
    for table, name in HELD_VOLTAGES:
        net[table][name] *= config.voltage_pu
    if is_cut:
        toolbox.drop_buses(net, net.bus.index.difference([*inside, poc, meter]))
        toolbox.drop_elements_at_buses(net, [poc])
        for table, end in OVERLOOKED_ENDS:
            net[table] = net[table][net[table][end].isin([*inside, meter])]
        pp.create_ext_grid(net, poc)
    if config.shunt_mvar:
        pp.create_shunt(net, meter, q_mvar=-config.shunt_mvar)
    assets = [poc if is_there else sockets.feeding[-2] for is_there in is_at_poc]
    buses = [meter if bus == poc else bus for bus in (*sockets.turbines, *assets, sockets.battery)]
    pp.create_sgens(net, buses, 0.0)
    x_ohm = _METER_PU * kv**2 / rating_mva
    pp.create_line_from_parameters(net, poc, meter, 1.0, 0.0, x_ohm, 0.0, 1e6, name="")
    row = net.bus.index.get_loc
    return NetIndex(
        list(net.bus.name),
        list(net.line.name),
        [*net.trafo.name, *net.trafo3w.name],
        [*net.trafo.df, *[1.0] * len(net.trafo3w)],
        row(poc),
        [row(bus) for bus in buses],
        [row(bus) for bus in net.ext_grid.bus if bus != poc],
        _taps(net, inside, config.tap_voltage_pu),
        float(net.f_hz),
    )


def plant_buses(net: Any, sockets: PlantBuses) -> set[int]:
    """Return the buses that the site's assets reach without passing the POC.

    An `InputError` is raised unless the POC connects them to a source and is their only path to
    one.
    """
    from pandapower import topology

    graph = topology.create_nxgraph(net)
    reached = set(topology.connected_component(graph, sockets.poc)) if sockets.poc in graph else ()
    if lost := [bus for bus in sockets.feeding if bus not in reached]:
        raise InputError(
            f"grid.net: bus {net.bus.name[lost[0]]} has no path to the POC. "
            "Look for an open switch, or something that is out of service."
        )
    sources = {*net.ext_grid.bus[net.ext_grid.in_service], *net.gen.bus[net.gen.slack]}
    if not sources.intersection(reached):
        raise InputError("grid.net: no external grid feeds the POC. Add an ext_grid.")
    graph.remove_node(sockets.poc)
    buses = set(sockets.feeding)
    inside = set().union(*(part for part in topology.connected_components(graph) if part & buses))
    if sources & inside:
        raise InputError(
            f"grid.net: power can reach the grid without passing bus {net.bus.name[sockets.poc]}. "
            "Give as grid.poc_bus a bus that all of the plant's power passes."
        )
    return inside


def _move_branches(net: Any, poc: int, meter: int, inside: set[int]) -> None:
    """Reconnect the plant's branches and switches from the POC to the meter's bus."""
    switches = net.switch
    for end, other in (("bus", "element"), ("element", "bus")):
        is_plants = (switches.et == "b") & switches[other].isin(inside)
        switches.loc[is_plants & (switches[end] == poc), end] = meter
    for table, ends in _BRANCH_ENDS.items():
        branches = net[table]
        is_plants = branches[list(ends)].isin(inside).any(axis=1)
        for end in ends:
            branches.loc[is_plants & (branches[end] == poc), end] = meter
        is_on_one = switches.element.isin(branches.index[is_plants])
        is_on_one &= switches.et == {"line": "l", "trafo": "t", "trafo3w": "t3"}.get(table)
        switches.loc[is_on_one & (switches.bus == poc), "bus"] = meter


def _taps(net: Any, inside: set[int], target_pu: float | None) -> Taps:
    """Return the tap changer of the plant's largest tapped transformer and any parallel to it."""
    if target_pu is None:
        return Taps([], [0], 0, 0, 1.0, np.inf)
    transformers = net.trafo
    tapped = transformers[
        transformers.lv_bus.isin(inside)
        & transformers.in_service
        & (transformers.tap_max > transformers.tap_min)
    ]
    tapped = tapped[(tapped.tap_changer_type == "Ratio") & (tapped.tap_step_percent.abs() > 0)]
    if tapped.empty:
        raise InputError(
            "grid.tap_voltage_pu: the plant has no two-winding transformer with taps. Give one "
            "tap_changer_type Ratio, tap_min, tap_max and tap_step_percent, or leave the key out."
        )
    main = tapped.loc[tapped.sn_mva.idxmax()]
    parallel = tapped.index[(tapped.hv_bus == main.hv_bus) & (tapped.lv_bus == main.lv_bus)]
    positions = list(range(int(main.tap_min), int(main.tap_max) + 1))
    if (main.tap_side == "hv") == (main.tap_step_percent > 0):
        positions.reverse()
    start = main.tap_neutral if np.isnan(main.tap_pos) else main.tap_pos
    return Taps(
        [transformers.index.get_loc(index) for index in parallel],
        positions,
        int(abs(np.array(positions) - np.nan_to_num(start)).argmin()),
        net.bus.index.get_loc(main.lv_bus),
        target_pu,
        abs(main.tap_step_percent) / 100,
    )
