"""The terms that assets add to the trader's programme, joined into the solver's flat arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.plugins.asset_contract import Terms

POWER, BEFORE = "power_mw", "_before"  # the names that have a meaning in `Terms`


class Added(NamedTuple):
    """Several assets' terms. Each of their columns is named `asset.column`."""

    columns: list[str]
    powers: list[str]  # those that are an asset's power
    states: list[str]  # those that have a value before the first hour
    factors: list[dict[str, ArrayLike]]  # by row
    column_terms: np.ndarray  # rows of low, high and gain: by column and hour, and then by state
    row_bounds: np.ndarray  # rows of low and high: by row and hour

    def shape(self) -> list[Any]:
        """Return all that the matrix depends on, which must be built again if this changes."""
        rows = [{n: np.asarray(f).tobytes() for n, f in row.items()} for row in self.factors]
        return [self.columns, self.states, rows]


_NOTHING = Added([], [], [], [], np.zeros((3, 0)), np.zeros((2, 0)))


def joined(terms: Mapping[str, Terms], hours: int) -> Added:
    """Join the assets' terms. A name that is none of an asset's columns is the programme's own."""
    if not terms:
        return _NOTHING
    columns, states = dict[str, np.ndarray](), dict[str, np.ndarray]()
    factors, bounds = [], [_NOTHING.row_bounds]
    for asset, (own, rows, before) in terms.items():
        named = {name: f"{asset}.{name}" for name in [*own, *(one + BEFORE for one in before)]}
        columns |= {named[name]: _hourly(values, hours) for name, values in own.items()}
        states |= {named[name]: np.array([[now], [now], [0.0]]) for name, now in before.items()}
        factors += [{named.get(name, name): f for name, f in row.items()} for _, row, _ in rows]
        bounds += [_hourly((low, high), hours) for low, _, high in rows]
    powers = [f"{asset}.{POWER}" for asset in terms if POWER in terms[asset].columns]
    column_terms = np.hstack([*columns.values(), *states.values()])
    return Added([*columns], powers, [*states], factors, column_terms, np.hstack(bounds))


def _hourly(values: tuple[ArrayLike, ...], hours: int) -> np.ndarray:
    return np.array([np.broadcast_to(value, hours) for value in values], float)
