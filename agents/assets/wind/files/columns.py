"""Find the table and the columns of a layout or a curve, and the units that they are in."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from cosim.data.formats.header import Header
from cosim.data.formats.tables import sheets_of
from cosim.data.formats.workbook import WORKBOOK_MARKS
from cosim.data.numbers import plain_text, read_numbers
from cosim.data.sources import File
from cosim.data.table import Table, stem_of
from cosim.data.text_file import decode
from cosim.errors import InputError

FOOT_M = 0.3048
METRES = {"km": 1e3} | dict.fromkeys(("ft", "feet", "foot", "usft", "ftus"), FOOT_M)
METRES |= dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0)
KILOWATTS = {"kw": 1.0, "kwe": 1.0, "mw": 1e3, "mwe": 1e3, "w": 1e-3, "watt": 1e-3, "watts": 1e-3}
KILOWATTS |= {"kilowatts": 1.0, "megawatts": 1e3}
LARGEST_KW = 50_000  # no turbine is rated higher
_UNIT_CELL = re.compile(r"[(\[].*[)\]]|[km]?w|k?m|ft|feet|m/s|mph|km/h|deg\w*|°|-|%|kn", re.I)


def tables_of(file: File, is_header: Callable[[list[str]], bool]) -> list[Table]:
    """Return a file's tables that have rows, and a header that `is_header` accepts."""

    def find(rows: Sequence[list[str]]) -> Header | None:
        for position, row in enumerate(rows):
            if is_header(labels := [" ".join(cell[:200].split()) for cell in row]):
                _check_rows_are_kept(file.name, rows, position + 1)
                below = [cell.strip() for row in rows[position + 1 : position + 2] for cell in row]
                if not any(below) or not all(map(_UNIT_CELL.fullmatch, filter(None, below))):
                    return Header(labels, position, position + 1, True, 1.0)
                units = below + [""] * len(labels)
                labels = [f"{a} ({b})" if b else a for a, b in zip(labels, units, strict=False)]
                return Header(labels, position, position + 2, True, 1.0)
        return None

    tables = [table for table in sheets_of(file, find).values() if table]
    if not tables and not file.content.startswith(WORKBOOK_MARKS):  # columns aligned by spaces
        tabbed = re.sub(r"(?<=[^\s#]) +(?=[^\s(\[])", "\t", decode(*file))
        tables = [t for t in sheets_of(File(file.name, tabbed.encode()), find).values() if t]
    return [table for table in tables if len(table.cells)]


def _check_rows_are_kept(name: str, rows: Sequence[list[str]], first: int) -> None:
    """Refuse a row of data that the table reader would leave out as a comment or a footnote."""
    for number, row in enumerate(rows[first:], first + 1):
        cells = [cell.strip() for cell in row if cell.strip()]
        if sum(any(map(str.isdigit, cell)) for cell in cells) < 2:
            continue
        if re.match(r"(?i)#\d|(max|min)[ -]\w*\d", cells[0]):
            raise InputError(
                f"{name}, row {number}: {cells[0][:40]} may be a name, or may mark a comment or a "
                "summary. Rename it, as in T1, or remove the row."
            )
        if len(cells) == 2 and re.match(r"[NSEW] ?\d|-\d.*°", cells[0]):
            raise InputError(
                f"{name}, row {number} looks like a footnote. Add a column of the turbines' names."
            )


def is_like(label: str, pattern: str) -> bool:
    """Return whether a header, without its punctuation and brackets, matches a pattern."""
    return len(label) < 80 and bool(re.fullmatch(pattern, stem_of(label)))


def columns_like(table: Table, patterns: Sequence[str]) -> list[str]:
    """List the columns whose header matches a pattern, in the order of the patterns."""
    found = (name for p in patterns for name, label in table.labels.items() if is_like(label, p))
    return [table.single(name) for name in dict.fromkeys(found)]


def unit_factor(label: str, units: dict[str, float]) -> float:
    """Return the factor of the unit that a header names, or NaN if it names none."""
    text = re.sub(
        r"\b([km]) w\b", r"\1w", unicodedata.normalize("NFKC", label).lower().replace("_", " ")
    )
    named = [word for word in re.findall(r"[a-z]+(?:/[a-z]+)?|%", text) if word in units]
    joined = [unit for unit in units if len(unit) > 1 and stem_of(label).endswith(unit)]
    return next((units[unit] for unit in named + joined), np.nan)


def quantities(table: Table, column: str, units: dict[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """Return a column's numbers, and for each the factor of its unit, or NaN if none is stated.

    The unit stands in the header, or after the number in its cell.
    """
    pattern = rf"(?i)^(.*\d) ?({'|'.join(units)})$"
    text = plain_text(table, column)
    in_cells = text.astype(object).str.extract(pattern)[1].fillna("")
    in_header = unit_factor(table.labels[column], units)
    factors = np.array([units.get(unit.lower(), in_header) for unit in in_cells])
    text = text.str.replace(pattern, r"\1", regex=True)
    if table.delimiter == ";" and _has_decimal_commas(table):  # so 1.500 means 1500
        is_grouped = text.str.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+")
        text = text.mask(is_grouped, text.str.replace(".", ""))
    return read_numbers(table.with_column(column, table.labels[column], text), column), factors


def guessed_kilowatts(largest: float) -> tuple[float, str]:
    """Return the factor and the name of the unit in which `largest` is a turbine's rating."""
    if largest <= 30:
        return 1e3, "MW"
    return (1.0, "kW") if largest <= LARGEST_KW else (1e-3, "W")


def _has_decimal_commas(table: Table) -> bool:
    return any(table.text(name).str.fullmatch(r"-?[\d.]+,\d+").any() for name in table.names)
