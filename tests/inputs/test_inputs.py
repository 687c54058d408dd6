from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.inputs import load_inputs
from cosim.data.reader import read_series
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, Calendar, utc_text
from cosim.kernel.streams import Streams

CENTRAL = ZoneInfo("America/Chicago")
YEAR = Calendar(date(2019, 1, 1), 365, CENTRAL)
DAY = Calendar(date(2019, 1, 1), 1, CENTRAL)
CLOCK_CHANGES = ["2019-03-10", "2019-11-03"]


@pytest.fixture
def read(tmp_path):
    def read(content, kind="real_time", marks="auto", hub="HB_NORTH"):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series(path, Context(kind, hub, CENTRAL, marks))

    return read


def local_starts(day, step):
    first = pd.Timestamp(day)
    return pd.date_range(first, first + pd.Timedelta(days=1), freq=step, tz=CENTRAL)[:-1]


def assert_counts_up(series, starts, name="price"):
    times_ms, values = series.columns[name]
    assert list(times_ms) == list(starts.as_unit("ms").asi8)
    assert list(values) == list(range(len(starts)))


@pytest.mark.parametrize("day", CLOCK_CHANGES)
@pytest.mark.parametrize("indexed", [False, True])
def test_a_gridstatus_export_in_parquet(read, day, indexed):
    starts = local_starts(day, "15min")
    times = {"Time": starts, "Interval Start": starts, "Interval End": starts.shift()}
    north = pd.DataFrame({**times, "Location": "HB_NORTH", "SPP": np.arange(len(starts)) * 1.0})
    both = pd.concat([north.assign(Location="HB_WEST", SPP=-1.0), north])
    assert_counts_up(
        read((both.set_index("Interval Start") if indexed else both).to_parquet()), starts
    )


def test_a_file_that_changes_is_parsed_again(read):
    for price in (1, 2):
        series = read(f"time,price\n2019-01-01T00:00,{price}\n2019-01-01T01:00,{price}")
        assert list(series.columns["price"].values) == [price, price]
    again = read("time,price\n2019-01-01T00:00,2\n2019-01-01T01:00,2")
    assert again.notes == series.notes != []


def ercot_rows(starts):
    rows = [["Delivery Date", "Hour Ending", "Repeated Hour Flag", "Settlement Point"]]
    rows[0].append("Settlement Point Price")
    for n, start in enumerate(starts):
        flag = "Y" if n and start.hour == starts[n - 1].hour else "N"
        for hub, price in (("HB_WEST", -1), ("HB_NORTH", n)):
            rows.append([f"{start:%m/%d/%Y}", f"{start.hour + 1:02}:00", flag, hub, price])
    return rows


@pytest.mark.parametrize("day", CLOCK_CHANGES)
def test_a_workbook_of_hour_endings_crosses_a_clock_change(day, tmp_path):
    starts = local_starts(day, "h")
    header, *rows = ercot_rows(starts)
    book = openpyxl.Workbook()
    for part in (rows[:11], rows[11:]):
        sheet = book.create_sheet()
        for row in (["ERCOT prices"], [], header, *part):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    context = Context("day_ahead", "hb_north", CENTRAL, "auto")
    assert_counts_up(read_series(tmp_path / "book.xlsx", context), starts)


@pytest.mark.parametrize("day", [*CLOCK_CHANGES, "2019-06-15"])
@pytest.mark.parametrize("step", ["15min", "1h"])
@pytest.mark.parametrize("style", ["start", "end on the old clock", "end on the new clock"])
@pytest.mark.parametrize("order", [1, -1])
def test_one_header_is_read_as_starts_or_ends_by_what_the_rows_show(read, day, step, style, order):
    starts, length = local_starts(day, step), pd.Timedelta(step)
    stamps = {
        "start": starts,
        "end on the old clock": starts.tz_localize(None) + length,
        "end on the new clock": starts + length,
    }[style]
    rows = [f"{stamp:%Y-%m-%d %H:%M:%S},{n}" for n, stamp in enumerate(stamps)][::order]
    text = "\n".join(["Delivery Date,Settlement Point Price", *rows])
    if style == "start" and day not in CLOCK_CHANGES:
        with pytest.raises(InputError, match="start or end"):  # ends, cut by date, look the same
            read(text)
    else:
        assert_counts_up(read(text), starts)


def test_stamps_that_could_be_either_are_refused_until_a_key_settles_them(read):
    text = "Delivery Date,Settlement Point Price\n2019-06-15 10:00,0\n2019-06-15 11:00,1\n"
    with pytest.raises(InputError, match=r"data\.real_time_stamps=start"):
        read(text)
    first = [read(text, marks=marks).columns["price"].times_ms[0] for marks in ("start", "end")]
    assert list(map(utc_text, first)) == ["2019-06-15 15:00", "2019-06-15 14:00"]


