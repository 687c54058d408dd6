"""An analog ensemble of tomorrow's wind (Sinner et al. 2023, section 4.1.2)."""

import numpy as np

from agents.forecast.config import ForecastConfig
from agents.messages import WindForecast, WindHistory

_HOURS_PER_MEMBER = 4  # with less history than this, the nearest hours are not alike


def windows(speed_ms: np.ndarray) -> np.ndarray:
    """Each hour's value between its neighbours'."""
    padded = np.pad(speed_ms, 1, mode="edge")
    return np.column_stack([padded[:-2], speed_ms, padded[2:]])


def has_analogs(history: WindHistory, config: ForecastConfig) -> bool:
    return len(history.speed_error_ms) >= _HOURS_PER_MEMBER * config.members


def ensemble(
    forecast: WindForecast, history: WindHistory, config: ForecastConfig
) -> tuple[np.ndarray, np.ndarray]:
    """Equally likely speeds and directions, by hour and member.

    A member is the forecast plus the error of a past hour whose forecast was most like it. The
    paper takes that hour's outcome itself, which a short history cannot do for an unusual wind.
    """
    from scipy.spatial.distance import cdist
    from scipy.special import ndtri

    if has_analogs(history, config):
        distance = cdist(windows(forecast.speed_ms), history.forecast_window_ms, "sqeuclidean")
        analogs = np.sort(distance.argpartition(config.members)[:, : config.members])
        speed_error_ms = history.speed_error_ms[analogs]
        direction_error_deg = history.direction_error_deg[analogs]
    else:
        speed_error_ms = config.error_ms * ndtri((np.arange(config.members) + 0.5) / config.members)
        direction_error_deg = np.zeros(config.members)
    return (
        np.maximum(forecast.speed_ms[:, None] + speed_error_ms, 0.0),
        (forecast.direction_deg[:, None] + direction_error_deg) % 360,
    )
