"""Hourly wind from a record, and an emulated weather model's forecast of it."""

import numpy as np

from agents.trading.forecast.config import ForecastConfig
from cosim.data.series import Series
from cosim.kernel.clock import HOUR_MS, MINUTE_MS
from cosim.kernel.streams import Streams, decaying_kernel

EMULATED = "emulated"
_DIRECTION_ERROR_DEG = 15.0
_SAMPLES_MS = np.arange(5, 60, 10) * MINUTE_MS


def hourly_wind(series: Series, hours_ms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each hour's mean wind speed, and the wind direction at its midpoint."""
    speed_m_s = series.at(hours_ms[:, None] + _SAMPLES_MS, "wind_speed").mean(axis=1)
    return speed_m_s, series.direction_at(hours_ms + HOUR_MS // 2)


def emulated_forecast(
    speed_m_s: np.ndarray,
    direction_deg: np.ndarray,
    hours_ms: np.ndarray,
    config: ForecastConfig,
    streams: Streams,
) -> tuple[np.ndarray, np.ndarray]:
    """Emulate a weather model's speed and direction: the outcome plus a time-correlated error."""
    kernel = decaying_kernel(config.error_memory_h)
    speed_error, direction_error = (
        streams.filtered_noise(f"forecast {name}", hours_ms // HOUR_MS * HOUR_MS, HOUR_MS, kernel)
        for name in ("speed", "direction")
    )
    return (
        np.maximum(speed_m_s + config.error_ms * speed_error, 0.0),
        (direction_deg + _DIRECTION_ERROR_DEG * direction_error) % 360,
    )
