"""Turning a real-time offer and a price into a base point that leaves room for regulation."""

from typing import NamedTuple

from agents.messages import RealTimeOffer


class Held(NamedTuple):
    """An hour's regulation."""

    up_mw: float
    down_mw: float
    up_price: float = 1.0
    down_price: float = 1.0


class Dispatch(NamedTuple):
    base_mw: float
    battery_mw: float
    is_curtailed: bool
    backed_share: float  # of the awards' value, for which the offer has room


def _backed(held: Held, room_mw: float) -> tuple[float, float, float]:
    """Up and down that fit into the room, the dearer first, and their share of the value."""
    if held.up_mw + held.down_mw <= room_mw:
        return held.up_mw, held.down_mw, 1.0
    up_mw = min(held.up_mw, room_mw)
    if held.up_price <= held.down_price:
        up_mw = max(room_mw - held.down_mw, 0.0)
    down_mw = room_mw - up_mw
    up_price, down_price = max(held.up_price, 1e-6), max(held.down_price, 1e-6)
    value = held.up_mw * up_price + held.down_mw * down_price
    return up_mw, down_mw, (up_mw * up_price + down_mw * down_price) / value


def dispatch(offer: RealTimeOffer, price: float, held: Held, margin: float = 0.0) -> Dispatch:
    """The offer at this price, with room left for the awards as far as it has any."""
    battery_mw = offer.battery_mw
    if price > offer.dear[0]:
        battery_mw = offer.dear[1]
    elif price < offer.cheap[0]:
        battery_mw = offer.cheap[1]
    up_mw, down_mw, backed_share = _backed(held, offer.high_limit_mw - offer.low_limit_mw)
    lowest_mw = offer.low_limit_mw + down_mw
    highest_mw = offer.high_limit_mw - up_mw - (margin * offer.wind_mw if up_mw + down_mw else 0.0)
    base_mw = max(min(offer.wind_mw + battery_mw, highest_mw), lowest_mw)
    if price < offer.lowest_price:
        return Dispatch(lowest_mw, battery_mw, lowest_mw < base_mw - 1e-9, backed_share)
    return Dispatch(base_mw, battery_mw, False, backed_share)
