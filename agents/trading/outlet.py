"""What a trader knows of the connection through which it sells."""

from typing import NamedTuple

from agents.market.limits import Limits, fitted_real_time
from agents.messages import Headroom, RealTimeOffer
from cosim.kernel.bus import Inbox
from grid.losses import LossMap


class Outlet(NamedTuple):
    """The losses on the way to the point of connection, and the standing limits there."""

    losses: LossMap  # its exports are less the standing delta, but not cut to the limit
    limits: Limits
    rated_mw: float  # of all generation, before any losses

    def clipped(self) -> LossMap:
        """Return the loss map with its exports cut to the limit, for those who store no excess."""
        exported_mw = self.losses.exported_mw.clip(None, self.limits.export_mw)
        return self.losses._replace(exported_mw=exported_mw)

    def fitted(self, offer: RealTimeOffer, headroom: Inbox[Headroom]) -> RealTimeOffer:
        """Cut a real-time offer to what the limits leave just now."""
        left = headroom.held()  # there is none while nothing limits the site
        return fitted_real_time(offer, *left) if left else offer
