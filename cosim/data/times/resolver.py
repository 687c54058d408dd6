"""Resolve a table's time zone and stamp convention, and from them each row's time in UTC.

The convention is whether a stamp marks the start or the end of its interval. The user's keys take
precedence, then what the file states, then what its rows imply. Any remaining ambiguity is refused
or noted, with the key that settles it.
"""

import re
from datetime import UTC, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from cosim.data.config import PROFILES
from cosim.data.context import PRICES, WINDS, Context
from cosim.data.local_time import (
    lengths_ms,
    numbered_hours_to_utc,
    offsets_ms,
    to_utc,
    usual_step_ms,
)
from cosim.data.table import Table
from cosim.data.times.hour_columns import Clock
from cosim.data.times.time_columns import is_ercot_layout, read_clock
from cosim.data.times.zones import standard_time, zone_in_title, zone_of_key
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, utc_text

_CLOCK_CHANGES = ("America/Chicago", "Europe/Brussels", "Europe/London", "Europe/Helsinki")
_ON_STANDARD_TIME = r"(?i)windographer|TOA5|\bNRG\b|symphonie|\bLST\b|standard time|SAM's"
_NORD_POOL = r"(?i)elspot|nord ?pool|regulating prices|\b(SE[1-4]|DK[12]|NO[1-5])\b"


class Timing(NamedTuple):
    """The UTC time of each row of a table, and how those times were worked out."""

    times_ms: np.ndarray  # for prices, each interval's start; NaN for a time that clocks skipped
    step_ms: int
    columns: list[str]
    zone: str  # in words, with the reason
    convention: str
    marks: str = ""  # start or end, where the user or the file says which; else empty
    is_typical: bool = False  # whether the year is a placeholder

    def about(self, table: Table) -> dict[str, str]:
        """Describe the table's layout, time zone and stamp convention, for `inspect`."""
        origin = table.header(self.columns) if self.columns else "the rows' order"
        layout = f"{table.form}; time from {origin}"
        return {"layout": layout, "zone": self.zone, "convention": self.convention}


class _Fit(NamedTuple):
    """One candidate interpretation of the stamps, as interval starts or as interval ends."""

    marks: str
    starts_ms: np.ndarray
    faults: int  # a count of nonexistent local times, duplicate times and gaps
    is_order_clear: bool


def resolve(table: Table, context: Context, notes: list[str]) -> Timing:
    """Work out the UTC time of each row, and append a note on each assumption that is in doubt.

    Wind times are instants. For every other input, the result is the start of each interval.
    """
    clock = read_clock(table, context, notes)
    if context.ignores_offsets:
        clock = clock._replace(stamps=clock.stamps._replace(offset_ms=None))
    stamps = clock.stamps
    step_ms = usual_step_ms(stamps.clock_ms - (0 if stamps.offset_ms is None else stamps.offset_ms))
    clock = clock._replace(step_ms=step_ms or clock.step_ms)
    if context.marks != "auto":
        if clock.marks not in ("", context.marks):
            notes.append(
                f"its header says that times mark {clock.marks}s, but they are read as "
                f"{context.marks}s (data.{context.kind}_stamps)."
            )
        clock = clock._replace(marks=context.marks)
    elif context.kind in PROFILES and not clock.marks and _look_like_ends(clock):
        clock = clock._replace(marks="end")
        notes.append(
            "its times are read as the intervals' ends, which they close whole days with. "
            f"If they are starts, give data.{context.kind}_stamps=start."
        )
    stated_marks = clock.marks
    if context.kind not in PRICES and not clock.marks:
        clock = clock._replace(marks="start")

    fits, zone_text = _in_its_zone(table, clock, context, notes)
    fit, reason = _starts_or_ends(table, clock, fits, context, notes)
    if not fit.is_order_clear:
        notes.append(
            "its rows are out of order and do not flag the repeated autumn hour, so that hour's "
            "two passes may be swapped. Sort the rows, or give each time its UTC offset."
        )
    times_ms = fit.starts_ms + clock.step_ms * (fit.marks == "end")
    if context.kind in WINDS:
        return Timing(times_ms, clock.step_ms, clock.columns, zone_text, "times are instants")
    convention = f"times mark the {fit.marks} of each interval{reason and f' ({reason})'}"
    if fit.marks == "end":
        times_ms = times_ms - lengths_ms(times_ms, clock.step_ms)
    timing = Timing(times_ms, clock.step_ms, clock.columns, zone_text, convention)
    return timing._replace(marks=stated_marks, is_typical=clock.is_typical)


def _look_like_ends(clock: Clock) -> bool:
    """Return whether stamps without UTC offsets have 24:00, or fill whole days only as ends."""
    stamps = clock.stamps
    days_as = _whole_days_as(
        np.array([stamps.clock_ms.min(), stamps.clock_ms.max()]), clock.step_ms
    )
    has_24 = bool((stamps.time_ms == DAY_MS).any()) and days_as != "start"
    return stamps.offset_ms is None and (has_24 or days_as == "end")


