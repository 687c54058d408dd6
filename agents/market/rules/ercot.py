"""ERCOT's rules of 2019 (scheme 4), with charges for deviations and for missing capacity.

The score is the Generation Resource Energy Deployment Performance (GREDP). The formulas are those
of Nodal Protocols 6.6.5 and 8.1.1.4.1.
"""

import numpy as np

from agents.market.rules.config import ErcotConfig, RulesConfig
from agents.market.rules.performance import Assessment, DayRecord, split, tally
from cosim.kernel.clock import INTERVALS_PER_HOUR

INTERVALS_PER_SETTLEMENT = 3
_TRICKLE_MW = 0.1


def deviation_charge(
    poc_mw: np.ndarray,
    setpoint_mw: np.ndarray,
    price: np.ndarray,
    is_curtailed: np.ndarray,
    is_regulating: np.ndarray,
    rules: RulesConfig,
) -> np.ndarray:
    """Return the deviation charge ($) for each 15 minutes, from 5-minute series.

    Over-generation beyond its tolerance is charged if the plant is curtailed for all 15 minutes.
    Under-generation while regulating is charged only if `charge_shortfall` is set.
    """
    poc_mw, setpoint_mw, price, curtailed, regulating = (
        series.reshape(-1, INTERVALS_PER_SETTLEMENT).mean(axis=1)
        for series in (poc_mw, setpoint_mw, price, is_curtailed, is_regulating)
    )
    ercot = rules.ercot
    over_mw = np.maximum(poc_mw - setpoint_mw - ercot.over_tolerance * abs(setpoint_mw), 0.0)
    charge = np.maximum(rules.penalty_floor_per_mwh, price) * over_mw * (curtailed == 1)
    if ercot.charge_shortfall:
        tolerance_mw = np.maximum(ercot.under_tolerance * setpoint_mw, ercot.under_tolerance_mw)
        under_mw = np.maximum(setpoint_mw - tolerance_mw - poc_mw, 0.0)
        charge += np.maximum(rules.penalty_floor_per_mwh, -price) * under_mw * regulating
    return charge / 4


def passes_regulating(
    poc_mw: np.ndarray, setpoint_mw: np.ndarray, ercot: ErcotConfig
) -> np.ndarray:
    """Return whether each interval's error is within the relative or the MW tolerance."""
    share_mw = ercot.regulating_tolerance * abs(setpoint_mw)
    return abs(poc_mw - setpoint_mw) < np.maximum(share_mw, ercot.regulating_tolerance_mw)


def passes_curtailed(poc_mw: np.ndarray, setpoint_mw: np.ndarray, ercot: ErcotConfig) -> np.ndarray:
    """Return whether each interval's over-generation is within the tolerance for curtailment.

    Under-generation always passes. At a set point of 0 a relative tolerance would be 0, so the MW
    tolerance for regulating applies. So it does just below 0, where a full battery takes a trickle.
    """
    share_mw = ercot.curtailed_tolerance * abs(setpoint_mw)
    is_zero = (setpoint_mw > -_TRICKLE_MW) & (setpoint_mw <= 0)
    return poc_mw - setpoint_mw < np.where(is_zero, ercot.regulating_tolerance_mw, share_mw)


def paid_share(available: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Return the share of the capacity payment left after the charge for failure to provide.

    The charge is for unavailable capacity, at the day-ahead price. Poor tracking does not incur it.
    """
    return available if rules.ercot.charge_missing else np.ones_like(available)


def assess(record: DayRecord, rules: RulesConfig) -> Assessment:
    """Score a day's regulating and curtailed 5-minute intervals, and work out the charges."""
    base_mw, called_mw, response_mw = (split(series).mean(axis=2) for series in record[:3])
    poc_mw, setpoint_mw, ercot = base_mw + response_mw, base_mw + called_mw, rules.ercot
    dispatched = record.dispatched
    is_regulating = np.repeat(record.is_regulating, INTERVALS_PER_HOUR)
    is_held_back = dispatched.high_limit_mw - base_mw.ravel() >= ercot.curtailed_margin_mw
    is_held_back &= dispatched.is_curtailed & ~is_regulating
    charge = deviation_charge(
        poc_mw, setpoint_mw, dispatched.price, dispatched.is_curtailed, is_regulating, rules
    )
    return Assessment(
        (tally(passes_regulating(poc_mw, setpoint_mw, ercot), record.is_regulating),),
        paid_share(record.available_share, rules),
        deviation_charge=charge.reshape(len(base_mw), -1).sum(axis=1),
        curtailed=tally(
            passes_curtailed(poc_mw, setpoint_mw, ercot), is_held_back.reshape(base_mw.shape)
        ),
    )
