"""Read a file of past forecasts and their outcomes, in GEFCom's layout or cosim's own."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.data.context import Context
from cosim.data.fill_values import may_be_fill
from cosim.data.formats.tables import read_table
from cosim.data.layouts.readings import timed
from cosim.data.numbers import read_numbers
from cosim.data.series import Series
from cosim.data.table import Table, simplified
from cosim.data.validation import checked_series
from cosim.errors import InputError, nearest
from cosim.kernel.clock import HOUR_MS

_OUTCOMES = ("power", "powermw", "powerkw", "targetvar", "outcome", "actual", "actualsystemwide")
_PREDICTOR = re.compile("forecast|^stwpfsystemwide$")
_NO_PREDICTOR = re.compile("issue|time|date")
_FEW_DUPLICATES_SHARE = 0.001
_LAYOUTS = "Give time,wind_speed,wind_direction,power or another layout of docs/studies.md."


class Pairs(NamedTuple):
    """Forecasts paired with outcomes, with one row for each time that has a forecast.

    `outcome` is NaN at the times that have no outcome.
    """

    times_ms: np.ndarray
    speed: np.ndarray  # the main predictor: usually the forecast wind speed
    direction_deg: np.ndarray
    others: list[np.ndarray]
    outcome: np.ndarray
    source: str
    notes: list[str]
    series: Series | None = None  # the columns before pairing, for `inspect`


def read_pairs(path: Path, zone_id: str | None) -> Pairs:
    """Read a file of forecasts and outcomes. `zone_id` picks a ZONEID if the file has several."""
    context, notes = Context("pairs"), list[str]()
    table, source = read_table("data.pairs", path, context, notes)
    table = _in_zone(table, zone_id)
    if not (outcome := table.find(*_OUTCOMES)):
        raise InputError(f"{path} has no column of outcomes; it has: {table.header()}. {_LAYOUTS}")
    forecasts, used = _forecasts(table)
    # No market is involved, so the time zone does not matter and notes about it are discarded.
    readings, timing = timed(table, {"power": _numbers(table, outcome), **forecasts}, context, [])
    if outcome == "targetvar":  # GEFCom stamps the end of each hour
        readings = {n: r._replace(times_ms=r.times_ms - HOUR_MS) for n, r in readings.items()}
        timing = timing._replace(convention="times mark the end of each interval")
    is_duplicate = pd.Index(timing.times_ms).duplicated(False)
    if (
        0 < is_duplicate.mean() < _FEW_DUPLICATES_SHARE
    ):  # a few duplicates suggest a badly converted clock change
        readings = {
            name: rows._replace(values=np.where(is_duplicate, np.nan, rows.values))
            for name, rows in readings.items()
        }
        notes.append(f"{is_duplicate.sum()} rows share their time with another, and are left out.")
    series = checked_series(str(path), readings, context)
    series.about, series.notes = timing.about(table), notes

    main_predictor, *rest = forecasts
    times_ms, speed = series.columns[main_predictor]
    known_ms, known = series.columns["power"]
    outcomes = np.where(np.isin(times_ms, known_ms), series.at(times_ms, "power"), np.nan)
    direction_deg = series.direction_at(times_ms) if "wind_direction" in rest else 0 * speed
    others = [series.at(times_ms, name) for name in rest if name != "wind_direction"]
    if unpaired := len(np.setxor1d(times_ms, known_ms)):
        notes.append(f"{unpaired:,} times lack a forecast or an outcome, and are left out.")
    for name in rest:
        if filled := np.isin(times_ms, series.columns[name].times_ms, invert=True).sum():
            notes.append(f"{name} is missing at {filled:,} times, and is interpolated.")
    used += [outcome, *timing.columns, "zoneid"]
    if unused := [name for name in table.names if name not in used]:
        notes.append(f"These columns are not used: {', '.join(unused)}.")
    if known.std() == 0:
        raise InputError(f"{path}: every outcome is {known[0]:g}. Check its {outcome} column.")
    return Pairs(times_ms, speed, direction_deg, others, outcomes, source, notes, series)


def _in_zone(table: Table, zone_id: str | None) -> Table:
    if not table.find("zoneid"):
        if zone_id is not None:
            raise InputError(f"{table.name} has no ZONEID column. Leave data.zone_id out.")
        return table
    zones = table.text("zoneid").astype(object).str.removesuffix(".0")
    if zone_id is None and zones.nunique() > 1:
        choices = ", ".join(zones.unique()[:20])
        raise InputError(f"{table.name} has the zones {choices}. Choose one with data.zone_id=.")
    if zone_id is not None and not (zones == zone_id).any():
        raise InputError(f"{table.name} has no zone {zone_id}. {nearest(zone_id, zones.unique())}")
    return table if zone_id is None else table.where(zones == zone_id)


def _forecasts(table: Table) -> tuple[dict[str, np.ndarray], list[str]]:
    """Return the predictors, the main one first, and the columns that they come from."""
    heights = [name[1:] for name in table.names if name[0] == "u" and name[1:].isdecimal()]
    heights = sorted((h for h in heights if table.find(f"v{h}")), key=int, reverse=True)
    if heights:
        top, *lower = [_numbers(table, f"u{h}") * 1j + _numbers(table, f"v{h}") for h in heights]
        forecasts = {"wind_speed": abs(top), "wind_direction": np.degrees(np.angle(-top))}
        forecasts |= {
            f"wind at {h} m": abs(wind) for h, wind in zip(heights[1:], lower, strict=True)
        }
        return forecasts, [f"{part}{h}" for h in heights for part in "uv"]
    names = ["wind_speed"] * bool(table.find("windspeed"))
    names += [n for n in table.names if _PREDICTOR.search(n) and not _NO_PREDICTOR.search(n)]
    if not names:
        raise InputError(
            f"{table.name} has no column of forecasts; it has: {table.header()}. {_LAYOUTS}"
        )
    names += ["wind_direction"] * bool(table.find("winddirection"))
    columns = [simplified(name) for name in names]
    return {
        name: _numbers(table, table.find(column) or column)
        for name, column in zip(names, columns, strict=True)
    }, columns


def _numbers(table: Table, column: str) -> np.ndarray:
    """Parse a column as numbers, refusing any that looks like a fill value."""
    values = read_numbers(table, column)
    if (bad := np.flatnonzero(may_be_fill(values))).size:
        raise table.mistake(
            bad[0],
            f"{values[bad[0]]:g} under {column} is far from all the others, like a fill "
            "value. Correct it, or leave the cell empty.",
        )
    return values
