"""Which turbines are curtailed (Hedberg 2015, chapter 6; Rose and Apt, sections 2 and 4.2).

A rule puts the turbines in tiers. Each tier is curtailed down to its minimum power before the next
tier is curtailed at all.
"""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np

from agents.assets.wind.plant import Plant
from agents.assets.wind.turbine_state import TurbineState
from agents.records import MeanWind
from cosim.config.keys import key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records

RULES = ("incremental", "equal", "proportional", "front_first", "back_first", "state_chart", "deep")
INCREMENTAL, EQUAL, PROPORTIONAL, FRONT_FIRST, BACK_FIRST, STATE_CHART, DEEP = range(len(RULES))
_RESTART_MARGIN = 1.25  # a stopped turbine restarts once its share is this times its minimum
_SMALL_EXCESS = 0.25  # as a share of the least power that the running turbines can make
_NEGLIGIBLE_MW = 1e-9


class Place(Record):
    """One turbine's place in the order of curtailment, in the present step."""

    tier: int  # lower tiers are curtailed first
    runs: bool  # False if the controller wants the turbine stopped


@dataclass
class SharingConfig:
    """The config keys of the rule that shares curtailment among the turbines."""

    name: str = key(
        RULES[0],
        "rule that shares curtailment among the turbines, set by `sharing=`",
        choices=RULES,
    )
    front_up_to_ms: float = key(
        8.0, "wind speed up to which `state_chart` curtails the front row first", 0, 40
    )
    deep_share: float = key(0.25, "share of the turbines that `deep` curtails at a time", 0.001, 1)


class Sharing(NamedTuple):
    """A sharing rule's settings, and each turbine's place in the order of curtailment."""

    rule: int  # an index into `RULES`
    front_up_to_m_s: float
    group: int  # how many turbines `deep` curtails at a time
    rows: np.ndarray  # the row of each turbine, by whole degree of wind direction and turbine
    places: Records[Place]


def sharing(config: SharingConfig, plant: Plant) -> Sharing:
    """Return the configured sharing rule for the plant's layout, with every turbine running."""
    return Sharing(
        RULES.index(config.name),
        config.front_up_to_ms,
        ceil(round(config.deep_share * len(plant), 9)),
        rows_of(plant.x_m, plant.y_m, np.arange(360)),
        Place.array(len(plant), runs=True),
    )


def rows_of(x_m: np.ndarray, y_m: np.ndarray, from_deg: np.ndarray) -> np.ndarray:
    """Return each turbine's row, from 0 at the front, with the shape (directions, turbines).

    A row holds the turbines that stand less than half the usual spacing downwind of its first
    turbine. The usual spacing is the median distance to the nearest neighbour.
    """
    if not len(x_m):
        return np.zeros((len(from_deg), 0), int)
    apart_m = np.hypot(x_m - x_m[:, None], y_m - y_m[:, None])
    np.fill_diagonal(apart_m, np.inf)
    depth_m = 0.499 * np.median(apart_m.min(axis=1))  # under half: regular grids tie there
    from_rad = np.radians(from_deg)[:, None]
    behind_m = -x_m * np.sin(from_rad) - y_m * np.cos(from_rad)
    rows, each = np.zeros(behind_m.shape, int), np.arange(len(from_deg))
    row, front_m = np.zeros_like(each), behind_m.min(axis=1)
    for i in behind_m.argsort(axis=1).T:
        is_next = behind_m[each, i] - front_m > depth_m
        row, front_m = row + is_next, np.where(is_next, behind_m[each, i], front_m)
        rows[each, i] = row
    return rows


@step_function
def _row(sharing: Sharing, i: int, wind: MeanWind) -> int:
    return sharing.rows[int(wind.direction_deg + 0.5) % 360, i]


@step_function
def _tier(sharing: Sharing, i: int, wind: MeanWind) -> int:
    rule = sharing.rule
    if rule == STATE_CHART:
        rule = FRONT_FIRST if wind.speed_m_s <= sharing.front_up_to_m_s else BACK_FIRST
    if rule == FRONT_FIRST:
        return _row(sharing, i, wind)
    if rule == BACK_FIRST:
        return -_row(sharing, i, wind)
    return i // sharing.group if rule == DEEP else 0


@step_function
def _floor_mw(turbine: TurbineState) -> float:
    """Return the least power that a turbine can make without stopping.

    In a light wind a turbine runs below its minimum, but cannot be curtailed.
    """
    return min(turbine.minimum_mw, turbine.available_mw)


@step_function
def _should_run(
    sharing: Sharing, turbines: Records[TurbineState], i: int, wanted_mw: float
) -> bool:
    """Say whether turbine `i` should run, given the others that are still marked to run."""
    count, averaged_total_mw, floors_mw, others_mw = 0, _NEGLIGIBLE_MW, 0.0, 0.0
    for j in range(len(turbines)):
        if sharing.places[j].runs:
            count += turbines[j].available_mw > 0
            averaged_total_mw += turbines[j].averaged_mw
            floors_mw += _floor_mw(turbines[j])
            others_mw += turbines[j].available_mw * (j != i and not turbines[j].stopped)
    if floors_mw > wanted_mw or others_mw < wanted_mw:
        return floors_mw <= wanted_mw
    turbine = turbines[i]
    margin = _RESTART_MARGIN if turbine.stopped else 1.0
    # `equal` and `proportional` stop a turbine whose share is below its minimum (Hedberg, section
    # 6.1). The share is taken from averaged power, so that a passing lull stops none.
    share_mw = np.inf
    if sharing.rule == EQUAL:
        share_mw = turbine.averaged_mw - (averaged_total_mw - wanted_mw) / max(count, 1)
    elif sharing.rule == PROPORTIONAL:
        share_mw = turbine.averaged_mw * wanted_mw / averaged_total_mw
    has_room = wanted_mw - floors_mw > (margin - 1) * _floor_mw(turbine)
    return has_room and share_mw >= margin * min(turbine.minimum_mw, turbine.averaged_mw)


