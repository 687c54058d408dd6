"""The cost of curtailing a wind plant for regulation up (Rose and Apt)."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cosim.kernel.agent import OnDay
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from scenarios.finance.economics import standby_cost_per_h
from scenarios.studies.curtailment import cost_curves as curves
from scenarios.studies.curtailment.config import CostConfig
from scenarios.studies.curtailment.cost_cases import (
    PERIODS_MIN,
    measured,
    simulated,
    starts_ms,
    with_battery,
)
from scenarios.studies.curtailment.cost_periods import Periods
from scenarios.studies.curtailment.cost_regression import QUANTILES, TERMS, regress
from scenarios.studies.curtailment.cost_report import draw, sections

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

_COST = "MWh/MW/h"
VARIABLES = {
    **along(
        "case",
        case=("1", "which turbines curtail; or all, with wakes or a battery; or a record"),
        cheaper_share=("fraction", "of the hours, with a premium below 0", "higher"),
        cheaper_share_linear=("fraction", "the same, counting only those in the linear range"),
        within_50_share_linear=("fraction", "likewise with a premium below 50 USD/MW/h"),
        cheaper_share_at_price=("fraction", "cheaper_share, with energy at its day-ahead price"),
        able_share=("fraction", "of the hours, that can hold 0.5% of rated power"),
    ),
    **along("period", period=("min", "for which the capacity must hold")),
    **along("fit_quantile", fit_quantile=("1", "share of the periods that lie below the fit")),
    **along("term", term=("1", "of equation 3; the constant is in MW")),
    **along(
        "case",
        "period",
        fitted_periods=("1", "whose least power is up to 30% of rated above the minimum"),
        rank_correlation=("1", "Spearman's, of a median fit on every other day with the rest"),
        first_step_cost=(_COST, "median for the first capacity, where every case can hold it"),
    ),
    **along("case", "period", "fit_quantile", "term", coefficient=("1", "of equation 3")),
    **along(
        "case",
        "period",
        "fit_quantile",
        share_below=("1", "of the other days' periods, that lie below a fit on every other day"),
    ),
    **along(
        "case",
        "period",
        "term",
        standard_error=("1", "of the median's coefficient, by resampling days"),
        least_squares=("1", "the coefficient by ordinary least squares"),
    ),
    **along(
        "largest", largest=("%", "periods whose largest capacity is within 1 of this, of rated")
    ),
    **along("capacity", capacity=("%", "regulation up that is held, of rated power")),
    **along("percentile", percentile=("%", "over those periods, in the linear range")),
    **along("case", "period", "largest", costed_periods=("1", "how many they are")),
    **along(
        "case",
        "period",
        "largest",
        "capacity",
        "percentile",
        average_cost=(_COST, "energy lost for each MW held for an hour: equation 2"),
        marginal_cost=(_COST, "the same for the last step of capacity"),
    ),
    **along("energy_value", energy_value=("USD/MWh", "in place of energy_value_per_mwh")),
    **along("case", "energy_value", cheaper_share_by_value=("fraction", "cheaper_share then")),
    **along(
        "hour",
        hour=("UTC", "start of the hour"),
        day_ahead_price=("USD/MWh", "day-ahead energy price"),
        reg_up_price=("USD/MW/h", "capacity price of regulation up"),
    ),
    **along(
        "hour",
        "case",
        power_mean=("MW", "of the uncurtailed plant; NaN where a record has a gap"),
        power_std=("MW", "its standard deviation"),
        largest_capacity=("MW", "equation 1, at the best delta"),
        lowest_cost=(_COST, "equation 2, at the best delta; NaN if it can hold too little"),
        premium=("USD/MW/h", "the lowest cost in money, a battery's included, less reg_up_price"),
    ),
    **along(rated_power=("MW", "of the plant")),
}
_LARGEST, _CAPACITIES, _PERCENTILES = (5, 10, 15), np.arange(1, 17), (5, 50, 95)
_VALUES_PER_MWH = range(0, 101, 5)


def simulate(config: CostConfig, on_day: OnDay) -> "xarray.Dataset":
    path = config.data.power
    held, days, rated_mw, inputs, described = (
        measured(config, Path(path)) if path else simulated(config, on_day)
    )
    if config.battery.size[0]:
        alone = zip(next(iter(held.values())), PERIODS_MIN, strict=True)
        held["battery"] = [with_battery(each, config.battery, minutes) for each, minutes in alone]
    hours = [starts_ms(day, 60) for day in days]
    result = Recorder(
        VARIABLES,
        {
            "case": list(held),
            "period": PERIODS_MIN,
            "fit_quantile": QUANTILES,
            "term": TERMS,
            "largest": _LARGEST,
            "capacity": _CAPACITIES.tolist(),
            "percentile": _PERCENTILES,
            "energy_value": _VALUES_PER_MWH,
            "hour": [hour for day in hours for hour in day],
        },
    )
    result.fill(
        rated_power=rated_mw,
        day_ahead_price=np.concatenate([inputs.day_ahead.means(day, "price") for day in hours]),
        reg_up_price=np.concatenate([inputs.ancillary.means(day, "reg_up") for day in hours]),
    )
    for p, minutes in enumerate(PERIODS_MIN):
        day_of = np.concatenate(
            [np.full(len(starts_ms(day, minutes)), n) for n, day in enumerate(days)]
        )
        first_costs = []
        for c, each in enumerate(held.values()):
            _fit(result, (c, p), each[p], day_of, config)
            first_costs.append(_cost(result, (c, p), each[p], config))
        shared = np.transpose(first_costs)[~np.isnan(first_costs).any(axis=0)]
        result["first_step_cost"][:, p] = curves.percentiles(shared, (50,))[:, 0]
    for c, (case, each) in enumerate(held.items()):
        standing = standby_cost_per_h(config.economics, config.battery) if case == "battery" else 0
        _price(result, c, each[-1], standing, config)
    return result.dataset(described)


def _above_minimum(power_mw: np.ndarray, result: Recorder, config: CostConfig) -> np.ndarray:
    return power_mw / result["rated_power"] - config.turbine.minimum_share


def _is_linear(held: Periods, result: Recorder, config: CostConfig) -> np.ndarray:
    share = _above_minimum(held.mean_mw, result, config)
    return (share >= curves.LINEAR_FROM) & (share <= curves.LINEAR_TO)


def _fit(
    result: Recorder, at: tuple[int, int], held: Periods, day_of: np.ndarray, config: CostConfig
) -> None:
    share = _above_minimum(held.least_mw, result, config)
    is_fitted = (share >= 0) & (share <= curves.LINEAR_TO)
    mean_mw, std_mw, largest_mw, days = (
        x[is_fitted] for x in (held.mean_mw, held.std_mw, held.largest_mw, day_of)
    )
    random = Streams(config.seed).generator("resampled days", 0)
    for name, values in regress(mean_mw, std_mw, largest_mw, days, random).items():
        result[name][at] = values
    result["fitted_periods"][at] = is_fitted.sum()


def _cost(result: Recorder, at: tuple[int, int], held: Periods, config: CostConfig) -> np.ndarray:
    """Gives each period's cost of the first capacity."""
    percent_mw = float(result["rated_power"]) / 100
    lost = curves.lost_for_mw(held, _CAPACITIES * percent_mw, 100 * percent_mw) / percent_mw
    lost[~_is_linear(held, result, config)] = np.nan
    for n, largest in enumerate(_LARGEST):
        alike = lost[abs(held.largest_mw / percent_mw - largest) <= 1]
        alike = alike[~np.isnan(alike[:, 0])]
        result["costed_periods"][at][n] = len(alike)
        result["average_cost"][at][n] = curves.percentiles(alike / _CAPACITIES, _PERCENTILES)
        result["marginal_cost"][at][n] = curves.percentiles(np.diff(alike, prepend=0), _PERCENTILES)
    return lost[:, 0]


