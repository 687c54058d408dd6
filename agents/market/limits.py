"""Cutting offers to what can pass the point of connection (POC).

Energy plus regulation up must fit under the export limit. Purchases plus regulation down, less any
sale that regulation down would cut first, must fit within the import limit.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from agents.messages import Offers, RealTimeOffer


class Limits(NamedTuple):
    """The most power that all of a site's assets together may export and import."""

    export_mw: float = inf
    import_mw: float = inf


NO_LIMITS = Limits()


def fitted_mw(
    quantities_mw: np.ndarray, limits: Limits, one_product: bool, is_sure: np.ndarray | bool = True
) -> np.ndarray:
    """Cut rows of energy, regulation up and regulation down to the limits, energy first.

    Where the energy `is_sure` to clear, regulation may count on it: a sale makes room for
    regulation down, and a purchase for regulation up.
    """
    (energy_mw, up_mw, down_mw), (export_mw, import_mw) = quantities_mw, limits
    energy_mw = energy_mw.clip(np.minimum(down_mw - import_mw, 0), np.maximum(export_mw - up_mw, 0))
    up_mw = np.minimum(up_mw, export_mw - np.where(is_sure, energy_mw, energy_mw.clip(0)))
    down_mw = np.minimum(down_mw, import_mw + np.where(is_sure, energy_mw, energy_mw.clip(None, 0)))
    if one_product:
        up_mw = down_mw = np.minimum(up_mw, down_mw)
    return np.array([energy_mw, up_mw, down_mw])


def fitted_offers(
    offers: Offers, limits: Limits, one_product: bool, is_sure: bool = True
) -> Offers:
    """Cut day-ahead offers so that any awards which come of them fit within the limits.

    `is_sure` says whether the scheduled energy clears at any price. A purchase that cannot be
    imported is met from generation instead, which is then not for sale.
    """
    if limits == NO_LIMITS:
        return offers
    scheduled_mw = fitted_mw(offers.scheduled_mw, limits, one_product, is_sure)
    energy_mw, up_mw, _ = scheduled_mw
    kept_mw = (energy_mw - offers.scheduled_mw[0]).clip(0)
    room_mw = limits.export_mw - up_mw - (energy_mw if is_sure else energy_mw.clip(0))
    room_mw = np.minimum(room_mw, offers.firm_mw + offers.extra_mw - kept_mw).clip(0)
    firm_mw = np.minimum(offers.firm_mw, room_mw)
    return offers._replace(
        firm_mw=firm_mw,
        regulation_mw=np.minimum(offers.regulation_mw, firm_mw),
        extra_mw=room_mw - firm_mw,
        scheduled_mw=scheduled_mw,
    )


def fitted_real_time(offer: RealTimeOffer, export_mw: float, import_mw: float) -> RealTimeOffer:
    """Cut a real-time offer's high and low limits to those of the connection."""
    if -import_mw <= offer.low_limit_mw and offer.high_limit_mw <= export_mw:
        return offer
    high_mw, low_mw = (
        min(max(limit_mw, -import_mw), export_mw)
        for limit_mw in (offer.high_limit_mw, offer.low_limit_mw)
    )
    return RealTimeOffer(*offer[:4], high_mw, low_mw, offer.lowest_price)
