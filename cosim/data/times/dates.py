"""Parse the many spellings of a date and of a time of day."""

import re
from datetime import date
from typing import NamedTuple

from cosim.data.times.zones import offset_ms
from cosim.kernel.clock import DAY_MS, EPOCH_DAY, HOUR_MS, MINUTE_MS, SECOND_MS

TIME_WORD = re.compile(
    r"(?<!up)date|time(?!zone)|hour(?!ly)|interval|period|day$|datum|zeit"
    r"|^(dy|mtu.*|he\d*|hr.*|dtm|utc|gmt|seconds|delivery(start|end).*)$"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"((?:{'|'.join(_MONTHS)})[a-z]{{0,6}})\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)")
_COMPACT = re.compile(r"((?:19|20|21)\d\d)([01]\d)([0-3]\d)")
YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_DAY_MONTH = re.compile(rf"(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH}[-/, ]*(\d{{4}}|\d\d)", re.I)
_MONTH_DAY = re.compile(rf"{_MONTH}[-/ ](\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}})", re.I)
_YEAR_MONTH = re.compile(rf"(\d{{4}})[-/ ]{_MONTH}[-/ ](\d\d?)", re.I)
_DATES = (_YEAR_FIRST, YEAR_LAST, _DAY_MONTH, _MONTH_DAY, _YEAR_MONTH, _COMPACT)
_DATE = "|".join(re.sub(r"\((?!\?)", "(?:", spelling.pattern) for spelling in _DATES)
STAMP = rf"(?i)^'?{_WEEKDAY}(?P<date>{_DATE})(?:T|,? +(?:at )?|[_:])?(?P<clock>.*)$"
DATE_LIKE = re.compile(rf"'?{_WEEKDAY}(?:{_DATE})(?![\d.,]\d)", re.I)
CLOCK_LIKE = re.compile(r"(0 days )?\d\d?[ab]?:\d\d|\d\d? ?[-–] ?\d\d?$|\d\d? ?[ap]m$", re.I)
_CLOCK = re.compile(
    r"(?:he? ?)?(?P<hour>\d\d?)(?P<pass>[abx])?"
    r"(?:\.0|[:.h]?(?P<minute>[0-5]\d)(?::?(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<mark>\*|dst|[abx])?"
    r" ?\(?(?P<zone>(?:[a-z]{1,4})? ?(?:[+-]\d\d?:?(?:\d\d)?)?)\)?",
    re.I,
)
_RANGE = re.compile(r"(.*?)(?: ?– ?| - | to ).+|(\d\d?)-\d\d?")
_SPREADSHEETS_24 = re.compile(
    r"(1 days?,?|1899-12-31|1900-01-01|0?1[/.]0?1[/.]1900)( (0?0:00(:00)?|12:00(:00)? AM))?"
)
_YEARS = range(1900, 2200)
YEAR_OF_NO_RECORD = 2001  # assumed for a file that states no year


class TimeOfDay(NamedTuple):
    """A parsed time of day, with the UTC offset and the markers that were written beside it."""

    clock_ms: float
    offset_ms: float  # NaN where none is given
    is_repeat: bool  # marked as the second pass through the autumn hour
    is_range: bool  # the start of a span such as 00 - 01


def days_since_epoch(text: str, day_first: bool) -> int:
    """Parse a date into days since 1 January 1970. Raises ValueError if `text` is not a date.

    `day_first` decides how a date such as 01/02/2019 is read.
    """
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day = match.groups()
    elif match := YEAR_LAST.fullmatch(text):
        first, second, year = match.groups()
        month, day = (second, first) if day_first else (first, second)
    elif match := _DAY_MONTH.fullmatch(text):
        day, month, year = match.groups()
    elif match := _MONTH_DAY.fullmatch(text):
        month, day, year = match.groups()
    elif match := _YEAR_MONTH.fullmatch(text):
        year, month, day = match.groups()
    else:
        raise ValueError(text)
    full_year = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 69 else 1900)
    if full_year not in _YEARS:
        raise ValueError(text)
    number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
    return (date(full_year, number, int(day)) - EPOCH_DAY).days


def time_of_day(text: str) -> TimeOfDay:
    """Parse a time of day from 00:00 to 25:00. Raises ValueError if `text` is not such a time.

    Empty text is midnight, and a range such as 00 - 01 gives its start.
    """
    if _SPREADSHEETS_24.fullmatch(text):
        text = "24:00"
    text = text.removeprefix("0 days ")
    if span := _RANGE.fullmatch(text):
        text = span[1] or span[2] or ""
    if not (match := _CLOCK.fullmatch(text or "0")):
        raise ValueError(text)
    hours = int(match["hour"])
    if match["half"]:
        if hours > 12:
            raise ValueError(text)
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    second_ms = round(float((match["second"] or "0").replace(",", ".")) * SECOND_MS)
    clock_ms = hours * HOUR_MS + int(match["minute"] or 0) * MINUTE_MS + second_ms
    if clock_ms > DAY_MS + HOUR_MS:
        raise ValueError(text)
    is_repeat = (match["pass"] or match["mark"] or "a").lower() != "a"
    zone = match["zone"].strip()
    return TimeOfDay(clock_ms, offset_ms(zone) if zone else float("nan"), is_repeat, bool(span))