def _best_fits(clock: Clock, zone: tzinfo) -> list[_Fit]:
    """Return the interpretations of the stamps in `zone` that have the fewest faults."""
    stamps, step_ms, found = clock.stamps, clock.step_ms, []

    def instants(back_ms: int, may_count: bool) -> tuple[np.ndarray, bool]:
        if stamps.offset_ms is not None:
            return (stamps.clock_ms - back_ms - stamps.offset_ms).astype(float), True
        times_ms, is_clear = to_utc(stamps.clock_ms - back_ms, zone, stamps.is_repeat)
        if may_count:
            time_ms = stamps.time_ms - back_ms
            times_ms = numbered_hours_to_utc(stamps.day_ms, time_ms, times_ms, step_ms, zone)
        return times_ms, is_clear

    if clock.marks != "end":
        found.append(("start", *instants(0, clock.is_by_hour)))
    if clock.marks != "start":
        # The last interval before a clock change ends at 02:00 on the old clock, or on the new.
        ends_ms, is_clear = instants(0, False)
        found += [
            ("end", *instants(step_ms, clock.is_by_hour)),
            ("end", ends_ms - step_ms, is_clear),
        ]
    fits = [_Fit(marks, ms, _faults(ms, step_ms), clear) for marks, ms, clear in found]
    fewest = min(fit.faults for fit in fits)
    return [fit for fit in fits if fit.faults == fewest]


def _faults(starts_ms: np.ndarray, step_ms: int) -> int:
    steps_ms = np.diff(np.sort(starts_ms))
    return int(np.count_nonzero(steps_ms != step_ms) + 2 * np.isnan(starts_ms).sum())


def _change_ms(fit: _Fit, zone: tzinfo, step_ms: int) -> tuple[float | None, bool]:
    """Return the first clock change of `zone` that the rows follow, or None.

    Also returns whether the rows ignore the zone's clock changes.
    """
    if np.isnan(fit.starts_ms).any():
        return None, True
    times_ms = np.unique(fit.starts_ms)
    before = np.flatnonzero(np.diff(offsets_ms(times_ms, zone)))
    across_ms = times_ms[before + 1] - times_ms[before]
    followed = [
        times_ms[row + 1]
        for row in before[(across_ms == step_ms) & (step_ms <= HOUR_MS)]
        if np.diff(times_ms[max(row - 2, 0) : row + 4]).max() == step_ms
    ]
    return (followed[0], False) if followed else (None, bool(before.size and step_ms <= HOUR_MS))


def _in_its_zone(
    table: Table, clock: Clock, context: Context, notes: list[str]
) -> tuple[list[_Fit], str]:
    """Choose the time zone, and return the best fits in it and a phrase that explains why."""
    if clock.stamps.offset_ms is not None:
        return _best_fits(clock, UTC), "each time has its offset from UTC"
    if context.file_zone:
        zone = zone_of_key(key := f"data.{context.kind}_timezone", context.file_zone)
        zone = standard_time(zone) if clock.is_typical else zone  # it has no clock changes
        return _best_fits(clock, zone), f"{zone} ({key})"
    zones = clock.zones or zone_in_title(table.title)
    is_nord_pools = "hours" in clock.columns and re.search(_NORD_POOL, table.title + table.header())
    if not zones and is_nord_pools:
        zones = (ZoneInfo("Europe/Stockholm"),)
    if zones:
        each = {zone: _best_fits(clock, zone) for zone in zones}
        zone = min(each, key=lambda zone: each[zone][0].faults)
        first, *others = (fits[0] for fits in each.values())
        if any(o.faults == first.faults and (o.starts_ms != first.starts_ms).any() for o in others):
            notes.append(
                f"its times are read as {zone}. If they are in {zones[1]}, {context.zone_remedy()}."
            )
        return each[zone], f"{zone} (the file says so)"
    return _in_an_unnamed_zone(table, clock, context, notes)


