"""The reserve that a curtailment holds through each period, and the energy that it loses.

Rose and Apt, sections 2 and 3. Their MW are shares of their 100 MW plant here.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from agents.assets.wind.inflow import InflowDay
from agents.assets.wind.plant import Plant
from agents.assets.wind.turbine import (
    Fleet,
    TurbineConfig,
    feel_wind,
    fleet,
    possible,
    respond,
    settle,
    total_power_mw,
)
from agents.assets.wind.wake_table import WakeTable
from agents.assets.wind.wakes import wake_field
from agents.site.control.sharing import Sharing, SharingConfig, cut_tier, sharing
from cosim.jit.compiled import step_function
from cosim.kernel.clock import MINUTE_MS, STEP_MS, STEP_S

DELTA_SHARES = np.array([*range(10), *range(10, 20, 2), 20, 25, 30]) / 100
_WARM_UP_STEPS = 15 * MINUTE_MS // STEP_MS
_LEAST_COVER = 0.9  # of a period's samples


class Periods(NamedTuple):
    """NaN where a period has too few samples."""

    mean_mw: np.ndarray  # of the possible power
    std_mw: np.ndarray
    least_mw: np.ndarray
    reserve_mw: np.ndarray  # by period and delta: equation 1
    lost_mw: np.ndarray  # likewise, the mean

    @property
    def largest_mw(self) -> np.ndarray:
        return self.reserve_mw.max(axis=1)

    @classmethod
    def joined(cls, parts: Iterable["Periods"]) -> "Periods":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def periods(
    starts_ms: range,
    times_ms: np.ndarray,
    step_ms: int,
    possible_mw: np.ndarray,
    gaps_mw: Iterable[np.ndarray],
) -> Periods:
    """`gaps_mw` has the possible less the curtailed power, for each delta in turn."""
    edges = np.searchsorted(times_ms, [*starts_ms, starts_ms.stop])
    counts = np.diff(edges)
    is_covered = counts >= max(_LEAST_COVER * (starts_ms.step // step_ms), 1)
    is_covered &= starts_ms.step >= 3 * step_ms

    def each(reduction: np.ufunc, values: np.ndarray) -> np.ndarray:
        return np.where(is_covered, reduction.reduceat(np.append(values, 0), edges)[:-1], np.nan)

    def mean(values: np.ndarray) -> np.ndarray:
        return each(np.add, values) / np.maximum(counts, 1)

    mean_mw = mean(possible_mw)
    std_mw = np.sqrt(np.maximum(mean(possible_mw**2) - mean_mw**2, 0))
    by_delta = [(each(np.minimum, gap_mw).clip(0), mean(gap_mw)) for gap_mw in gaps_mw]
    return Periods(
        mean_mw, std_mw, each(np.minimum, possible_mw), *np.transpose(by_delta, (1, 2, 0))
    )


def ideal_gaps_mw(
    power_mw: np.ndarray, rated_mw: float, lowest_share: float
) -> Iterator[np.ndarray]:
    """For a record of the whole plant, which has no controller and no single turbines."""
    room_mw = np.maximum(power_mw - lowest_share * rated_mw, 0)
    return (np.minimum(room_mw, share * rated_mw) for share in DELTA_SHARES)


@step_function
def _hold(
    turbines: Fleet,
    rule: Sharing,
    inflow: InflowDay,
    age: float,
    delta_mw: float,
    estimate_mw: np.ndarray,
    reference_mw: np.ndarray,
    power_mw: np.ndarray,
) -> None:
    """Stay `delta_mw` below `estimate_mw`. With no delta the turbines run free, and fill that in.

    Estimates are `age` steps old. The day's first minutes, played backward, warm the plant up.
    """
    state = turbines.turbines
    for step in range(len(power_mw)):
        k, own_mw = abs(step - _WARM_UP_STEPS), 0.0
        feel_wind(turbines, (0, len(state)), step, inflow.winds[k], inflow.free_m_s[:, k])
        for i in range(len(state)):
            now_mw, _ = possible(turbines, i)
            reference_mw[i] = now_mw + age * (state[i].available_mw - now_mw)
            own_mw += reference_mw[i]
        if delta_mw:
            cut_tier(rule, state, 0, own_mw - estimate_mw[step] + delta_mw, reference_mw)
        else:
            estimate_mw[step] = own_mw
        for i in range(len(state)):
            reference_mw[i] = max(reference_mw[i], state[i].minimum_mw) if delta_mw else np.inf
        respond(turbines, (0, len(state)), step, reference_mw)
        power_mw[step] = total_power_mw(state)


class Holder:
    """The first `count` turbines of a plant, curtailed in proportion, none below its minimum."""

    def __init__(
        self, plant: Plant, table: WakeTable, config: TurbineConfig, count: int, age_s: float
    ) -> None:
        whole = fleet(plant, wake_field(plant, table, STEP_S), config)
        self._fleet = whole._replace(turbines=whole.turbines[:count])
        self._whole, self._age = whole, age_s / STEP_S
        self._rule = sharing(SharingConfig("proportional"), plant)
        self._deltas_mw = DELTA_SHARES * plant.rated_mw.sum()

    def powers_mw(self, inflow: InflowDay) -> np.ndarray:
        """By delta and step. The first delta is none."""
        power_mw = np.empty((len(DELTA_SHARES), _WARM_UP_STEPS + len(inflow.winds)))
        estimate_mw, reference_mw = np.empty_like(power_mw[0]), np.empty(len(self._fleet.turbines))
        for delta_mw, row_mw in zip(self._deltas_mw, power_mw, strict=True):
            settle(self._whole, inflow.winds[_WARM_UP_STEPS:][:1])
            _hold(
                self._fleet,
                self._rule,
                inflow,
                self._age,
                delta_mw,
                estimate_mw,
                reference_mw,
                row_mw,
            )
        return power_mw[:, _WARM_UP_STEPS:]
