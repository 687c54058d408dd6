"""The layouts that we know: which cells hold the time, and which the values."""

from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from cosim.clock import HOUR_MS, MINUTE_MS
from cosim.data.local_time import interval_starts, to_utc, usual_step_ms
from cosim.data.numbers import read_numbers
from cosim.data.stamps import read_ordinals, read_stamps
from cosim.data.table import Table, simplified
from cosim.errors import InputError, nearest

_UTC_TIME, _LOCAL_TIME = ("intervalstart", "time"), ("deliverydate", "date")
HEADER_WORDS = _UTC_TIME + _LOCAL_TIME

PRICES = ("day_ahead", "real_time", "ancillary")
_WIND = ("wind_speed", "wind_direction")
_COLUMNS = {
    "day_ahead": ("price",),
    "real_time": ("price",),
    "ancillary": ("reg_up", "reg_down"),
    "wind": _WIND,
    "wind_forecast": _WIND,
    "agc": ("signal",),
}
_OTHER_NAMES = {
    "price": ("settlementpointprice", "spp"),
    "reg_up": ("regulationup",),
    "reg_down": ("regdn", "regulationdown"),
}
_FLAGS = {"y": True, "true": True, "n": False, "false": False, "": False}


class Context(NamedTuple):
    """What a file leaves unsaid."""

    kind: str
    hub: str
    zone: ZoneInfo
    marks: str  # what a time stamp marks: start, end or auto


class Readings(NamedTuple):
    """One column, row by row and unchecked."""

    table: Table
    times_ms: np.ndarray
    values: np.ndarray


def read_layout(table: Table, context: Context, notes: list[str]) -> dict[str, Readings]:
    table.require_rows()
    if context.kind in PRICES:
        table = _at_hub(table, context.hub)
    names = _COLUMNS[context.kind]
    if context.kind == "wind" and table.find("turbulenceintensity"):
        names += ("turbulence_intensity",)
    found = {name: _locate(table, name, context.kind) for name in names}

    readings, times_ms = {}, None
    for name, (rows, column) in found.items():
        if times_ms is None or rows is not table:
            times_ms = _times_ms(rows, context, notes)
        readings[name] = Readings(rows, times_ms, read_numbers(rows, column))
    return readings


def names_hubs(table: Table) -> str | None:
    return table.find("settlementpoint", "settlementpointname", "location")


def _at_hub(table: Table, hub: str) -> Table:
    if not (column := names_hubs(table)):
        return table
    hubs = table.cells[column].map(lambda cell: str(cell).strip().upper())
    if not (is_hub := hubs == hub.upper()).any():
        raise InputError(f"{table.name} has no data.hub={hub}. {nearest(hub, hubs.unique())}")
    return table.where(is_hub)


def _locate(table: Table, name: str, kind: str) -> tuple[Table, str]:
    """The rows and the column that hold `name`."""
    spellings = (simplified(name), *_OTHER_NAMES.get(name, ()))
    if column := table.find(*spellings):
        return table, column
    if table.find("mcpc") and (product := table.find("ancillarytype")) and kind == "ancillary":
        is_wanted = table.text(product).map(simplified).isin(spellings)
        if not is_wanted.any():
            raise InputError(f"{table.name} has no row of {name} prices. Add both products.")
        return table.where(is_wanted), "mcpc"
    raise InputError(
        f"{table.name} has no {name} column; it has: {table.header()}. For data.{kind} give "
        f"time,{','.join(_COLUMNS[kind])} or another layout of docs/inputs.md."
    )


def _times_ms(table: Table, context: Context, notes: list[str]) -> np.ndarray:
    """UTC: for prices, the start of the row's interval."""
    if not (column := table.find(*_LOCAL_TIME)):
        stamps = read_stamps(table, table.find(*_UTC_TIME) or "", month_first=False)
        if stamps.offset_ms is None:
            notes.append(f"{table.name}: its times name no zone, and are read as UTC.")
        times_ms = stamps.utc_ms()
        return times_ms - (usual_step_ms(times_ms) if context.marks == "end" else 0)
    if table.find(*_UTC_TIME) or context.kind not in PRICES:
        raise InputError(
            f"{table.name}: the clock of its {column} column is unknown. "
            "Give one column `time` in its place, as 2019-01-31T06:00:00Z."
        )
    stamps = read_stamps(table, column, month_first=True)
    if hour := table.find("hourending", "deliveryhour"):
        clock_ms = stamps.clock_ms + (read_ordinals(table, hour, 24) - 1) * HOUR_MS
        if quarter := table.find("deliveryinterval"):
            clock_ms += (read_ordinals(table, quarter, 4) - 1) * 15 * MINUTE_MS
        return to_utc(clock_ms, context.zone, _repeat_flags(table))

    readings = interval_starts(stamps, context.zone, context.marks)
    if "start" in readings and table.find("mcpc"):  # this layout is known to mark starts
        return readings["start"]
    if len(readings) > 1:
        key = f"data.{context.kind}_stamps"
        raise InputError(
            f"{table.name} does not show whether its times start or end their intervals. "
            f"Say which with {key}=start or {key}=end."
        )
    return readings.popitem()[1]


def _repeat_flags(table: Table) -> np.ndarray | None:
    if not (column := table.find("repeatedhourflag", "dstflag")):
        return None
    flags = table.text(column).str.lower().map(_FLAGS)
    if flags.isna().any():
        raise table.mistake(int(flags.isna().argmax()), f"{column} is neither Y nor N. Correct it.")
    return flags.to_numpy(bool)
