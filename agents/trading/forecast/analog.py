"""The analog ensemble (Sinner et al. 2023, section 4.1.2)."""

import numpy as np

from agents.trading.forecast.config import MethodsConfig
from agents.trading.forecast.predictors import DIRECTION, OTHERS, SPEED, TIME_OF_DAY, within


def _distance(coming: np.ndarray, past: np.ndarray, weight: float) -> np.ndarray:
    """Return the weighted distance between each coming hour's window and each past hour's.

    The distance is the root mean square difference, in standard deviations of the past values.
    """
    centre = np.full(len(past), 1 / len(past), past.dtype) @ past  # faster than past.mean(axis=0)
    coming, past = coming - centre, past - centre
    norms = np.einsum("ij,ij->i", past, past)
    scale = weight**2 / max(float(norms.mean()), 1e-6)
    squared = (-2 * scale * coming) @ past.T
    squared += scale * norms
    squared += scale * np.einsum("ij,ij->i", coming, coming)[:, None]
    return np.sqrt(np.abs(squared, out=squared), out=squared)  # rounding can take it below 0


def analogs(coming: np.ndarray, past: np.ndarray, config: MethodsConfig) -> np.ndarray:
    """Return, for each coming hour, the indices of the past hours with the most similar forecasts.

    The distance is a weighted sum over the predictors, each compared over a window of time.
    """
    terms = [
        (1.0, SPEED, config.window_h),
        (config.direction_weight, DIRECTION, config.window_h),
        (config.time_weight, TIME_OF_DAY, 0),
        *(
            (config.other_weight, slice(i, i + 1), config.window_h)
            for i in range(OTHERS.start, past.shape[1])
        ),
    ]
    distance = np.zeros((len(coming), len(past)), np.float32)
    for weight, part, reach_h in terms:
        distance += _distance(within(coming, part, reach_h), within(past, part, reach_h), weight)
    count = min(config.members, len(past))
    return np.sort(distance.argpartition(count - 1)[:, :count])
