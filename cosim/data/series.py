"""An input as the simulation sees it: columns of validated values at UTC times."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import gcd
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.kernel.clock import INTERVAL_MS

OPTIONAL = ("turbulence_intensity", "air_density")  # the columns whose gaps may be of any length


class Column(NamedTuple):
    """The values of one quantity, with their UTC times in milliseconds since 1970."""

    times_ms: np.ndarray  # rising; floats, which np.interp would otherwise copy on every call
    values: np.ndarray


@dataclass
class Series:
    """The named columns of one input, with their source and notes on how they were read.

    Wind values are instantaneous and are interpolated (`at`). Prices and signals are held until the
    next row (`held`).
    """

    columns: dict[str, Column]
    step_ms: int
    source: str  # the file's name and SHA-256, or "synthetic"
    notes: list[str] = field(default_factory=list)
    about: dict[str, str] = field(default_factory=dict)  # how its file was understood
    warning: str = ""  # what a reader of the result must not miss
    facts: dict[str, float] = field(default_factory=dict)  # of its file, such as `latitude_deg`
    is_typical: bool = False  # whether its year is a placeholder, since its file is of no one year

    @classmethod
    def regular(cls, times_ms: np.ndarray, source: str, **values: np.ndarray) -> "Series":
        """Make a series whose columns all share the same evenly spaced times."""
        columns = {name: Column(times_ms.astype(float), values[name]) for name in values}
        return cls(columns, int(times_ms[1] - times_ms[0]), source)

    def read_from(self, path: Path, source: str, notes: list[str]) -> "Series":
        """Return a copy with the given source and notes, each note prefixed by the file's name."""
        return replace(self, source=source, notes=[f"{path.name}: {note}" for note in notes])

    def at(self, times_ms: np.ndarray, name: str) -> np.ndarray:
        """Interpolate a column linearly at the given times, holding its first and last values."""
        return np.interp(times_ms, *self.columns[name])

    def direction_at(self, times_ms: np.ndarray) -> np.ndarray:
        """Interpolate the wind direction as a unit vector, and return it in degrees."""
        known_ms = self.columns["wind_direction"].times_ms
        return np.degrees(np.angle(np.interp(times_ms, known_ms, self._bearings))) % 360

    @cached_property
    def _bearings(self) -> np.ndarray:
        return np.exp(1j * np.radians(self.columns["wind_direction"].values))

    def held(self, times_ms: np.ndarray, name: str) -> np.ndarray:
        """Return the latest value at or before each time, or NaN before the first row."""
        known_ms, values = self.columns[name]
        rows = np.searchsorted(known_ms, times_ms, "right") - 1
        return np.where(rows < 0, np.nan, values[rows])

    def means(self, periods: range, name: str) -> np.ndarray:
        """Return the time average of a held column over each period.

        `periods` is the range of the periods' start times, in milliseconds.
        """
        times_ms = np.arange(periods.start, periods.stop, gcd(self.step_ms, INTERVAL_MS))
        parts = self.held(times_ms, name).reshape(len(periods), -1)
        return parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)  # exact if all parts are equal

    def last_time_ms(self, now_ms: int, name: str) -> float:
        """Return the time of the column's last row at or before `now_ms`, or -inf if none."""
        known_ms = self.columns[name].times_ms
        past_ms = known_ms[: np.searchsorted(known_ms, now_ms, "right")]
        return past_ms[-1] if past_ms.size else -np.inf

    def spans(self, times_ms: np.ndarray, name: str) -> np.ndarray:
        """Mark the times that lie between two consecutive rows, and so not in a gap."""
        known_ms = self.columns[name].times_ms
        after = np.searchsorted(known_ms, times_ms).clip(1, known_ms.size - 1)
        inside = (known_ms[0] <= times_ms) & (times_ms <= known_ms[-1])
        return inside & (known_ms[after] - known_ms[after - 1] < 2 * self.step_ms)
