"""Read the numbers that a file states above its header, such as its place or a plant's size."""

import re
from collections.abc import Iterator

from cosim.data.table import Table, stem_of

_VALUE = re.compile(r"([NSEW]?) ?([-+−]?\d+(?:[.,]\d+)*) ?°? ?([NSEW]|m|ft|[kM]Wp?)?", re.I)


def _pairs(title: str) -> Iterator[tuple[str, str]]:
    """Yield each name with the text that may be its value: after a colon, beside it or below it."""
    rows = [line.split("\t") for line in title.splitlines() if line.strip()]
    for position, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            name, *value = re.split("[:=]", cell, maxsplit=1)
            below = [row[column] for row in rows[position + 1 : position + 3] if len(row) > column]
            is_header = len(cells) > 2 or (len(cells) == 2 and cells[1][:1].isalpha())
            for text in [*value, *cells[column + 1 : column + 2], *below * is_header]:
                yield name, text.strip()


def stated(table: Table, pattern: str) -> tuple[float, str] | None:
    """Return the title's number whose simplified name matches `pattern`, or None.

    Also returns the words around the number, which may hold its unit or its hemisphere.
    """
    for name, text in _pairs(table.title):
        if re.fullmatch(pattern, stem_of(name)) and (match := _VALUE.fullmatch(text)):
            digits = match[2].replace("−", "-")
            is_grouped = table.delimiter != ";" and re.search(r",\d{3}(\.|,|$)", digits)
            digits = digits.replace(",", "" if is_grouped else ".")
            if digits.count(".") < 2:
                return float(digits), f"{name} {match[1]} {match[3] or ''}"
    return None


def stated_place(table: Table) -> tuple[float, float] | None:
    """Return the latitude (north) and longitude (east) that the title states, or None."""
    place = []
    for pattern, backward, most in (("lat(itude)?", "S", 90), ("lon(g|gitude)?", "W", 360)):
        if not (found := stated(table, f"(site)?{pattern}(deg)?")) or abs(found[0]) > most:
            return None
        place.append(-abs(found[0]) if re.search(rf"\b{backward}\b", found[1]) else found[0])
    return (place[0], place[1]) if any(place) else None  # loggers write 0, 0 for no place


def stated_elevation_m(table: Table) -> float | None:
    """Return the height of the ground above sea level that the title states, or None."""
    if not (found := stated(table, "(site)?(elev(ation)?|altitude)")):
        return None
    elevation_m = found[0] * (0.3048 if re.search(r"\b(ft|feet)\b", found[1]) else 1)
    return elevation_m if -450 < elevation_m < 6000 else None
