"""Turning a real-time offer and a price into a base point that leaves room for regulation."""

from typing import NamedTuple

from agents.messages import RealTimeOffer


class HeldRegulation(NamedTuple):
    """The regulation that the plant has been awarded for one hour, and its prices."""

    up_mw: float
    down_mw: float
    up_price: float = 1.0
    down_price: float = 1.0


class Dispatch(NamedTuple):
    """The real-time market's decision for one interval: the base point and the battery's power."""

    base_mw: float
    battery_mw: float
    is_curtailed: bool
    backed_share: float  # share of the awards' value for which the offer has headroom


def _fit_awards(held: HeldRegulation, room_mw: float) -> tuple[float, float, float]:
    """Fit the regulation awards into `room_mw`, keeping the higher-priced direction first.

    Return the regulation up and down that fit, and their share of the awards' value.
    """
    if held.up_mw + held.down_mw <= room_mw:
        return held.up_mw, held.down_mw, 1.0
    up_mw = min(held.up_mw, room_mw)
    if held.up_price <= held.down_price:
        up_mw = max(room_mw - held.down_mw, 0.0)
    down_mw = room_mw - up_mw
    up_price, down_price = max(held.up_price, 1e-6), max(held.down_price, 1e-6)
    value = held.up_mw * up_price + held.down_mw * down_price
    return up_mw, down_mw, (up_mw * up_price + down_mw * down_price) / value


def dispatch(
    offer: RealTimeOffer, price: float, held: HeldRegulation, margin: float = 0.0
) -> Dispatch:
    """Return the base point that the offer gives at `price`, with headroom for the awards.

    The awards get as much headroom as the offer's limits allow. While the plant regulates, a
    further `margin` share of the wind is held back. Below the offer's lowest price, the plant is
    curtailed to the least output that regulation down allows.
    """
    battery_mw = offer.battery_mw
    if price > offer.dear[0]:
        battery_mw = offer.dear[1]
    elif price < offer.cheap[0]:
        battery_mw = offer.cheap[1]
    up_mw, down_mw, backed_share = _fit_awards(held, offer.high_limit_mw - offer.low_limit_mw)
    lowest_mw = offer.low_limit_mw + down_mw
    highest_mw = offer.high_limit_mw - up_mw - (margin * offer.wind_mw if up_mw + down_mw else 0.0)
    base_mw = max(min(offer.wind_mw + battery_mw, highest_mw), lowest_mw)
    if price < offer.lowest_price:
        return Dispatch(lowest_mw, battery_mw, lowest_mw < base_mw - 1e-9, backed_share)
    return Dispatch(base_mw, battery_mw, False, backed_share)
