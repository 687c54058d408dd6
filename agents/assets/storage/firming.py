"""A battery that only covers shortfalls against an hourly schedule."""

import numpy as np

from agents.assets.storage.battery import BatteryConfig


def firmed_mw(wind_mw: np.ndarray, schedule_mw: np.ndarray, battery: BatteryConfig) -> np.ndarray:
    """Return the hourly output of wind plus battery, when the battery firms a schedule.

    `schedule_mw` has a row for each hour, and may have a column for each of several schedules. The
    battery stores every surplus and covers every deficit while it can. No other rule, even with
    foresight, leaves less shortfall in total.
    """
    (limit_mw, capacity_mwh), eta = battery.size, battery.efficiency
    retention = (1 - battery.self_discharge_per_day) ** (1 / 24)
    stored_mwh = np.full(schedule_mw.shape[1:], battery.initial_charge * capacity_mwh)
    output_mw = np.empty_like(schedule_mw)
    for hour, (made_mw, sold_mw) in enumerate(zip(wind_mw, schedule_mw, strict=True)):
        stored_mwh = retention * stored_mwh
        battery_mw = np.clip(sold_mw - made_mw, (stored_mwh - capacity_mwh) / eta, stored_mwh * eta)
        battery_mw = battery_mw.clip(-limit_mw, limit_mw)
        stored_mwh = stored_mwh - np.where(battery_mw > 0, battery_mw / eta, battery_mw * eta)
        output_mw[hour] = made_mw + battery_mw
    return output_mw
