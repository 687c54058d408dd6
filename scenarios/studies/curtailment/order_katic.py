"""Hedberg's plant of four rows with Katic wakes, and the thesis's cases (2015, chapter 6)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

ROWS = PER_ROW = 4
SPEEDS_M_S = (6.0, 8.0, 10.0, 15.0)
MINIMUM_MW = 0.33
_DECAY, _SPACING_D, _DIAMETER_M, _AIR_KG_M3 = 0.075, 10.0, 126.0, 1.225
_CURVE_KW = (  # the power curve of appendix 11.1.1, every 0.5 m/s from 3 m/s
    *(36, 99, 177, 274, 393, 537, 712, 919, 1161, 1436),
    *(1747, 2082, 2421, 2741, 3011, 3185, 3267, 3293, 3298, 3300),
)
_NO_LIMITS = (np.inf,) * ROWS
_SPECIAL_2_MW = (0.4685, 0.421, 0.429, 0.404)  # chosen in the thesis, by no rule
_HIGH_WIND_FLOOR_MW = 0.4


class Rows(NamedTuple):
    """The wind speed, available power and power of one turbine in each row, front row first."""

    wind_m_s: np.ndarray
    available_mw: np.ndarray
    power_mw: np.ndarray


class Case(NamedTuple):
    """One of the thesis's cases: a wind speed, a depth of curtailment, and the rows curtailed."""

    speed_m_s: float
    depth: float  # share of the plant's power that is curtailed
    order: str
    limits_mw: np.ndarray  # by row; infinite for a row that is not curtailed

    @property
    def label(self) -> str:
        """The case's name in the result, such as "6 m/s, 12.5%: row 1"."""
        return f"{task_label(self.speed_m_s, self.depth)}: {self.order}"


def task_label(speed_m_s: float, depth: float) -> str:
    """Name a wind speed and a depth of curtailment, such as "6 m/s, 12.5%"."""
    return f"{speed_m_s:g} m/s, {100 * depth:g}%"


def _speed_behind_m_s(speed_m_s: float, power_mw: float) -> float:
    """Return the wind speed one row behind a turbine that makes `power_mw` (equations 1 to 4)."""
    from scipy.optimize import brentq

    power_coefficient = 1e6 * power_mw / (_AIR_KG_M3 * np.pi * _DIAMETER_M**2 / 8 * speed_m_s**3)
    induction = brentq(lambda a: 4 * a * (1 - a) ** 2 - power_coefficient, 0, 1 / 3)
    thrust = 4 * induction * (1 - induction)
    return speed_m_s * (1 - (1 - np.sqrt(1 - thrust)) / (1 + 2 * _DECAY * _SPACING_D) ** 2)


def chain(speed_m_s: float, limits_mw: Sequence[float] | np.ndarray = _NO_LIMITS) -> Rows:
    """Compute each row's wind and power from front to back, under a power limit for each row.

    The wake of one row is the free stream of the next. A limit below `MINIMUM_MW` stops a row. As
    in the thesis's tables, a row with no limit sheds the wake of its full available power.
    """
    rows = []
    for limit_mw in limits_mw:
        available_mw = np.interp(speed_m_s, 3 + np.arange(len(_CURVE_KW)) / 2, _CURVE_KW) / 1000
        power_mw = min(available_mw, limit_mw) if limit_mw >= MINIMUM_MW else 0.0
        rows.append((speed_m_s, available_mw, power_mw))
        speed_m_s = _speed_behind_m_s(speed_m_s, power_mw)
    return Rows(*np.transpose(rows))


def _cuts_mw(speed_m_s: float, depth: float, free_mw: np.ndarray) -> dict[str, Sequence[float]]:
    """Return the curtailment of one turbine in each row, for each order (Tables 6.5 to 6.13)."""
    cut = depth * free_mw.sum()
    halves = {
        "rows 1 and 2": (cut / 2, cut / 2, 0, 0),
        "rows 3 and 4": (0, 0, cut / 2, cut / 2),
    }
    all_rows = {"all rows": (cut / ROWS,) * ROWS}
    front = {"row 1": (cut, 0, 0, 0)}
    if depth == 0.125:
        return {**front, "row 4": (0, 0, 0, cut), **halves, **all_rows}
    if depth > 0.25:
        return dict(all_rows)
    if speed_m_s == 6:
        rest = (cut - free_mw[0] / 2) / 2
        front["row 1 by half, then 2 and 3"] = (free_mw[0] / 2, rest, rest, 0)
        del halves["rows 1 and 2"]
    elif speed_m_s == 10:
        first, *_, last = free_mw - _HIGH_WIND_FLOOR_MW
        front = {
            "row 1, then 2": (first, cut - first, 0, 0),
            "row 4, then 3": (0, 0, cut - last, last),
        }
    elif speed_m_s == 15:
        front = {"row 4 by half, then 2 and 3": (0, cut / 4, cut / 4, cut / 2)}
    return {**front, **halves, **all_rows}


def _passed_forward_mw(speed_m_s: float, depth: float) -> np.ndarray:
    """Return the rows' limits in the first special case of section 6.8.5.

    All rows are curtailed equally, and each is curtailed further by what the next row gains.
    """
    free_mw, limits_mw = chain(speed_m_s).power_mw, np.array(_NO_LIMITS)
    for row in range(ROWS):
        limits_mw[row] = chain(speed_m_s, limits_mw).available_mw[row] - depth * free_mw.mean()
        if row + 1 < ROWS:
            limits_mw[row] -= chain(speed_m_s, limits_mw).available_mw[row + 1] - free_mw[row + 1]
    return limits_mw


def cases() -> Iterator[Case]:
    """Yield every case of the thesis, with the two special cases of section 6.8.5 last."""
    for speed_m_s in SPEEDS_M_S:
        free_mw = chain(speed_m_s).power_mw
        for depth in (0.125, 0.25, *[0.85] * (speed_m_s == 15)):
            for order, cuts_mw in _cuts_mw(speed_m_s, depth, free_mw).items():
                limits_mw = np.where(cuts_mw, free_mw - cuts_mw, np.inf)
                yield Case(speed_m_s, depth, order, limits_mw)
    yield Case(6, 0.125, "special 1", _passed_forward_mw(6, 0.125))
    yield Case(6, 0.25, "special 2", np.array(_SPECIAL_2_MW))
