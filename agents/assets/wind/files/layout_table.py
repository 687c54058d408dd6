"""Read a layout file of any format as one table, with a row for each turbine."""

import json
import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pandas as pd

from agents.assets.wind.files.columns import columns_like, is_like, tables_of
from agents.assets.wind.files.curve import TurbineType
from agents.assets.wind.files.reading import Reading, is_yaml, opening
from agents.assets.wind.files.turbine_file import expecting, windio_turbine
from cosim.data.sources import File
from cosim.data.table import TEXT, Table, table_of_columns
from cosim.data.text_file import decode
from cosim.errors import InputError, nearest

KEY = "plant.layout"
_BEFORE = (
    "(wind|turbine|wtg|wt|utm\\d*[ns]?|gps|wgs84|layout|local|pos|position|coord|point|dd){0,3}"
)
_AFTER = (
    r"(coord(inate)?s?|pos(ition)?|dd|dms|dec(imal)?|deg(rees?)?|in|k?m|met(er|re)s?|(us)?ft(us)?"
    r"|feet|agl|[km]?w){0,4}((utm|wgs|nad|etrs|epsg|gda)\w*)?"
)
# Each role's headers, best first. Those that begin with t or p are the US Wind Turbine Database's.
_SPELLINGS = {
    "latitude": "(latitude|lat|ylat|latitud|breitengrad|breite)(deg)?(n|s|north|south)?",
    "longitude": "(longitude|long?|lng|xlong?|longitud|längengrad|länge)(deg)?(e|w|east|west)?",
    "x": "x?eastings?x?|x?east|rechtswert|ostwert x e",
    "y": "y?northings?y?|y?north|hochwert|nordwert y n",
    "crs": "crs|epsg(code)?|utmzone|srid zone",
    "name": "name id|identifier label|tag|caseid turbine|wtg|wt no|nr|number",
    "type": "(power)?curve(file)?|file (t|model)?model(name)?|modell type(name)?|typ turbine|wtg",
    "hub": "hubheight|hubht|hub|t?hh|heightofhub|nabenh(ö|oe)he|towerheight",
    "rotor": "rotordiam(eter)?|rotordia|diameter|rotor|t?rd|rotord|rotordurchmesser|d",
    "rating": "rated(power|capacity)?|rating|tcap|nameplate(capacity)?|nominalpower|nennleistung "
    "capacity|power|[km]w",
    "project": "pname project(name)?|(wind)?farm(name)?",
}
ROLES = {
    role: [f"{_BEFORE}({words}){_AFTER}" for words in spellings.split()]
    for role, spellings in _SPELLINGS.items()
}
_PAIRS = (("latitude", "longitude"), ("x", "y"))
_NO_TURBINE = r"(?i)(?<![a-z])(sub-?station|met[ _-]?(mast|tower)|mast)(?![a-z])"


def column_of(table: Table, role: str) -> str | None:
    """Return the column that best plays one of the `ROLES`, or None."""
    return next(iter(columns_like(table, ROLES[role])), None)


def layout_table(path: Path, reading: Reading) -> tuple[Table, dict[str, TurbineType]]:
    """Return a layout's table, and the turbine types that the file itself defines."""
    if is_yaml(path):
        return _windio(str(path), reading.yaml(KEY, path), reading)
    file = reading.file(KEY, path)
    if opening(file) == b"{":
        return _geojson(file, reading), {}
    tables = tables_of(file, _is_header)
    if len(tables) > 1:  # a workbook may also list masts, or the corners of the site
        titled = [t for t in tables if re.search(r"(?i), sheet .*(turbine|layout|wtg)", t.name)]
        tables = titled or tables
    if len(tables) != 1:
        raise InputError(
            f"{KEY}: {path} has {'more than one' if tables else 'no'} table with a row for each "
            "turbine. Give one, under a header such as name,latitude,longitude or name,x,y."
        )
    return tables[0], {}


def turbine_rows(table: Table, project: str | None, reading: Reading) -> Table:
    """Keep the rows of the chosen project, without those of masts and substations."""
    if column := column_of(table, "project"):
        names = table.text(column)
        known = [name for name in names.unique() if name]
        if project is not None:
            wanted = [part.strip().lower() for part in project.split(";")]
            for part in wanted:
                if not any(_is_named(name, part) for name in known):
                    raise InputError(
                        f"plant.project: {table.name} has no project {part}. {nearest(part, known)}"
                    )
            table = table.where(names.isin([n for n in known for p in wanted if _is_named(n, p)]))
        elif len(known) > 1 and column == "pname":
            raise InputError(
                f"{KEY}: {table.name} holds {len(known):,} projects: {', '.join(known[:10])}"
                f"{', ...' * (len(known) > 10)}. Choose with plant.project=NAME, in which * stands "
                "for any text."
            )
    elif project is not None:
        raise InputError(f"plant.project: {table.name} has no column of projects. Unset the key.")
    for column in columns_like(table, ROLES["name"] + ROLES["type"]):
        is_other = [bool(re.search(_NO_TURBINE, text)) for text in table.text(column)]
        if any(is_other) and not all(is_other):
            others = ", ".join(table.text(column)[is_other])
            reading.note(table.name, f"these rows are not turbines, and are left out: {others}.")
            table = table.where([not each for each in is_other])
    return table


