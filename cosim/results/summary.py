"""The text summary of a result, and the tables and number formats that it is made of."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import TYPE_CHECKING, NamedTuple

from cosim.kernel.units import unit_of

if TYPE_CHECKING:
    import xarray

_WIDTH = 96
_FORMS = {
    **dict.fromkeys(("USD", "USD/year", "EUR"), ",.0f"),
    **dict.fromkeys(("USD/MWh", "USD/h", "USD/MW/h", "EUR/MWh"), ",.2f"),
    "year": ".1f",
}


class Table(NamedTuple):
    """A table of text cells. Without a header, each row is a `Row`: label, figure and remark."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()


Row = tuple[str, str, str]  # label, figure, remark
Sections = dict[str, Table | list[str]]  # tables or sentences, by heading


def summary(result: "xarray.Dataset", sections: Sections) -> str:
    """Return the text that the command prints: title, warnings, sections, inputs and notes."""
    lines = [result.attrs["title"]]
    for warning in result.attrs.get("stand_ins", "").splitlines():
        lines += _wrapped(warning)
    for heading, section in sections.items():
        lines += ["", heading, *(f"  {line}".rstrip() for line in _lines(section))]
    if given := sources(result):
        lines += ["", "Inputs"]
        for kind, source, digest in given:
            lines.append(f"  {kind:<15}{source}{f' sha256:{digest[:12]}' * bool(digest)}")
    if notes := result.attrs.get("notes"):
        lines += ["", "Notes", *(f"  {line}" for line in _lines(notes.splitlines()))]
    return "\n".join(lines)


def sources(result: "xarray.Dataset") -> list[tuple[str, str, str]]:
    """Return each input's kind, its file or stand-in, and the file's SHA-256 if it has one."""
    found = []
    for name, text in result.attrs.items():
        for source in text.splitlines() if name.startswith("source_") else ():
            file_name, mark, digest = source.rpartition(" sha256:")
            kind = name.removeprefix("source_")
            found.append((kind, file_name, digest) if mark else (kind, source, ""))
    return found


def cell(value: float, form: str) -> str:
    """Format a number for a table, with a dash for NaN and no negative zero."""
    return "-" if isnan(value) else format(value, f"z{form}")


def table(result: "xarray.Dataset", dim: str, columns: Mapping[str, tuple[str, str]]) -> Table:
    """Return a table with a row for each label of `dim`.

    `columns` maps the name of each variable to its heading and its number format.
    """
    cells = [[str(label) for label in result[dim].values]]
    for name, (_, form) in columns.items():
        cells.append([cell(x, form) for x in result[name].values])
    header = [dim.replace("_", " "), *(heading for heading, _ in columns.values())]
    return Table(list(zip(*cells, strict=True)), header)


def glossary(result: "xarray.Dataset", meanings: Mapping[str, str]) -> list[str]:
    """Return a sentence that explains each `case` of the result."""
    return [f"{case}: {meanings[case]}." for case in result.case.values]


def quantity(variable: "xarray.DataArray", value: float | None = None, sign: str = "") -> str:
    """Format a scalar variable with its unit, rounded for reading.

    If `value` is given, it is formatted in the variable's unit instead. `sign="+"` always shows the
    sign.
    """
    unit, value = unit_of(variable), float(variable) if value is None else value
    if isnan(value):
        return "-"
    if unit == "fraction":
        return f"{value:{sign}z.1%}"
    form = _FORMS.get(unit, ",.0f" if abs(value) >= 1000 else ".4g")
    unit = "years" if unit == "year" else unit.replace("USD", "$").replace("m s-1", "m/s")
    return f"{value:{sign}z{form}} {unit}".rstrip()


def figure_row(result: "xarray.Dataset", label: str, name: str, remark: str = "") -> Row:
    """Return a table's row for the scalar variable `name`."""
    return label, quantity(result[name]), remark


def _lines(section: Table | list[str]) -> Iterator[str]:
    if not isinstance(section, Table):
        for sentence in section:
            yield from _wrapped(sentence, "  ")
    elif not section.header:
        yield from (f"{label:<32}{figure:>14}  {remark}" for label, figure, remark in section.rows)
    else:
        rows = [section.header, *section.rows]
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        for label, *cells in rows:
            yield "  ".join([label.ljust(first), *map(str.rjust, cells, widths)])


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
