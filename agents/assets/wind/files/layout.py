"""A layout: each turbine's position, with its name, type and sizes where the file gives them."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from agents.assets.wind.files.columns import (
    FOOT_M,
    KILOWATTS,
    METRES,
    columns_like,
    guessed_kilowatts,
    quantities,
    unit_factor,
)
from agents.assets.wind.files.curve import TurbineType
from agents.assets.wind.files.layout_table import KEY, ROLES, column_of, layout_table, turbine_rows
from agents.assets.wind.files.positions import read_positions
from agents.assets.wind.files.reading import Reading
from agents.assets.wind.files.regions import place_text
from agents.assets.wind.files.turbine_file import library_name, read_turbine
from cosim.data.table import Table
from cosim.errors import InputError
from cosim.machine import limits

_CURVE_SUFFIXES = (".wtg", ".csv", ".xlsx", ".xls", ".ods", ".tsv", ".txt", ".yaml", ".yml")
_UNKNOWN = -9999  # in the US Wind Turbine Database


@dataclass(frozen=True)
class Layout:
    """A layout as its file gives it. Each list and array has an entry for each turbine.

    A size that the file does not give is NaN, and a text is empty.
    """

    name: str
    about: dict[str, str]  # how the file was understood, for `inspect`
    places: list[str]  # the file and row, for messages
    names: list[str]
    models: list[str]
    types: list[TurbineType | None]  # where the model is in the library, a file, or this file
    x_m: np.ndarray
    y_m: np.ndarray
    hub_height_m: np.ndarray
    diameter_m: np.ndarray
    rated_kw: np.ndarray
    site_deg: tuple[float, float] | None = None  # the latitude and longitude of its middle
    is_unit_assumed: bool = False  # whether x and y are in metres only by default
    has_feet: bool = False  # whether its heights or rotors are given in feet

    def distances_m(self) -> np.ndarray:
        """Return the distance between each two turbines, with infinity on the diagonal."""
        apart_m = np.hypot(self.x_m - self.x_m[:, None], self.y_m - self.y_m[:, None])
        np.fill_diagonal(apart_m, np.inf)
        return apart_m

    def called(self, i: int) -> str:
        """Name turbine i for a message."""
        row = self.places[i].rpartition(", ")[2]
        return f"{self.names[i]} ({row})" if self.names[i] else f"the turbine of {row}"


def read_layout(path: Path, crs: str | None, project: str | None, reading: Reading) -> Layout:
    """Read a layout file, and the turbine files that it names."""
    table, known = layout_table(path, reading)
    table = turbine_rows(table, project, reading)
    if (count := len(table.cells)) > limits.TURBINES:
        raise InputError(
            f"{KEY}: {path} has {count:,} turbines; the limit is {limits.TURBINES}. "
            "Run the plant in parts."
        )
    positions = read_positions(table, crs, reading)
    if positions.site_deg:
        reading.note(table.name, f"the plant is at {place_text(*positions.site_deg)}.")
    models, types = _types(table, path, known, reading)
    used = {role: column_of(table, role) for role in ("name", "type", "hub", "rotor", "rating")}
    about = {"format": table.form, "positions": positions.form}
    if any(used.values()):
        about["columns"] = "; ".join(f"{r}: {table.labels[c]}" for r, c in used.items() if c)
    known_columns = columns_like(table, [pattern for role in ROLES.values() for pattern in role])
    if unused := [name for name in table.names if name not in known_columns]:
        reading.note(table.name, f"these columns are not used: {table.header(unused)}.")
    lengths = [table.labels[column] for role in ("hub", "rotor") if (column := used[role])]
    return Layout(
        table.name,
        about,
        [table.place(n) for n in range(count)],
        _texts(table, used["name"]),
        models,
        types,
        positions.x_m,
        positions.y_m,
        _sizes(table, used["hub"], METRES),
        _sizes(table, used["rotor"], METRES),
        _sizes(table, used["rating"], KILOWATTS),
        positions.site_deg,
        positions.is_unit_assumed and table.form != "windIO",
        any(unit_factor(label, METRES) == FOOT_M for label in lengths),
    )


def count_turbines(path: Path, project: str | None) -> int:
    """Return the number of turbines in a layout, without reading their positions or curves."""
    return len(turbine_rows(layout_table(path, Reading())[0], project, Reading()).cells)


def layout_files(path: Path) -> list[Path]:
    """Return every file that a layout uses, for whichever of its projects is chosen."""
    table, known = layout_table(path, reading := Reading())
    cells = {cell for name in columns_like(table, ROLES["type"]) for cell in _texts(table, name)}
    for cell in sorted(cells - {*known}):
        if source := _source(cell, path):
            read_turbine(KEY, source, reading)
    return [*reading.contents]


def _types(
    table: Table, path: Path, known: dict[str, TurbineType], reading: Reading
) -> tuple[list[str], list[TurbineType | None]]:
    """Return each row's model name, and its type if a cell leads to a curve."""
    columns, name = columns_like(table, ROLES["type"]), column_of(table, "name")
    texts = {column: _texts(table, column) for column in columns}
    for column in columns:
        for cell in dict.fromkeys(texts[column]):
            if cell not in known and (source := _source(cell, path)):
                known[cell] = read_turbine(KEY, source, reading)
            elif cell not in known and cell.lower().endswith(_CURVE_SUFFIXES):
                raise table.mistake(
                    texts[column].index(cell),
                    f"there is no turbine file {path.parent / cell}. Put it beside the layout.",
                )
    models = []
    for n in range(len(table.cells)):
        with_curve = [texts[column][n] for column in columns if texts[column][n] in known]
        others = [texts[column][n] for column in columns if column != name]
        models.append(next(filter(None, with_curve + others), ""))
    return models, [known.get(model) for model in models]


def _source(cell: str, layout: Path) -> str | None:
    """Return the library name or the file that a type cell means. A file's suffix is optional."""
    if not cell or library_name(cell):
        return library_name(cell)
    paths = (layout.parent / (cell.replace("\\", "/") + end) for end in ("", *_CURVE_SUFFIXES))
    files = (path for path in paths if os.path.isfile(path))  # noqa: PTH113 (never raises)
    return next((str(path) for path in files if path != layout), None)


def _texts(table: Table, column: str | None) -> list[str]:
    if column is None:
        return [""] * len(table.cells)
    texts = table.text(column)
    if table.form == "a workbook":  # which holds the name 7 as the number 7.0
        texts = texts.str.replace(r"^(\d+)\.0$", r"\1", regex=True)
    return texts.tolist()


def _sizes(table: Table, column: str | None, units: dict[str, float]) -> np.ndarray:
    """Return a column of lengths in m or of ratings in kW, with NaN where a cell is empty."""
    if column is None:
        return np.full(len(table.cells), np.nan)
    values, factors = quantities(table, column, units)
    values[values == _UNKNOWN] = np.nan
    if (is_odd := values <= 0).any():
        n = int(is_odd.argmax())
        raise table.mistake(
            n, f"{table.labels[column]} {values[n]:g} is impossible. Correct it, or leave it empty."
        )
    guess = guessed_kilowatts(np.nan_to_num(values).max())[0] if units is KILOWATTS else 1.0
    return (values * np.nan_to_num(factors, nan=guess)).round(6)
