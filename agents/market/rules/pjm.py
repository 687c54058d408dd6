"""PJM's rules of 2019 (scheme 3): a score of correlation, delay and precision scales all pay."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agents.market.rules.config import PjmConfig, RulesConfig
from agents.market.rules.performance import (
    Assessment,
    DayRecord,
    mileage_mw,
    precision,
    split,
    tally,
)

_SAMPLE_S, _WINDOW = 10, 30  # a window is 5 minutes


def _sampled(series_mw: np.ndarray) -> np.ndarray:
    """Resample 4 s steps into means over 10 s."""
    return np.repeat(series_mw, 2, axis=1).reshape(len(series_mw), -1, 5).mean(axis=2)


def _shifted(response_mw: np.ndarray, shifts: int) -> np.ndarray:
    """Return the response 0, 1 ... `shifts` samples later, with the shift as the first axis.

    The day's last value is held beyond its end.
    """
    padded = np.pad(response_mw.ravel(), (0, shifts), mode="edge")
    return sliding_window_view(padded, response_mw.size).reshape(-1, *response_mw.shape)


def _correlation(signal: np.ndarray, response: np.ndarray, flat: float) -> np.ndarray:
    """Return Pearson's correlation along the last axis, clipped to the range 0 to 1.

    Where the signal's standard deviation is below `flat`, return 1 less the difference in slope.
    """
    signal, response = (x - x.mean(axis=-1, keepdims=True) for x in (signal, response))
    signal_std, response_std = signal.std(axis=-1), response.std(axis=-1)
    pearson = (signal * response).mean(axis=-1) / np.maximum(signal_std * response_std, 1e-15)
    time = np.linspace(-0.5, 0.5, _WINDOW)
    slope_error = abs((response - signal) @ time) / (time @ time)
    return np.where(signal_std < flat, 1 - slope_error, pearson * (response_std > 1e-9)).clip(0, 1)


def parts(record: DayRecord, pjm: PjmConfig) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each hour's three scores: correlation, delay and precision."""
    delay_s = np.arange(0, pjm.max_delay_s + 1, _SAMPLE_S)
    award_mw = np.where(record.is_regulating, record.award_mw, 1.0)[:, None]
    signal = _sampled(record.called_mw) / award_mw
    response = _shifted(_sampled(record.response_mw), len(delay_s) - 1) / award_mw

    windows = split(signal)
    correlation = _correlation(windows, response.reshape(-1, *windows.shape), pjm.flat_signal)
    delay = np.minimum(1 - (delay_s - pjm.latency_s) / pjm.max_delay_s, 1)
    delay = delay[:, None, None] * (correlation > 0)  # no response must not score as prompt
    best = (correlation + delay).argmax(axis=0)[None]
    correlation, delay = (np.take_along_axis(x, best, 0)[0] for x in (correlation, delay))
    in_time = precision(signal, response[delay_s <= pjm.latency_s]).max(axis=0)
    return correlation.mean(axis=1), delay.mean(axis=1), in_time


def paid_share(score: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return the score as the share paid, or 0 where it is below the minimum score."""
    return score * (score >= rules.pjm.min_score)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score each hour as the mean of its three parts, and scale capacity and mileage pay by it."""
    score = np.mean(parts(record, rules.pjm), axis=0)
    asked_mw, _ = mileage_mw(record.called_mw, record.response_mw)
    paid = paid_share(score, rules)
    return Assessment(
        (tally(score, record.is_regulating),), paid, paid * asked_mw[:, 0] / rules.pjm.slow_mileage
    )
