"""What an operator knows of a day, what it makes of it, and the measures that several use."""

from typing import NamedTuple

import numpy as np

from agents.messages import DispatchedDay
from cosim.kernel.clock import INTERVALS_PER_HOUR


class DayRecord(NamedTuple):
    """A row for each hour. The first three have a column for each 4 s step."""

    base_mw: np.ndarray
    called_mw: np.ndarray  # the set point less the base point
    response_mw: np.ndarray  # the output less the base point
    up_mw: np.ndarray
    down_mw: np.ndarray
    dispatched: DispatchedDay

    @property
    def is_regulating(self) -> np.ndarray:
        return self.up_mw + self.down_mw > 0

    @property
    def available_share(self) -> np.ndarray:
        """Of the awards, as the plant's own real-time offers declared."""
        return self.dispatched.backed_share.reshape(len(self.up_mw), -1).mean(axis=1)

    @property
    def award_mw(self) -> np.ndarray:
        return np.maximum(self.up_mw, self.down_mw)


class Tally(NamedTuple):
    """By hour: the sum of some scores, and how many there were."""

    points: np.ndarray
    scored: np.ndarray


class Assessment(NamedTuple):
    """By hour."""

    regulating: tuple[Tally, ...]  # each is held against the target
    paid_share: np.ndarray | float = 1.0  # of the capacity payment
    mileage_mw: np.ndarray | float = 0.0  # movement that earns the mileage price
    deviation_charge: np.ndarray | float = 0.0
    curtailed: Tally | None = None


def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Where nothing was asked, nothing failed."""
    is_asked = whole > 1e-9
    return np.where(is_asked, part / np.where(is_asked, whole, 1.0), 1.0)


def split(series: np.ndarray, parts: int = INTERVALS_PER_HOUR) -> np.ndarray:
    """By hour, part of the hour, and sample."""
    return series.reshape(len(series), parts, -1)


def tally(scores: np.ndarray, is_scored: np.ndarray) -> Tally:
    """Of scores by hour, or by hour and part. `is_scored` is by either."""
    scores, is_scored = np.broadcast_arrays(*(x.reshape(len(x), -1) for x in (scores, is_scored)))
    return Tally((scores * is_scored).sum(axis=1), is_scored.sum(axis=1))


def precision(called_mw: np.ndarray, response_mw: np.ndarray) -> np.ndarray:
    """One less the mean error over the mean call, along the last axis. Type II of section 3.1."""
    asked_mw = abs(called_mw).mean(axis=-1)
    return share(asked_mw - abs(response_mw - called_mw).mean(axis=-1), asked_mw).clip(0, 1)


def moves_mw(series_mw: np.ndarray) -> np.ndarray:
    """The change into each step of an hour. None is counted across hours, where awards change."""
    return np.diff(series_mw, prepend=series_mw[:, :1])


def mileage_mw(
    called_mw: np.ndarray, response_mw: np.ndarray, parts: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Movement asked for and made, by hour and part.

    Only net movement in the direction asked counts as made, or else gusts would earn mileage.
    """
    asked_mw = moves_mw(called_mw).round(9)
    made_mw = split(np.sign(asked_mw) * moves_mw(response_mw), parts).sum(axis=2)
    asked_mw = split(abs(asked_mw), parts).sum(axis=2)
    return asked_mw, made_mw.clip(0, asked_mw)
