"""ERCOT's 2019 rules for a wind plant: the deviation charge and the tracking score (GREDP).

The formulas are those of Nodal Protocols 6.6.5 and 8.1.1.4.1. A threshold marked "assumed" is not
printed there, and is unverified.
"""

from dataclasses import dataclass

import numpy as np

from cosim.keys import key

INTERVALS_PER_SETTLEMENT = 3


@dataclass
class RulesConfig:
    name: str = key("ercot", "set by `rules=`", choices=("ercot",))
    penalty_floor_per_mwh: float = key(20.0, "lowest price of a deviation", 0, 1e4)
    over_tolerance: float = key(0.1, "share by which a curtailed plant may overshoot", 0, 10)
    charge_shortfall: bool = key(
        False, "charge under-generation while regulating, as NPRR879 would"
    )
    under_tolerance: float = key(0.05, "share by which it may then fall short", 0, 1)
    under_tolerance_mw: float = key(5.0, "or this, if more", 0, 1e4)
    regulating_tolerance: float = key(
        0.08, "share by which it may miss while regulating (assumed)", 0, 10
    )
    regulating_tolerance_mw: float = key(8.0, "or this, if more (assumed)", 0, 1e4)
    regulating_pass_share: float = key(0.85, "of a month's regulating intervals must pass", 0, 1)
    curtailed_tolerance: float = key(
        0.1, "share by which it may overshoot when held back (assumed)", 0, 10
    )
    curtailed_margin_mw: float = key(2.0, "base point this far below its limit: held back", 0, 1e4)
    curtailed_pass_share: float = key(0.95, "of a month's held-back intervals must pass", 0, 1)


def deviation_charge(
    poc_mw: np.ndarray,
    setpoint_mw: np.ndarray,
    price: np.ndarray,
    is_curtailed: np.ndarray,
    is_regulating: np.ndarray,
    rules: RulesConfig,
) -> np.ndarray:
    """What the plant pays for each 15 minutes, from 5-minute series."""
    poc_mw, setpoint_mw, price, curtailed, regulating = (
        series.reshape(-1, INTERVALS_PER_SETTLEMENT).mean(axis=1)
        for series in (poc_mw, setpoint_mw, price, is_curtailed, is_regulating)
    )
    over_mw = np.maximum(poc_mw - setpoint_mw - rules.over_tolerance * abs(setpoint_mw), 0.0)
    charge = np.maximum(rules.penalty_floor_per_mwh, price) * over_mw * (curtailed == 1)
    if rules.charge_shortfall:
        tolerance_mw = np.maximum(rules.under_tolerance * setpoint_mw, rules.under_tolerance_mw)
        under_mw = np.maximum(setpoint_mw - tolerance_mw - poc_mw, 0.0)
        charge += np.maximum(rules.penalty_floor_per_mwh, -price) * under_mw * regulating
    return charge / 4


def passes_regulating(
    poc_mw: np.ndarray, setpoint_mw: np.ndarray, rules: RulesConfig
) -> np.ndarray:
    share_mw = rules.regulating_tolerance * abs(setpoint_mw)
    return abs(poc_mw - setpoint_mw) < np.maximum(share_mw, rules.regulating_tolerance_mw)


def passes_curtailed(poc_mw: np.ndarray, setpoint_mw: np.ndarray, rules: RulesConfig) -> np.ndarray:
    """Too little output always passes. A set point of 0 has no share, so the MW form serves."""
    share_mw = rules.curtailed_tolerance * abs(setpoint_mw)
    return poc_mw - setpoint_mw < np.where(
        setpoint_mw == 0, rules.regulating_tolerance_mw, share_mw
    )
