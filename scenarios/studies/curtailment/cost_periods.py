"""The reserve that curtailment holds through each period, and the energy that it loses.

The method is from Rose and Apt, sections 2 and 3. A delta is the margin by which the plant is told
to stay below its available power. The paper's MW, for a 100 MW plant, are shares of rated power
here.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from agents.assets.wind.fleet import Fleet, TurbineConfig, fleet
from agents.assets.wind.inflow import InflowDay
from agents.assets.wind.plant import Plant
from agents.assets.wind.turbine import possible, respond, settle, total_power_mw, update_rotor_wind
from agents.assets.wind.wake_table import WakeTable
from agents.assets.wind.wakes import wake_field
from agents.site.control.sharing import Sharing, SharingConfig, cut_tier, sharing
from cosim.jit.compiled import step_function
from cosim.kernel.clock import MINUTE_MS, STEP_MS, STEP_S

DELTA_SHARES = np.array([*range(10), *range(10, 20, 2), 20, 25, 30]) / 100
_WARM_UP_STEPS = 15 * MINUTE_MS // STEP_MS
_LEAST_COVER = 0.9  # share of its samples that a period must have


class Periods(NamedTuple):
    """Statistics of available power, reserve and lost power, with one row for each period.

    A period with too few samples is NaN.
    """

    mean_mw: np.ndarray  # this and the next two are of the available power
    std_mw: np.ndarray
    least_mw: np.ndarray
    reserve_mw: np.ndarray  # by period and delta: equation 1
    lost_mw: np.ndarray  # mean power lost, by period and delta

    @property
    def largest_mw(self) -> np.ndarray:
        """The largest reserve that any delta holds through each period."""
        return self.reserve_mw.max(axis=1)

    @classmethod
    def joined(cls, parts: Iterable["Periods"]) -> "Periods":
        """Concatenate several sets of periods, in the order given."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def periods(
    starts_ms: range,
    times_ms: np.ndarray,
    step_ms: int,
    possible_mw: np.ndarray,
    gaps_mw: Iterable[np.ndarray],
) -> Periods:
    """Reduce series of power to statistics for the periods that begin at `starts_ms`.

    `gaps_mw` has one series for each delta: the available power less the power under curtailment. A
    period's reserve is its smallest gap (equation 1), and its lost power is its mean gap.
    """
    edges = np.searchsorted(times_ms, [*starts_ms, starts_ms.stop])
    counts = np.diff(edges)
    is_covered = counts >= max(_LEAST_COVER * (starts_ms.step // step_ms), 1)
    is_covered &= starts_ms.step >= 3 * step_ms

    def per_period(reduction: np.ufunc, values: np.ndarray) -> np.ndarray:
        return np.where(is_covered, reduction.reduceat(np.append(values, 0), edges)[:-1], np.nan)

    def mean(values: np.ndarray) -> np.ndarray:
        return per_period(np.add, values) / np.maximum(counts, 1)

    mean_mw = mean(possible_mw)
    std_mw = np.sqrt(np.maximum(mean(possible_mw**2) - mean_mw**2, 0))
    by_delta = [(per_period(np.minimum, gap_mw).clip(0), mean(gap_mw)) for gap_mw in gaps_mw]
    return Periods(
        mean_mw, std_mw, per_period(np.minimum, possible_mw), *np.transpose(by_delta, (1, 2, 0))
    )


def ideal_gaps_mw(
    power_mw: np.ndarray, rated_mw: float, lowest_share: float
) -> Iterator[np.ndarray]:
    """Yield each delta's gap under ideal curtailment: the delta, or the headroom if that is less.

    Headroom is the power above `lowest_share` of rated. This serves a record of the whole plant,
    which has no controller and no single turbines.
    """
    headroom_mw = np.maximum(power_mw - lowest_share * rated_mw, 0)
    return (np.minimum(headroom_mw, share * rated_mw) for share in DELTA_SHARES)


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
    """Run the turbines `delta_mw` below `estimate_mw`, and write their total to `power_mw`.

    With a delta of 0 the turbines run uncurtailed, and `estimate_mw` is written instead of read.
    Estimates of available power are `age` steps old. The day's first minutes, played backward, warm
    the plant up.
    """
    state = turbines.turbines
    for step in range(len(power_mw)):
        k, own_mw = abs(step - _WARM_UP_STEPS), 0.0
        update_rotor_wind(turbines, (0, len(state)), step, inflow.winds[k], inflow.free_m_s[:, k])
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


class ReserveHolder:
    """The first `count` turbines of a plant, curtailed by a delta to hold reserve.

    Each is curtailed in proportion to its available power, and none goes below its minimum.
    """

    def __init__(
        self, plant: Plant, table: WakeTable, config: TurbineConfig, count: int, age_s: float
    ) -> None:
        whole = fleet(plant, wake_field(plant, table, STEP_S), config)
        self._fleet = whole._replace(turbines=whole.turbines[:count])
        self._whole, self._age = whole, age_s / STEP_S
        self._rule = sharing(SharingConfig("proportional"), plant)
        self._deltas_mw = DELTA_SHARES * plant.rated_mw.sum()

    def powers_mw(self, inflow: InflowDay) -> np.ndarray:
        """Return these turbines' total power by delta and step. Row 0 is uncurtailed."""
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