def test_a_row_for_each_product_on_a_12_hour_clock(read):
    starts = local_starts("2019-11-03", "h")
    rows = [
        f"{start.month}/{start.day}/2019 {start:%I:%M:%S %p},{n},{product}"
        for n, start in enumerate(starts)
        for product in ("Non Spin", "Regulation Down", "Regulation Up")
    ]
    series = read("\n".join(["Date,mcpc,ancillarytype", *rows]), "ancillary")
    assert_counts_up(series, starts, "reg_up")
    assert_counts_up(series, starts, "reg_down")


@pytest.mark.parametrize(
    "content",
    [
        "time,price\n2019-01-13T06:00:00Z,1234.5\n2019-01-13T07:00:00Z,-2",
        "\ufeff Time , PRICE \r\n2019-01-13 00:00-06, 1234.5\r\n\r\n2019-01-13 01:00-06:00,-2\r\n",
        'A title\n\ntime,price\n1/13/2019 6:00 AM,"$1,234.50"\n1/13/2019 7:00 AM,($2.00)\n,',
        "time;price\n13.01.2019 07:00;-2\n13.01.2019 06:00;1.234,5",
        "time\tprice\n13-Jan-2019 06:00\t1234,5\n13-Jan-2019 07:00\t-2".encode("utf-16"),
        "€\ntime,price\n2019/01/13 6:00,1234.5\n2019/01/13 7:00,-2\n2019/01/13 7:00,-2".encode(
            "cp1252"
        ),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(read, content):
    times_ms, values = read(content).columns["price"]
    assert list(map(utc_text, times_ms)) == ["2019-01-13 06:00", "2019-01-13 07:00"]
    assert list(values) == [1234.5, -2]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2019-01-01T01:00Z,cheap", "row 3: 'cheap' under price is not a number"),
        ("2019-01-01T01:00Z,inf", "row 3: 'inf'"),
        ("2019-01-01T01:00Z,1,234.5", "row 3 has 3 cells"),
        ("2019-02-30T01:00Z,2", "row 3: cannot read '2019-02-30T01:00Z'"),
        ("2019-01-01 01:00 XYZ,2", "row 3: cannot read"),
        ("2019-01-01T01:00,2", "row 3: only some times have a UTC offset"),
        ("2019-01-01T01:00Z,2\n2019-01-01T00:00Z,3", "row 4: .* is 3, but 1 in row 2"),
        ("", "fewer than two values"),
    ],
)
def test_a_bad_row_is_named(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"time,price\n2019-01-01T00:00Z,1\n{rows}")


@pytest.mark.parametrize(
    ("content", "kind", "message"),
    [
        ("", "wind", "no header row"),
        ("time,price\n", "day_ahead", "no rows"),
        (b"PK\x03\x04 torn", "day_ahead", "cannot be unpacked"),
        (b"\xd0\xcf\x11\xe0 torn", "day_ahead", "cannot be opened as a workbook"),
        (b"PAR1\0\0", "day_ahead", "cannot be opened as Parquet"),
        (b"\x89HDF\0\0", "wind", "cannot be opened as NetCDF"),
        (b"\x89PNG\0\0\0", "day_ahead", "not CSV, Excel, Parquet or NetCDF"),
        ("time,price\n2019-01-01,1", "wind", "no wind_speed column"),
        ("time,price\n01/02/2019 1:00,1", "day_ahead", "the day or the month first"),
        ("time,wind_speed,wind_direction\n2019-01-01,-3,0", "wind", "row 2: wind_speed -3"),
        ("time\tprice\n2019-01-01\t23,456", "day_ahead", "row 2: the comma in 23,456"),
        ("time,signal\n2019-01-01,40", "agc", "row 2: signal 40 is impossible"),
        ("Date,Hour Ending,Settlement Point,price\n1/1/19,1,HB_NORTHX,1", "day_ahead", "HB_NORTHX"),
    ],
)
def test_a_wrong_file_says_what_is_wrong(read, content, kind, message):
    with pytest.raises(InputError, match=message):
        read(content, kind)


def test_a_short_gap_is_filled_and_noted_and_a_long_one_refused(series_file):
    def load(missing_h):
        path = series_file(price=lambda h: np.where((h > 4) & (h <= 4 + missing_h), np.nan, h))
        return load_inputs(DataConfig(day_ahead=str(path)), DAY, Streams(0)).day_ahead

    assert list(load(3).means(DAY.every(HOUR_MS), "price")[3:9]) == [3, 4, 4, 4, 4, 8]
    assert load(3).notes == [
        "series.csv: filled 180 min of price in 1 gap, from 2019-01-01 11:00 UTC."
    ]
    with pytest.raises(InputError, match=r"from 2019-01-01 11:00 to 2019-01-01 15:00 UTC \(4 h\)"):
        load(4)


@pytest.mark.parametrize("hours", [(1, 30), (-5, 22)])
def test_prices_that_miss_an_end_of_the_run_are_refused(series_file, hours):
    config = DataConfig(real_time=str(series_file(hours=hours, price=1.0)))
    with pytest.raises(InputError, match="but the run lasts from 2019-01-01 06:00"):
        load_inputs(config, DAY, Streams(0))


