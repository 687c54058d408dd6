"""The linear programme that clears energy and regulation on a DC network. Its duals are prices."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agents.market.nodal.layout import BLOCKS, columns_of, matrix_of, references, rows_of
from agents.market.solver import highs_model, is_solved, refuse_nan
from agents.messages import Cleared
from cosim.config.keys import key
from grid.system.transmission import Transmission

_REGULATION_MINUTES = 5  # time within which a generator must deliver all its regulation


@dataclass
class ClearingConfig:
    """The config keys of the nodal markets: the regulation requirement and the penalty prices."""

    regulation_share: float = key(
        0.02, "regulation bought in each direction, as a share of the load (assumed)", 0, 1
    )
    regulation_per_mw_h: float = key(
        5.0, "price that the other generators ask for regulation (assumed)", 0, 1e4
    )
    scarcity_per_mwh: float | None = key(
        9000.0, "price at which load is shed; null: a shortage of energy stops the run", 1, 1e6
    )
    shortage_per_mw_h: float | None = key(
        1000.0,
        "price at which regulation goes unbought (assumed); null: a shortage stops the run",
        0,
        1e6,
    )
    surplus_per_mwh: float | None = key(
        None,
        "price at which must-run power is dumped, such as -250; unset: a surplus stops the run",
        -1e6,
        0,
    )


class Bids(NamedTuple):
    """The plant's bids: the bounds and price of each block, with a row for each period.

    The blocks are in the order that `layout.py` defines. `firm_mw` limits the sum of the firm
    energy block and the firm regulation up block.
    """

    low_mw: np.ndarray
    high_mw: np.ndarray
    price: np.ndarray
    firm_mw: np.ndarray

    @classmethod
    def none(cls, periods: int) -> "Bids":
        """Return bids in which every block is empty."""
        low_mw, high_mw, price = np.zeros((3, periods, BLOCKS))
        return cls(low_mw, high_mw, price, np.full(periods, np.inf))


class InfeasibleError(Exception):
    """Raised when the market has no feasible dispatch. `diagnosis.py` finds the reason."""


class Clearing:
    """The market's linear programme over a fixed number of periods, each `minutes` long.

    Each solve starts from the basis of the previous one.
    """

    def __init__(
        self,
        system: Transmission,
        config: ClearingConfig,
        periods: int,
        minutes: float,
        one_product: bool = False,
    ) -> None:
        self.system, self.config, self.periods = system, config, periods
        self.ramp_mw = minutes * system.generators.ramp_mw_per_min
        self.columns, self.rows = columns_of(system), rows_of(system)
        self._set_fixed_terms(one_product)
        self._highs = highs_model(matrix_of(system, periods))
        self._sent = [np.full(a.shape, np.nan) for a in self._terms()]

    def _terms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return (
            self.cost.reshape(1, -1),
            self.column_bounds.reshape(2, -1),
            self.row_bounds.reshape(2, -1),
        )

    def _set_fixed_terms(self, one_product: bool) -> None:
        config, units, lines = self.config, self.system.generators, self.system.branches
        column, row = self.columns, self.rows
        self.cost = cost = np.zeros((self.periods, column.size))
        self.column_bounds = np.zeros((2, self.periods, column.size))
        low, high = self.column_bounds
        low[:, column["output"]], high[:, column["output"]] = -np.inf, np.inf
        low[:, column["angle"]], high[:, column["angle"]] = -np.inf, np.inf
        low[:, column["flow"]], high[:, column["flow"]] = -lines.limit_mw, lines.limit_mw
        self.column_bounds[:, :, column.at("angle")[references(self.system)]] = 0
        high[:, column["step"]], cost[:, column["step"]] = units.step_mw, units.step_price
        for name in ("up", "down"):
            high[:, column[name]] = _REGULATION_MINUTES * units.ramp_mw_per_min * units.regulates
            cost[:, column[name]] = config.regulation_per_mw_h
        cost[:, column["shed"]] = config.scarcity_per_mwh or 0
        if config.surplus_per_mwh is not None:
            high[:, column["dumped"]], cost[:, column["dumped"]] = np.inf, -config.surplus_per_mwh
        if config.shortage_per_mw_h is not None:
            high[:, column["unbought"]] = np.inf
            cost[:, column["unbought"]] = config.shortage_per_mw_h

        self.row_bounds = np.zeros((2, self.periods, row.size))
        low, high = self.row_bounds
        self.row_bounds[:, :, row["steps"]] = units.least_mw
        self.row_bounds[:, :, row["angles"]] = lines.shift_mw
        low[:, row["headroom"]], high[:, row["headroom"]] = -np.inf, units.most_mw
        low[:, row["footroom"]], high[:, row["footroom"]] = units.least_mw, np.inf
        low[:, row["ramp"]], high[:, row["ramp"]] = -self.ramp_mw, self.ramp_mw
        unequal_mw = 0 if one_product else np.inf
        low[:, row["plant"]] = -np.inf, 0, -unequal_mw
        high[:, row["plant"]] = np.inf, np.inf, unequal_mw

    def clear(self, load_mw: np.ndarray, bids: Bids, before_mw: np.ndarray | None) -> Cleared:
        """Return the least-cost dispatch and its prices, or raise `InfeasibleError`.

        `load_mw` is the system's total load in each period. If `before_mw` is given, the generators
        ramp from those outputs into the first period.
        """
        system, column, row = self.system, self.columns, self.rows
        drawn_mw = np.outer(load_mw / system.load_mw.sum(), system.load_mw) + system.fixed_mw
        self.row_bounds[:, :, row["balance"]] = drawn_mw
        self.row_bounds[:, :, row["regulation"]] = self.needed_mw(load_mw)[:, None]
        self.row_bounds[1, :, row["plant"].start] = bids.firm_mw
        self.row_bounds[:, 0, row["ramp"]] = (
            [[-np.inf], [np.inf]]
            if before_mw is None
            else (before_mw - self.ramp_mw, before_mw + self.ramp_mw)
        )
        if self.config.scarcity_per_mwh is not None:
            self.column_bounds[1, :, column["shed"]] = np.maximum(drawn_mw, 0)
        self.column_bounds[:, :, column["block"]] = bids.low_mw, bids.high_mw
        self.cost[:, column["block"]] = bids.price
        if not self.run():
            raise InfeasibleError
        values, reduced, duals = self.solution()
        shed_mw, dumped_mw = values[:, column["shed"]], values[:, column["dumped"]]
        return Cleared(
            duals[:, row["balance"]],
            duals[:, row["regulation"]],
            -reduced[:, column["flow"]],
            values[:, column["flow"]],
            values[:, column["output"]],
            values[:, column["up"].start : column["down"].stop].reshape(self.periods, 2, -1),
            values[:, column["block"]],
            drawn_mw - shed_mw + dumped_mw,
            shed_mw.sum(axis=1),
            dumped_mw.sum(axis=1),
            values[:, column["unbought"]],
        )

    def needed_mw(self, load_mw: np.ndarray) -> np.ndarray:
        """Return the regulation that the system requires in each direction at this load."""
        return self.config.regulation_share * np.maximum(load_mw, 0)

    def solution(self) -> list[np.ndarray]:
        """Return the variables' values, their reduced costs and the constraints' duals.

        Each has a row for each period, and is rounded to remove the solver's numerical noise.
        """
        found = self._highs.getSolution()
        parts = found.col_value, found.col_dual, found.row_dual
        return [np.array(part).reshape(self.periods, -1).round(8) + 0.0 for part in parts]

    def run(self) -> bool:
        """Solve with the current costs and bounds, and return whether there is an optimum."""
        highs = self._highs
        changes = (highs.changeColsCost, highs.changeColsBounds, highs.changeRowsBounds)
        for change, terms, sent in zip(changes, self._terms(), self._sent, strict=True):
            places = np.flatnonzero((terms != sent).any(axis=0)).astype(np.int32)
            refuse_nan(changed := terms[:, places])
            change(len(places), places, *changed)
            sent[...] = terms
        return is_solved(highs)
