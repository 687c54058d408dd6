"""Other plants at the POC, which have their own meters and first claim on its limits."""

import numpy as np

from agents.messages import Export
from agents.records import GridConditions
from cosim.jit.records import Records
from cosim.kernel.bus import Inbox


class Neighbours:
    """The latest export of each other plant at the POC, as read from an inbox."""

    def __init__(self, exports: Inbox[Export]) -> None:
        self._exports = exports
        self._power_mw: dict[str, float] = {}

    def total_mw(self) -> float:
        """Read any new messages, and return the other plants' total export."""
        for export in self._exports.drain():
            self._power_mw[export.plant] = export.power_mw
        return sum(self._power_mw.values())

    def subtract_from_limit(
        self, conditions: Records[GridConditions], steps_ms: range, first: int, count: int
    ) -> None:
        """Take the other plants' power off both limits, in `count` steps from index `first`.

        `conditions` is modified in place. A new export counts from the first step that begins after
        its message was sent.
        """
        exports = self._exports.drain()
        if not (exports or self._power_mw):
            return
        conditions, steps_ms = conditions[first : first + count], steps_ms[first : first + count]
        taken_mw = np.full(len(steps_ms), sum(self._power_mw.values()), float)
        for power_mw, plant, sent_ms in exports:
            self._power_mw[plant] = power_mw
            first_affected = max((sent_ms - steps_ms.start) // steps_ms.step + 1, 0)
            taken_mw[first_affected:] = sum(self._power_mw.values())
        conditions["limit_mw"] = np.maximum(conditions["limit_mw"] - taken_mw, 0.0)
        conditions["import_limit_mw"] = np.maximum(conditions["import_limit_mw"] + taken_mw, 0.0)
