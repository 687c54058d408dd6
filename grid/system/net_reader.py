"""Conversion of a pandapower net into the arrays of a `Transmission`, by pandapower's DC model."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from pandapower.converter.pypower import to_ppc
from pandapower.pypower import idx_brch, idx_bus

from cosim.errors import InputError, cause_of
from cosim.jit.cache import Arrays
from grid.net import names_in
from grid.net_file import parsed_net
from grid.system import rts79
from grid.system.net_offers import GENERATORS, dispatchable, generators_of, unique
from grid.system.transmission import Branches, TransmissionConfig

_NUCLEAR_MW = 400
_TEST_NOTE = (
    "The test system has the costs of pandapower's case24_ieee_rts, which are below today's. Its "
    "units' minimum outputs are lifted, but for nuclear, since none can be switched off here."
)


def described(config: TransmissionConfig, content: bytes) -> Arrays:
    """Return the arrays that describe the test system, or the user's net in the JSON `content`."""
    if not config.is_own:
        return _arrays(_test_net(), config, [_TEST_NOTE])
    net = parsed_net("system.net", Path(str(config.net)), content)
    try:
        return _arrays(net, config, [])
    except InputError:
        raise
    except Exception as error:  # pandapower reports a bad net with many kinds of exception
        raise InputError(
            f"system.net: pandapower cannot model {config.net}: {cause_of(error)[:200]}\n"
            "Give a net on which pandapower.rundcopp works."
        ) from error


def _test_net() -> Any:
    from pandapower.networks import case24_ieee_rts

    net, names = case24_ieee_rts(), {kind.size_mw: kind.name for kind in rts79.UNITS}
    net.gen = net.gen[net.gen.max_p_mw > 0]
    for table in GENERATORS:
        size_mw = net[table].max_p_mw
        net[table] = net[table].assign(
            name=size_mw.map(names),
            min_p_mw=net[table].min_p_mw * (size_mw == _NUCLEAR_MW),
            ramp_mw_per_min=size_mw.map(rts79.RAMP_MW_PER_MIN),
            regulates=size_mw != _NUCLEAR_MW,
        )
    return net


def _arrays(net: Any, config: TransmissionConfig, notes: list[str]) -> Arrays:
    if net.poly_cost.empty and net.pwl_cost.empty:
        raise InputError(
            f"system.net: {config.net} has no costs, so no market can clear on it. Give its "
            "generators some with pandapower.create_poly_cost or create_pwl_cost."
        )
    if any(len(net.get(table, ())) for table in ("vsc", "line_dc")):
        raise InputError(f"system.net: {config.net} has a DC grid. Give each link as a dcline.")
    _fill_limits(net, notes)
    offered = {table: net[table][dispatchable(net, table)].copy() for table in GENERATORS}
    net.sgen.loc[offered["sgen"].index, "p_mw"] = 0.0
    case = to_ppc(net, init="flat", mode="pf")
    count, place = len(case["bus"]), net._pd2ppc_lookups["bus"]
    is_live = (place[net.bus.index] < count) & (place[net.bus.index] >= 0) & net.bus.in_service
    live = net.bus.index[is_live]

    def at_buses(rows: Any, power_mw: Any, end: str = "bus") -> np.ndarray:
        is_on = (rows.in_service & rows[end].isin(live)).to_numpy(bool)
        return np.bincount(place[rows[end][is_on]], np.asarray(power_mw, float)[is_on], count)

    load_mw = at_buses(net.load, net.load.p_mw * net.load.scaling)
    if not load_mw.sum() > 0:
        raise InputError(
            f"system.net: {config.net} has no load that a slack can reach. Add some: the net's "
            "loads say how the system's load is shared among its buses."
        )
    fixed_gens, links = net.gen.drop(offered["gen"].index), net.dcline
    sent_mw = abs(links.p_mw)
    arriving_mw = sent_mw * (1 - links.loss_percent / 100) - links.loss_mw
    fixed_mw = case["bus"][:, idx_bus.PD].real + case["bus"][:, idx_bus.GS].real - load_mw
    for end, sends in (("from_bus", links.p_mw > 0), ("to_bus", links.p_mw <= 0)):
        fixed_mw += at_buses(links, np.where(sends, sent_mw, -arriving_mw), end)
    fixed_mw -= at_buses(fixed_gens, fixed_gens.p_mw * fixed_gens.scaling)
    _note_what_is_fixed(net, offered, int((net.bus.in_service & ~is_live).sum()), notes)

    labels = dict(zip(net.bus.index, names_in(net, "bus"), strict=True))
    buses = ["unnamed"] * count  # an open switch's end, or a three-winding transformer's star
    for bus in live[::-1]:
        buses[place[bus]] = labels[bus]
    buses = unique(buses)
    # Buses that share a name are looked up by the numbered names that the result file uses.
    counts, indices = Counter(labels.values()), {str(bus): int(place[bus]) for bus in live}
    places = {buses[i]: i for i in indices.values()}
    places |= {labels[bus]: int(place[bus]) for bus in live if counts[labels[bus]] == 1}
    offered = {table: rows[rows.bus.isin(live)] for table, rows in offered.items()}
    generators = generators_of(net, offered, place, buses, load_mw.sum(), config, notes)
    parts: dict[str, Any] = {"branch": _branches(net, case, buses), "generator": generators}
    return {
        "buses": np.array(buses),
        "load_mw": load_mw,
        "fixed_mw": fixed_mw.round(9),
        "details": np.array(json.dumps([places, indices, notes])),
        **{f"{kind}_{n}": one for kind, part in parts.items() for n, one in part._asdict().items()},
    }


