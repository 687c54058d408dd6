"""The division of a finished run's energy and revenue among the site's assets.

The site is settled as one resource, so this is an attribution. An asset gets its own net energy at
the real-time price, and what its part of each award gained over that. Charging the battery from the
wind therefore costs the battery, and pays the wind, the real-time price.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from agents.assets.asset import Asset, generation_in
from agents.assets.wind.plant import Plant
from cosim.kernel.clock import INTERVALS_PER_HOUR, hourly_mean
from cosim.kernel.recorder import Recorder
from scenarios.market.variables import AGENTS, BUILT_IN_ASSETS
from scenarios.schema import MarketConfig

WIND, SOLAR, BATTERY = range(len(BUILT_IN_ASSETS))


def add_asset_totals(
    run: Recorder,
    config: MarketConfig,
    plant: Plant,
    assets: Sequence[Asset],
    paid: Mapping[str, float],
) -> None:
    """Store each asset's rating, energy and revenue. `paid` sums each user's class's payments."""
    sizes_mw = plant.rated_mw.sum(), 0.0, config.battery.nameplate[0]
    rated = dict(zip(BUILT_IN_ASSETS, sizes_mw, strict=True))
    rated |= {asset.name: asset.rated_mw for asset in assets}
    names, rated_mw = list(rated), np.array(list(rated.values()))
    power_mw = np.array([run[f"{name}_power"] for name in names])
    net_mw = _net_mw(run, config, power_mw, rated_mw)
    revenue = _market_revenue(run, config, names, net_mw, rated_mw)
    own = {asset.name for asset in assets} - {asset.name for asset in generation_in(assets)}
    revenue += [paid.get(name, 0.0) * (name in own) for name in names]
    totals = np.array([rated_mw, net_mw.sum(axis=1) / INTERVALS_PER_HOUR, revenue])
    if others := [amount for name, amount in paid.items() if name not in own]:
        names, totals = [*names, AGENTS], np.column_stack([totals, [0, 0, sum(others)]])
    run.coordinates["asset"] = names
    variables = "asset_rated_power", "asset_energy", "asset_revenue"
    for name, values in zip(variables, totals, strict=True):
        run.add(name, run.variables[name], values + 0.0)


def _shares(weights: np.ndarray, fallback: np.ndarray) -> np.ndarray:
    """Return each asset's share of each period's weights, or of `fallback` where all are 0."""
    weights = np.where(weights.sum(axis=0) > 1e-9, weights, fallback[:, None])
    return weights / weights.sum(axis=0)


def _net_mw(
    run: Recorder, config: MarketConfig, power_mw: np.ndarray, rated_mw: np.ndarray
) -> np.ndarray:
    """Return each asset's power less its own use, and less its part of the network's loss."""
    carried = np.ones(len(rated_mw))
    if not len(run.coordinates["turbine"]) and rated_mw[SOLAR:].any():
        carried[WIND] = 0.0  # a record's power does not pass through the network
    shares = _shares(abs(power_mw) * carried[:, None], rated_mw * carried)
    net_mw = power_mw - shares * (run["loss_power"] - run["own_use_power"])
    turbines_mw = config.losses.electrical * run["turbine_power"].sum(axis=1)
    net_mw[WIND] -= turbines_mw
    net_mw[BATTERY] -= (run["own_use_power"] - turbines_mw) * (rated_mw[BATTERY] > 0)
    return net_mw


def _market_revenue(
    run: Recorder, config: MarketConfig, names: list[str], net_mw: np.ndarray, rated_mw: np.ndarray
) -> np.ndarray:
    """Return each asset's part of the market's payments and the subsidy."""
    cash = dict(zip(run.coordinates["item"], run["cash"].T, strict=True))
    # What no asset was offered for goes to generation by available power, or else to the battery.
    available_mw, fallback = np.zeros((len(names), len(run["cash"]))), np.zeros(len(names))
    available_mw[WIND] = hourly_mean(run["available_power"]).clip(0)
    available_mw[SOLAR] = hourly_mean(run["solar_available_power"])
    fallback[:BATTERY], fallback[BATTERY] = rated_mw[:BATTERY], not rated_mw[:BATTERY].any()
    rest = _shares(available_mw, fallback)

    def awarded_mw(award: str) -> np.ndarray:
        parts_mw = np.zeros_like(rest)
        for a, name in enumerate(names):
            if f"{name}_{award}" in run.variables:
                if award != "energy_award":  # less may clear than was offered
                    np.minimum(run[f"{name}_{award}"], run[award], out=run[f"{name}_{award}"])
                parts_mw[a] = run[f"{name}_{award}"]
        return parts_mw + rest * (run[award] - parts_mw.sum(axis=0))

    price = run["real_time_price"]
    revenue = net_mw @ (price + config.offer.subsidy_per_mwh) / INTERVALS_PER_HOUR
    revenue += awarded_mw("energy_award") @ (run["day_ahead_price"] - hourly_mean(price))
    up_mw, down_mw = awarded_mw("reg_up_award"), awarded_mw("reg_down_award")
    capacity = up_mw * run["reg_up_price"] + down_mw * run["reg_down_price"]
    revenue += capacity @ run["paid_share"] + _shares(up_mw + down_mw, fallback) @ cash["mileage"]
    busy_mw = abs(net_mw).reshape(len(names), -1, INTERVALS_PER_HOUR).sum(axis=2)
    return revenue + _shares(busy_mw, fallback) @ cash["deviation_charge"]
