"""From what local clocks showed to UTC, across the missing hour and the repeated one."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from cosim.clock import DAY_MS
from cosim.data.stamps import Stamps


def usual_step_ms(times_ms: np.ndarray) -> int:
    """The commonest time between rows; 0 if there is none."""
    steps, counts = np.unique(np.diff(np.unique(times_ms[~np.isnan(times_ms)])), return_counts=True)
    return int(steps[counts.argmax()]) if steps.size else 0


def to_utc(clock_ms: np.ndarray, zone: ZoneInfo, is_repeat: np.ndarray | None = None) -> np.ndarray:
    """NaN for a time that never was. Unless flagged, the repeated hour goes by the rows' order."""
    if is_repeat is None:
        is_falling = np.sign(np.diff(clock_ms)).sum() < 0
        is_repeat = pd.Index(clock_ms).duplicated("last" if is_falling else "first")
    clocks = pd.to_datetime(clock_ms, unit="ms")
    instants = clocks.tz_localize(zone, ambiguous=~is_repeat, nonexistent="NaT")
    return np.where(instants.isna(), np.nan, instants.as_unit("ms").asi8)


def interval_starts(stamps: Stamps, zone: ZoneInfo, marks: str) -> dict[str, np.ndarray]:
    """The UTC start of each row, under `start` or `end` by what the stamps mark.

    With `marks="auto"`, the reading that fits the clock changes best, and then the one that fills
    whole days. Both come back if the file does not settle it.
    """
    step_ms = usual_step_ms(stamps.clock_ms)
    if stamps.offset_ms is None:
        instants_ms = to_utc(stamps.clock_ms, zone)
        # ERCOT ends the last interval before a clock change at 02:00, on the old clock.
        readings = [("end", to_utc(stamps.clock_ms - step_ms, zone))]
    else:
        instants_ms, readings = (stamps.clock_ms - stamps.offset_ms).astype(float), []
    readings += [("end", instants_ms - step_ms), ("start", instants_ms)]
    readings = [(name, starts_ms) for name, starts_ms in readings if marks in (name, "auto")]

    def misfit(name: str, starts_ms: np.ndarray) -> tuple[int, int]:
        edges_ms = np.array([stamps.clock_ms.min(), stamps.clock_ms.max() + step_ms])
        edges_ms -= step_ms * (name == "end")
        breaks = np.count_nonzero(np.diff(np.sort(starts_ms)) != step_ms)
        return int(breaks), int(np.count_nonzero(edges_ms % DAY_MS))

    misfits = [misfit(*reading) for reading in readings]
    best = {name: ms for (name, ms), m in zip(readings, misfits, strict=True) if m == min(misfits)}
    # Interval ends that were filtered by date fill whole days just as starts do.
    if "start" in best and misfits[0][0] == min(misfits)[0]:
        best = dict(readings[:1]) | best
    return best


def local_days(times_ms: np.ndarray, zone: ZoneInfo) -> np.ndarray:
    """The number of the local day that each time falls in."""
    clocks = pd.to_datetime(times_ms, unit="ms", utc=True).tz_convert(zone).tz_localize(None)
    return clocks.to_numpy("datetime64[D]").astype(np.int64)
