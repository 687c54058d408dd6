"""Read the sheets of an Excel or OpenDocument workbook as tables of text."""

import io
import re
import zipfile

from cosim.data.formats.header import Finder, table_from_rows
from cosim.data.sources import ZIP_MARK
from cosim.data.table import Table, check_cells
from cosim.errors import InputError, cause_of

WORKBOOK_MARKS = (ZIP_MARK, b"\xd0\xcf\x11\xe0")
_CELL_NAME = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d{1,9})"')


def workbook_tables(name: str, content: bytes, find: Finder) -> dict[str, Table | None]:
    """Return a table for each non-empty sheet by title, with None for a sheet without a header."""
    from python_calamine import CalamineWorkbook

    tables = {}
    try:
        if content.startswith(ZIP_MARK):
            _check_sheet_sizes(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for title in book.sheet_names:
            if (sheet := book.get_sheet_by_name(title)).start is not None:
                rows = enumerate(([*map(str, row)] for row in sheet.iter_rows()), 1)
                tables[title] = table_from_rows(
                    f"{name}, sheet {title}", rows, "a workbook", find=find
                )
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a Rust panic in calamine does not derive from Exception
        raise InputError(
            f"{name} cannot be opened as a workbook ({cause_of(error)}). "
            "Save it again as .xlsx or .csv, with no password."
        ) from error
    return tables


def _check_sheet_sizes(name: str, content: bytes) -> None:
    """Refuse a sheet that spans too many cells, before it is loaded.

    A sheet is held as a full rectangle, so one cell in its far corner would take 500 GB.
    """
    archive = zipfile.ZipFile(io.BytesIO(content))
    for part in archive.namelist():
        if part.startswith("xl/worksheets/"):
            width, height, tail = 1, 1, b""
            with archive.open(part) as stream:
                while piece := stream.read(2**20):
                    if cells := _CELL_NAME.findall(tail + piece):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        width = max(width, *(_column_number(text[:4]) for text in letters))
                        height = max(height, *map(int, numbers))
                    tail = piece[-30:]
            check_cells(name, height, width)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
