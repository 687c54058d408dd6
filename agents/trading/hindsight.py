"""An upper bound on revenue: the trader's programme with perfect foresight."""

from dataclasses import replace

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.market.limits import Limits
from agents.market.rules.config import RulesConfig
from agents.plugins.asset_contract import Terms
from agents.trading.offers import OfferConfig
from agents.trading.programme import Outlook, Programme
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.recorder import Recorder
from grid.losses import LossMap, delivered_mw

_BLOCK_H = 168  # each block but the first may start with any charge, which only raises the bound


def revenue_bound(
    run: Recorder,
    losses: LossMap,
    limits: Limits,
    battery: BatteryConfig,
    rules: RulesConfig,
    config: OfferConfig,
) -> float:
    """Return a bound on a run's revenue, had every price, wind and regulation call been known.

    The plant is taken to sell in the better of the two markets, to track perfectly and to have no
    battery wear. It keeps within the connection's `limits`.
    """
    available_mw = run["available_power"] + run["solar_available_power"]
    wind_mw = delivered_mw(losses, available_mw).reshape(-1, INTERVALS_PER_HOUR)
    real_time = run["real_time_price"].reshape(wind_mw.shape)
    price = real_time + config.subsidy_per_mwh
    bound = _gain_within_hours(wind_mw, price, battery, limits).sum()
    wind_mw, price = wind_mw.mean(axis=1), price.mean(axis=1)
    # A day-ahead sale is financial, so it gains even on wind that was forecast and never came.
    spread = run["day_ahead_price"] - real_time.mean(axis=1)
    premium, discount = spread.clip(0), (-spread).clip(0) * battery.grid_charging
    quantiles_mw = np.column_stack([run["forecast_quantile"], 0 * price + losses.generation_mw])
    offered_mw = quantiles_mw[
        :, np.searchsorted(run.coordinates["level"], config.energy_percentile)
    ]
    ahead_mw = np.maximum(wind_mw, delivered_mw(losses, offered_mw))

    mileage_price = rules.mileage_price * {"ercot": 0, "pjm": 1 / rules.pjm.slow_mileage}.get(
        rules.name, 1
    )
    pay = np.array([run["reg_up_price"], run["reg_down_price"]])
    pay += mileage_price * run["signal_mileage"] / 2
    deployed = np.array([run["signal_up"], run["signal_down"]])
    regulation_mw, battery = (
        config.regulation_share * losses.generation_mw,
        replace(battery, wear_per_mwh=0),
    )
    for first in range(0, len(price), _BLOCK_H):
        hours = slice(first, first + _BLOCK_H)
        is_open = np.full_like(pay[:, hours], np.nan)
        outlook = Outlook(
            wind_mw[hours],
            price[hours],
            is_open,
            wind_regulation_mw=regulation_mw,
            battery_pay=pay[:, hours],
            wind_pay=pay[:, hours],
        )
        ahead = _day_ahead_terms(ahead_mw[hours], premium[hours], discount[hours], limits)
        stored_mwh = None if first else battery.initial_charge * battery.size[1]
        programme = Programme(len(outlook.price), battery, rules, deployed[:, hours], limits)
        bound += programme.solve(outlook, stored_mwh, 0.0, {"ahead": ahead}).gain
    return float(bound)


def _gain_within_hours(
    wind_mw: np.ndarray, price: np.ndarray, battery: BatteryConfig, limits: Limits
) -> np.ndarray:
    """Return each hour's gain from prices that move within it, which an hourly plan would miss.

    Both arrays have a row for each hour and a column for each interval.
    """
    battery_mw, mean_price = battery.size[0], price.mean(axis=1)
    swing = abs(price - mean_price[:, None]).mean(axis=1)
    gain = (wind_mw * price.clip(0)).mean(axis=1) - wind_mw.mean(axis=1) * mean_price.clip(0)
    # Where a limit may bind, the POC can at best alternate between its two extremes.
    top_mw, drawn_mw = wind_mw.max(axis=1) + battery_mw, battery_mw * battery.grid_charging
    may_bind = (top_mw > limits.export_mw) | (drawn_mw > limits.import_mw)
    range_mw = np.minimum(top_mw, limits.export_mw) + min(drawn_mw, limits.import_mw)
    return np.where(may_bind, range_mw / 2 * swing, gain + battery_mw * swing)


def _day_ahead_terms(
    wind_mw: np.ndarray, premium: np.ndarray, discount: np.ndarray, limits: Limits
) -> Terms:
    """Return the terms of trading a day ahead, where that is better than in real time.

    Each MW that is sold gains `premium`, and each MW of charge that is bought saves `discount`.
    """
    return Terms(
        {"sold": (-np.inf, np.inf, premium), "bought": (0, limits.import_mw, discount)},
        [
            (-np.inf, {"sold": 1, "wind_up": 1, "discharge": -1}, wind_mw),
            (-np.inf, {"sold": 1, "wind_up": 1, "battery_up": 1}, limits.export_mw),
            (-np.inf, {"bought": 1, "charge": -1}, 0),
        ],
    )
