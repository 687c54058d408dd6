"""Quantile regression of a period's largest regulation capacity (Rose and Apt, section 4.1).

The predictors are the mean and the standard deviation of the period's available power.
"""

import numpy as np

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
TERMS = ("constant", "mean", "std")
_RESAMPLES = 30
_FEWEST = 10  # periods needed in each of the training and test halves


def quantile_fit(terms: np.ndarray, outcome: np.ndarray, quantile: float) -> np.ndarray:
    """Return the coefficients of a linear quantile regression of `outcome` on `terms`.

    This solves the dual of Koenker and Bassett's linear programme, which is quick because it has
    only one constraint for each term.
    """
    from scipy.optimize import linprog

    dual = linprog(-outcome, A_eq=terms.T, b_eq=(1 - quantile) * terms.sum(axis=0), bounds=(0, 1))
    return -dual.eqlin.marginals


def regress(
    mean_mw: np.ndarray,
    std_mw: np.ndarray,
    largest_mw: np.ndarray,
    days: np.ndarray,
    random: np.random.Generator,
) -> dict[str, np.ndarray | float]:
    """Fit equation 3 and run the paper's two tests of it. Return result variables by name.

    A result is left out if there are too few periods for it. `days` gives each period's day. The
    periods of one day are alike, so the tests hold out every other day, and the standard errors
    come from resampling whole days.
    """
    from scipy.stats import spearmanr

    terms = np.column_stack([np.ones_like(mean_mw), mean_mw, std_mw])
    if len(terms) < _FEWEST:
        return {}
    found: dict[str, np.ndarray | float] = {
        "coefficient": np.array([quantile_fit(terms, largest_mw, level) for level in QUANTILES]),
        "least_squares": np.linalg.lstsq(terms, largest_mw)[0],
    }
    distinct, day = np.unique(days, return_inverse=True)
    is_tested = day % 2 == 1
    if min(is_tested.sum(), (~is_tested).sum()) < _FEWEST:
        return found
    trained = terms[~is_tested], largest_mw[~is_tested]
    predicted_mw = np.array([terms[is_tested] @ quantile_fit(*trained, q) for q in QUANTILES])
    found["share_below"] = (largest_mw[is_tested] < predicted_mw).mean(axis=1)
    if np.ptp(median_mw := predicted_mw[QUANTILES.index(0.5)]) and np.ptp(largest_mw[is_tested]):
        found["rank_correlation"] = spearmanr(median_mw, largest_mw[is_tested]).statistic
    draws = random.multinomial(len(distinct), np.full(len(distinct), 1 / len(distinct)), _RESAMPLES)
    weights = draws[:, day]
    fits = [
        quantile_fit(terms[w > 0] * w[w > 0, None], (largest_mw * w)[w > 0], 0.5) for w in weights
    ]
    return found | {"standard_error": np.std(fits, axis=0, ddof=1)}
