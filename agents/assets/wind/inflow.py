"""The free-stream wind at the mast and at each turbine in every step, made a day at a time."""

from typing import NamedTuple, cast

import numpy as np

from agents.assets.wind.density import density_factor
from agents.assets.wind.plant import Plant
from agents.assets.wind.turbulence import (
    STEPS_PER_HOUR,
    Turbulence,
    TurbulenceConfig,
    typical_intensity,
)
from agents.assets.wind.wakes import SLOWEST_WAKE_M_S, mean_winds
from agents.records import MeanWind
from cosim.data.series import Series
from cosim.jit.records import Records
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, MINUTE_MS, SECOND_MS, STEP_MS, Span
from cosim.kernel.streams import Streams

_STEPS_PER_MINUTE = MINUTE_MS // STEP_MS
_SHORTEST_MEAN_MS = 10 * MINUTE_MS
_CELL_DEG, _CELL_SHARE = 1.0, 0.05  # bin widths of the mean wind's direction and (relative) speed


class InflowDay(NamedTuple):
    """One day of free-stream wind, before wakes."""

    winds: Records[MeanWind]  # the mean wind that carries the wakes, by step
    mast_m_s: np.ndarray  # by step
    free_m_s: np.ndarray  # by turbine and step


class NoInflow:
    """The wind of a site without turbines, which needs none and is given a calm."""

    def on(self, day: Span) -> InflowDay:
        """Return a calm for every step of `day`."""
        calm_m_s = np.zeros(len(day.steps()))
        return InflowDay(mean_winds(calm_m_s, 0.0, 0.0), calm_m_s, np.zeros((0, len(calm_m_s))))


class Inflow:
    """The source of the free-stream wind: the wind record, interpolated, plus synthetic gusts.

    The gusts leave the record's means unchanged. If `rotor_m` is not 0, they are averaged over a
    rotor of that diameter.
    """

    def __init__(
        self,
        record: Series,
        plant: Plant,
        config: TurbulenceConfig,
        streams: Streams,
        rotor_m: float = 0.0,
    ) -> None:
        self._record = record
        self._config, self._plant = config, plant
        self._turbulence = Turbulence(config, record.step_ms, streams, rotor_m)
        window_ms = max(record.step_ms, _SHORTEST_MEAN_MS)
        steps = (HOUR_MS if HOUR_MS % window_ms else window_ms) // STEP_MS
        # This shape is 0 at both ends and has mean 1, so it removes a window's mean without a jump.
        bump = np.sin(np.pi * (np.arange(steps) + 0.5) / steps)
        self._bump = (bump / bump.mean()).astype(np.float32)
        # The mast comes first, and stands in the middle of the plant.
        self._east_m = np.append(0.0, plant.x_m - plant.x_m.mean())[:, None]
        self._north_m = np.append(0.0, plant.y_m - plant.y_m.mean())[:, None]

    def on(self, day: Span) -> InflowDay:
        """Return the wind in every step of `day`."""
        hours = range(day.start_ms // HOUR_MS, -(-day.end_ms // HOUR_MS))
        steps_ms = np.arange(hours.start * HOUR_MS, hours.stop * HOUR_MS, STEP_MS)
        mean_m_s = self._record.at(steps_ms, "wind_speed")
        if self._config.name == "none":
            speed_m_s = np.tile(mean_m_s, (len(self._east_m), 1))
        else:
            speed_m_s = mean_m_s + self._gusts_m_s(
                hours, mean_m_s * self._intensity(steps_ms, mean_m_s)
            )
            np.maximum(speed_m_s, 0.0, out=speed_m_s)
        first = (day.start_ms - steps_ms[0]) // STEP_MS
        speed_m_s = speed_m_s[:, first : first + len(day.steps())]
        # Fortran order keeps each step's speeds side by side in memory.
        return InflowDay(
            self._mean_winds(day), speed_m_s[0].copy(), np.asfortranarray(speed_m_s[1:])
        )

    def _intensity(self, times_ms: np.ndarray, speed_m_s: np.ndarray) -> np.ndarray:
        if self._config.intensity is None and "turbulence_intensity" in self._record.columns:
            return self._record.at(times_ms, "turbulence_intensity")
        return typical_intensity(self._config, speed_m_s)

    def _mean_winds(self, day: Span) -> Records[MeanWind]:
        """Return the mean wind by step, with `is_fresh` set where wakes must be searched for again.

        The search is slow, so it waits for a new interval, or for the wind to enter another bin of
        direction or speed.
        """
        minutes_ms = np.arange(day.start_ms, day.end_ms, MINUTE_MS)
        speed_m_s = self._record.at(minutes_ms, "wind_speed")
        direction_deg = self._record.direction_at(minutes_ms)
        intensity = self._intensity(minutes_ms, speed_m_s)
        density = density_factor(self._record, self._plant, minutes_ms)
        winds = mean_winds(speed_m_s, direction_deg, intensity, density)
        cells = np.floor([direction_deg / _CELL_DEG, np.log1p(speed_m_s) / _CELL_SHARE])
        has_changed = np.diff(cells, prepend=np.nan).any(axis=0)
        winds = cast(Records[MeanWind], winds.repeat(_STEPS_PER_MINUTE))
        winds["is_fresh"][::_STEPS_PER_MINUTE] = has_changed | (minutes_ms % INTERVAL_MS == 0)
        return winds

    def _gusts_m_s(self, hours: range, std_m_s: np.ndarray) -> np.ndarray:
        starts_ms = np.arange(hours.start - 1, hours.stop) * HOUR_MS
        places = len(self._east_m)
        gusts = self._slow_band(hours).reshape(places, len(hours), STEPS_PER_HOUR)
        gusts += self._turbulence.kaimal(
            hours.start, self._record.at(starts_ms, "wind_speed"), places
        )
        gusts *= std_m_s.astype(np.float32).reshape(len(hours), STEPS_PER_HOUR)
        gusts = gusts.reshape(places, -1, self._bump.size)
        gusts -= gusts.mean(axis=2, keepdims=True) * self._bump
        return gusts.reshape(places, -1)

    def _slow_band(self, hours: range) -> np.ndarray:
        """Return the slow gusts at each place, delayed as the mean wind carries them downwind."""
        minutes_ms = np.arange(hours.start * HOUR_MS, hours.stop * HOUR_MS + 1, MINUTE_MS)
        from_rad = np.radians(self._record.direction_at(minutes_ms))
        upwind_m = self._east_m * np.sin(from_rad) + self._north_m * np.cos(from_rad)
        speed_m_s = np.maximum(self._record.at(minutes_ms, "wind_speed"), SLOWEST_WAKE_M_S)
        band = self._turbulence.slow_band(minutes_ms + upwind_m / speed_m_s * SECOND_MS)
        ends = np.stack([band[:, :-1], band[:, 1:]], axis=-1).astype(np.float32)
        part = np.arange(_STEPS_PER_MINUTE, dtype=np.float32) / _STEPS_PER_MINUTE
        return ends @ np.stack([1 - part, part])
