"""What the plant offers for the next 5 minutes, given what its battery is to do."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from agents.assets.storage.battery import BatteryConfig
from agents.market.rules.config import RulesConfig
from agents.messages import RealTimeOffer
from agents.trading.offers import OfferConfig

_TAPER_H = 0.25  # a trading battery offers only power that it can sustain for this long


class PlannedHour(NamedTuple):
    """One hour of a plan: the battery's power, the value of stored energy and the awards."""

    battery_mw: float
    stored_value: float  # value of one more MWh in the battery
    up_mw: float
    down_mw: float
    assets_mw: Sequence[float] = ()  # the power of each further asset that the trader plans


def shifted(offer: RealTimeOffer, power_mw: float) -> RealTimeOffer:
    """Return the offer with the power of assets added that keep their schedule at any price."""
    return offer._replace(
        wind_mw=offer.wind_mw + power_mw,
        high_limit_mw=offer.high_limit_mw + power_mw,
        low_limit_mw=offer.low_limit_mw + power_mw,
    )


def restoring_offer(
    wind_mw: float, stored_mwh: float, battery: BatteryConfig, subsidy_per_mwh: float
) -> RealTimeOffer:
    """Return an offer in which the battery returns to its target state of charge at any price.

    The battery does not trade. Its target leaves headroom in both directions.
    """
    limit_mw, capacity_mwh = battery.size
    wanted_mw = (stored_mwh - battery.target_charge * capacity_mwh) / battery.restore_h
    charge_limit_mw = limit_mw if battery.grid_charging else min(limit_mw, wind_mw)
    battery_mw = min(max(wanted_mw, -charge_limit_mw), limit_mw)
    high_mw = wind_mw + battery_mw
    steps = (-inf, battery_mw), (inf, battery_mw)
    return RealTimeOffer(wind_mw, battery_mw, *steps, high_mw, min(high_mw, 0.0), -subsidy_per_mwh)


def trading_offer(
    hour: PlannedHour,
    wind_mw: float,
    stored_mwh: float,
    battery: BatteryConfig,
    rules: RulesConfig,
    config: OfferConfig,
) -> RealTimeOffer:
    """Return an offer in which the battery follows the plan unless the price makes trading pay.

    The battery discharges above, and charges below, prices that follow from the value of stored
    energy, its losses and its wear. The energy and headroom that the awards need are kept back.
    """
    (limit_mw, capacity_mwh), eta = battery.size, battery.efficiency
    sustain_h, subsidy = max(rules.sustain_h, _TAPER_H), config.subsidy_per_mwh
    out_mwh, in_mwh = stored_mwh * eta, (capacity_mwh - stored_mwh) / eta
    up_mw = min(hour.up_mw, limit_mw, out_mwh / sustain_h)
    down_mw = min(hour.down_mw, limit_mw, in_mwh / sustain_h)
    discharge_mw = min(limit_mw, (out_mwh - up_mw * sustain_h) / _TAPER_H)
    charge_mw = min(limit_mw, (in_mwh - down_mw * sustain_h) / _TAPER_H)
    import_mw = min(limit_mw, down_mw + charge_mw) if battery.grid_charging else 0.0
    charge_mw = min(charge_mw, wind_mw + import_mw)
    planned_mw = min(max(hour.battery_mw, -charge_mw), discharge_mw)
    return RealTimeOffer(
        wind_mw,
        planned_mw,
        (hour.stored_value * eta - subsidy, min(planned_mw, -min(charge_mw, limit_mw - down_mw))),
        (hour.stored_value / eta + battery.wear_per_mwh - subsidy, discharge_mw),
        wind_mw + min(limit_mw, up_mw + discharge_mw),
        -import_mw,
        -subsidy,
    )
