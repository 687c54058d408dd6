"""A table of text cells under a header, which knows nothing of what the cells mean."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.machine import limits

TEXT = "string[pyarrow]"  # a tenth of the memory of Python's strings
PLACE = "@"  # the column of file and sheet names; no simplified header can clash with it
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class MissingColumnError(InputError):
    """A table lacks the wanted column or hub, as a workbook's sheet of notes would."""


@dataclass(frozen=True)
class Table:
    """Text cells read from a file, with their header and their place in the file.

    Columns are keyed by their `simplified` name. The index of `cells` is the row number that an
    editor shows.
    """

    name: str
    cells: pd.DataFrame
    labels: dict[str, str]  # each column's header as it is written
    form: str  # the file's format in words, for `inspect`
    title: str = ""  # the rows above the header
    delimiter: str = ""
    is_typical: bool = False  # whether it has been given a placeholder year

    @property
    def names(self) -> list[str]:
        """The simplified names of the columns, in order."""
        return list(self.labels)

    def stem(self, column: str) -> str:
        """Return a column's simplified name without any part in brackets, such as a unit."""
        return stem_of(self.labels[column])

    def find(self, *names: str) -> str | None:
        """Return the column that matches the earliest of `names`, by name or by stem, or None."""
        for name in names:
            if found := [column for column in self.labels if name in (column, self.stem(column))]:
                return self.single(name if name in found else found[0])
        return None

    def matching(self, pattern: str) -> list[str]:
        """List the columns whose simplified header matches a regular expression."""
        return [
            name for name, label in self.labels.items() if re.search(pattern, simplified(label))
        ]

    def single(self, column: str) -> str:
        """Return `column`, or raise InputError if another column has the same header."""
        plain = {name: re.sub(r"[\s_]", "", text).lower() for name, text in self.labels.items()}
        if plain[column] and [*plain.values()].count(plain[column]) > 1:
            raise InputError(f"{self.name}: two columns are {self.labels[column]}. Rename one.")
        return column

    def text(self, column: str) -> pd.Series:
        """Return a column's cells without leading and trailing whitespace."""
        cells = self.cells[column]
        return cells.str.strip() if cells.str.contains(r"^[^!-~]|[^!-~]$").any() else cells

    def sample(self, column: str) -> list[str]:
        """Return the non-empty cells among a column's first 20 rows and 20 evenly spread rows."""
        cells = self.cells[column]
        rows = np.unique(np.r_[: min(len(cells), 20), : len(cells) : len(cells) // 20 + 1])
        return [text for row in rows if (text := cells.array[int(row)].strip())]

    def where(self, keep: Any) -> "Table":
        """Return the table with only the rows where the mask `keep` is true."""
        keep = np.asarray(keep, bool)
        return self if keep.all() else replace(self, cells=self.cells[keep])

    def with_column(self, column: str, label: str, texts: Any) -> "Table":
        """Return a copy of the table with one column added or replaced."""
        cells = self.cells.assign(**{column: texts})
        return replace(self, cells=cells, labels=self.labels | {column: label})

    def place(self, position: int) -> str:
        """Name the file and row number of the row at `position`, for error messages."""
        return f"{self.cells[PLACE].iloc[position]}, row {self.cells.index[position]}"

    def mistake(self, position: int, text: str) -> InputError:
        """Return an InputError that names the file and row at `position` before `text`."""
        return InputError(f"{self.place(position)}: {text}")

    def header(self, columns: Iterable[str] | None = None) -> str:
        """Join the headers of `columns`, or of all columns, for a message. At most 30 are shown."""
        labels = [self.labels[name] or name for name in columns or self.labels]
        return ", ".join(labels[:30]) + ", ..." * (len(labels) > 30)


def simplified(name: Any) -> str:
    """Reduce a name to lower-case letters and digits, so `Hub Name` matches `hub_name`."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name))).lower()


def stem_of(label: str) -> str:
    """Simplify a header without any part in brackets, such as a unit."""
    return simplified(_BRACKETED.sub("", label))


def named(labels: Sequence[str]) -> dict[str, str]:
    """Map a unique simplified name to each header.

    A header that is empty or repeated is named after its position, such as `column3`.
    """
    names: dict[str, str] = {}
    for position, label in enumerate(labels, 1):
        name = simplified(label)
        if not name or name in names:
            name = f"column{position}"
        names[name + "_" * (name in names)] = label
    return names


def placed(cells: pd.DataFrame, place: str) -> pd.DataFrame:
    """Return `cells` with a `PLACE` column that records the file or sheet of every row."""
    places = pd.Categorical.from_codes(np.zeros(len(cells), np.int8), [place])
    return cells.assign(**{PLACE: places})


def joined(name: str, tables: Sequence[Table]) -> Table:
    """Concatenate tables that have the same columns, one below the other."""
    if len(tables) == 1:
        return tables[0]
    cells = pd.concat([table.cells.drop(columns=PLACE) for table in tables])
    cells[PLACE] = pd.api.types.union_categoricals([table.cells[PLACE] for table in tables])
    return replace(tables[0], name=name, cells=cells)


def table_of_columns(name: str, columns: dict[str, Any], form: str) -> Table:
    """Build a table from columns of text keyed by their headers. Rows are numbered from 1."""
    labels = named(list(columns))
    cells = pd.DataFrame(dict(zip(labels, columns.values(), strict=True)))
    cells.index += 1
    return Table(name, placed(cells, name), labels, form)


def check_cells(name: str, rows: int, columns: int) -> None:
    """Refuse a table that has more cells than `limits.CELLS`."""
    if rows * columns > limits.CELLS:
        raise InputError(
            f"{name} spans {rows:,} rows and {columns:,} columns; the limit is {limits.CELLS:,} "
            "cells. Keep only the rows and columns that the run needs."
        )
