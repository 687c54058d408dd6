"""The account of a finished run's energy, by cause of loss, from gross energy to the meter."""

from collections.abc import Sequence

import numpy as np

from agents.assets.asset import Asset, Generation
from agents.assets.losses import kept_share, rotor_losses
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.recorder import Recorder
from scenarios.schema import MarketConfig


def add_waterfall(run: Recorder, config: MarketConfig, assets: Sequence[Asset]) -> None:
    """Store `gross_energy` and `energy_loss`, in which each cause takes from what is left."""

    def energy_mwh(name: str) -> float:
        return float(run[name].sum()) / INTERVALS_PER_HOUR

    # The given losses lower the turbines' curves by constant shares, so they can be undone here.
    has_turbines = len(run.coordinates["turbine"]) > 0
    left_mwh = energy_mwh("unwaked_power") / (kept_share(config.losses) if has_turbines else 1)
    outage_mwh = energy_mwh("outage_power") / kept_share(config.losses)
    gross_mwh = left_mwh + outage_mwh + energy_mwh("solar_available_power")
    lost_mwh = {}
    for cause, share in rotor_losses(config.losses):
        lost_mwh[cause] = left_mwh * share * has_turbines
        left_mwh -= lost_mwh[cause]
    lost_mwh["availability"] += outage_mwh
    turbines_mwh = config.losses.electrical * energy_mwh("turbine_power")
    lost_mwh |= {
        "wake": float(run["wake_loss"]),
        "curtailment": float(run["curtailed_energy"]),
        "solar_curtailment": energy_mwh("solar_available_power") - energy_mwh("solar_power"),
        "electrical": turbines_mwh,
        "network": energy_mwh("loss_power") - energy_mwh("own_use_power"),
        "battery_auxiliary": energy_mwh("own_use_power") - turbines_mwh,
        "battery": -energy_mwh("battery_power"),
    }
    if planned := [asset.name for asset in assets if not isinstance(asset, Generation)]:
        lost_mwh["own_assets"] = -sum(energy_mwh(f"{name}_power") for name in planned)
    run.coordinates["cause"] = list(lost_mwh)
    run.add("energy_loss", run.variables["energy_loss"], np.array(list(lost_mwh.values())) + 0.0)
    run.fill(gross_energy=gross_mwh)
