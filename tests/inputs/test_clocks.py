"""Series written with the standard library's clock, in random conventions, come back exactly."""

import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cosim.errors import InputError
from cosim.kernel.clock import utc_text

ZONES = ["America/Chicago", "America/New_York", "America/Los_Angeles", "Europe/Berlin"]
ZONES += ["Europe/London", "Australia/Sydney", "Asia/Kolkata", "America/Phoenix", "UTC"]
# The eves of clock changes on three continents, of a leap day, of a new year, and of nothing.
DAYS = [(3, 7), (3, 28), (4, 4), (10, 3), (10, 24), (10, 31), (2, 28), (12, 31), (6, 5)]
DATES = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d"]
HOUR = timedelta(hours=1)


class Case(NamedTuple):
    zone: ZoneInfo
    step: timedelta
    starts: list[datetime]
    style: str
    dates: str
    order: str


def stamp(case, moment, clock="%H:%M"):
    return f"{moment:{case.dates} {clock}}"


def old_clock_end(case, start):
    return start.replace(tzinfo=None) + case.step


def new_clock_end(case, start):
    return (start.astimezone(UTC) + case.step).astimezone(case.zone)


def with_24(case, start):
    end = old_clock_end(case, start)
    return stamp(case, end) if end.day == start.day else stamp(case, start, "24:00")


def by_hour(case, start, hour):
    quarter = f",{start.minute // 15 + 1}" * (case.step < HOUR)
    return f"{start:{case.dates}},{hour}{quarter}"


def elapsed(start):
    return start.astimezone(UTC) - start.replace(hour=0, minute=0, fold=0).astimezone(UTC)


def serial(_, start):
    return f"{(start.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(1):.6f}"


