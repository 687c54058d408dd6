"""The generators of a pandapower net, with their costs as the steps of an offer."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import InputError
from grid.system.transmission import Generators, TransmissionConfig

GENERATORS = ("ext_grid", "gen", "sgen")
_UNLIMITED = 4.0  # the limit of an unlimited generator, as a multiple of the net's load
_MOST_STEPS = 2000
_FALSE_WORDS = ("no", "n", "false", "f", "0", "0.0", "off")
_COLUMNS = ["min_p_mw", "max_p_mw", "p_mw", "ramp_mw_per_min"]


def unique(names: list[str]) -> list[str]:
    """Return the names made unique, by numbering those that repeat (`name #1`, `name #2`)."""
    counts, seen = Counter(names), Counter[str]()
    labels = []
    for name in names:
        seen[name] += 1
        labels.append(f"{name} #{seen[name]}" if counts[name] > 1 else name)
    return labels if len(set(labels)) == len(labels) else unique(labels)


def dispatchable(net: Any, table: str) -> Any:
    """Return which rows of a generator table are dispatchable, as in pandapower's OPF."""
    rows = net[table].reindex(columns=["in_service", "controllable", "slack"])
    is_free = rows.controllable.eq(True) if table == "sgen" else rows.controllable.ne(False)
    return rows.in_service.eq(True) & (is_free | rows.slack.eq(True) | (table == "ext_grid"))


def generators_of(
    net: Any,
    offered: dict[str, Any],
    place: np.ndarray,
    buses: list[str],
    load_mw: float,
    config: TransmissionConfig,
    notes: list[str],
) -> Generators:
    """Return the limits, ramp rates and stepped offers of the generators in `offered`.

    `offered` has the dispatchable rows of each pandapower table, and `place` maps a pandapower bus
    index to a position in `buses`. Any assumption that had to be made is appended to `notes`.
    """
    found, steps, caveats = list[tuple[Any, ...]](), list[tuple[Any, ...]](), Counter[str]()
    for table, rows in offered.items():
        for index, row in rows.reindex(columns=_COLUMNS).astype(float).iterrows():
            given, bus = rows.name[index], place[rows.bus[index]]
            name = f"{given if pd.notna(given) and given else f'{table} {index}'} at {buses[bus]}"
            least_mw, most_mw = _range_mw(table, row, _UNLIMITED * load_mw, caveats)
            ramp = row.ramp_mw_per_min
            ramp = config.ramp_per_min * max(most_mw, -least_mw) if np.isnan(ramp) else ramp
            if least_mw > most_mw or ramp < 0:
                raise InputError(
                    f"system.net: {name} has min_p_mw above max_p_mw, or a negative "
                    "ramp_mw_per_min. Correct it."
                )
            least_mw = min(least_mw, config.must_run_share * least_mw)
            curve = _steps(net, table, index, least_mw, most_mw, config.cost_step_per_mwh)
            caveats["have no cost, and offer at 0"] += curve is None and most_mw > least_mw
            edges_mw, prices = curve or (np.array([least_mw, most_mw]), np.zeros(1))
            if not np.isfinite(prices).all() or (np.diff(prices) < -1e-9).any():
                raise InputError(
                    f"system.net: the cost of {name} falls as its output rises, or is no number. "
                    "A market needs prices that rise: correct its poly_cost or pwl_cost."
                )
            caveats["have their cost cut into wider steps"] += len(prices) == _MOST_STEPS
            steps += [(len(found), *step) for step in zip(np.diff(edges_mw), prices, strict=True)]
            regulates_text = rows.regulates[index] if "regulates" in rows else None
            found.append(
                (
                    name,
                    bus,
                    least_mw,
                    most_mw,
                    ramp,
                    str(regulates_text).strip().lower() not in _FALSE_WORDS,
                )
            )
    all_have_ramps = all(
        rows.reindex(columns=_COLUMNS[-1:]).notna().all(axis=None) for rows in offered.values()
    )
    if all_have_ramps and config.ramp_per_min != TransmissionConfig.ramp_per_min:
        notes.append("Every generator has its own ramp, so system.ramp_per_min changed nothing.")
    notes += [f"{count} generators {caveat}." for caveat, count in caveats.items() if count]
    names, *columns = zip(*found, strict=True)
    columns += zip(*steps, strict=True)
    return Generators(np.array(unique(list(names))), *map(np.array, columns))


def _range_mw(table: str, row: Any, top_mw: float, caveats: Counter[str]) -> tuple[float, float]:
    if table == "ext_grid":
        usual_mw = -top_mw, top_mw
    else:
        usual_mw = 0.0, max(row.p_mw, 0.0)
        caveats["have no max_p_mw, and offer up to their p_mw"] += np.isnan(row.max_p_mw)
    limits_mw = np.array([row.min_p_mw, row.max_p_mw])
    # A huge limit that means "unlimited" would make each step of a quadratic cost too wide.
    limits_mw = np.where(abs(limits_mw) < 1e3 * top_mw, limits_mw, limits_mw.clip(-top_mw, top_mw))
    least_mw, most_mw = np.where(np.isnan(limits_mw), usual_mw, limits_mw)
    return float(least_mw), float(most_mw)


def _steps(
    net: Any, table: str, index: int, least_mw: float, most_mw: float, step_per_mwh: float
) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the outputs at which a generator's price changes, and the price of each step.

    Return None if the net has no cost for the generator.
    """
    poly, pieces = (
        costs[(costs.et == table) & (costs.element == index)]
        for costs in (net.poly_cost, net.pwl_cost[net.pwl_cost.power_type == "p"])
    )
    if len(poly):
        linear, square = poly.cp1_eur_per_mw.iloc[0], poly.cp2_eur_per_mw2.iloc[0]
        count = np.ceil(np.nan_to_num(abs(2 * square) * (most_mw - least_mw) / step_per_mwh))
        edges_mw = np.linspace(
            least_mw, most_mw, int(np.clip(count, 1 + (square < 0), _MOST_STEPS)) + 1
        )
        return edges_mw, linear + square * (edges_mw[:-1] + edges_mw[1:])
    if len(pieces):
        from_mw, _, prices = np.array(sorted(pieces.points.iloc[0]), float).T
        return np.r_[least_mw, from_mw[1:].clip(least_mw, most_mw), most_mw], prices
    return None
