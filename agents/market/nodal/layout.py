"""The clearing's variables and constraints, and the matrix that joins them."""

from typing import Any

import numpy as np

from grid.system.transmission import Transmission

# The plant bids four blocks of energy, then two each of regulation up and down. The first of each
# kind is the wind's firm power. Regulation up shares that power with energy, and regulation down
# cannot exceed the firm energy that clears.
ENERGY_BLOCKS = 4
FIRM, UP, DOWN, BLOCKS = 0, ENERGY_BLOCKS, ENERGY_BLOCKS + 2, ENERGY_BLOCKS + 4


class Groups:
    """The positions of named groups of variables, or of constraints, within one period."""

    def __init__(self, **sizes: int) -> None:
        ends = np.cumsum(list(sizes.values())).tolist()
        self.size = ends[-1]
        self._slices = {n: slice(end - sizes[n], end) for n, end in zip(sizes, ends, strict=True)}

    def __getitem__(self, name: str) -> slice:
        return self._slices[name]

    def at(self, name: str) -> np.ndarray:
        """Return a group's positions as an array of indices."""
        return np.arange(self.size)[self[name]]


def columns_of(system: Transmission) -> Groups:
    """Return the layout of one period's variables, which are the matrix's columns."""
    return Groups(
        **dict.fromkeys(("output", "up", "down"), len(system.generators.names)),
        **dict.fromkeys(("angle", "shed", "dumped"), len(system.buses)),
        step=len(system.generators.step_mw),
        flow=len(system.branches.names),
        block=BLOCKS,
        unbought=2,
    )


def rows_of(system: Transmission) -> Groups:
    """Return the layout of one period's constraints, which are the matrix's rows."""
    return Groups(
        **dict.fromkeys(("steps", "headroom", "footroom", "ramp"), len(system.generators.names)),
        balance=len(system.buses),
        angles=len(system.branches.names),
        regulation=2,
        plant=3,
    )


def references(system: Transmission) -> np.ndarray:
    """Return the angle reference buses: the first bus of each electrical island."""
    from scipy.sparse import coo_array, csgraph

    ends, buses = system.branches.ends, len(system.buses)
    links = coo_array((np.ones(ends.shape[1]), tuple(ends)), (buses, buses))
    return np.unique(csgraph.connected_components(links, False)[1], return_index=True)[1]


def matrix_of(system: Transmission, periods: int) -> Any:
    """Build the sparse constraint matrix of all periods, which only the ramp limits couple."""
    from scipy import sparse

    units, lines = system.generators, system.branches
    columns, rows = columns_of(system), rows_of(system)
    column, row = columns.at, rows.at
    output, balance, block, angle = (
        column("output"),
        row("balance"),
        column("block"),
        column("angle"),
    )
    (start, end), (shared, beneath, pair) = lines.ends, row("plant")
    up, down = row("regulation")
    # The angles are scaled, since in radians they would be far smaller than the other variables.
    stiffness = lines.susceptance_mw / (np.median(abs(lines.susceptance_mw)) if start.size else 1)
    entries = [
        *((row(name), output, 1) for name in ("steps", "headroom", "footroom", "ramp")),
        (row("steps")[units.step_owner], column("step"), -1),
        (row("headroom"), column("up"), 1),
        (row("footroom"), column("down"), -1),
        (balance[units.bus], output, 1),
        (balance[system.plant_bus], block[:ENERGY_BLOCKS], 1),
        (balance, column("shed"), 1),
        (balance, column("dumped"), -1),
        (balance[start], column("flow"), -1),
        (balance[end], column("flow"), 1),
        (row("angles"), column("flow"), 1),
        (row("angles"), angle[start], -stiffness),
        (row("angles"), angle[end], stiffness),
        (up, np.r_[column("up"), block[UP:DOWN], column("unbought")[0]], 1),
        (down, np.r_[column("down"), block[DOWN:], column("unbought")[1]], 1),
        (shared, block[[FIRM, UP]], 1),
        (beneath, block[[FIRM, DOWN]], [1, -1]),
        (pair, block[UP:], [1, 1, -1, -1]),
    ]
    shape = rows.size, columns.size
    *places, factors = map(
        np.concatenate, zip(*(np.broadcast_arrays(*e) for e in entries), strict=True)
    )
    now = sparse.csr_array((factors.astype(float), places), shape)
    before = sparse.csr_array((-np.ones(len(output)), (row("ramp"), output)), shape)
    same, last = sparse.eye_array(periods), sparse.eye_array(periods, k=-1)
    return sparse.csr_array(sparse.kron(same, now, "csr") + sparse.kron(last, before, "csr"))
