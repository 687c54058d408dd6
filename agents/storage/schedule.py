"""What the battery plans between set points: a return to a charge that leaves room both ways."""

from agents.storage.battery import BatteryConfig


def restoring_power_mw(config: BatteryConfig, energy_mwh: float, spare_wind_mw: float) -> float:
    limit_mw, capacity_mwh = config.size
    wanted_mw = (energy_mwh - config.target_charge * capacity_mwh) / config.restore_h
    charge_limit_mw = limit_mw if config.grid_charging else min(limit_mw, spare_wind_mw)
    return min(max(wanted_mw, -charge_limit_mw), limit_mw)