# A header, what its times mark, and how one is written. {} stands for a column of quarters.
STYLES = {
    "offset": ("time", "start", lambda _, t: t.isoformat()),
    "utc end": ("End (UTC)", "end", lambda c, t: stamp(c, t.astimezone(UTC) + c.step)),
    "unix": ("timestamp", "start", lambda _, t: f"{t.timestamp():.0f}"),
    "start": ("Datetime", "start", stamp),
    "12-hour": ("Datetime", "start", lambda c, t: stamp(c, t, "%I:%M:%S %p")),
    "serial": ("Date", "start", serial),
    "old end": ("Datetime", "end", lambda c, t: stamp(c, old_clock_end(c, t))),
    "new end": ("Datetime", "end", lambda c, t: stamp(c, new_clock_end(c, t))),
    "24:00": ("Datetime", "end", with_24),
    "starred": ("Interval Ending", "end", lambda c, t: with_24(c, t) + "*" * t.fold),
    "two columns": ("Date,Time", "start", lambda c, t: f"{t:{c.dates},%H:%M}"),
    "range": (
        "Date,Period",
        "start",
        lambda c, t: f"{t:{c.dates},%H:%M} - {old_clock_end(c, t):%H:%M}",
    ),
    "hours from 0": ("Date,Hour Beginning{}", "start", lambda c, t: by_hour(c, t, t.hour)),
    "hours from 1": ("Date,Hour{}", "end", lambda c, t: by_hour(c, t, t.hour + 1)),
    "2B": ("Date,HE{}", "end", lambda c, t: by_hour(c, t, f"{t.hour + 1}{'B' * t.fold}")),
    "to 25": ("Date,Hour{}", "end", lambda c, t: by_hour(c, t, elapsed(t) // HOUR + 1)),
    "periods": ("Date,Period", "end", lambda c, t: f"{t:{c.dates}},{elapsed(t) // c.step + 1}"),
    "flagged": (
        "Date,Hour Ending{},DSTFlag",
        "end",
        lambda c, t: f"{by_hour(c, t, f'{t.hour + 1:02}:00')},{'NY'[t.fold]}",
    ),
}
IN_ANY_ORDER = {"offset", "utc end", "unix", "starred", "2B", "to 25", "periods", "flagged"}


@st.composite
def cases(draw):
    zone, step = ZoneInfo(draw(st.sampled_from(ZONES))), HOUR / draw(st.sampled_from([1, 4]))
    first = datetime(2020, *draw(st.sampled_from(DAYS))) + timedelta(draw(st.integers(0, 1)))
    last = first + timedelta(draw(st.integers(1, 3)))
    start, end = (day.replace(tzinfo=zone).astimezone(UTC) for day in (first, last))
    starts = [(start + n * step).astimezone(zone) for n in range((end - start) // step)]
    style, dates = draw(st.sampled_from([*STYLES])), draw(st.sampled_from(DATES))
    return Case(zone, step, starts, style, dates, draw(st.sampled_from(["up", "down", "mixed"])))


def text_of(case):
    header, _, write = STYLES[case.style]
    rows = [f"{write(case, start)},{n}.5" for n, start in enumerate(case.starts)]
    if case.order == "mixed":
        random.Random(0).shuffle(rows)
    header = header.format(",Interval" * (case.step < HOUR))
    return "\n".join([f"{header},Price", *rows[:: -1 if case.order == "down" else 1]])


def is_exact(series, case):
    times_ms, values = series.columns["price"]
    expected = [(start.timestamp() * 1000, n + 0.5) for n, start in enumerate(case.starts)]
    return list(zip(times_ms, values, strict=True)) == expected


@settings(max_examples=300)
@given(cases())
def test_told_its_zone_and_convention_any_file_comes_back_exactly(parsed, case):
    if case.order == "mixed" and case.style not in IN_ANY_ORDER:
        case = case._replace(order="up")
    is_by_hour = "{}" in STYLES[case.style][0]
    told = {
        "file_zone": "UTC" if case.style == "utc end" else case.zone.key,
        "marks": "auto" if is_by_hour else STYLES[case.style][1],
        "dates": "month_first" if case.dates.startswith("%m") else "day_first",
    }
    assert is_exact(parsed(text_of(case), **told), case)


@settings(max_examples=400)
@given(cases(), st.booleans())
def test_told_nothing_a_file_is_read_exactly_or_the_doubt_is_named(parsed, case, is_the_markets):
    # No file can tell New York's clock from Chicago's, so there the market's is taken on trust.
    market = case.zone if is_the_markets or "America" in case.zone.key else ZoneInfo(ZONES[0])
    try:
        series = parsed(text_of(case), zone=market)
        said = "data." if is_exact(series, case) else " ".join(series.notes)
    except InputError as error:
        said = str(error)
    assert "data." in said or "may be swapped" in said


def day_of(header, row, day="2019-06-15", hours=range(24)):
    return "\n".join([header, *(row.format(day=day, h=h, end=h + 1) + f",{h}" for h in hours)])


@pytest.mark.parametrize(
    ("header", "row", "first"),
    [
        ("time,price", "{day} {h}:00 CDT", "05:00"),
        ("Time Stamp,Time Zone,price", "{day} {h}:00,EDT", "04:00"),
        ("Interval Start (CET),price", "{day} {h}:00", "22:00"),
        ("datetime_beginning_ept,price", "{day} {h}:00", "04:00"),
        ("All hours are Eastern Standard Time\nDate,HE,price", "{day},{end}", "05:00"),
        ("Start (UTC+05:30),price", "{day} {h}:00", "18:30"),
        ("MTU (CET/CEST),price", "{day} {h:02}:00 - {day} {end:02}:00", "22:00"),
        ("Oper Day,Interval Ending,price", "{day},{end}00", "05:00"),
        ("Real-time prices for MT Storm\nDate,HE,price", "{day},{end}", "05:00"),
        ("# time in UTC, local_time in Asia/Tokyo\ntime,price", "{day} {h}:00", "00:00"),
        ("SCEDTimestamp,price", "{day} {h}:00:17", "05:00"),
        ("Year,Month,Day,Hour,price", "2019,6,15,{h}", "05:00"),
    ],
)
def test_a_zone_is_taken_from_the_cells_the_header_or_the_title(parsed, header, row, first):
    times_ms, values = parsed(day_of(header, row)).columns["price"]
    assert (utc_text(times_ms[0])[-5:], list(values)) == (first, list(range(24)))


@pytest.mark.parametrize("hours", [range(24), range(23, -1, -1), [23, *range(23)]])
def test_a_last_hour_that_a_spreadsheet_turned_to_midnight_stays_last(parsed, hours):
    text = day_of("Delivery Date,Hour Ending,price", "{day},{end}:00", hours=hours)
    times_ms, values = parsed(text.replace(",24:00", ",0:00")).columns["price"]
    assert (utc_text(times_ms[0]), list(values)) == ("2019-06-15 05:00", list(range(24)))


@pytest.mark.parametrize(
    "minutes", [[60] * 24 + [15] * 96, [15] * 96 + [60] * 24, [60] * 72 + [15] * 24]
)
def test_intervals_keep_their_starts_where_a_market_changed_its_step(parsed, minutes):
    edges = [datetime(2019, 6, 15, tzinfo=UTC)]
    for length in minutes:
        edges.append(edges[-1] + timedelta(minutes=length))
    rows = [f"{end.isoformat()},{n}" for n, end in enumerate(edges[1:])]
    times_ms, _ = parsed("\n".join(["Interval End,price", *rows])).columns["price"]
    assert list(times_ms) == [1000 * start.timestamp() for start in edges[:-1]]


def test_dates_that_a_foreign_spreadsheet_swapped_or_merged_are_mended(parsed):
    dates = ["2019-11-02", "2019-12-02", "02/13/2019"]
    rows = [
        f"{'' if h else day},{h + 1},{24 * n + h}" for n, day in enumerate(dates) for h in range(24)
    ]
    series = parsed("\n".join(["Date,Hour Ending,price", *rows]))
    assert (utc_text(series.columns["price"].times_ms[0]), series.step_ms) == (
        "2019-02-11 06:00",
        3.6e6,
    )
    assert list(series.columns["price"].values) == list(range(72))


def test_a_25th_hour_that_stands_third_is_the_repeated_one(parsed):
    rows = [f"2019-11-03,{hour},{n}" for n, hour in enumerate([1, 2, 25, *range(3, 25)])]
    series = parsed("\n".join(["OPR_DT,OPR_HR,price", *rows]))
    assert list(series.columns["price"].values) == list(range(25))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (day_of("Date,price", "{day} {h}:00", hours=range(5, 9)), "data.day_ahead_stamps=end"),
        (day_of("Date,Hour,price", "{day},{end}", "01/02/2019"), "data.dates=day_first"),
        (day_of("Date,Hour,price", "{day},{end}", "2019-03-10"), "ignore the clock changes"),
        (
            day_of("Date,price", "{day} {h}:00", "2019-03-31", [0, 1, *range(3, 24)]),
            "changes on 2019-03-31, as in Europe",
        ),
        (day_of("Date,Period,price", "{day},{end}", hours=range(30)), "counts up to 30"),
        (day_of("Start (CET),price", "{day} {h}:00") + "\n2019-06-15 3:00,9", "but 3 in row 5"),
    ],
)
def test_what_a_file_cannot_settle_is_refused_with_the_key(parsed, text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


def test_a_time_that_never_was_is_named(parsed):
    with pytest.raises(InputError, match="row 4: local clocks skipped"):
        parsed(day_of("time,price", "{day} {h}:00", "2019-03-10"), file_zone="America/Chicago")
