"""Read a table whose rows are items, such as generating units, instead of times."""

from collections.abc import Sequence
from pathlib import Path

from cosim.data.formats.header import Header
from cosim.data.formats.tables import sheets_of
from cosim.data.sources import read_files, unpacked
from cosim.data.table import Table, stem_of
from cosim.errors import InputError

_COMMA, _POINTS = r"\d+,\d+ ?%?", r"[1-9]\d{0,2}(\.\d{3})+"


def read_listing(key: str, path: Path, names: Sequence[str], example: str) -> tuple[Table, str]:
    """Read the one table whose header has a column in `names`.

    Returns the table, and the file's name and SHA-256. `example` is a valid header, for the error.
    """

    def find(rows: Sequence[list[str]]) -> Header | None:
        for position, row in enumerate(rows):
            if sum(map(bool, row)) > 1 and any(stem_of(cell) in names for cell in row):
                return Header([cell.strip() for cell in row], position, position + 1, True, 1.0)
        return None

    files, source = read_files(key, path)
    plain = (file for packed in files for file in unpacked(packed))
    tables = [table for file in plain for table in sheets_of(file, find).values()]
    found = [table for table in tables if table and table.find(*names) and len(table.cells)]
    if len(found) != 1:
        raise InputError(
            f"{key}: {path} has {'more than one' if found else 'no'} table with a column "
            f"{example.partition(',')[0]} and rows below it. Give one, such as {example}."
        )
    return _with_one_decimal_mark(found[0]), source


def _with_one_decimal_mark(table: Table) -> Table:
    """Remove thousands points, in place, from a semicolon table that has decimal commas.

    In such a table 4.500 means 4500, although its own column may give no sign of that.
    """
    columns = {name: table.text(name) for name in table.names}
    if table.delimiter == ";" and any(c.str.fullmatch(_COMMA).any() for c in columns.values()):
        for name, cells in columns.items():
            table.cells[name] = cells.mask(cells.str.fullmatch(_POINTS), cells.str.replace(".", ""))
    return table
