"""Ways to turn a weather model's forecast into percentiles of an outcome."""

from collections.abc import Callable

import numpy as np

from agents.percentiles import LEVELS, percentiles
from agents.trading.forecast.analog import analogs
from agents.trading.forecast.config import MethodsConfig
from agents.trading.forecast.forest import QuantileForest
from cosim.kernel.streams import Streams

Method = Callable[[np.ndarray], np.ndarray]  # maps predictors to percentiles, by hour


def train(
    name: str, past: np.ndarray, outcome: np.ndarray, config: MethodsConfig, streams: Streams
) -> Method:
    """Train the named method on past predictors and outcomes, and return it as a function."""
    if name == "climatology":
        usual = percentiles(outcome)
        return lambda coming: np.tile(usual, (len(coming), 1))
    if name == "analog":
        return lambda coming: percentiles(outcome[analogs(coming, past, config)])
    seed = int(streams.generator("forest").integers(2**31))
    forest = QuantileForest(past, outcome, config, seed)
    return lambda coming: forest.quantiles(coming, LEVELS)
