"""Collecting the reports of the turbines and the other assets into arrays of their states."""

from agents.assets.wind.turbine_state import TurbineState
from agents.messages import AssetOutput, TurbineOutput
from agents.records import AssetState
from agents.site.state import Site
from cosim.jit.records import Records
from cosim.kernel.bus import Inbox

REPORTED = (
    "power_mw",
    "wind_m_s",
    "available_mw",
    "averaged_mw",
    "yaw_deg",
    "saturated",
    "stopped",
)


def latest_assets(inbox: Inbox[AssetOutput], site: Site) -> Records[AssetState]:
    """Return the assets' last reported states. A site without any has no actor to report them."""
    return inbox.latest().assets if len(site.assets) else site.assets


class TurbineReports:
    """The turbines' states as one receiver knows them from their `TurbineOutput` messages."""

    def __init__(self, inbox: Inbox[TurbineOutput], site: Site) -> None:
        self._inbox = inbox
        self._turbines = TurbineState.array(
            len(site.reference_mw), minimum_mw=site.fleet.turbines["minimum_mw"]
        )

    def latest(self) -> Records[TurbineState]:
        """Read any new reports, and return the last known state of every turbine.

        Only the reported fields and `minimum_mw` are filled in.
        """
        if reports := self._inbox.drain():
            i, *columns = map(list, zip(*reports, strict=True))
            for name, values in zip((*REPORTED, "idle", "out"), columns, strict=True):
                self._turbines[name][i] = values
        return self._turbines

    def are_silent(self) -> bool:
        """Say whether no turbine has reported within the hold time.

        Call `latest` first, because this method discards unread reports.
        """
        return self._inbox.current() is None
