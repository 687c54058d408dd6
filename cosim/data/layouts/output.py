"""Find the column that holds a plant's output, and read its unit from its header."""

import re
from typing import NamedTuple

import numpy as np

from cosim.data.context import Context
from cosim.data.fill_values import without_power_fill
from cosim.data.layouts.air import words_of
from cosim.data.layouts.readings import Readings
from cosim.data.local_time import period_lengths_ms
from cosim.data.numbers import holds_numbers, read_numbers
from cosim.data.table import MissingColumnError, Table
from cosim.data.times.resolver import Timing
from cosim.data.times.zones import standard_time
from cosim.kernel.clock import HOUR_MS, SECOND_MS

_UNIT = r"\b([kmg]|kilo|mega|giga)? ?w(?:atts?)? ?(h|hours?)?(?: ?[ad]c|e)?\b(?! m\b)"
_MW_PER_UNIT = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3}
_SHARE = r"share|\bcf\b|capacity ?factor|load ?factor|\bp ?u\b|per unit|normali[sz]ed|fraction"
_PERCENT = r"(?i)%|percent|pct"
_OUTPUT = (
    r"power|output|\bgen(erat\w+)?\b|produc|energy|electricity|yield|export|^p$|\be ?grid|^ac$"
)
_OTHER = (
    r"reactive|apparent|var ?h?\b|power factor|theor|curve|set ?point|limit|avail|possible|forecast"
    r"|curtail|loss|import|consum|price|rating|installed|capacity(?! ?factor)|irrad|radiation"
    r"|\brated|illum"
    r"|\b(max|std|sd|dev)\b|(?<!\d )\bmin\b|\bw ?h? m\b|humid|uncert|cloud|speed|temp|flag|status"
)
_COUNTER = r"(hours?|hr|h|he|year|yr|month|mo|day|dy|period|interval|minute|index|time|date)\b"
_PREFERRED = (r"\b(net|total|plant|farm|poc|grid|meter\w*|export\w*|delivered)\b", r"\bac\b")
_TECHNOLOGY = {"solar": r"solar|\bpv\b", "wind_power": r"\bwind"}
_LEAST_REGISTER_ROWS = 48


class Unit(NamedTuple):
    """What a header says of the unit of a plant's output."""

    kind: str  # power, energy, share, or per_dc for kW per kWp; empty if the header does not say
    factor: float = 1.0  # to MW, to MWh or to a fraction


def unit_of(label: str) -> Unit:
    """Read the unit of power, of energy or of a share of the rating from a header."""
    words = words_of(re.sub(r"[kKMG]W[hH]?", lambda unit: f" {unit[0].lower()}", label))
    if re.search(r"\b[km]wh? (per )?[km]w ?(p|dc)\b", words):
        return Unit("per_dc")
    if re.search(_PERCENT, label):
        return Unit("share", 0.01)
    if re.search(_SHARE, words) or re.search(r"\b([km]w)h? (per )?\1\b", words):
        return Unit("share")
    if units := re.findall(_UNIT, words) or re.findall(r"([kmg])w(h)?$", words):
        prefix, hours = units[-1]
        return Unit("energy" if hours else "power", _MW_PER_UNIT[prefix[:1]])
    return Unit("")


def output_columns(table: Table, context: Context) -> list[str]:
    """List the columns whose headers name a plant's output, keeping only the likeliest."""
    words = {name: words_of(label) for name, label in table.labels.items()}
    found = [
        name
        for name, label in table.labels.items()
        if (re.search(_OUTPUT, words[name]) or unit_of(label).kind)
        and (re.search(f"{_OUTPUT}|{_SHARE}|solar|pv|wind", words[name]) or "%" not in label)
        and not re.search(_OTHER, words[name])
        and not re.search(r"(?i)/ ?m|\brh\b", label)
    ]
    found = [name for name in found if holds_numbers(table, name)] or found
    for pattern in (_TECHNOLOGY[context.kind], *_PREFERRED):
        found = [name for name in found if re.search(pattern, words[name])] or found
    for kind in ("share", "power") if context.kind == "solar" else ("power", "energy"):
        found = [name for name in found if unit_of(table.labels[name]).kind == kind] or found
    return found


def output_column(table: Table, context: Context, role: str, notes: list[str]) -> str:
    """Return the column of output: the one that the headers name, or else the only one there is."""
    words = {name: words_of(label) for name, label in table.labels.items()}
    numeric = [n for n in words if holds_numbers(table, n) and not re.match(_COUNTER, words[n])]
    numeric = [name for name in numeric if words[name]] or numeric
    plain = [name for name in numeric if not re.search(f"{_OTHER}|direction", words[name])]
    named = [name for name in plain if re.search(_TECHNOLOGY[context.kind], words[name])]
    found = output_columns(table, context) or named or plain * (len(numeric) == 1)
    if len(found) != 1:
        wanted = "output or irradiance" if context.kind == "solar" and not found else "output"
        raise MissingColumnError(
            f"{table.name} has {'more than one' if found else 'no'} column of {wanted}; it has: "
            f"{table.header()}. {context.column_remedy(role)}"
        )
    if len(numeric) > 1:
        notes.append(f"the output is its column {table.header(found)}.")
    return table.single(found[0])


def read_output(table: Table, column: str, notes: list[str]) -> np.ndarray:
    """Parse a column of output in its own unit, with NaN for fill values."""
    return without_power_fill(read_numbers(table, column), notes)


def as_power(energy: Readings, timing: Timing, notes: list[str]) -> Readings:
    """Convert the energy of each period, or a meter's running total, to mean power."""
    place, times_ms, values = energy
    order = np.argsort(times_ms, kind="stable")
    rises = np.diff(values[order])
    if rises.size >= _LEAST_REGISTER_ROWS and (rises >= 0).all() and (rises > 0).mean() > 0.25:
        notes.append("its energy only rises, so it is read as a meter's running total.")
        spans_ms, power = np.diff(times_ms[order]), np.full(values.size, np.nan)
        is_step = (spans_ms > 0) & (spans_ms < 1.5 * timing.step_ms)
        rows = order[1:] if timing.marks == "end" else order[:-1]
        power[rows[is_step]] = rises[is_step] * HOUR_MS / spans_ms[is_step]
        return Readings(place, times_ms, power)
    return Readings(place, times_ms, values * HOUR_MS / period_lengths_ms(times_ms, timing.step_ms))


def are_middles(timing: Timing, context: Context) -> bool:
    """Return whether times stand inside the clock's periods, as 00:30 does in an hourly file."""
    if timing.marks or timing.step_ms < 1800 * SECOND_MS:
        return False
    ahead_ms = standard_time(context.zone).utcoffset(None).total_seconds() * SECOND_MS
    first_ms = np.nan_to_num(timing.times_ms[0])
    return bool(first_ms % timing.step_ms and (first_ms + ahead_ms) % timing.step_ms)


def as_instants(timing: Timing, late_ms: float = 0.0) -> Timing:
    """Return the periods centred `late_ms` after each time stamp."""
    stamps_ms = timing.times_ms + timing.step_ms * (timing.marks == "end")
    return timing._replace(
        times_ms=stamps_ms + round(late_ms) - timing.step_ms // 2,
        convention="times mark the middle of each interval",
        marks="middle",
    )
