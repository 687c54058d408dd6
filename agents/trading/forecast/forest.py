"""A quantile regression forest of extremely randomised trees."""

from typing import Any

import numpy as np

from agents.trading.forecast.config import REACH_H, MethodsConfig
from agents.trading.forecast.predictors import DIRECTION, OTHERS, SPEED, TIME_OF_DAY, within


def _features(windows: np.ndarray) -> np.ndarray:
    speeds = [within(windows, SPEED, reach_h) for reach_h in (1, 3, REACH_H)]
    others = within(windows, OTHERS, 0)
    return np.column_stack(
        [
            speeds[-1],
            *(speed.mean(axis=1) for speed in speeds),
            speeds[1].std(axis=1),
            within(windows, DIRECTION, 0),
            windows[:, DIRECTION].mean(axis=2),
            within(windows, TIME_OF_DAY, 0),
            others,
            others
            / np.maximum(within(windows, SPEED, 0), 0.1),  # shear, for a wind at another height
        ]
    )


class QuantileForest:
    """A quantile regression forest, trained on past hours' predictors and outcomes.

    A past hour's outcome is weighted by the leaves that it shares with the hour to be forecast.
    """

    def __init__(
        self, past: np.ndarray, outcome: np.ndarray, config: MethodsConfig, seed: int
    ) -> None:
        from sklearn.ensemble import ExtraTreesRegressor

        rising = np.argsort(outcome, kind="stable")
        features, self._outcome = _features(past[rising]), outcome[rising]
        self._trees = ExtraTreesRegressor(
            config.trees, min_samples_leaf=config.leaf_hours, max_features=1 / 3, random_state=seed
        ).fit(features, self._outcome)
        leaves = self._leaves(features)
        self._weights = (leaves / np.maximum(leaves.sum(axis=0), 1)).T.tocsr() / config.trees

    def _leaves(self, features: np.ndarray) -> Any:
        """Return a sparse matrix with a row for each hour, and a 1 at its leaf of each tree."""
        from scipy.sparse import csr_array

        firsts = np.cumsum([0] + [tree.tree_.node_count for tree in self._trees.estimators_])
        nodes = self._trees.apply(features) + firsts[:-1]
        rows = np.arange(0, nodes.size + 1, nodes.shape[1])
        return csr_array((np.ones(nodes.size), nodes.ravel(), rows), (len(nodes), firsts[-1]))

    def quantiles(self, coming: np.ndarray, levels: np.ndarray) -> np.ndarray:
        """Return the outcome's quantiles at `levels`, with a row for each coming hour."""
        weights = (self._leaves(_features(coming)) @ self._weights).toarray()
        return self._outcome[[np.searchsorted(row, levels) for row in weights.cumsum(axis=1)]]
