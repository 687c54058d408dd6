"""The record on which an operator scores a day, its assessment, and the shared measures."""

from typing import NamedTuple

import numpy as np

from agents.messages import DispatchedDay
from cosim.kernel.clock import INTERVALS_PER_HOUR


class DayRecord(NamedTuple):
    """A day's regulation calls, responses and awards, as the operator sees them.

    The arrays have a row for each hour, and the first three have a column for each 4 s step.
    """

    base_mw: np.ndarray
    called_mw: np.ndarray  # the set point less the base point
    response_mw: np.ndarray  # the output less the base point
    up_mw: np.ndarray
    down_mw: np.ndarray
    dispatched: DispatchedDay

    @property
    def is_regulating(self) -> np.ndarray:
        """Whether the plant has a regulation award, by hour."""
        return self.up_mw + self.down_mw > 0

    @property
    def available_share(self) -> np.ndarray:
        """The share of the awards' value that the real-time offers had headroom for, by hour."""
        return self.dispatched.backed_share.reshape(len(self.up_mw), -1).mean(axis=1)

    @property
    def award_mw(self) -> np.ndarray:
        """The larger of the awards of regulation up and regulation down, by hour."""
        return np.maximum(self.up_mw, self.down_mw)


class Tally(NamedTuple):
    """The sum of the scores in each hour, and the number of scores in that sum."""

    points: np.ndarray
    scored: np.ndarray


class Assessment(NamedTuple):
    """An operator's verdict on a day: scores, paid share, paid mileage and charges, by hour."""

    regulating: tuple[Tally, ...]  # one, or one per direction; each must meet the target
    paid_share: np.ndarray | float = 1.0  # share of the capacity payment that the plant keeps
    mileage_mw: np.ndarray | float = 0.0  # movement that earns the mileage price
    deviation_charge: np.ndarray | float = 0.0
    curtailed: Tally | None = None


def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Return `part / whole`, or 1 where `whole` is zero, since nothing was asked there."""
    is_asked = whole > 1e-9
    return np.where(is_asked, part / np.where(is_asked, whole, 1.0), 1.0)


def split(series: np.ndarray, parts: int = INTERVALS_PER_HOUR) -> np.ndarray:
    """Split each hour's samples into equal parts, giving an array by hour, part and sample."""
    return series.reshape(len(series), parts, -1)


def tally(scores: np.ndarray, is_scored: np.ndarray) -> Tally:
    """Sum and count each hour's scores where `is_scored` is true.

    Either argument may be by hour, or by hour and part of the hour.
    """
    scores, is_scored = np.broadcast_arrays(*(x.reshape(len(x), -1) for x in (scores, is_scored)))
    return Tally((scores * is_scored).sum(axis=1), is_scored.sum(axis=1))


def precision(called_mw: np.ndarray, response_mw: np.ndarray) -> np.ndarray:
    """Return 1 - mean |response - call| / mean |call| along the last axis, and at least 0.

    This is a Type II metric in section 3.1 of Sinner et al. (2023).
    """
    asked_mw = abs(called_mw).mean(axis=-1)
    return share(asked_mw - abs(response_mw - called_mw).mean(axis=-1), asked_mw).clip(0, 1)


def moves_mw(series_mw: np.ndarray) -> np.ndarray:
    """Return the change from the previous step, by hour and step.

    An hour's first step counts as no change, because the awards change between hours.
    """
    return np.diff(series_mw, prepend=series_mw[:, :1])


def mileage_mw(
    called_mw: np.ndarray, response_mw: np.ndarray, parts: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mileage that was called and the mileage that was delivered, by hour and part.

    Only net movement in the called direction counts as delivered, or else gusts would earn mileage.
    """
    asked_mw = moves_mw(called_mw).round(9)
    made_mw = split(np.sign(asked_mw) * moves_mw(response_mw), parts).sum(axis=2)
    asked_mw = split(abs(asked_mw), parts).sum(axis=2)
    return asked_mw, made_mw.clip(0, asked_mw)
