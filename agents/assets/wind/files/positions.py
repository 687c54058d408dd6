"""Turn a layout's coordinates into metres east and north, with true north and true distances."""

import re
from typing import NamedTuple

import numpy as np

from agents.assets.wind.files.columns import METRES, quantities
from agents.assets.wind.files.layout_table import column_of
from agents.assets.wind.files.reading import Reading
from agents.assets.wind.files.regions import place_text, region_of
from cosim.data.numbers import plain_text
from cosim.data.table import Table
from cosim.errors import InputError
from cosim.jit.cache import Arrays, cached

_FARTHEST_M = 150e3  # from the middle of a plant
_WIDEST_SPACING_DEG = 0.05  # about 5 km; as kilometres or metres, the rotors would overlap
_WHOLE, _PART = r"(\d+(?:[.,]\d+)?)", r"([0-5]?\d(?:[.,]\d+)?)"  # degrees; minutes or seconds
_ANGLE = re.compile(
    rf"([NSEW])? ?([-+])?{_WHOLE}(?:[°ºod: ]+{_PART}(?:['’\u2032m: ]+{_PART})?)?"
    rf"[°ºo'’\u2032\"” ]*([NSEW])?"
)


class Positions(NamedTuple):
    """Where the turbines stand, and how the file's coordinates were understood."""

    x_m: np.ndarray
    y_m: np.ndarray
    form: str
    site_deg: tuple[float, float] | None = None  # the latitude and longitude of the middle
    is_unit_assumed: bool = False


def read_positions(table: Table, crs: str | None, reading: Reading) -> Positions:
    """Read the turbines' positions. Of a table with both, degrees are preferred to x and y.

    `crs` is the coordinate reference system that the user gave. It overrides the table's own, and
    makes x and y the preferred ones.
    """
    east, north = column_of(table, "longitude"), column_of(table, "latitude")
    x_column, y_column = column_of(table, "x"), column_of(table, "y")
    has_grid, is_grid_named = x_column and y_column, crs and not crs.endswith("4326")
    if east and north and not (has_grid and (is_grid_named or (table.text(north) == "").all())):
        longitude, latitude = _degrees(table, east, "EW"), _degrees(table, north, "NS")
        return _from_degrees(table, longitude, latitude, table.header([north, east]), bool(crs))
    columns = [str(x_column), str(y_column)]
    (x, x_unit), (y, y_unit) = (quantities(table, column, METRES) for column in columns)
    _check_given(table, x + y)
    header, has_unit = table.header(columns), bool(np.isfinite([x_unit, y_unit]).any())
    if not has_unit and _look_like_degrees(x, y):
        reading.note(table.name, f"{header} hold degrees, and are read as longitude and latitude.")
        return _from_degrees(table, x, y, table.header(columns[::-1]), bool(crs))
    unit_m = np.nan_to_num(np.fmax(x_unit, y_unit), nan=1.0)
    x, y = x * np.where(x_unit > 0, x_unit, unit_m), y * np.where(y_unit > 0, y_unit, unit_m)
    if crs := crs or _own_crs(table):
        crs = _utm_as_epsg(crs, float(np.median(y)))
        found = cached(_to_degrees, x.tolist(), y.tolist(), crs, has_unit, libraries=("pyproj",))
        if not (is_inside := found["is_inside"]).all():
            raise table.mistake(
                n := int(is_inside.argmin()),
                f"{x[n]:.10g}, {y[n]:.10g} lies outside the area of {found['name']}. Check "
                "plant.crs, the unit, and that easting and northing are not swapped.",
            )
        form = f"{header}, in {found['name']}"
        return _on_a_plane(table, found["longitude"], found["latitude"], form)
    return _from_metres(table, x, y, header, reading)._replace(is_unit_assumed=not has_unit)


