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

    def clipped(self) -> LossMap:
        """Return the loss map with its exports cut to the limit, for those who store no excess."""
        exported_mw = self.losses.exported_mw.clip(None, self.limits.export_mw)
        return self.losses._replace(exported_mw=exported_mw)

    def fitted(self, offer: RealTimeOffer, headroom: Inbox[Headroom]) -> RealTimeOffer:
        """Cut a real-time offer to the import limit, and to the export that is left just now."""
        left = headroom.held()
        export_mw = left.export_mw if left else self.limits.export_mw
        return fitted_real_time(offer, export_mw, self.limits.import_mw)
