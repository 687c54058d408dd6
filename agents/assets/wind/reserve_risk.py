"""Reserve from uncertain wind, and its risk (Díaz et al. 2017, sections 2.1 and 2.2).

Power is per unit of a turbine's rating. Arrays have a row for each hour and a column for each
turbine.
"""

import numpy as np

METHODS, TAILS = ("delta", "derated", "percentage"), ("paper", "cautious")


def held_back(method: str, available: np.ndarray, depth: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the power that each turbine holds in reserve, and its derivative in `depth`.

    `depth` is the depth of curtailment, the paper's ξ (equation 2 and figure 1). At a depth of 1 a
    turbine is off-line in every method.
    """
    if method == "delta":
        return np.minimum(available, depth), available > np.minimum(depth, 1 - 1e-9)
    if method == "derated":
        return np.maximum(available - 1 + depth, 0), available >= 1 - depth
    return available * depth, available


def value_at_risk(reserve: np.ndarray, confidence: float) -> float:
    """Return the value at risk (VaR) of an hourly reserve, by equation 3.

    The reserve exceeds this value in at most the share `confidence` of the hours.
    """
    return float(
        np.sort(reserve)[-1 - min(int(confidence * len(reserve) + 1e-9), len(reserve) - 1)]
    )


def tail_weights(reserve: np.ndarray, confidence: float, tail: str) -> np.ndarray:
    """Return each hour's weight in the conditional value at risk (CVaR).

    The `paper` tail (equation 4) averages the best share `confidence` of the hours, so its CVaR is
    at least the VaR. The `cautious` tail averages the other hours, so its CVaR is at most the VaR.
    """
    is_best = tail == "paper"
    hours = len(reserve) * (confidence if is_best else 1 - confidence)
    weights = np.empty(len(reserve))
    order = np.argsort(-reserve if is_best else reserve)
    weights[order] = (hours - np.arange(len(reserve))).clip(0, 1) / hours
    return weights


def conditional_value(reserve: np.ndarray, confidence: float, tail: str) -> float:
    """Return the conditional value at risk (CVaR) of an hourly reserve. See `tail_weights`."""
    return float(tail_weights(reserve, confidence, tail) @ reserve)
