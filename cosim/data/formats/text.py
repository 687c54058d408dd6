"""Read delimited text, and the JSON of Open-Meteo and of ERCOT's API, as a table of text."""

import csv
import io
import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from cosim.data.formats.header import TOP_ROWS, Finder, Row, table_from_rows
from cosim.data.table import Table
from cosim.data.text_file import decode, encoding_of
from cosim.errors import InputError

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_TOP_BYTES = 2**20


def text_table(name: str, content: bytes, find: Finder) -> Table | None:
    """Read delimited text or JSON as a table, or return None if it has no header.

    The delimiter is the one that gives the most convincing header.
    """
    encoding, top = encoding_of(name, content), content[:_TOP_BYTES]
    opening = top[:400].decode(encoding, "replace").lstrip().lower()
    if opening.startswith(("<!doctype html", "<html", "<?xml")):
        raise InputError(f"{name} is a web page or XML, not a table. Download it again, as CSV.")
    if opening.startswith("{"):
        return table_from_rows(name, enumerate(_json_rows(name, content), 1), "JSON")
    scores = {}
    for delimiter in _DELIMITERS:
        rows: list[list[str]] = []
        with suppress(InputError):  # raised again below, if this delimiter is chosen
            rows.extend(row for _, row in islice(_rows(name, top, encoding, delimiter), TOP_ROWS))
        if header := find(rows):
            clarity = header.clarity
            scores[delimiter] = header.is_named, clarity > 0, len(header.labels), clarity
    if not scores:
        return None
    best = max(scores, key=scores.__getitem__)
    form = f"text with {_DELIMITERS[best]}"
    return table_from_rows(name, _rows(name, content, encoding, best), form, best, find)


def _rows(name: str, content: bytes, encoding: str, delimiter: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding, "replace", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if reader.line_num > number + 20:
                raise csv.Error("a cell runs over many lines")
            yield number, row
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number}: {error}. Look there for a quote that is not closed."
        ) from error


def _json_rows(name: str, content: bytes) -> list[list[str]]:
    """Convert Open-Meteo's parallel arrays, or the fields and data of ERCOT's API, to rows."""
    try:
        tree = json.loads(decode(name, content))
        if "fields" in tree:
            rows = [[field["name"] for field in tree["fields"]], *tree["data"]]
        else:
            part = "minutely_15" if "minutely_15" in tree else "hourly"
            labels = [f"{column} ({tree[f'{part}_units'][column]})" for column in tree[part]]
            facts = [fact for fact in ("latitude", "longitude", "elevation") if fact in tree]
            facts.append("utc_offset_seconds")
            rows = [facts, [tree[fact] for fact in facts]]
            rows += [labels, *zip(*tree[part].values(), strict=True)]
        return [["" if cell is None else _valid_text(cell) for cell in row] for row in rows]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{name} is not the JSON of Open-Meteo or of ERCOT's API. Save the series as CSV."
        ) from error


def _valid_text(cell: object) -> str:
    """Convert a cell to text, replacing lone surrogates, which JSON allows but Arrow does not."""
    return str(cell).encode("utf-8", "replace").decode()
