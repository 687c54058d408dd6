"""Find the tables that only solar files and production records have: EPW, TMY3 and one column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cosim.data.formats.header import Header, find_header
from cosim.data.table import Table

_EPW_COLUMNS = 35
_EPW_LABELS = {  # by position, since the format has no header row
    0: "Year",
    1: "Month",
    2: "Day",
    3: "Hour ending",
    6: "Dry bulb temperature (C)",
    13: "GHI (W/m2)",
    14: "DNI (W/m2)",
    15: "DHI (W/m2)",
    21: "Wind speed (m/s)",
}
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d([eE][-+]?\d+)?")
_STATION = "latitude\tlongitude\ttime zone\televation"


def find_profile_header(rows: Sequence[list[str]]) -> Header | None:
    """Find the header of an EPW file, of an ordinary table or of a single column of numbers."""
    firsts = [row[0].strip().upper() if row else "" for row in rows]
    if "LOCATION" in firsts and "DATA PERIODS" in firsts:
        end = firsts.index("DATA PERIODS") + 1
        labels = [_EPW_LABELS.get(n, f"Field {n + 1}") for n in range(_EPW_COLUMNS)]
        return Header(labels, end - 1, end, True, 1.0)
    return find_header(rows) or _single_column(rows)


def _single_column(rows: Sequence[list[str]]) -> Header | None:
    filled = [n for n, row in enumerate(rows) if any(cell.strip() for cell in row)]
    numbers = [n for n in filled if _NUMBER.fullmatch(rows[n][0].strip())]
    if 2 * len(numbers) <= len(filled) or any(any(rows[n][1:]) for n in numbers):
        return None
    above = [n for n in filled if n < numbers[0]]
    if not above:
        return Header(["Value"], numbers[0], numbers[0], False, 1.0)
    return Header([rows[above[-1]][0].strip()], above[-1], numbers[0], False, 1.0)


def with_station(table: Table) -> Table:
    """Name the unlabelled place and time zone in the first line of an EPW or TMY3 file."""
    for cells in (line.split("\t") for line in table.title.splitlines()):
        if cells[0].upper() == "LOCATION" and len(cells) >= 10:
            latitude, longitude, zone, elevation = cells[6:10]
            # PVGIS writes UTC under the place's own zone, and says so only by this comment.
            comment = re.search(r"Irradiance Time Offset[^\t\n]*", table.title)
            values = [latitude, longitude, "0" if comment else zone, elevation]
            lines = [_STATION, "\t".join(values), comment[0] if comment else ""]
            return replace(table, title="\n".join(lines), form="an EPW weather file")
        if len(cells) == 7 and table.matching("^ghisource") and cells[0].isdigit():
            zone, latitude, longitude, elevation = cells[3:]
            title = "\n".join([_STATION, "\t".join([latitude, longitude, zone, elevation])])
            labels = {n: t.replace("Time", "Hour ending") for n, t in table.labels.items()}
            return replace(table, title=title, labels=labels, form="a TMY3 weather file")
    return table
