"""What the turbines say of themselves in each step."""

import numpy as np

from agents.engines.site import Site
from agents.messages import TurbineOutput
from cosim.bus import Inbox

REPORTED = (
    "power_mw",
    "wind_ms",
    "available_mw",
    "averaged_mw",
    "yaw_deg",
    "saturated",
    "stopped",
)


class TurbineReports:
    """The turbines as one listener knows them."""

    def __init__(self, inbox: Inbox[TurbineOutput], site: Site) -> None:
        self._inbox = inbox
        self._turbines = np.zeros_like(site.fleet.turbines)
        self._turbines["minimum_mw"] = site.fleet.turbines["minimum_mw"]

    def latest(self) -> np.ndarray:
        if reports := self._inbox.drain():
            i, *columns = map(list, zip(*reports, strict=True))
            for name, values in zip((*REPORTED, "idle", "out"), columns, strict=True):
                self._turbines[name][i] = values
        return self._turbines

    def are_silent(self) -> bool:
        """Ask it after `latest`."""
        return self._inbox.current() is None
