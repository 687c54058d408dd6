"""The system's load, and its size beside the plant's."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from cosim.config.keys import key
from cosim.data.config import LoadDataConfig
from cosim.data.load import Load, read_load
from grid.system import rts79

TEST_COPIES = 10.0
_LIKE = 2.0  # a load within this factor of a user's system is taken to be that system's own


@dataclass
class SizeConfig:
    peak_mw: float | None = key(
        None, "to which the load is scaled; unset: see docs/system.md", 0.001, 1e7
    )
    copies: float | None = key(
        None, "of the plant, all in one wind; unset: 10, or 1 if system or run is yours", 0.01, 1e4
    )


def load_of(data: LoadDataConfig, zone: ZoneInfo) -> Load:
    if data.load is None:
        return Load.of_any_year(rts79.load_mw(), rts79.NAME)
    return read_load(data, zone)


def load_scale(
    load: Load, size: SizeConfig, usual_peak_mw: float, is_own_system: bool, notes: list[str]
) -> float:
    """The factor that brings the load to the system, which is made for `usual_peak_mw`."""
    notes += load.series.notes
    is_own_load = load.series.source != rts79.NAME
    fits = is_own_system and is_own_load and 1 / _LIKE <= load.peak_mw / usual_peak_mw <= _LIKE
    peak_mw = size.peak_mw or (load.peak_mw if fits else usual_peak_mw)
    if size.peak_mw is None and abs(peak_mw / load.peak_mw - 1) > 1e-9:
        notes.append(
            f"The load's peak of {load.peak_mw:,.0f} MW is scaled to the system's {peak_mw:,.6g} "
            "MW. system.peak_mw sets another."
        )
    return peak_mw / load.peak_mw