def _from_metres(
    table: Table, x: np.ndarray, y: np.ndarray, head: str, reading: Reading
) -> Positions:
    _check_together(table, np.hypot(x - np.median(x), y - np.median(y)))
    if max(abs(x).max(), abs(y).max()) < _FARTHEST_M:
        return Positions(x, y, f"{head}, as distances east and north")
    if 1.1e6 < x.min() < 9.4e6 and 1.6e5 < y.min() < 8.4e5:
        raise InputError(
            f"{table.name}: {head} look like a UTM northing and easting, swapped. Swap the two "
            "headers. If they are right, name their map grid with plant.crs=EPSG:CODE."
        )
    reading.note(
        table.name,
        "its map grid is not named, so grid north is taken as true north. In UTM they differ by up "
        "to 3 degrees. Name it, as in plant.crs=EPSG:32614 or plant.crs=14N.",
    )
    return Positions(x - x.min(), y - y.min(), f"{head}, on a map grid that is not named")


def _from_degrees(
    table: Table, longitude: np.ndarray, latitude: np.ndarray, header: str, is_confirmed: bool
) -> Positions:
    _check_given(table, longitude + latitude)
    if (is_odd := (abs(latitude) > 90) | (abs(longitude) > 360)).any():
        n = int(is_odd.argmax())
        cause = "Give degrees, or head the columns x and y if they hold metres."
        if abs(longitude[n]) <= 90 and abs(latitude[n]) <= 360:
            cause = "Latitude and longitude seem to be swapped. Swap them back."
        raise table.mistake(
            n, f"latitude {latitude[n]:.10g}, longitude {longitude[n]:.10g} is impossible. {cause}"
        )
    positions = _on_a_plane(table, longitude, latitude, f"{header}, as latitude and longitude")
    north, east = positions.site_deg or (0.0, 0.0)
    if not is_confirmed and not region_of(north, east) and region_of(east, north):
        raise InputError(
            f"{table.name}: latitude and longitude seem to be swapped. The plant would be at "
            f"{place_text(north, east)}; swapped, it is at {place_text(east, north)}. Swap them "
            "back, or confirm the place with plant.crs=EPSG:4326."
        )
    return positions


def _on_a_plane(table: Table, longitude: np.ndarray, latitude: np.ndarray, form: str) -> Positions:
    plane = cached(_project, longitude.tolist(), latitude.tolist(), libraries=("pyproj",))
    x_m, y_m = plane["x_m"], plane["y_m"]
    _check_together(table, np.hypot(x_m, y_m))
    north, east = plane["middle"].tolist()
    return Positions(x_m - x_m.min(), y_m - y_m.min(), form, (north, east))


def _project(longitude: list[float], latitude: list[float]) -> Arrays:
    """Project degrees about their median, by the azimuthal equidistant projection on WGS 84."""
    from pyproj import Proj

    around = (np.array(longitude) - longitude[0] + 180) % 360 - 180  # safe across 180 degrees
    north, east = np.median(latitude), (longitude[0] + np.median(around) + 180) % 360 - 180
    x_m, y_m = Proj(proj="aeqd", lat_0=north, lon_0=east, ellps="WGS84")(longitude, latitude)
    return {"x_m": np.array(x_m), "y_m": np.array(y_m), "middle": np.array([north, east])}


