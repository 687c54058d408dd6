"""A result in one screen of text: its scenario's sections, between its title and its sources."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray

_WIDTH = 96
Sections = Mapping[str, Iterable[str]]  # lines, by heading


def summary(result: "xarray.Dataset", sections: Sections) -> str:
    lines = [result.attrs["title"]]
    if stand_ins := result.attrs.get("stand_ins"):
        lines += _wrapped(stand_ins)
    for heading, rows in sections.items():
        lines += ["", heading, *(f"  {row}".rstrip() for row in rows)]
    lines += ["", "Inputs"]
    for name, source in result.attrs.items():
        if name.startswith("source_"):
            file_name, mark, digest = source.rpartition(" sha256:")
            shown = f"{file_name}{mark}{digest[:12]}" if mark else source
            lines.append(f"  {name.removeprefix('source_'):<15}{shown}")
    if notes := result.attrs.get("notes"):
        lines += ["", "Notes"]
        lines += [line for note in notes.splitlines() for line in _wrapped(note, "  ", "    ")]
    return "\n".join(lines)


def table(result: "xarray.Dataset", dim: str, columns: Mapping[str, tuple[str, str]]) -> list[str]:
    """A row for each label of `dim`. `columns` gives a heading and a format for each variable."""
    labels = [dim.replace("_", " "), *(str(label) for label in result[dim].values)]
    cells: list[Sequence[str]] = [[label.ljust(max(map(len, labels))) for label in labels]]
    for name, (heading, form) in columns.items():
        texts = [heading, *(format(value, f"z{form}") for value in result[name].values)]
        texts = ["-" if text == "nan" else text for text in texts]
        cells.append([text.rjust(max(map(len, texts))) for text in texts])
    return ["  ".join(row) for row in zip(*cells, strict=True)]


def _wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