def _price(result: Recorder, c: int, held: Periods, standing: float, config: CostConfig) -> None:
    rated_mw, is_known = float(result["rated_power"]), ~np.isnan(held.mean_mw)

    def premium_at(value_per_mwh: float | np.ndarray) -> np.ndarray:
        return curves.cheapest(held, rated_mw, value_per_mwh, standing) - result["reg_up_price"]

    premium, is_linear = premium_at(config.energy_value_per_mwh), _is_linear(held, result, config)
    hours_own = np.maximum(result["day_ahead_price"] + config.subsidy_per_mwh, 0)
    for name, counts in {
        "cheaper_share": premium < 0,
        "cheaper_share_linear": (premium < 0) & is_linear,
        "within_50_share_linear": (premium < 50) & is_linear,
        "cheaper_share_at_price": premium_at(hours_own) < 0,
        "able_share": premium < np.inf,
    }.items():
        result[name][c] = counts[is_known].mean()
    result["cheaper_share_by_value"][c] = [
        (premium_at(value) < 0)[is_known].mean() for value in _VALUES_PER_MWH
    ]
    for name, values in {
        "power_mean": held.mean_mw,
        "power_std": held.std_mw,
        "largest_capacity": held.largest_mw,
        "lowest_cost": curves.cheapest(held, rated_mw, 1.0),
        "premium": premium,
    }.items():
        result[name][:, c] = np.where(np.isinf(values), np.nan, values)