@step_function
def _next_to_stop(sharing: Sharing, turbines: Records[TurbineState], wind: MeanWind) -> int:
    """Return the index of the running turbine to stop next, or -1 if none is left.

    It is the one with the least averaged power in the first tier, or for `state_chart` in the back
    row.
    """
    found, lowest = -1, (0, 0.0)
    for i in range(len(turbines)):
        if sharing.places[i].runs and not turbines[i].stopped and turbines[i].available_mw > 0:
            is_chart = sharing.rule == STATE_CHART
            tier = -_row(sharing, i, wind) if is_chart else _tier(sharing, i, wind)
            if found < 0 or (tier, turbines[i].averaged_mw) < lowest:
                found, lowest = i, (tier, turbines[i].averaged_mw)
    return found


@step_function
def choose_stops(
    sharing: Sharing,
    turbines: Records[TurbineState],
    wind: MeanWind,
    wanted_mw: float,
    may_wait: bool,
) -> bool:
    """Decide which turbines run and which stop to meet `wanted_mw`, in `sharing.places`.

    Turbines that are already stopped are the first choice, so that gusts do not swap them for
    others. A small excess of power may be a passing gust, so with `may_wait` it stops no further
    turbine. Return whether a stop is being put off for that reason.
    """
    places, least_mw = sharing.places, 0.0
    for i in range(len(turbines)):
        places[i].runs = True
        least_mw += _floor_mw(turbines[i]) * (not turbines[i].stopped)
    for i in range(len(turbines)):
        if turbines[i].stopped:
            places[i].runs = _should_run(sharing, turbines, i, wanted_mw)
    if may_wait and 0 < least_mw - wanted_mw < _SMALL_EXCESS * least_mw:
        return True
    for _ in range(len(turbines)):
        i = _next_to_stop(sharing, turbines, wind)
        if i < 0 or _should_run(sharing, turbines, i, wanted_mw):
            break
        places[i].runs = False
    return False


@step_function
def _room_mw(turbine: TurbineState, reference_mw: float) -> float:
    return max(reference_mw - turbine.minimum_mw, 0.0)


@step_function
def _weight(rule: int, turbine: TurbineState, reference_mw: float) -> float:
    if _room_mw(turbine, reference_mw) <= _NEGLIGIBLE_MW:
        return 0.0
    return turbine.available_mw if rule == PROPORTIONAL or rule == DEEP else 1.0  # noqa: SIM109


@step_function
def cut_tier(
    sharing: Sharing,
    turbines: Records[TurbineState],
    tier: int,
    cut_mw: float,
    reference_mw: np.ndarray,
) -> float:
    """Lower one tier's references, in place, by `cut_mw` in total.

    No turbine is taken below its minimum. Return the part of the cut (MW) that is left over.
    """
    while cut_mw > _NEGLIGIBLE_MW:
        weights = 0.0
        for i in range(len(turbines)):
            if sharing.places[i].tier == tier:
                weights += _weight(sharing.rule, turbines[i], reference_mw[i])
        if weights == 0:
            break
        each_mw = cut_mw / weights
        for i in range(len(turbines)):
            if sharing.places[i].tier == tier:
                part_mw = each_mw * _weight(sharing.rule, turbines[i], reference_mw[i])
                part_mw = min(part_mw, _room_mw(turbines[i], reference_mw[i]))
                reference_mw[i] -= part_mw
                cut_mw -= part_mw
    return cut_mw


@step_function
def _spread(turbines: Records[TurbineState], cut_mw: float, reference_mw: np.ndarray) -> float:
    """Spread a deep cut over all turbines, which is how `state_chart` avoids stops.

    Each turbine is curtailed in proportion to its room above its minimum. This takes over from the
    order of tiers as the cut grows from a third of the total room to two thirds. Return the part of
    the cut (MW) that is left for the tiers.
    """
    room_mw = _NEGLIGIBLE_MW
    for i in range(len(turbines)):
        room_mw += _room_mw(turbines[i], reference_mw[i])
    depth = min(cut_mw / room_mw, 1.0)
    share = depth * min(max(3 * depth - 1, 0.0), 1.0)
    for i in range(len(turbines)):
        reference_mw[i] -= share * _room_mw(turbines[i], reference_mw[i])
    return cut_mw - share * room_mw


@step_function
def share_out(
    sharing: Sharing,
    turbines: Records[TurbineState],
    wind: MeanWind,
    total_mw: float,
    reference_mw: np.ndarray,
) -> None:
    """Fill `reference_mw` with references that add up to `total_mw`, if the minimums allow.

    The references start from the turbines' own estimates of available power, and are cut tier by
    tier. If `total_mw` is more than is available, all references are raised equally.
    """
    places, cut_mw, first, last = sharing.places, -total_mw, 0, 0
    for i in range(len(turbines)):
        reference_mw[i] = turbines[i].available_mw * (places[i].runs and not turbines[i].stopped)
        cut_mw += reference_mw[i]
        places[i].tier = _tier(sharing, i, wind)
        first, last = min(first, places[i].tier), max(last, places[i].tier)
    if cut_mw < 0:
        for i in range(len(turbines)):
            reference_mw[i] -= cut_mw / len(turbines)
        return
    if sharing.rule == STATE_CHART:
        cut_mw = _spread(turbines, cut_mw, reference_mw)
    for tier in range(first, last + 1):
        cut_mw = cut_tier(sharing, turbines, tier, cut_mw, reference_mw)
