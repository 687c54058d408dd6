"""The `curtailment_cost` study: the cost of curtailing wind for regulation up (Rose and Apt)."""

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
        case=(
            "1",
            "share of turbines curtailed; or all of them with wakes or a battery; or a record",
        ),
        cheaper_share=(
            "fraction",
            "share of hours in which curtailing costs less than the price of regulation up",
            "higher",
        ),
        cheaper_share_linear=(
            "fraction",
            "share of hours that have a premium below 0 and are in Rose and Apt's linear range",
        ),
        within_50_share_linear=(
            "fraction",
            "share of hours that have a premium below 50 USD/MW/h and are in the linear range",
        ),
        cheaper_share_at_price=(
            "fraction",
            "share of hours with a premium below 0, with energy valued at its day-ahead price",
        ),
        able_share=("fraction", "share of hours that can hold a capacity of 0.5% of rated power"),
    ),
    **along("period", period=("min", "length of the period for which the capacity must be held")),
    **along(
        "fit_quantile",
        fit_quantile=(
            "1",
            "quantile of the regression: the share of periods that lie below the fit",
        ),
    ),
    **along("term", term=("1", "term of Rose and Apt's equation 3; the constant is in MW")),
    **along(
        "case",
        "period",
        fitted_periods=(
            "1",
            "number of periods fitted: those with least power 0 to 30% of rated above the minimum",
        ),
        rank_correlation=(
            "1",
            "Spearman correlation of the median fit with the largest capacity, on held-out days",
        ),
        first_step_cost=(
            _COST,
            "median cost of the first 1% of capacity, over periods in which every case holds it",
        ),
    ),
    **along(
        "case",
        "period",
        "fit_quantile",
        "term",
        coefficient=("1", "quantile regression coefficient of Rose and Apt's equation 3"),
    ),
    **along(
        "case",
        "period",
        "fit_quantile",
        share_below=(
            "1",
            "share of the held-out days' periods that lie below a fit to the other days",
        ),
    ),
    **along(
        "case",
        "period",
        "term",
        standard_error=("1", "standard error of the median fit's coefficient, by resampling days"),
        least_squares=("1", "coefficient of Rose and Apt's equation 3 by ordinary least squares"),
    ),
    **along(
        "largest",
        largest=(
            "%",
            "class of periods by largest capacity, in % of rated power, to within 1 point",
        ),
    ),
    **along(
        "capacity", capacity=("%", "capacity of regulation up that is held, in % of rated power")
    ),
    **along(
        "percentile",
        percentile=(
            "%",
            "percentile of cost over the periods of a class that are in the linear range",
        ),
    ),
    **along(
        "case",
        "period",
        "largest",
        costed_periods=("1", "number of periods in the class's cost curves"),
    ),
    **along(
        "case",
        "period",
        "largest",
        "capacity",
        "percentile",
        average_cost=(_COST, "energy lost for each MW held for an hour (Rose and Apt, equation 2)"),
        marginal_cost=(
            _COST,
            "energy lost for each MW of the last step of capacity, held for an hour",
        ),
    ),
    **along(
        "energy_value",
        energy_value=(
            "USD/MWh",
            "value of curtailed energy, tried in place of energy_value_per_mwh",
        ),
    ),
    **along(
        "case",
        "energy_value",
        cheaper_share_by_value=(
            "fraction",
            "share of hours with a premium below 0, at each energy_value",
        ),
    ),
    **along(
        "hour",
        hour=("UTC", "start of the hour"),
        day_ahead_price=("USD/MWh", "day-ahead energy price"),
        reg_up_price=("USD/MW/h", "capacity price of regulation up"),
    ),
    **along(
        "hour",
        "case",
        power_mean=("MW", "mean power of the uncurtailed plant; NaN where a record has a gap"),
        power_std=("MW", "standard deviation of the uncurtailed plant's power within the hour"),
        largest_capacity=(
            "MW",
            "largest capacity that any delta holds for the hour (Rose and Apt, equation 1)",
        ),
        lowest_cost=(
            _COST,
            "average cost at the best delta; NaN if the hour can hold too little capacity",
        ),
        premium=(
            "USD/MW/h",
            "lowest cost of capacity in money, a battery's included, less reg_up_price",
        ),
    ),
    **along(rated_power=("MW", "rated power of the plant")),
}
_LARGEST, _CAPACITIES, _PERCENTILES = (5, 10, 15), np.arange(1, 17), (5, 50, 95)
_VALUES_PER_MWH = range(0, 101, 5)


def simulate(config: CostConfig, on_day: OnDay) -> "xarray.Dataset":
    """Find the capacity that each case can hold, and compare its cost with the market's price."""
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
    """Return the power above the turbines' minimum, as a share of rated power."""
    return power_mw / result["rated_power"] - config.turbine.minimum_share


def _is_linear(held: Periods, result: Recorder, config: CostConfig) -> np.ndarray:
    """Mark the periods whose mean power is in the paper's linear range."""
    share = _above_minimum(held.mean_mw, result, config)
    return (share >= curves.LINEAR_FROM) & (share <= curves.LINEAR_TO)


def _fit(
    result: Recorder, at: tuple[int, int], held: Periods, day_of: np.ndarray, config: CostConfig
) -> None:
    """Record the regression of equation 3 for the case and period length that `at` indexes."""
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
    """Record the average and marginal cost curves for the case and period length at `at`.

    Return each period's cost of the first step of capacity, which is 1% of rated power.
    """
    percent_mw = float(result["rated_power"]) / 100
    lost = curves.lost_power_mw(held, _CAPACITIES * percent_mw, 100 * percent_mw) / percent_mw
    lost[~_is_linear(held, result, config)] = np.nan
    for n, largest in enumerate(_LARGEST):
        alike = lost[abs(held.largest_mw / percent_mw - largest) <= 1]
        alike = alike[~np.isnan(alike[:, 0])]
        result["costed_periods"][at][n] = len(alike)
        result["average_cost"][at][n] = curves.percentiles(alike / _CAPACITIES, _PERCENTILES)
        result["marginal_cost"][at][n] = curves.percentiles(np.diff(alike, prepend=0), _PERCENTILES)
    return lost[:, 0]


def _price(result: Recorder, c: int, held: Periods, standing: float, config: CostConfig) -> None:
    """Record case `c`'s hourly premium over the price of regulation up, and its shares of hours.

    `standing` is the battery's fixed cost in $ per hour.
    """
    rated_mw, is_known = float(result["rated_power"]), ~np.isnan(held.mean_mw)

    def premium_at(value_per_mwh: float | np.ndarray) -> np.ndarray:
        return curves.cheapest(held, rated_mw, value_per_mwh, standing) - result["reg_up_price"]

    premium, is_linear = premium_at(config.energy_value_per_mwh), _is_linear(held, result, config)
    hourly_value_per_mwh = np.maximum(result["day_ahead_price"] + config.subsidy_per_mwh, 0)
    for name, counts in {
        "cheaper_share": premium < 0,
        "cheaper_share_linear": (premium < 0) & is_linear,
        "within_50_share_linear": (premium < 50) & is_linear,
        "cheaper_share_at_price": premium_at(hourly_value_per_mwh) < 0,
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
