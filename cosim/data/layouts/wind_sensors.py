"""Tell from its header what a column of a wind file measures."""

import re
from typing import NamedTuple

UNITS_M_S = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600, "ft/s": 0.3048}
FASTEST_M_S = 75
_UNITS = {
    "km/h": r"km ?[/_ ]? ?h|kph|kmph|(km|kilomet\w+) per h",
    "mph": r"mp/?h|^sped$|mi(les)? ?(/|per) ?h",
    "knots": r"knots?|^sknt$|(?<![a-z])k(n|ts?)(?![a-z])",
    "ft/s": r"ft ?/ ?s|fps",
    "m/s": r"m ?/ ?s|m s\W*1|(?<![a-z\d])(ms|mps)(?![a-z])|met\w+ per second",
}
_QUANTITIES = {
    "intensity": r"turbulence|\bti\b",
    "u": r"^(wind )?u( wind| component)?\b|\bu component|eastward|\bugrd",
    "v": r"^(wind )?v( wind| component)?\b|\bv component|northward|\bvgrd",
    "direction": r"dir(ection|\b)|\bwd\b|vane|richtung|drct",
    "speed": r"speed|spd|\bws\b|anem|geschwindigkeit|velocity|^wind( \d+ m)?$|\bsknt|\bsped",
}
_SPREAD = r"std|\bsd\b|dev|sigma"
_NO_MEAN = r"max|gust|(?<!\d )min(imum)?\b|vertical|friction|flag|quality|\bqc\b|count"
_NO_MEAN += r"|peak|\bhi(gh)?\b|\blow\b|rotor|rpm|generator|shaft|yaw|current|wave|sound"


class Sensor(NamedTuple):
    """A column of a wind file, with the quantity, height and unit that its header names."""

    column: str
    quantity: str  # speed, direction, u, v or intensity; spread for a speed's standard deviation
    height_m: float | None
    unit: str | None


def unit_in(text: str) -> str | None:
    """Return the unit of speed that `text` names, or None unless it names exactly one."""
    units = [unit for unit, pattern in _UNITS.items() if re.search(pattern, text.lower())]
    return units[0] if len(units) == 1 else None


def sensor_of(column: str, label: str) -> Sensor:
    """Parse a column's header into a Sensor, whose quantity is empty if the column is of no use."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", label).lower()
    words = " ".join(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", re.sub(r"previous_day\d", "", words)))
    bare = " ".join(re.findall(r"\d+|[^\W\d_]+", re.sub(r"[(\[].*", "", label).lower()))
    quantity = next(
        (q for q, word in _QUANTITIES.items() if re.search(word, words) or re.search(word, bare)),
        "",
    )
    if re.search(_SPREAD, words):
        quantity = "spread" * (quantity == "speed")
    elif re.search(_NO_MEAN, words) or re.search(r"\d_min\b", label.lower()):
        quantity = ""
    height_m = None
    if match := re.search(r"(\d+(?:\.\d+)?) (m[nsew]{0,2}|met(?:er|re)s?|ft|feet)\b", words):
        height_m = float(match[1]) * (0.3048 if match[2][0] == "f" else 1)
    elif match := re.search(
        r"(?:speed|spd|dir|direction|\b(?:w[sd]|[uv]|at|wind|ti)) (\d\d\d?)\b(?! min)", bare
    ):
        height_m = float(match[1])
    is_possible = height_m is not None and 1 < height_m <= 1000
    return Sensor(column, quantity, height_m if is_possible else None, unit_in(label))
