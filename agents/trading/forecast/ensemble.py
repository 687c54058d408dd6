"""An ensemble of tomorrow's winds, from a forecast and the errors of its past analogs."""

import numpy as np

from agents.messages import (
    WindForecast,
    WindHistory,
)
from agents.percentiles import LEVELS
from agents.trading.forecast.analog import analogs
from agents.trading.forecast.config import ForecastConfig

_HOURS_PER_MEMBER = 4  # with less history per member, even the nearest hours are poor analogs


def has_history(history: WindHistory, config: ForecastConfig) -> bool:
    """Return whether there are enough past hours to learn a forecast from."""
    return len(history.speed_m_s) >= _HOURS_PER_MEMBER * config.members


def ensemble(
    forecast: WindForecast, history: WindHistory, config: ForecastConfig
) -> tuple[np.ndarray, np.ndarray]:
    """Return equally likely wind speeds and directions, by hour and ensemble member.

    A member is the forecast plus the error of one of its analogs. Sinner et al. (2023) take the
    analog's outcome itself, but a short history has no such outcome for an unusual wind. With too
    little history, the speed error is assumed to be normal and the direction to be exact.
    """
    from scipy.special import ndtri

    if has_history(history, config):
        rows = analogs(forecast.predictors, history.predictors, config)
        speed_error_m_s = history.speed_error_m_s[rows]
        direction_error_deg = history.direction_error_deg[rows]
    else:
        speed_error_m_s, direction_error_deg = config.error_ms * ndtri(LEVELS), 0 * LEVELS
    return (
        np.maximum(forecast.speed_m_s[:, None] + speed_error_m_s, 0.0),
        (forecast.direction_deg[:, None] + direction_error_deg) % 360,
    )
