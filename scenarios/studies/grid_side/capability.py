"""The plant's reactive range at the POC, over what a code requires."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from grid.steady import Steady

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDES = {
    "lowest": "least that the plant can give",
    "highest": "most that the plant can give",
    "required_lowest": "least that the code asks for",
    "required_highest": "most that the code asks for",
}
_SHARES, _VOLTAGES_PU = np.linspace(0, 1, 51), np.linspace(0.9, 1.1, 21)


class Chart(NamedTuple):
    """In Mvar. What is required is NaN where the code asks nothing."""

    along: np.ndarray  # the POC's power over rated, or its voltage
    voltage_pu: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    required_lowest: np.ndarray
    required_highest: np.ndarray

    def shortfalls_mvar(self) -> np.ndarray:
        """Absorbing and injecting, at each place. Negative is a margin, and infinite no state."""
        short = np.array([self.lowest - self.required_lowest, self.required_highest - self.highest])
        return np.where(np.isnan(self.required_lowest), -np.inf, np.nan_to_num(short, nan=np.inf))

    def shunts_mvar(self) -> np.ndarray:
        """The ratings at 1 pu of the reactor and the capacitor at the POC that would close them."""
        return (self.shortfalls_mvar() / self.voltage_pu**2).max(axis=1).clip(0)


def pq_chart(steady: Steady, envelope: np.ndarray | None) -> Chart:
    """At 1 pu, on a net that is cut at the POC. Losses leave full power just short of 1."""
    along, rated_mw = _with_corners(_SHARES, envelope), steady.rated_mw.sum()
    poc_mw = steady.solve(steady.powers_mva(along, np.zeros_like(along))).poc_mva.real
    share = np.where(along > 0, 2 * along - np.fmin(poc_mw / rated_mw, along), 0.0).clip(0, 1)
    required = _required(along, envelope, rated_mw)
    return Chart(along, np.ones_like(along), *steady.capability(share), *required)


def uq_chart(steady: Steady, envelope: np.ndarray | None) -> Chart:
    """At full power."""
    along = _with_corners(_VOLTAGES_PU, envelope)
    required = _required(along, envelope, steady.rated_mw.sum())
    return Chart(along, along, *steady.capability(1.0, along), *required)


def _with_corners(places: np.ndarray, envelope: np.ndarray | None) -> np.ndarray:
    return np.unique(np.append(places, [] if envelope is None else envelope[:, 0]).round(9))


def _required(along: np.ndarray, envelope: np.ndarray | None, rated_mw: float) -> np.ndarray:
    """Where two rows share a place, the wider holds."""
    if envelope is None:
        return np.full((2, len(along)), np.nan)
    places, *sides = envelope.T
    lowest, highest = (
        [np.interp(along + nudge, places, side, np.nan, np.nan) for nudge in (-1e-9, 1e-9)]
        for side in sides
    )
    return rated_mw * np.array([np.fmin(*lowest), np.fmax(*highest)])


def draw_chart(axes: "Axes", along: np.ndarray, *curves: np.ndarray) -> None:
    """`curves` are a chart's `SIDES`."""
    lowest, highest, *required = curves
    axes.fill_betweenx(along, lowest, highest, color="C5", alpha=0.45, label="the plant can give")
    for side, label in zip(required, ("the code requires", None), strict=True):
        axes.plot(side, along, "k", lw=1.5, label=label)
    for short, side, own in (
        (lowest > required[0], required[0], lowest),
        (highest < required[1], required[1], highest),
    ):
        if short.any():
            axes.fill_betweenx(
                along, side, own, short.tolist(), interpolate=True, color="C3", label="shortfall"
            )
    axes.set_xlabel("Mvar at the POC, toward the grid")
