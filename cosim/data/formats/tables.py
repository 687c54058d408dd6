"""Turn the files of one input into tables, one for each distinct header."""

from pathlib import Path

from cosim.data.config import PROFILES
from cosim.data.context import Context
from cosim.data.formats.header import Finder, find_header
from cosim.data.formats.netcdf import NETCDF_MARKS, netcdf_table
from cosim.data.formats.parquet import PARQUET_MARK, parquet_table
from cosim.data.formats.profiles import find_profile_header, with_station
from cosim.data.formats.reshape import to_long_format
from cosim.data.formats.text import text_table
from cosim.data.formats.workbook import WORKBOOK_MARKS, workbook_tables
from cosim.data.sources import File, read_files, unpacked
from cosim.data.table import Table, joined, simplified
from cosim.data.times.zones import zone_in_title
from cosim.errors import InputError, nearest


def read_tables(name: str, files: list[File], context: Context, notes: list[str]) -> list[Table]:
    """Read files of any supported format, and join the tables that have the same header.

    Monthly files are joined before their times are resolved, so that a clock change in one month
    settles how all of them are read.
    """
    alike: dict[tuple[object, ...], list[Table]] = {}
    for packed in files:
        for file in unpacked(packed):
            for table in map(to_long_format, _tables(file, context, notes)):
                header = tuple(table.labels), table.delimiter, zone_in_title(table.title)
                alike.setdefault(header, []).append(table)
    tables = [joined(name, parts) for parts in alike.values()]
    if not (filled := [table for table in tables if not table.cells.empty]):
        raise InputError(f"{name} has a header but no rows. Check that it was saved whole.")
    return filled


def read_table(key: str, path: Path, context: Context, notes: list[str]) -> tuple[Table, str]:
    """Read an input and return its longest table, with the input's name and SHA-256."""
    files, source = read_files(key, path)
    tables = read_tables(str(path), files, context, notes)
    *others, longest = sorted(tables, key=lambda table: len(table.cells))
    notes += [f"the table with {other.header()} is left out." for other in others]
    return longest, source


def sheets_of(file: File, find: Finder = find_header) -> dict[str, Table | None]:
    """Return a file's tables by sheet title, with None where `find` finds no header.

    A text or Parquet file has one table, whose title is the empty string.
    """
    if file.content.startswith(WORKBOOK_MARKS):
        return workbook_tables(*file, find)
    if file.content.startswith(PARQUET_MARK):
        return {"": parquet_table(*file)}
    return {"": text_table(*file, find)}


def _tables(file: File, context: Context, notes: list[str]) -> list[Table]:
    """Return one file's tables. A sheet named by the user, or after the hub, is read alone."""
    if file.content.startswith(NETCDF_MARKS):
        return [netcdf_table(*file, context.site_deg, notes)]
    is_profile = context.kind in PROFILES
    if "" not in (sheets := sheets_of(file, find_profile_header if is_profile else find_header)):
        wanted = context.given("sheet")
        titles = [t for t in sheets if simplified(t) == simplified(wanted or context.hub)]
        if wanted and not titles:
            raise InputError(f"{file.name} has no sheet {wanted}. {nearest(wanted, sheets)}")
        sheets = {title: sheets[title] for title in titles or sheets}
    if not any(sheets.values()):
        raise InputError(
            f"{file.name} has no header row above rows of times and numbers. "
            "Give one, such as time,price, or use another layout of docs/inputs.md."
        )
    notes += [f"sheet {t} has no table, and is left out." for t in sheets if not sheets[t]]
    return [with_station(table) if is_profile else table for table in sheets.values() if table]
