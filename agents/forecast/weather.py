"""The weather service: tomorrow's wind at 06:00, and how its past forecasts turned out."""

import numpy as np

from agents.forecast.config import ISSUED, ForecastConfig
from agents.forecast.predictors import predictors
from agents.messages import WindForecast, WindHistory
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import DAY_MS, HOUR_MS, MINUTE_MS
from cosim.data.local_time import local_days
from cosim.data.series import Series
from cosim.streams import Streams, decaying_kernel

EMULATED = "emulated"
_DIRECTION_ERROR_DEG = 15.0
_SAMPLES_MS = np.arange(5, 60, 10) * MINUTE_MS


def hourly_wind(series: Series, hours_ms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mean speed, and direction at half past."""
    speed_ms = series.at(hours_ms[:, None] + _SAMPLES_MS, "wind_speed").mean(axis=1)
    return speed_ms, series.direction_at(hours_ms + HOUR_MS // 2)


def emulated_forecast(
    speed_ms: np.ndarray,
    direction_deg: np.ndarray,
    hours_ms: np.ndarray,
    config: ForecastConfig,
    streams: Streams,
) -> tuple[np.ndarray, np.ndarray]:
    """A weather model's stand-in: the outcome, plus an error that is correlated in time."""
    kernel = decaying_kernel(config.error_memory_h)
    speed_error, direction_error = (
        streams.filtered_noise(f"forecast {name}", hours_ms // HOUR_MS * HOUR_MS, HOUR_MS, kernel)
        for name in ("speed", "direction")
    )
    return (
        np.maximum(speed_ms + config.error_ms * speed_error, 0.0),
        (direction_deg + _DIRECTION_ERROR_DEG * direction_error) % 360,
    )


class WeatherService(Agent):
    """It holds the whole record, as nature does, and publishes only what is past."""

    phase = Phase.MEASURE

    def __init__(
        self,
        world: World,
        record: Series,
        forecast: Series | None,
        config: ForecastConfig,
        streams: Streams,
    ) -> None:
        super().__init__(world)
        self._record = record
        self._history_ms = config.history_days * DAY_MS
        first_ms = self.calendar.start_ms - self._history_ms - 2 * DAY_MS
        self._hours_ms = hours_ms = np.arange(first_ms, self.calendar.end_ms, HOUR_MS)
        self._is_paired = record.spans(hours_ms + HOUR_MS // 2, "wind_speed")
        speed_ms, direction_deg = hourly_wind(record, hours_ms)
        if forecast is None:
            self._speed_ms, self._direction_deg = emulated_forecast(
                speed_ms, direction_deg, hours_ms, config, streams
            )
        else:
            self._speed_ms, self._direction_deg = hourly_wind(forecast, hours_ms)
            self._is_paired &= forecast.spans(hours_ms + HOUR_MS // 2, "wind_speed")
        days = local_days(hours_ms, self.calendar.zone)
        self._pairs = WindHistory(
            predictors(hours_ms, days, self._speed_ms, self._direction_deg),
            speed_ms,
            direction_deg,
            speed_ms - self._speed_ms,
            direction_deg - self._direction_deg,
        )

    def run(self) -> Process:
        for day in self.calendar.days:
            now_ms = day.eve_ms(ISSUED)
            yield self.until(now_ms)
            self.publish(self._history(now_ms))
            hours = slice(*np.searchsorted(self._hours_ms, [day.start_ms, day.end_ms]))
            forecast = self._speed_ms, self._direction_deg, self._pairs.predictors
            self.publish(WindForecast(day, *(values[hours] for values in forecast)))

    def _history(self, now_ms: int) -> WindHistory:
        # An hour is known once the record has a row at or after its end.
        columns = ("wind_speed", "wind_direction")
        known_ms = min(self._record.last_time_ms(now_ms, name) for name in columns) - HOUR_MS
        is_past = (now_ms - self._history_ms <= self._hours_ms) & (self._hours_ms <= known_ms)
        hours = np.flatnonzero(is_past & self._is_paired)
        return WindHistory(*(values.take(hours, axis=0) for values in self._pairs))
