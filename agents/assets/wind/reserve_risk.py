"""Reserve from uncertain wind, and its risk (Díaz et al. 2017, sections 2.1 and 2.2).

Power is per unit of a turbine's rating. Arrays have a row an hour and a column a turbine.
"""

import numpy as np

METHODS, TAILS = ("delta", "derated", "percentage"), ("paper", "cautious")


def held_back(method: str, available: np.ndarray, depth: np.ndarray) -> tuple[np.ndarray, ...]:
    """What each turbine holds at its depth of curtailment (the paper's ξ), and its slope in that.

    Equation 2 and figure 1. At a depth of 1 a turbine is off-line in each method.
    """
    if method == "delta":
        return np.minimum(available, depth), available > np.minimum(depth, 1 - 1e-9)
    if method == "derated":
        return np.maximum(available - 1 + depth, 0), available >= 1 - depth
    return available * depth, available


def value_at_risk(reserve: np.ndarray, confidence: float) -> float:
    """Equation 3: the reserve is more than this in at most `confidence` of the hours."""
    return float(
        np.sort(reserve)[-1 - min(int(confidence * len(reserve) + 1e-9), len(reserve) - 1)]
    )


def tail_weights(reserve: np.ndarray, confidence: float, tail: str) -> np.ndarray:
    """Each hour's part in the CVaR.

    The paper's (equation 4) is the mean of the best `confidence` of the hours, and so at least the
    VaR. The cautious one is the mean of the other hours, and so at most the VaR.
    """
    is_best = tail == "paper"
    hours = len(reserve) * (confidence if is_best else 1 - confidence)
    weights = np.empty(len(reserve))
    order = np.argsort(-reserve if is_best else reserve)
    weights[order] = (hours - np.arange(len(reserve))).clip(0, 1) / hours
    return weights


def conditional_value(reserve: np.ndarray, confidence: float, tail: str) -> float:
    return float(tail_weights(reserve, confidence, tail) @ reserve)
