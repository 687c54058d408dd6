"""The power system's load, and the size of the system relative to the plant."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from cosim.config.keys import key
from cosim.data.config import LoadDataConfig
from cosim.data.load import Load, read_load
from grid.system import rts79

TEST_COPIES = 10.0
_MATCH_FACTOR = 2.0  # a load within this factor of a user's system is taken to belong to it


@dataclass
class SizeConfig:
    """The `system.*` keys that set the peak load and the amount of wind."""

    peak_mw: float | None = key(
        None, "peak to which the load is scaled; unset: see docs/system.md", 0.001, 1e7
    )
    copies: float | None = key(
        None,
        "copies of the plant, all in one wind; unset: 10, or 1 with your own system or run",
        0.01,
        1e4,
    )


def load_of(data: LoadDataConfig, zone: ZoneInfo) -> Load:
    """Return the load in `data.load`, or else that of the IEEE Reliability Test System (RTS-79)."""
    if data.load is None:
        return Load.of_any_year(rts79.load_mw(), rts79.NAME)
    return read_load(data, zone)


def load_scale(
    load: Load, size: SizeConfig, usual_peak_mw: float, is_own_system: bool, notes: list[str]
) -> float:
    """Return the factor that scales the load to the system, and add to `notes`.

    The peak becomes `size.peak_mw`, or else `usual_peak_mw`, for which the system is designed. A
    user's load on a user's system is left as it is if it is within a factor of two of that.
    """
    notes += load.series.notes
    is_own_load = load.series.source != rts79.NAME
    fits = (
        is_own_system
        and is_own_load
        and 1 / _MATCH_FACTOR <= load.peak_mw / usual_peak_mw <= _MATCH_FACTOR
    )
    peak_mw = size.peak_mw or (load.peak_mw if fits else usual_peak_mw)
    if size.peak_mw is None and abs(peak_mw / load.peak_mw - 1) > 1e-9:
        notes.append(
            f"The load's peak of {load.peak_mw:,.0f} MW is scaled to the system's {peak_mw:,.6g} "
            "MW. system.peak_mw sets another."
        )
    return peak_mw / load.peak_mw
