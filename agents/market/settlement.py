"""The settlement rule: what the plant is paid and charged in each hour of a day."""

from typing import NamedTuple

import numpy as np

from agents.market.rules.performance import Assessment, DayRecord
from agents.messages import Awards, DispatchedDay, MeteredDay
from cosim.kernel.clock import INTERVALS_PER_HOUR


class Cash(NamedTuple):
    """The items of a day's settlement, in dollars by hour, positive when paid to the plant."""

    day_ahead_energy: np.ndarray
    real_time_energy: np.ndarray
    regulation_up: np.ndarray
    regulation_down: np.ndarray
    mileage: np.ndarray
    performance_charge: np.ndarray
    deviation_charge: np.ndarray
    subsidy: np.ndarray


def record_of(awards: Awards, dispatched: DispatchedDay, metered: MeteredDay) -> DayRecord:
    """Assemble the record on which an operator scores a day, from awards, dispatch and meter."""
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
    """Return what the plant is paid and charged in each hour of a day.

    Energy is settled twice: the day-ahead award at the day-ahead price, and the imbalance between
    metered output and that award at the real-time price. Regulation capacity is paid as awarded,
    and the performance charge takes back the part that the operator's rules do not allow. An hour's
    revenue is the sum of these items, in dollars and positive to the plant:

        day_ahead_energy   = energy award * day-ahead energy price
        real_time_energy   = mean((poc_mw - energy award) * price)
        regulation_up      = regulation up award * day-ahead regulation up price
        regulation_down    = regulation down award * day-ahead regulation down price
        mileage            = mileage_price * assessment.mileage_mw
        performance_charge = -(1 - assessment.paid_share) * (regulation_up + regulation_down)
        deviation_charge   = -assessment.deviation_charge
        subsidy            = subsidy_per_mwh * mean(poc_mw)

    `price` is the real-time price ($/MWh) and `poc_mw` the metered power at the point of
    connection, positive toward the grid. Both have a value for each 5-minute interval, and each
    mean is over the hour's 12 intervals, which turns MW into MWh. Awards (MW) and their prices are
    hourly. `mileage_price` is in $ per MW of movement.

    A surplus and a shortfall settle at the same real-time price. Energy delivered as regulation has
    no item of its own, since it is part of the imbalance. The subsidy is on net energy, so it is
    negative in an hour of net import. All that differs between operators' formulas comes in through
    `assessment`: see the `assess` functions in `agents/market/rules/`.
    """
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
