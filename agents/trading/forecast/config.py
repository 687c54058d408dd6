"""The config keys of the day-ahead forecasts."""

from dataclasses import dataclass

from cosim.config.keys import key

METHODS = ("climatology", "analog", "forest")
TRAINING_WINDS = 1000
REACH_H = 6  # an hour's predictors extend this many hours before and after it


@dataclass
class MethodsConfig:
    """The config keys of the analog ensemble and the quantile forest."""

    members: int = key(40, "number of past hours in the analog ensemble", 2, 1000)
    window_h: int = key(
        3, "hours before and after an hour over which its analogs are compared", 0, REACH_H
    )
    direction_weight: float = key(
        0.3, "weight of wind direction in an analog's distance; wind speed has 1", 0, 100
    )
    time_weight: float = key(
        0.1, "weight of the time of day in an analog's distance; wind speed has 1", 0, 100
    )
    other_weight: float = key(
        0.3, "weight of each further predictor in an analog's distance; wind speed has 1", 0, 100
    )
    trees: int = key(200, "number of trees in the quantile forest", 1, 10_000)
    leaf_hours: int = key(5, "fewest past hours in a leaf of the quantile forest", 1, 10_000)


@dataclass
class ForecastConfig(MethodsConfig):
    """The config keys of the day-ahead forecast: method, power curve and emulated weather model."""

    name: str = key(
        "analog", "method of the day-ahead forecast, set by `forecast=`", choices=METHODS
    )
    curve: str = key(
        "tables",
        "model that converts forecast winds into the plant's power",
        choices=("tables", "surrogate"),
    )
    training_winds: int = key(
        TRAINING_WINDS,
        "number of wind conditions from FLORIS on which the surrogate is trained",
        50,
        5000,
    )
    history_days: int = key(365, "length of the history from which the forecast learns", 1, 365)
    refit_days: int = key(30, "days between trainings of the quantile forest", 1, 3660)
    error_ms: float = key(
        1.9,
        "standard deviation of the emulated wind speed error; also assumed without history",
        0,
        10,
    )
    error_memory_h: float = key(
        6.0, "time constant of the emulated weather model's error", 0.1, 240
    )
