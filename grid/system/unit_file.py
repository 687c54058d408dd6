"""Reading a user's list of generating units from a CSV file or workbook."""

import re
from pathlib import Path

import numpy as np

from cosim.data.listing import read_listing
from cosim.data.numbers import read_numbers
from cosim.data.table import Table
from cosim.errors import InputError
from grid.system.units import Units, capacity_mw

_SPELLINGS = {
    "unit_mw": "unitmw capacitymw sizemw ratedmw pmaxmw maxpmw unitsize pmax capacity size "
    "summercapacity nameplatecapacity mw",
    "forced_outage_rate": "forcedoutagerate outagerate eford efor for forpct efordpct",
    "count": "count units numberofunits noofunits numunits maxunits quantity qty",
    "heat_rate": "heatrate heatratemmbtupermwh",
    "cost_per_mwh": "costpermwh marginalcost cost",
    "capital_per_kw": "capitalperkw capitalcost capex",
    "fixed_per_kw_year": "fixedperkwyear fixedperkwyr fixedom fom",
    "first_year": "firstyear",
    "last_year": "lastyear",
    "name": "name unitname technology type",
    "fuel": "fuel fueltype",
}
_FUELS = {
    "gas": r"gas\b|^ng$",
    "oil": r"\boil|diesel",
    "coal": "coal|lignite",
    "nuclear": "nuclear",
}
_FUELS |= {"hydro": r"^hydro(?!gen)|water"}
_BTU_PER_KWH_FROM = 1000  # no heat rate in MMBtu/MWh comes near it


def read_units(
    name: str, path: Path, notes: list[str], *, are_candidates: bool
) -> tuple[list[Units], str]:
    """Read and check a file of units, and return them with the file's fingerprint.

    `name` is the config key that error messages cite. Candidates for expansion need a capital cost,
    and have no first or last year. Remarks on what was read are appended to `notes`.
    """
    sizes = _SPELLINGS["unit_mw"].split()
    table, source = read_listing(name, path, sizes, "unit_mw,count,forced_outage_rate")
    found = list[str]()
    per_mw = 1000 if re.search(r"(?i)\bkw\b", table.labels[str(_column(table, "unit_mw"))]) else 1
    size_mw = _numbers(table, "unit_mw", 0, 1e5 * per_mw) / per_mw
    number = _numbers(table, "count", 0, 1e4, np.inf if are_candidates else 1)
    if (is_part := number != number.round()).any():
        raise table.mistake(int(is_part.argmax()), "its count is no whole number. Give one.")
    heat_rate = _numbers(table, "heat_rate", 0, 1e5, np.nan)
    columns = (
        _names(table, size_mw),
        size_mw.tolist(),
        number.tolist(),
        _outage_rates(table, found).tolist(),
        [_fuel(text.lower()) for text in _texts(table, "fuel")],
        np.where(heat_rate > _BTU_PER_KWH_FROM, heat_rate / 1000, heat_rate).tolist(),
        _numbers(table, "cost_per_mwh", -1e4, 1e5, np.nan).tolist(),
        _numbers(table, "capital_per_kw", 0, 1e6, None if are_candidates else np.nan).tolist(),
        _numbers(table, "fixed_per_kw_year", 0, 1e5, 0).tolist(),
        _numbers(table, "first_year", 1, 100, 1).tolist(),
        _numbers(table, "last_year", 1, 100, np.inf).tolist(),
    )
    units = [Units(*row) for row in zip(*columns, strict=True) if row[1] and row[2]]
    if not units or not (are_candidates or capacity_mw([kind.in_year(1) for kind in units])):
        raise InputError(f"{name}: {path} has no unit of over 0 MW in the first year. Give one.")
    if are_candidates and any(kind.first_year > 1 or kind.last_year < np.inf for kind in units):
        raise InputError(f"{name}: only data.units has a first_year or last_year. Leave them out.")
    notes += [
        f"{path.name}: {note}" for note in found + _summary_notes(table, units, are_candidates)
    ]
    return units, source


def _summary_notes(table: Table, units: list[Units], are_candidates: bool) -> list[str]:
    """Return notes on what was read, so that the user notices a column that was missed."""
    notes, used = [], {_column(table, role) for role in _SPELLINGS}
    if not are_candidates:
        total_mw = capacity_mw(units)
        out_mw = sum(kind.size_mw * kind.number * kind.outage_rate for kind in units)
        count = sum(kind.number for kind in units)
        notes.append(
            f"{count:,g} units of {total_mw:,g} MW, out {out_mw / total_mw:.1%} of the time."
        )
    if unused := [name for name in table.names if name not in used]:
        notes.append(f"these columns are not used: {table.header(unused)}.")
    if any(re.search(r"wind|solar|\bpv\b", kind.fuel) for kind in units):
        notes.append("its wind and solar count as firm. Take their output off the load instead.")
    return notes


def _outage_rates(table: Table, notes: list[str]) -> np.ndarray:
    """Return the forced outage rates as shares, whether the file gives shares or per cent.

    A workbook stores 12% as 0.12, whatever its header says, so rates that are all below 1 and carry
    no % sign are read as shares.
    """
    is_marked, has_percent = np.zeros(len(table.cells), bool), False
    if column := _column(table, "forced_outage_rate"):
        is_marked = table.text(column).str.endswith("%").to_numpy(bool)
        table.cells[column] = table.text(column).str.removesuffix("%")
        has_percent = bool(re.search("(?i)%|pct|per ?cent", table.labels[column]))
    rates = _numbers(table, "forced_outage_rate", 0, 100)
    if has_percent and not is_marked.any() and 0 < rates.max() < 1:
        notes.append("its outage rates are all below 1, so they are read as shares, not per cent.")
        has_percent = False
    rates = np.where(is_marked | has_percent, rates / 100, rates)
    if (is_odd := rates > 1).any():
        raise table.mistake(
            row := int(is_odd.argmax()),
            f"forced_outage_rate {rates[row]:g} is too high. Give 0 to 1, or put % in the header.",
        )
    return rates


def _fuel(text: str) -> str:
    return next((fuel for fuel, words in _FUELS.items() if re.search(words, text)), text or "other")


def _column(table: Table, role: str) -> str | None:
    return table.find(*_SPELLINGS[role].split())


def _texts(table: Table, role: str) -> list[str]:
    column = _column(table, role)
    return table.text(column).tolist() if column else [""] * len(table.cells)


def _names(table: Table, size_mw: np.ndarray) -> list[str]:
    """Return a name for each row, made unique because the names label a result's rows."""
    names = [name or f"{mw:g} MW" for name, mw in zip(_texts(table, "name"), size_mw, strict=True)]
    rows = zip(names, table.cells.index, strict=True)
    return [name if names.count(name) == 1 else f"{name} (row {row})" for name, row in rows]


def _numbers(
    table: Table, role: str, low: float, high: float, default: float | None = None
) -> np.ndarray:
    """Return a column's numbers, checked against `low` and `high`.

    Without a default, every row needs a value.
    """
    if not (column := _column(table, role)):
        if default is None:
            raise InputError(f"{table.name} has no {role}; it has: {table.header()}. Add it.")
        return np.full(len(table.cells), float(default))
    values = read_numbers(table, column)
    if default is None and np.isnan(values).any():
        raise table.mistake(int(np.isnan(values).argmax()), f"it has no {role}. Give one.")
    if (is_odd := (values < low) | (values > high)).any():
        row = int(is_odd.argmax())
        raise table.mistake(row, f"{role} {values[row]:g} is impossible. Give {low:g} to {high:g}.")
    return values if default is None else np.where(np.isnan(values), default, values)