def _in_an_unnamed_zone(
    table: Table, clock: Clock, context: Context, notes: list[str]
) -> tuple[list[_Fit], str]:
    """Infer the time zone of a file that names none, from its clock changes and its layout."""
    market, step_ms = context.zone, clock.step_ms
    if clock.is_typical:
        standard = standard_time(market)
        notes.append(
            f"its hours are read in the market's standard time, {standard}. If that is wrong, "
            f"{context.zone_remedy()}."
        )
        return _best_fits(clock, standard), f"{standard} (assumed)"
    local = _best_fits(clock, market)
    change_ms, ignores_changes = _change_ms(local[0], market, step_ms)
    if change_ms is not None:
        return local, f"{market} (the rows follow its clock changes)"
    for other in (ZoneInfo(name) for name in _CLOCK_CHANGES if name != market.key):
        if (change_ms := _change_ms(_best_fits(clock, other)[0], other, step_ms)[0]) is not None:
            raise InputError(
                f"{table.name}: its clock changes on {utc_text(change_ms)[:10]}, as in {other}, "
                f"and not as in {market}. Whichever zone it is in, {context.zone_remedy()}."
            )
    is_price, is_own_layout = context.kind in PRICES, _is_own_layout(table, clock)
    if is_price and is_ercot_layout(table) and not np.isnan(local[0].starts_ms).any():
        return local, f"{market} (the market's clock, as in all of ERCOT's files)"

    edges_ms = np.array([clock.stamps.clock_ms.min(), clock.stamps.clock_ms.max() + step_ms])
    is_days_in_utc = not ((edges_ms + offsets_ms(edges_ms, market)) % DAY_MS).any()
    zone: tzinfo
    if re.search(_ON_STANDARD_TIME, table.title + table.form) and not is_price:
        zone = standard_time(market)
    elif "days across" in table.form:
        zone = market
    elif is_days_in_utc:
        zone = UTC
    elif ignores_changes and context.may_be_standard:
        zone = standard_time(market)
    elif not ignores_changes:
        zone = market if (is_price and not is_own_layout) or context.is_local else UTC
    elif is_own_layout or not is_price:
        zone = UTC
    else:
        raise InputError(
            f"{table.name}: its times name no zone and ignore the clock changes of {market}. "
            f"Whether they are in UTC or in standard time, {context.zone_remedy()}."
        )
    notes.append(
        f"its times name no zone, and are read as {zone}. If that is wrong, "
        f"{context.zone_remedy()}."
    )
    return local if zone is market else _best_fits(clock, zone), f"{zone} (assumed)"


def _is_own_layout(table: Table, clock: Clock) -> bool:
    """Return whether the table is in cosim's own layout, with a single column `time`."""
    return clock.columns == ["time"] and not table.matching("settlement|spp|lmp|location|node")


def _starts_or_ends(
    table: Table, clock: Clock, fits: list[_Fit], context: Context, notes: list[str]
) -> tuple[_Fit, str]:
    """Decide whether the stamps are interval starts or ends, and return that fit and the reason."""
    if clock.marks:
        is_given = context.marks != "auto"
        return fits[0], f"data.{context.kind}_stamps" * is_given
    start, end = (next((r for r in fits if r.marks == m), None) for m in ("start", "end"))
    if start is None or end is None:
        return fits[0], "by its clock changes"
    key, stamps = f"data.{context.kind}_stamps", clock.stamps
    edges_ms = np.array([stamps.clock_ms.min(), stamps.clock_ms.max()])
    if stamps.offset_ms is not None or not _whole_days_as(edges_ms, clock.step_ms):
        # A file in UTC may hold whole days of the market.
        market_ms = np.array([np.nanmin(start.starts_ms), np.nanmax(start.starts_ms)])
        market_ms += offsets_ms(np.nan_to_num(market_ms), context.zone)
        edges_ms = market_ms if _whole_days_as(market_ms, clock.step_ms) else edges_ms
    days_as, has_24 = _whole_days_as(edges_ms, clock.step_ms), (stamps.time_ms == DAY_MS).any()
    is_own_layout = _is_own_layout(table, clock)
    if has_24 and days_as != "start":
        return end, "it has 24:00"
    if days_as == "end" and not (is_own_layout and stamps.offset_ms is not None):
        return end, "it then fills whole days"
    if is_own_layout or table.find("mcpc"):
        return start, "as in this layout"
    # ERCOT's interval-end stamps, once filtered by date, fill whole days just as starts do.
    crosses_change = np.ptp(stamps.clock_ms - start.starts_ms) > 0
    if days_as == "start" and crosses_change and stamps.offset_ms is None:
        return start, "by its clock changes"
    is_zoned = stamps.offset_ms is not None or clock.zones == (UTC,)
    if is_zoned or (days_as and not has_24 and not is_ercot_layout(table)):
        notes.append(
            f"its times are read as the intervals' starts. If they are ends, give {key}=end."
        )
        return start, "assumed"
    raise InputError(
        f"{table.name} does not show whether its times start or end their intervals. "
        f"Say which with {key}=start or {key}=end."
    )


def _whole_days_as(edges_ms: np.ndarray, step_ms: int) -> str:
    """Return "start" or "end" if the stamps fill whole days under that convention, or else ""."""
    first_ms, last_ms = edges_ms % DAY_MS
    if (first_ms, last_ms) == (0, DAY_MS - step_ms):
        return "start"
    return "end" if (first_ms, last_ms) == (step_ms, 0) else ""
