"""An ensemble of tomorrow's winds, from a forecast and the errors of its past analogs."""

import numpy as np

from agents.messages import (
    WindForecast,
    WindHistory,
)
from agents.percentiles import LEVELS
from agents.trading.forecast.analog import analogs
from agents.trading.forecast.config import ForecastConfig

_HOURS_PER_MEMBER = 4  # with less history than this, the nearest hours are not alike


def has_history(history: WindHistory, config: ForecastConfig) -> bool:
    return len(history.speed_m_s) >= _HOURS_PER_MEMBER * config.members


def ensemble(
    forecast: WindForecast, history: WindHistory, config: ForecastConfig
) -> tuple[np.ndarray, np.ndarray]:
    """Equally likely speeds and directions, by hour and member.

    A member is the forecast plus the error of one of its analogs. The paper takes the analog's
    outcome itself, which a short history cannot do for an unusual wind.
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
