"""The keys of the forecasts."""

from dataclasses import dataclass

from cosim.config.keys import key

METHODS = ("climatology", "analog", "forest")
TRAINING_WINDS = 1000
REACH_H = 6  # how far either side of an hour its predictors go


@dataclass
class MethodsConfig:
    members: int = key(40, "past hours in the analog ensemble", 2, 1000)
    window_h: int = key(3, "hours either side over which analogs must be alike", 0, REACH_H)
    direction_weight: float = key(0.3, "of direction in an analog's distance; speed has 1", 0, 100)
    time_weight: float = key(0.1, "of the time of day in that distance", 0, 100)
    other_weight: float = key(0.3, "of each further predictor in that distance", 0, 100)
    trees: int = key(200, "in the quantile forest", 1, 10_000)
    leaf_hours: int = key(5, "fewest past hours in a leaf of that forest", 1, 10_000)


@dataclass
class ForecastConfig(MethodsConfig):
    name: str = key("analog", "set by `forecast=`", choices=METHODS)
    curve: str = key(
        "tables", "what turns its winds into the plant's power", choices=("tables", "surrogate")
    )
    training_winds: int = key(TRAINING_WINDS, "on which FLORIS trains that surrogate", 50, 5000)
    history_days: int = key(365, "how far back the forecast learns", 1, 365)
    refit_days: int = key(30, "days between trainings of the forest", 1, 3660)
    error_ms: float = key(
        1.9, "spread of the emulated weather model's error; also assumed without history", 0, 10
    )
    error_memory_h: float = key(6.0, "time constant of that error", 0.1, 240)