def test_a_time_column_marks_ends_on_request(read):
    series = read("time,price\n2019-01-01T01:00Z,1\n2019-01-01T02:00Z,2", marks="end")
    assert utc_text(series.columns["price"].times_ms[0]) == "2019-01-01 00:00"


def test_finer_rows_in_an_hourly_file_count_toward_their_hour(read):
    rows = [
        f"1970-01-01T{time}Z,{n}"
        for n, time in enumerate(("0:00", "0:30", "1:00", "2:00", "3:00", "4:00"))
    ]
    series = read("\n".join(["time,price", *rows]))
    assert list(series.means(range(0, 2 * HOUR_MS, HOUR_MS), "price")) == [0.5, 2]


def test_prices_off_the_clock_are_refused_and_a_likely_fill_value_is_noted(series_file):
    def load(**file):
        return load_inputs(
            DataConfig(day_ahead=str(series_file(**file))), DAY, Streams(0)
        ).day_ahead

    with pytest.raises(InputError, match="does not fit the market's intervals"):
        load(hours=(-0.5, 30), price=1.0)
    (note,) = load(price=lambda h: np.where(h == 2, -999, 30)).notes
    assert "price is -999 at 2019-01-01 08:00 UTC" in note


def test_an_empty_column_of_intensities_is_as_none(read):
    header = "time,wind_speed,wind_direction,turbulence_intensity"
    series = read(f"{header}\n1970-01-01T00:00Z,5,0,\n1970-01-01T01:00Z,5,0,", "wind")
    assert list(series.columns) == ["wind_speed", "wind_direction"]


def test_a_folder_that_lacks_a_file_never_gets_a_stand_in(tmp_path):
    with pytest.raises(InputError, match=r"has no day_ahead\.csv"):
        load_inputs(DataConfig(dir=str(tmp_path)), DAY, Streams(0))


def test_direction_is_interpolated_across_north(read):
    text = "time,wind_speed,wind_direction\n1970-01-01T00:00Z,5,350\n1970-01-01T01:00Z,5,20"
    assert read(text, "wind").direction_at(np.array([30 * MINUTE_MS])) == pytest.approx(5)


def test_the_stand_in_has_2019s_shape():
    inputs = load_inputs(DataConfig(), YEAR, Streams(0))
    hours = YEAR.every(HOUR_MS)
    local = pd.to_datetime(list(hours), unit="ms", utc=True).tz_convert(CENTRAL)
    price, wind = (
        inputs.day_ahead.means(hours, "price"),
        inputs.wind.at(np.array(hours), "wind_speed"),
    )
    assert {series.source for series in inputs[:4]} == {"synthetic"}
    assert (np.median(price), wind.mean()) == pytest.approx((20.6, 8.9), rel=0.1)
    assert price.max() > 1000
    assert np.isin(local.month[price > 200], (8, 9)).mean() > 0.6
    assert wind[local.hour == 1].mean() > wind[local.hour == 16].mean() + 2
    assert np.average(price, weights=np.minimum(wind, 11.4) ** 3) < 0.8 * price.mean()


def test_the_real_year_matches_its_check_values(real_data):
    inputs = load_inputs(DataConfig(dir=str(real_data / "ercot_2019")), YEAR, Streams(0))

    def figures(series, name, step_ms):
        periods = YEAR.every(step_ms)
        values = series.means(periods, name)
        return round(values.mean(), 2), values.max(), utc_text(periods[values.argmax()])

    assert figures(inputs.day_ahead, "price", HOUR_MS) == (37.80, 5010.22, "2019-09-05 21:00")
    assert figures(inputs.real_time, "price", 15 * MINUTE_MS) == (
        35.93,
        9026.85,
        "2019-08-13 21:30",
    )
    assert figures(inputs.ancillary, "reg_up", HOUR_MS) == (23.32, 4981.83, "2019-09-05 21:00")
    assert figures(inputs.ancillary, "reg_down", HOUR_MS)[0] == 8.01

    # Files that are complete and in order can be checked row by row, with no clock at all.
    for series, step_ms, path in (
        (inputs.day_ahead, HOUR_MS, "ercot_layouts/ERCOT_DAM_2019.csv"),
        (inputs.real_time, 15 * MINUTE_MS, "ercot_2019/real_time.csv"),
    ):
        rows = pd.read_csv(real_data / path)["Settlement Point Price"]
        assert series.means(YEAR.every(step_ms), "price") == pytest.approx(rows.to_numpy())
    rows = pd.read_csv(real_data / "ercot_2019/ancillary.csv")
    down = rows.mcpc[rows.ancillarytype == "Regulation Down"].to_numpy()
    assert inputs.ancillary.means(YEAR.every(HOUR_MS), "reg_down") == pytest.approx(down)