def _to_degrees(x: list[float], y: list[float], crs: str, are_metres: bool) -> Arrays:
    """Convert map coordinates to degrees. Unless `are_metres`, they are in the map's own unit."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_user_input(crs)
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError as error:
        raise InputError(
            f"The layout's coordinate reference system, {crs[:80]}, is unknown. Give an EPSG code "
            "or a UTM zone, as in plant.crs=EPSG:32614 or plant.crs=14N."
        ) from error
    unit_m = system.axis_info[0].unit_conversion_factor if are_metres else 1.0
    east, north = transformer.transform(np.divide(x, unit_m), np.divide(y, unit_m))
    is_inside = (abs(east) <= 360) & (abs(north) <= 90)
    if area := system.area_of_use:  # a national survey may use one UTM zone far beyond its edge
        width_deg = (area.east - area.west) % 360 or 360
        is_inside &= (east.clip(-360, 360) - area.west + 15) % 360 <= width_deg + 30
        is_inside &= (area.south - 5 <= north) & (north <= area.north + 5)
    name = np.array(crs if system.name == "unknown" else system.name)
    return {"longitude": east, "latitude": north, "is_inside": is_inside, "name": name}


def _own_crs(table: Table) -> str | None:
    """Return the reference system or UTM zone that a table names in a column or in a header."""
    if column := column_of(table, "crs"):
        named = {text.removesuffix(".0") for text in table.text(column)} - {""}
        is_plain_zone = table.stem(column) == "zone"  # which may as well be a part of the site
        if len(named) > 1 and not is_plain_zone:
            raise InputError(f"{table.name} mixes {table.labels[column]}s. Give one, or degrees.")
        if len(named) == 1 and (not is_plain_zone or re.fullmatch(r"\d\d? ?[C-X]", min(named))):
            return min(named)
    stated = re.search(r"EPSG\W?(\d{4,5})|UTM[ _]?(?i:zone)?[ _]?(\d\d?[NS])\b", table.header())
    return stated and (stated[1] or stated[2])


def _utm_as_epsg(crs: str, northing_m: float) -> str:
    """Spell a UTM zone, such as 14N, as an EPSG code. Any other text is returned as it is."""
    found = re.fullmatch(r"(?:UTM)?[ _]?(?:ZONE)?[ _]?(\d\d?) ?([C-X]?)", crs.upper())
    if not found or not 1 <= (zone := int(found[1])) <= 60:
        return crs
    # S means south, but also the latitude band from 32 to 40 N. At the same northings, the only
    # land in the south is Patagonia.
    is_band_s = 3.54e6 < northing_m < 4.44e6 and zone not in (19, 20, 21)
    is_south = not is_band_s if found[2] == "S" else "C" <= found[2] < "N"
    return f"EPSG:{(32700 if is_south else 32600) + zone}"


def _degrees(table: Table, column: str, sides: str) -> np.ndarray:
    """Read decimal degrees, or degrees, minutes and seconds. `sides` is `NS` or `EW`."""
    degrees = np.full(len(table.cells), np.nan)
    negative = "south|S" if sides == "NS" else "west|W"
    is_negative = bool(re.search(rf"(?i)(?<![a-z/])({negative})(?![a-z/])", table.labels[column]))
    for n, text in enumerate(plain_text(table, column).str.replace(r'^="|^\'', "", regex=True)):
        if not (found := _ANGLE.fullmatch(text.replace("–", "-"))):
            degrees[n] = quantities(table.where(np.arange(len(degrees)) == n), column, METRES)[0][0]
            continue
        if (side := found[1] or found[6]) and side not in sides:
            raise table.mistake(
                n,
                f"{text} stands under {table.labels[column]}. Latitude and longitude seem to be "
                "swapped. Swap them back.",
            )
        parts = [float((part or "0").replace(",", ".")) for part in found.group(3, 4, 5)]
        sign = -1 if found[2] == "-" or (side == sides[1] if side else is_negative) else 1
        degrees[n] = sign * (parts[0] + parts[1] / 60 + parts[2] / 3600)
    return degrees


def _look_like_degrees(x: np.ndarray, y: np.ndarray) -> bool:
    if max(abs(x).max(), abs(y).max()) > 360:
        return False
    apart = np.hypot(x - x[:, None], y - y[:, None])
    nearest = np.where(apart > 0, apart, np.inf).min(axis=1)
    return bool(np.median(nearest) < _WIDEST_SPACING_DEG)


def _check_given(table: Table, values: np.ndarray) -> None:
    if (is_missing := np.isnan(values)).any():
        raise table.mistake(int(is_missing.argmax()), "it has no position. Give one, or remove it.")


def _check_together(table: Table, from_middle_m: np.ndarray) -> None:
    if from_middle_m[n := int(from_middle_m.argmax())] > _FARTHEST_M:
        raise table.mistake(
            n,
            f"this turbine is {from_middle_m[n] / 1e3:,.0f} km from the middle of the plant. Look "
            "for a lost sign or digit, swapped coordinates, or turbines of another project.",
        )