def _is_named(name: str, pattern: str) -> bool:
    return name.lower() == pattern or fnmatchcase(name.lower(), pattern)


def _plays(label: str, role: str) -> bool:
    return any(is_like(label, pattern) for pattern in ROLES[role])


def _is_header(labels: list[str]) -> bool:
    labels = [label for label in labels[:200] if label and not label[0].isdigit()]
    return any(all(any(_plays(text, role) for text in labels) for role in pair) for pair in _PAIRS)


def _table(name: str, columns: dict[str, list[Any]], form: str) -> Table:
    if len(set(map(len, columns.values()))) > 1:
        counts = ", ".join(f"{len(cells)} of {label}" for label, cells in columns.items())
        raise ValueError(f"its lists differ in length ({counts})")
    if not any(columns.values()):
        raise ValueError("it has no points")
    texts = {
        label: pd.array(["" if cell is None else str(cell) for cell in cells], TEXT)
        for label, cells in columns.items()
    }
    return table_of_columns(name, texts, form)


def _geojson(file: File, reading: Reading) -> Table:
    """Tabulate the points of a GeoJSON file, with their properties as further columns."""
    with expecting(file.name, "GeoJSON"):
        tree = json.loads(decode(*file), parse_int=str, parse_float=str)
        features = tree["features"] if tree["type"] == "FeatureCollection" else [tree]
        points, rows, others = [], [], 0
        for feature in features:
            shape = feature.get("geometry", feature) or {"type": None}
            if shape["type"] not in ("Point", "MultiPoint"):
                others += 1
                continue
            own = [shape["coordinates"]] if shape["type"] == "Point" else shape["coordinates"]
            points += [(float(point[0]), float(point[1])) for point in own]
            named = {"id": feature["id"]} if "id" in feature else {}
            rows += [named | (feature.get("properties") or {})] * len(own)
        are_degrees = all(abs(value) <= 360 for point in points for value in point)
        axes = ("longitude", "latitude") if are_degrees else ("x", "y")
        columns: dict[str, Any] = {axis: [p[n] for p in points] for n, axis in enumerate(axes)}
        if tree.get("crs") and not are_degrees:
            columns["crs"] = [tree["crs"]["properties"]["name"]] * len(points)
        for label in dict.fromkeys(label for row in rows for label in row):
            if not any(_plays(label, role) for role in (*_PAIRS[0], *_PAIRS[1], "crs")):
                columns[label] = [row.get(label) for row in rows]
        if others:
            reading.note(file.name, f"features that are not points are left out: {others}.")
        return _table(file.name, columns, "GeoJSON")


def _windio(name: str, tree: Any, reading: Reading) -> tuple[Table, dict[str, TurbineType]]:
    """Tabulate a windIO wind farm, or the wind farm of a wind energy system."""
    if isinstance(tree, dict) and "farm" in tree:
        raise InputError(f"{KEY}: {name} is a FLORIS input file. Give it as plant.floris_file.")
    with expecting(name, "a windIO wind farm"):
        farm = tree.get("wind_farm", tree) if isinstance(tree, dict) else {}
        layouts = farm["layouts"]
        if isinstance(layouts, dict):  # one layout or, in windIO 1, layouts by name
            layouts = [layouts] if "coordinates" in layouts else [*layouts.values()]
        if len(layouts) > 1:
            reading.note(name, f"of its {len(layouts)} layouts, only the first is used.")
        layout, coordinates = layouts[0], layouts[0]["coordinates"]
        columns = {axis: list(coordinates[axis]) for axis in "xy"}
        if crs := coordinates.get("crs"):
            columns["crs"] = [crs] * len(columns["x"])
        if "turbine_identifiers" in layout:
            columns["name"] = layout["turbine_identifiers"]
        trees = {f"type {n}": each for n, each in (farm.get("turbine_types") or {}).items()}
        if "turbine_types" in layout:
            columns["type"] = [f"type {n}" for n in layout["turbine_types"]]
        elif "turbines" in farm or len(trees) == 1:
            trees = {"turbine": farm["turbines"]} if "turbines" in farm else trees
            columns["type"] = [*trees] * len(columns["x"])
        elif trees:
            raise ValueError("its layout does not say which of its turbine_types stands where")
        used = dict.fromkeys(columns.get("type", ()))
        types = {n: windio_turbine(f"{name}, {n}", trees[n], reading) for n in used}
        return _table(name, columns, "windIO"), types
