"""An upper bound on revenue: the trader's programme with perfect foresight."""

from dataclasses import replace

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.market.rules.config import RulesConfig
from agents.trading.offers import OfferConfig
from agents.trading.programme import Outlook, Programme
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.recorder import Recorder
from grid.losses import LossMap, delivered_mw

_BLOCK_H = 168  # each block but the first may start with any charge, which only raises the bound


def revenue_bound(
    run: Recorder, losses: LossMap, battery: BatteryConfig, rules: RulesConfig, config: OfferConfig
) -> float:
    """Return a bound on a run's revenue, had every price, wind and regulation call been known.

    The plant is taken to sell in the better of the two markets, to track perfectly and to have no
    battery wear.
    """
    wind_mw = delivered_mw(losses, run["available_power"]).reshape(-1, INTERVALS_PER_HOUR)
    real_time = run["real_time_price"].reshape(wind_mw.shape)
    price = real_time + config.subsidy_per_mwh
    # Add the gain from prices that move within the hour, which an hourly plan would miss.
    bound = (wind_mw * price.clip(0)).mean(axis=1).sum()
    bound += battery.size[0] * abs(price - price.mean(axis=1, keepdims=True)).mean(axis=1).sum()
    wind_mw, price = wind_mw.mean(axis=1), price.mean(axis=1)
    bound -= wind_mw @ price.clip(0)
    # A day-ahead sale is financial, so it gains even on wind that was forecast and never came.
    spread = run["day_ahead_price"] - real_time.mean(axis=1)
    premium, discount = spread.clip(0), (-spread).clip(0) * battery.grid_charging
    quantiles_mw = np.column_stack([run["forecast_quantile"], 0 * price + losses.wind_mw])
    offered_mw = quantiles_mw[
        :, np.searchsorted(run.coordinates["level"], config.energy_percentile)
    ]
    bound += premium @ np.maximum(wind_mw, delivered_mw(losses, offered_mw))

    mileage_price = rules.mileage_price * {"ercot": 0, "pjm": 1 / rules.pjm.slow_mileage}.get(
        rules.name, 1
    )
    pay = np.array([run["reg_up_price"], run["reg_down_price"]])
    pay += mileage_price * run["signal_mileage"] / 2
    deployed = np.array([run["signal_up"], run["signal_down"]])
    regulation_mw, battery = (
        config.regulation_share * losses.wind_mw,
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
            premium=premium[hours],
            discount=discount[hours],
        )
        stored_mwh = None if first else battery.initial_charge * battery.size[1]
        programme = Programme(len(outlook.price), battery, rules, deployed[:, hours])
        bound += programme.solve(outlook, stored_mwh, final_value=0.0).gain
    return float(bound)
