"""Parse time zones as users and files name them."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from cosim.data.table import simplified
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, zone_named

# Each zone's abbreviations, in the order: standard time, summer time, prevailing time.
_NAMES = {
    "America/New_York": ("EST", "EDT", "EPT", "ET"),
    "America/Chicago": ("CST", "CDT", "CPT", "CT"),
    "America/Denver": ("MST", "MDT", "MPT", "MT"),
    "America/Los_Angeles": ("PST", "PDT", "PPT", "PT"),
    "Europe/Brussels": ("CET", "CEST"),
    "Europe/Helsinki": ("EET", "EEST"),
    "Europe/London": ("WET", "BST"),
}
_PLACES = {name: place for place, names in _NAMES.items() for name in names}
_STANDARD = ("EST", "CST", "MST", "PST")  # CET, by contrast, often includes summer time
_OFFSET = re.compile(r"(?:Z|UTC|GMT)?(?: ?([+-]) ?(\d\d?)(?::?([0-5]\d))?)?", re.I)
_UTC = r"(?:UTC|GMT)(?: ?[+-] ?\d\d?(?::?[0-5]\d)?)?"
_PLACE = r"(?:America|Europe|Asia|Africa|Australia|Pacific|Atlantic|US)/[A-Za-z_]+"
_OF_THE_FILE = r"(?i)creat|generat|export|download|updat|retriev|site|\d:\d\d "
_SIGNED = re.compile(r"\+?([-−(])?(\d+(?:[.,]\d+)?(?:e\+?\d\d?)?)\)?(-)?")
_THOUSANDS = r"[,.\s](?=\d{3}$)"
_WORDS = {"eastern": "E", "central": "C", "mountain": "M", "pacific": "P"}


def offset_ms(text: str) -> int:
    """Parse a UTC offset such as +01:00, UTC-6 or CDT. Raises ValueError for anything else."""
    if match := _OFFSET.fullmatch(text):
        sign, hours, minutes = match.groups("0")
        if int(hours) <= 14:
            return (int(hours) * HOUR_MS + int(minutes) * MINUTE_MS) * (-1 if sign == "-" else 1)
    elif (name := text.upper()) in _PLACES and (season := _NAMES[_PLACES[name]].index(name)) < 2:
        winter = standard_time(ZoneInfo(_PLACES[name])).utcoffset(None)
        return round(winter.total_seconds() * 1000) + season * HOUR_MS
    raise ValueError(text)


def standard_time(zone: tzinfo) -> timezone:
    """Return a zone's standard time as a fixed offset, with no daylight saving (as of 2020)."""
    offsets = [zone.utcoffset(datetime(2020, month, 1)) or timedelta() for month in (1, 7)]
    return timezone(min(offsets))


def zone_of_key(key: str, text: str) -> tzinfo:
    """Parse the value of the config key `key` as an IANA time zone or a fixed UTC offset."""
    try:
        return (
            _fixed(text) if _OFFSET.fullmatch(text) or text in _STANDARD else zone_named(key, text)
        )
    except ValueError:
        return zone_named(key, text)


def zones_in_label(label: str) -> tuple[tzinfo, ...]:
    """Return the time zones that a column header may mean, the more likely one first."""
    label = re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", label)
    if match := re.search(_PLACE, label):
        try:
            return (ZoneInfo(match[0]),)
        except (KeyError, OSError):
            return ()
    label = label.replace("_", " ").upper()
    if match := re.search(rf"\b{_UTC}", label) or re.search("(?:UTC|GMT)$", label):
        try:
            return (_fixed(match[0]),)
        except ValueError:
            return ()
    if match := re.search(rf"\b({'|'.join(_WORDS)}) (STANDARD|PREVAILING|TIME)", label, re.I):
        label = _WORDS[match[1].lower()] + ("ST" if match[2] == "STANDARD" else "PT")
    if not (names := [word for word in re.findall("[A-Z]+", label) if word in _PLACES]):
        return ()
    prevailing = ZoneInfo(_PLACES[names[0]])
    if len(set(names)) > 1 or _NAMES[prevailing.key].index(names[0]) > 0:
        return (prevailing,)
    both = (standard_time(prevailing), prevailing)
    return both if names[0] in _STANDARD else both[::-1]


def zone_in_title(title: str) -> tuple[tzinfo, ...]:
    """Return the time zones that the title rows above the header may mean, if they name any."""
    title = unicodedata.normalize("NFKC", title)
    lines = [
        line.split("\t" if "\t" in line else ",")
        for line in title.lower().splitlines()
        if line.strip()
    ]
    for position, names in enumerate(lines):
        for values in lines[position + 1 : position + 3]:  # a row of units may come between
            stated = dict(zip(map(simplified, names), values, strict=False))
            for name, unit_s in (("utcoffsetseconds", 1), ("timezone", 3600)):
                if match := _SIGNED.fullmatch(re.sub(_THOUSANDS, "", stated.get(name, "").strip())):
                    sign = -1 if match[1] or match[3] else 1
                    return _ahead(sign * float(match[2].replace(",", ".")) * unit_s)
    if match := re.search(r"data ?time ?zone[\s,:=]+([-+]?\d\d?(?:\.\d+)?)\b", title, re.I):
        return _ahead(float(match[1]) * 3600)
    for line in title.splitlines():
        # Two letters, as in MT, are more often a name than a zone.
        line = re.sub(r"(?i)real.?time|\b[ECMP]T\b", "", line[:300])
        clause = re.search(r"(?i)(?<![a-z_])(time|hours|zone|dates).*?(?=local|$)", line)
        if clause and not re.search(_OF_THE_FILE, line) and (zones := zones_in_label(clause[0])):
            return zones
    return ()


def _ahead(seconds: float) -> tuple[tzinfo, ...]:
    """Return the zone that is `seconds` ahead of UTC in a tuple, which is empty if none can be."""
    is_possible = abs(seconds) <= 14 * 3600 and seconds % 900 == 0
    return (timezone(timedelta(seconds=seconds)),) if is_possible else ()


def _fixed(text: str) -> tzinfo:
    return timezone(timedelta(milliseconds=ahead_ms)) if (ahead_ms := offset_ms(text)) else UTC
