"""P-Q and U-Q charts: the plant's reactive range at the POC, and the range that a code requires."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from grid.steady import Steady

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDES = {
    "lowest": "lowest reactive power that the plant can give at the POC",
    "highest": "highest reactive power that the plant can give at the POC",
    "required_lowest": "lowest reactive power that the grid code requires",
    "required_highest": "highest reactive power that the grid code requires",
}
_SHARES, _VOLTAGES_PU = np.linspace(0, 1, 51), np.linspace(0.9, 1.1, 21)


class Chart(NamedTuple):
    """The plant's reactive range and the required range in Mvar, along power or voltage.

    The required range is NaN where the grid code asks for nothing.
    """

    along: np.ndarray  # the POC's power over rated, or its voltage
    voltage_pu: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    required_lowest: np.ndarray
    required_highest: np.ndarray

    def shortfalls_mvar(self) -> np.ndarray:
        """Return the shortfalls in absorbing (row 0) and injecting (row 1) at each point.

        A negative value is a margin. The value is inf where the plant has no steady state, and -inf
        where nothing is required.
        """
        short = np.array([self.lowest - self.required_lowest, self.required_highest - self.highest])
        return np.where(np.isnan(self.required_lowest), -np.inf, np.nan_to_num(short, nan=np.inf))

    def shunts_mvar(self) -> np.ndarray:
        """Return the ratings at 1 pu of a reactor and a capacitor that close every shortfall.

        Both are taken to stand at the POC.
        """
        return (self.shortfalls_mvar() / self.voltage_pu**2).max(axis=1).clip(0)


def pq_chart(steady: Steady, envelope: np.ndarray | None) -> Chart:
    """Return the P-Q chart at 1 pu of voltage. `steady` must be of a net that is cut at the POC.

    Each row of `envelope` has a power and the lowest and highest reactive power required, all over
    rated power. Because of losses, the POC's full power is just short of 1.
    """
    along, rated_mw = _with_corners(_SHARES, envelope), steady.rated_mw.sum()
    poc_mw = steady.solve(steady.powers_mva(along, np.zeros_like(along))).poc_mva.real
    share = np.where(along > 0, 2 * along - np.fmin(poc_mw / rated_mw, along), 0.0).clip(0, 1)
    required = _required(along, envelope, rated_mw)
    return Chart(along, np.ones_like(along), *steady.capability(share), *required)


def uq_chart(steady: Steady, envelope: np.ndarray | None) -> Chart:
    """Return the U-Q chart at full power.

    Each row of `envelope` has a voltage in pu, and the lowest and highest reactive power required,
    over rated power.
    """
    along = _with_corners(_VOLTAGES_PU, envelope)
    required = _required(along, envelope, steady.rated_mw.sum())
    return Chart(along, along, *steady.capability(1.0, along), *required)


def _with_corners(places: np.ndarray, envelope: np.ndarray | None) -> np.ndarray:
    """Add the envelope's corners to the points at which a chart is computed."""
    return np.unique(np.append(places, [] if envelope is None else envelope[:, 0]).round(9))


def _required(along: np.ndarray, envelope: np.ndarray | None, rated_mw: float) -> np.ndarray:
    """Interpolate the envelope, and return the lowest and highest Mvar required at each point.

    Where two of its rows are at the same point, the wider range applies.
    """
    if envelope is None:
        return np.full((2, len(along)), np.nan)
    places, *sides = envelope.T
    lowest, highest = (
        [np.interp(along + nudge, places, side, np.nan, np.nan) for nudge in (-1e-9, 1e-9)]
        for side in sides
    )
    return rated_mw * np.array([np.fmin(*lowest), np.fmax(*highest)])


def draw_chart(axes: "Axes", along: np.ndarray, *curves: np.ndarray) -> None:
    """Draw a capability chart with its shortfalls shaded. `curves` are in the order of `SIDES`."""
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
