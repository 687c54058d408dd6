"""A CSV, Excel or Parquet file as cells under a header. It knows nothing of what they mean."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cosim.errors import InputError

_TITLE_ROWS = 50  # how far down the header is looked for
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET_MARK = b"PAR1"
_PLACE = "@"  # the column of sheet names; no simplified header can clash with it


@dataclass(frozen=True)
class Table:
    """Columns go by simplified name. The index is the row number that an editor shows."""

    name: str
    cells: pd.DataFrame
    delimiter: str = ""

    def find(self, *names: str) -> str | None:
        return next((name for name in names if name in self.cells), None)

    def text(self, column: str) -> pd.Series:
        return self.cells[column].astype(str).str.strip()

    def where(self, keep: Any) -> "Table":
        return Table(self.name, self.cells[keep], self.delimiter)

    def place(self, position: int) -> str:
        return f"{self.cells[_PLACE].iloc[position]}row {self.cells.index[position]}"

    def mistake(self, position: int, text: str) -> InputError:
        return InputError(f"{self.name}, {self.place(position)}: {text}")

    @property
    def names(self) -> list[str]:
        return [name for name in self.cells if name != _PLACE]

    def header(self) -> str:
        return ", ".join(self.names)

    def require_rows(self) -> None:
        if self.cells.empty:
            raise InputError(
                f"{self.name} has a header but no rows. Check that it was saved whole."
            )


def simplified(name: Any) -> str:
    """`Settlement Point` and `settlement_point` are one name."""
    return re.sub(r"[\W_]", "", str(name)).lower()


def read_table(name: str, content: bytes, header_words: Collection[str]) -> Table:
    """The header is the first row that has one of `header_words`. All sheets form one table."""
    if content.startswith(_PARQUET_MARK):
        if (cells := _parquet(name, content)).columns.isin(header_words).any():
            return Table(name, cells)
    elif content.startswith(_WORKBOOK_MARKS):
        sheets = [
            _under_header(name, f"sheet {title}, ", enumerate(rows, 1), header_words)
            for title, rows in _sheets(name, content)
        ]
        if found := [sheet for sheet in sheets if sheet is not None]:
            return Table(name, pd.concat(found))
    else:
        text = decode(name, content)
        for delimiter in ",;\t|":
            cells = _under_header(name, "", _csv_rows(name, text, delimiter), header_words)
            if cells is not None:
                return Table(name, cells, delimiter)
    raise InputError(
        f"{name} has no header row with a time column. "
        "Name that column `time`, or use one of ERCOT's layouts (docs/inputs.md)."
    )


def _sheets(name: str, content: bytes) -> list[tuple[str, list[list[Any]]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [book.get_sheet_by_name(title) for title in book.sheet_names]
        return [(sheet.name, sheet.to_python(skip_empty_area=False)) for sheet in sheets]
    except CalamineError as error:
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). "
            "Unpack it if it is a zip archive, or save it again as .xlsx or .csv."
        ) from error


def _parquet(name: str, content: bytes) -> pd.DataFrame:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        stored = ParquetFile(pyarrow.BufferReader(content)).read(use_threads=False)
        # Without pandas' own metadata, a stored index is a column like the others.
        cells = stored.to_pandas(
            ignore_metadata=True, strings_to_categorical=True, use_threads=False
        )
    except (pyarrow.ArrowException, OSError) as error:
        cause = " ".join(str(error).split())
        raise InputError(
            f"{name} cannot be opened as Parquet ({cause}). Fetch or save it again."
        ) from error
    cells.columns = names = [simplified(column) for column in cells]
    _refuse_twins(name, names)
    cells.index += 1
    return cells.drop(columns="", errors="ignore").assign(**{_PLACE: ""})


def _refuse_twins(place: str, names: list[str]) -> None:
    if twice := [word for word in names if word and names.count(word) > 1]:
        raise InputError(f"{place}: two columns are {twice[0]}. Rename one.")


def decode(name: str, content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:4096]:
        raise InputError(f"{name} is not CSV, Excel or Parquet. Save it as one of those.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _csv_rows(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[Any]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(
            f"{name}, row {reader.line_num}: {error}. Look above it for a quote that is not closed."
        ) from error


def _under_header(
    name: str, sheet: str, rows: Iterable[tuple[int, list[Any]]], header_words: Collection[str]
) -> pd.DataFrame | None:
    rows = iter(rows)
    for number, header in rows:
        names = [simplified(cell) for cell in header]
        if sum(map(bool, names)) > 1 and any(word in header_words for word in names):
            break
        if number > _TITLE_ROWS:
            return None
    else:
        return None
    _refuse_twins(f"{name}, {sheet}row {number}", names)

    width, numbers, body = len(names), [], []
    for number, row in rows:
        first = next((text for cell in row if (text := str(cell).strip())), "")
        if not first or first.startswith("#") or row == header:
            continue
        if len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{name}, row {number} has {len(row)} cells under a header of {width}. "
                "Put quotes round a number that holds a comma."
            )
        numbers.append(number)
        body.append(row if len(row) == width else (row + [""] * width)[:width])
    cells = pd.DataFrame(body, numbers, names, dtype=object)
    return cells.drop(columns="", errors="ignore").assign(**{_PLACE: sheet})