def _fill_limits(net: Any, notes: list[str]) -> None:
    unset = 0
    for table in ("line", "trafo", "trafo3w"):
        percent = net[table].reindex(columns=["max_loading_percent"]).max_loading_percent
        unset += percent.isna().sum()
        net[table]["max_loading_percent"] = percent.astype(float).fillna(100.0)
    if unset:
        notes.append(f"{unset} branches have no max_loading_percent, and are held to 100%.")


def _note_what_is_fixed(net: Any, offered: dict[str, Any], dead: int, notes: list[str]) -> None:
    counts = {
        table: int(net[table].in_service.sum()) - len(offered.get(table, ()))
        for table in ("gen", "sgen", "storage", "dcline", "motor", "ward", "xward")
    }
    if fixed := ", ".join(f"{count} {table}" for table, count in counts.items() if count):
        notes.append(f"These make no offers, and always have their power in the file: {fixed}.")
    if "controllable" in net.load and net.load.controllable.eq(True).any():
        notes.append("The net's controllable loads make no bids here. They are load like any.")
    if dead:
        notes.append(f"{dead} buses reach no slack, and are left out with all that is on them.")


def _branches(net: Any, case: dict[str, Any], buses: list[str]) -> Branches:
    rows = case["branch"].real
    ends = rows[:, [idx_brch.F_BUS, idx_brch.T_BUS]].astype(int).T
    tap = np.where(rows[:, idx_brch.TAP] == 0, 1, rows[:, idx_brch.TAP])
    given = [""] * len(case["internal"]["branch_is"])
    has_rating = np.zeros(len(given), bool)
    for table, (first, end) in net._pd2ppc_lookups["branch"].items():
        has_rating[first:end] = table in ("line", "trafo", "trafo3w", "impedance")
        if table in ("line", "trafo"):
            given[first:end] = net[table].name.fillna("").astype(str).str.strip()
    kept = np.flatnonzero(case["internal"]["branch_is"])
    names = [given[i] or f"{buses[a]} to {buses[b]}" for i, a, b in zip(kept, *ends, strict=True)]
    if (is_odd := ~(abs(rows[:, idx_brch.BR_X]) > 0)).any():
        raise ValueError(f"the branch {names[is_odd.argmax()]} has no reactance.")
    susceptance_mw = case["baseMVA"] / (rows[:, idx_brch.BR_X] * tap)
    rating_mw = rows[:, idx_brch.RATE_A]
    return Branches(
        np.array(unique(names), str),
        ends,
        susceptance_mw,
        -susceptance_mw * np.radians(rows[:, idx_brch.SHIFT]),
        np.where(has_rating[kept] & (rating_mw > 0), rating_mw, np.inf),
    )
