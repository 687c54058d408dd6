"""The free wind at the mast and at each turbine, every step, made a day at a time."""

from typing import NamedTuple

import numpy as np

from agents.wind.plant import Plant
from agents.wind.turbulence import STEPS_PER_HOUR, Turbulence, TurbulenceConfig, typical_intensity
from agents.wind.wakes import SLOWEST_WAKE_MS, mean_winds
from cosim.clock import HOUR_MS, INTERVAL_MS, MINUTE_MS, SECOND_MS, STEP_MS, Span
from cosim.data.series import Series
from cosim.streams import Streams

_STEPS_PER_MINUTE = MINUTE_MS // STEP_MS
_SHORTEST_MEAN_MS = 10 * MINUTE_MS
_CELL_DEG, _CELL_SHARE = 1.0, 0.05  # of the mean wind's direction and speed


class InflowDay(NamedTuple):
    winds: np.ndarray  # the mean wind that carries the wakes, by step
    mast_ms: np.ndarray  # by step
    free_ms: np.ndarray  # by turbine and step


class Inflow:
    """The record, interpolated, plus gusts that leave its means as they are."""

    def __init__(
        self,
        record: Series,
        plant: Plant,
        config: TurbulenceConfig,
        streams: Streams,
        rotor_m: float = 0.0,
    ) -> None:
        self._record = record
        self._config = config
        self._turbulence = Turbulence(config, record.step_ms, streams, rotor_m)
        window_ms = max(record.step_ms, _SHORTEST_MEAN_MS)
        steps = (HOUR_MS if HOUR_MS % window_ms else window_ms) // STEP_MS
        # Zero at both ends and of mean one: it takes a window's mean away without a jump.
        bump = np.sin(np.pi * (np.arange(steps) + 0.5) / steps)
        self._bump = (bump / bump.mean()).astype(np.float32)
        # The mast comes first, and stands in the middle of the plant.
        self._east_m = np.append(0.0, plant.x_m - plant.x_m.mean())[:, None]
        self._north_m = np.append(0.0, plant.y_m - plant.y_m.mean())[:, None]

    def on(self, day: Span) -> InflowDay:
        hours = range(day.start_ms // HOUR_MS, -(-day.end_ms // HOUR_MS))
        steps_ms = np.arange(hours.start * HOUR_MS, hours.stop * HOUR_MS, STEP_MS)
        mean_ms = self._record.at(steps_ms, "wind_speed")
        if self._config.name == "none":
            speed_ms = np.tile(mean_ms, (len(self._east_m), 1))
        else:
            speed_ms = mean_ms + self._gusts_ms(hours, mean_ms * self._intensity(steps_ms, mean_ms))
            np.maximum(speed_ms, 0.0, out=speed_ms)
        first = (day.start_ms - steps_ms[0]) // STEP_MS
        speed_ms = speed_ms[:, first : first + len(day.steps())]
        # A step's speeds lie side by side in memory.
        return InflowDay(self._mean_winds(day), speed_ms[0].copy(), np.asfortranarray(speed_ms[1:]))

    def _intensity(self, times_ms: np.ndarray, speed_ms: np.ndarray) -> np.ndarray:
        if self._config.intensity is None and "turbulence_intensity" in self._record.columns:
            return self._record.at(times_ms, "turbulence_intensity")
        return typical_intensity(self._config, speed_ms)

    def _mean_winds(self, day: Span) -> np.ndarray:
        """Finding wakes is dear, so it waits for a new interval, or a wind in another cell."""
        minutes_ms = np.arange(day.start_ms, day.end_ms, MINUTE_MS)
        speed_ms = self._record.at(minutes_ms, "wind_speed")
        direction_deg = self._record.direction_at(minutes_ms)
        winds = mean_winds(speed_ms, direction_deg, self._intensity(minutes_ms, speed_ms))
        cells = np.floor([direction_deg / _CELL_DEG, np.log1p(speed_ms) / _CELL_SHARE])
        has_changed = np.diff(cells, prepend=np.nan).any(axis=0)
        winds = np.repeat(winds, _STEPS_PER_MINUTE)
        winds["is_fresh"][::_STEPS_PER_MINUTE] = has_changed | (minutes_ms % INTERVAL_MS == 0)
        return winds

    def _gusts_ms(self, hours: range, std_ms: np.ndarray) -> np.ndarray:
        starts_ms = np.arange(hours.start - 1, hours.stop) * HOUR_MS
        places = len(self._east_m)
        gusts = self._slow_band(hours).reshape(places, len(hours), STEPS_PER_HOUR)
        gusts += self._turbulence.kaimal(
            hours.start, self._record.at(starts_ms, "wind_speed"), places
        )
        gusts *= std_ms.astype(np.float32).reshape(len(hours), STEPS_PER_HOUR)
        gusts = gusts.reshape(places, -1, self._bump.size)
        gusts -= gusts.mean(axis=2, keepdims=True) * self._bump
        return gusts.reshape(places, -1)

    def _slow_band(self, hours: range) -> np.ndarray:
        """The slow band, carried across the plant by the mean wind."""
        minutes_ms = np.arange(hours.start * HOUR_MS, hours.stop * HOUR_MS + 1, MINUTE_MS)
        from_rad = np.radians(self._record.direction_at(minutes_ms))
        upwind_m = self._east_m * np.sin(from_rad) + self._north_m * np.cos(from_rad)
        speed_ms = np.maximum(self._record.at(minutes_ms, "wind_speed"), SLOWEST_WAKE_MS)
        band = self._turbulence.slow_band(minutes_ms + upwind_m / speed_ms * SECOND_MS)
        ends = np.stack([band[:, :-1], band[:, 1:]], axis=-1).astype(np.float32)
        part = np.arange(_STEPS_PER_MINUTE, dtype=np.float32) / _STEPS_PER_MINUTE
        return ends @ np.stack([1 - part, part])
