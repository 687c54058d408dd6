"""The settlement rule: what the plant is paid and charged in each hour of a day."""

from typing import NamedTuple

import numpy as np

from agents.market.rules.performance import Assessment, DayRecord
from agents.messages import Awards, DispatchedDay, MeteredDay
from cosim.kernel.clock import INTERVALS_PER_HOUR


class Cash(NamedTuple):
    """By hour, positive to the plant."""

    day_ahead_energy: np.ndarray
    real_time_energy: np.ndarray
    regulation_up: np.ndarray
    regulation_down: np.ndarray
    mileage: np.ndarray
    performance_charge: np.ndarray
    deviation_charge: np.ndarray
    subsidy: np.ndarray


def record_of(awards: Awards, dispatched: DispatchedDay, metered: MeteredDay) -> DayRecord:
    base_mw, setpoint_mw, poc_mw = (
        metered.steps[name].reshape(metered.day.hours, -1)
        for name in ("base_mw", "setpoint_mw", "poc_mw")
    )
    return DayRecord(
        base_mw, setpoint_mw - base_mw, poc_mw - base_mw, awards.up_mw, awards.down_mw, dispatched
    )


def settle(
    awards: Awards,
    price: np.ndarray,
    poc_mw: np.ndarray,
    assessment: Assessment,
    mileage_price: float,
    subsidy_per_mwh: float,
) -> Cash:
    """`price` and `poc_mw` are of the 5-minute intervals."""
    price, poc_mw = (series.reshape(-1, INTERVALS_PER_HOUR) for series in (price, poc_mw))
    up, down = awards.up_mw * awards.up_price, awards.down_mw * awards.down_price
    none = np.zeros_like(up)
    return Cash(
        day_ahead_energy=awards.energy_mw * awards.energy_price,
        real_time_energy=((poc_mw - awards.energy_mw[:, None]) * price).mean(axis=1),
        regulation_up=up,
        regulation_down=down,
        mileage=none + mileage_price * assessment.mileage_mw,
        performance_charge=none - (1 - assessment.paid_share) * (up + down),
        deviation_charge=none - assessment.deviation_charge,
        subsidy=subsidy_per_mwh * poc_mw.mean(axis=1),
    )
