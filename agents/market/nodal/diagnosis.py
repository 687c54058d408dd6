"""Finding the constraint that makes a market infeasible, by relaxing one kind after another."""

import numpy as np

from agents.market.nodal.clearing import Clearing

_UNBOUNDED = [[[-np.inf]], [[np.inf]]]


def infeasibility_reason(market: Clearing) -> str:
    """Name the infeasible constraint and a remedy, as the end of an error message.

    The regulation requirement, the ramp limits and the line limits are relaxed in turn, and the
    first whose relaxation makes the market feasible is named. If none does, the power balance is
    named. This modifies the costs and bounds of `market`, which must not be used again.
    """
    column, row, system = market.columns, market.rows, market.system
    market.column_bounds[1, :, column["unbought"]] = np.inf
    market.cost[:, column["unbought"]] = 1e6
    if market.run():
        short_mw = market.solution()[0][:, column["unbought"]].max(axis=0)
        return (
            f"the requirement of regulation {('up', 'down')[short_mw.argmax()]} is "
            f"{short_mw.max():.4g} MW more than can be bought. Lower market.regulation_share, or "
            "give market.shortage_per_mw_h a price."
        )
    ramps_mw = market.row_bounds[:, :, row["ramp"]].copy()
    market.row_bounds[:, :, row["ramp"]] = _UNBOUNDED
    if market.run():
        market.row_bounds[:, :, row["ramp"]] = ramps_mw
        remedy, _, by_row = _least_imbalance(market)
        return (
            f"the ramp limits, as of {system.generators.names[by_row[row['ramp']].argmax()]}, "
            f"cannot follow the load. Raise their ramp_mw_per_min or system.ramp_per_min{remedy}"
        )
    limits_mw = market.column_bounds[:, :, column["flow"]].copy()
    market.column_bounds[:, :, column["flow"]] = _UNBOUNDED
    if market.run():
        market.column_bounds[:, :, column["flow"]] = limits_mw
        remedy, by_column, _ = _least_imbalance(market)
        worst, lines = by_column[column["flow"]].argmax(), system.branches
        return (
            f"the line limits leave no dispatch. The tightest is {lines.names[worst]}, of "
            f"{lines.limit_mw[worst]:,.4g} MW. Raise system.line_share{remedy}"
        )
    load_mw = market.row_bounds[0, :, row["balance"]].sum(axis=1)
    if (least_mw := system.generators.least_mw.sum()) > load_mw.min():
        return (
            f"the generators' minimum outputs add up to {least_mw:,.6g} MW, and the load is "
            f"{load_mw.min():,.6g} MW. None can be switched off here: lower "
            "system.must_run_share, or give market.surplus_per_mwh=-250."
        )
    return (
        f"the balance of power fails: the load reaches {load_mw.max():,.6g} MW, and the other "
        f"generators have {system.generators.most_mw.sum():,.6g} MW. Lower system.peak_mw"
        + _least_imbalance(market)[0]
    )


def _least_imbalance(market: Clearing) -> tuple[str, np.ndarray, np.ndarray]:
    """Allow load shedding and dumping where they have no price, and minimise their sum.

    Return the end of a sentence that names the price keys to set, and the sensitivity of that sum
    to each variable's bound and to each constraint. Modifies `market`.
    """
    keys = {"shed": ("scarcity_per_mwh", 9000), "dumped": ("surplus_per_mwh", -250)}
    unset = {name: key for name, key in keys.items() if getattr(market.config, key[0]) is None}
    market.cost[...] = 0
    for name in unset:
        market.cost[:, market.columns[name]] = 1
        market.column_bounds[1, :, market.columns[name]] = np.inf
    market.run()
    values, by_column, by_row = market.solution()
    used = [f"market.{k}={x}" for n, (k, x) in unset.items() if values[:, market.columns[n]].any()]
    remedy = f", or give {' and '.join(used)}." if used else "."
    return remedy, abs(by_column).sum(axis=0), abs(by_row).sum(axis=0)
