from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import xarray

from cosim.data.config import DataConfig
from cosim.data.formats import netcdf
from cosim.data.inputs import load_inputs
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, Calendar, utc_text
from cosim.kernel.streams import Streams

CENTRAL = ZoneInfo("America/Chicago")
TIMES = pd.date_range("2019-06-15", periods=200, freq="h")
SPEED = (8 + 4 * np.sin(np.arange(200) / 5)).round(2)
DIRECTION = (300.0 + 7 * np.arange(200)) % 360


def csv(columns, times=TIMES):
    return pd.DataFrame({"time": times.strftime("%Y-%m-%dT%H:%MZ"), **columns}).to_csv(index=False)


def with_rows(values, rows, value):
    changed = values.copy()
    changed[rows] = value
    return changed


def wind_of(path, first, days, zone=CENTRAL, **keys):
    calendar = Calendar(first, days, zone)
    return load_inputs(DataConfig(wind=str(path), **keys), calendar, Streams(0)).wind


@pytest.mark.parametrize(
    ("label", "per_ms", "told"),
    [
        ("wind_speed_90m (km/h)", 3.6, {}),
        ("Wind Speed [mph]", 3600 / 1609.344, {}),
        ("wind_speed_90m (mp/h)", 3600 / 1609.344, {}),
        ("wind_speed_WTG12", 1, {}),
        ("WS_kts", 3600 / 1852, {}),
        ("WINDSPEED (KNOTS)", 3600 / 1852, {}),
        ("wind_speed", 3.6, {"unit": "km/h"}),
        ("Ch1_Anem_90.00m_N_Avg_m/s", 1, {"unit": "mph"}),
        ("F", 1, {"columns": "wind_speed:F"}),
    ],
)
def test_speeds_come_in_metres_a_second(parsed, label, per_ms, told):
    text = csv(
        {
            "Peak wind speed": 2 * SPEED,
            "Generator speed": 3 * SPEED,
            label: SPEED * per_ms,
            "Wind dir": DIRECTION,
        }
    )
    assert parsed(text, "wind", **told).columns["wind_speed"].values == pytest.approx(SPEED)


@pytest.mark.parametrize(
    ("heights", "told", "factor"),
    [
        ((10, 60, 100), {}, 0.9**0.2),
        ((10, 60, 100), {"height_m": 60}, 0.6**0.2),
        ((100,), {}, 0.9 ** (1 / 7)),
        ((10, 100), {"shear": 0.3}, 0.9**0.3),
    ],
)
def test_the_nearest_height_is_taken_to_the_hub_by_the_power_law(parsed, heights, told, factor):
    columns = {f"wind speed at {h}m (m/s)": SPEED * (h / 100) ** 0.2 for h in heights}
    series = parsed(csv(columns | {"wind direction at 10m": DIRECTION}), "wind", **told)
    assert series.columns["wind_speed"].values == pytest.approx(SPEED * factor)


@pytest.mark.parametrize("fill", [100.0, 99.9, -999, 9999, -9999.0, 1e20])
@pytest.mark.parametrize("unit", ["m/s", "mph"])
def test_a_fill_value_is_a_gap_and_is_counted(parsed, fill, unit):
    text = csv({f"speed ({unit})": with_rows(SPEED, [7, 8], fill), "direction": DIRECTION})
    series = parsed(text, "wind")
    assert (series.columns["wind_speed"].values.size, len(series.notes)) == (198, 1)
    assert "in 2 of its rows" in series.notes[0]


def test_100_km_an_hour_in_a_storm_is_wind(parsed):
    text = csv({"speed (km/h)": with_rows(SPEED + 85, 7, 100), "direction": DIRECTION})
    assert parsed(text, "wind").columns["wind_speed"].values.size == 200


def test_an_impossible_speed_is_refused_by_row(parsed):
    with pytest.raises(InputError, match=r"row 9: wind_speed 83 .* data\.wind_unit"):
        parsed(csv({"wind_speed": with_rows(SPEED, 7, 83), "wind_direction": DIRECTION}), "wind")


def test_a_stuck_sensor_is_a_gap_until_the_user_keeps_it(tmp_path):
    path = tmp_path / "wind.csv"
    path.write_text(csv({"speed": with_rows(SPEED, slice(40, 52), 5.5), "direction": DIRECTION}))
    with pytest.raises(InputError, match=r"(?s)\(12 h\).*stuck sensor.*data\.stuck_h=0"):
        wind_of(path, date(2019, 6, 16), 2)
    assert "filled 720 min" in wind_of(path, date(2019, 6, 16), 2, max_gap_h=12).notes[-1]
    assert wind_of(path, date(2019, 6, 16), 2, stuck_h=0).columns["wind_speed"].values.size == 200


def test_zeros_are_a_calm_unless_another_anemometer_turns(parsed):
    columns = {"Spd90mS": with_rows(SPEED, slice(100, None), 0), "Dir88m": DIRECTION}
    alone = parsed(csv(columns), "wind")
    assert (alone.columns["wind_speed"].values[-1], "kept as a calm" in alone.notes[-1]) == (
        0,
        True,
    )
    both = parsed(csv(columns | {"Spd90mN": SPEED, "Spd90mNStd": SPEED / 8}), "wind")
    assert both.columns["wind_speed"].values == pytest.approx(SPEED)
    assert both.columns["turbulence_intensity"].values == pytest.approx(1 / 8)


def test_a_file_with_no_direction_runs_once_one_is_fixed(parsed):
    with pytest.raises(InputError, match="wind_direction:270"):
        parsed(csv({"wind_speed": SPEED}), "wind")
    series = parsed(csv({"wind_speed": SPEED}), "wind", columns="wind_direction:200")
    assert set(series.columns["wind_direction"].values) == {200}


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT"])
def test_era5_gives_the_wind_at_the_chosen_point(parsed, tmp_path, form):
    to_rad, grid = np.radians(DIRECTION), np.array([[1.0, 2], [3, 4]])
    parts = {"u100": -SPEED * np.sin(to_rad), "v100": -SPEED * np.cos(to_rad)}
    axes = {"valid_time": TIMES, "latitude": [35.0, 32.5], "longitude": [257.5, 260.0]}
    variables = {
        name: ([*axes], values[:, None, None] * grid, {"units": "m s**-1"})
        for name, values in parts.items()
    }
    xarray.Dataset(variables, axes).to_netcdf(tmp_path / "era5.nc", format=form)
    content = (tmp_path / "era5.nc").read_bytes()
    series = parsed(content, "wind", height_m=100, site_deg=(34.9, -100.1))
    times_ms, speeds = series.columns["wind_speed"]
    assert (utc_text(times_ms[0]), speeds) == ("2019-06-15 00:00", pytest.approx(2 * SPEED))
    assert np.cos(np.radians(series.columns["wind_direction"].values - DIRECTION)).min() > 0.99999
    for site_deg in ((None, None), (50, -100)):
        with pytest.raises(InputError, match=r"data\.latitude_deg"):
            parsed(content, "wind", site_deg=site_deg)


@pytest.mark.parametrize("zone", [CENTRAL, ZoneInfo("Europe/Oslo")])
def test_sams_year_has_no_leap_day_and_runs_as_any_other_year(tmp_path, zone):
    top = "1,here,TX,US,2012,35,-101,0,1,8760\nMade up\nSpeed,Direction\nm/s,Degrees\n90,90\n"
    rows = (f"{1 + n // 24 / 20 + n % 24 / 1000},{n % 360}" for n in range(8760))
    (tmp_path / "wind.srw").write_text(top + "\n".join(rows))

    def days_of_the_file(year, days):
        wind = wind_of(tmp_path / "wind.srw", date(year, 2, 28), days, zone)
        first_ms = Calendar(date(year, 2, 28), 1, zone).start_ms
        return list((wind.at(first_ms + np.arange(days) * DAY_MS, "wind_speed") - 1) * 20)

    assert days_of_the_file(2019, 2) == pytest.approx([58, 59])
    assert days_of_the_file(2020, 3) == pytest.approx([58, 58, 59])


def test_wind_of_another_year_covers_the_whole_run_and_is_warned_of(tmp_path, run):
    times = pd.date_range("2013-01-01 00:30", periods=8760, freq="h")
    speeds = 5 + np.arange(8760) / 1000
    (path := tmp_path / "wind.csv").write_text(csv({"wind_speed": speeds, "dir": 270}, times))
    wind = wind_of(path, date(2019, 1, 1), 365)
    hours_ms = (times + pd.DateOffset(years=6, hours=6)).as_unit("ms").asi8
    assert wind.at(hours_ms, "wind_speed") == pytest.approx(np.roll(speeds, -6))
    assert wind_of(path, date(2013, 5, 1), 9).warning == ""
    warning = run(f"data.wind={path}").attrs["stand_ins"].splitlines()[-1]
    assert warning.startswith("OTHER YEAR: the wind of 2013")
    assert "flatters revenue" in warning


def test_a_record_from_july_to_june_makes_a_year_and_takes_its_forecast_along(tmp_path):
    times = pd.date_range("2015-07-01", "2016-07-01", freq="h")[:-1]
    (path := tmp_path / "wind.csv").write_text(
        csv({"speed": times.month + times.hour / 99, "dir": 9}, times)
    )
    wind = wind_of(path, date(2019, 1, 1), 365)
    middles_ms = pd.date_range("2019-01-01", periods=12, freq="MS").shift(14, "D").asi8 / 1e6
    assert list(wind.at(middles_ms, "wind_speed")) == list(range(1, 13))
    assert "the wind of 2015 and 2016" in wind.warning
    (other := tmp_path / "forecast.csv").write_text(csv({"speed": SPEED, "dir": DIRECTION}))
    with pytest.raises(InputError, match=r"data\.wind_forecast=emulated"):
        wind_of(path, date(2019, 6, 17), 2, wind_forecast=str(other))


def test_a_sam_file_of_no_year_is_read(parsed):
    top = "id,city??,TX,USA,year??\nMade up\n" + "\n".join(
        ",".join([row] * 3) for row in ("Speed,Direction", "m/s,degrees")
    )
    text = top + "\n50,50,90,90,140,140" + "\n5,10,6,20,7,30" * 9
    assert [set(values) for _, values in parsed(text, "wind").columns.values()] == [{6}, {20}]


def test_a_netcdf_file_that_outlasts_our_patience_is_refused(parsed, monkeypatch):
    monkeypatch.setattr(netcdf, "PATIENCE_S", 0)
    with pytest.raises(InputError, match="hangs the reader"):
        parsed(b"CDF\1", "wind")


def test_a_forecast_goes_by_the_time_that_it_is_for(parsed):
    text = csv({"valid_time": TIMES.shift(24), "speed": SPEED, "dir": DIRECTION})
    times_ms, _ = parsed(text.replace("Z,", ","), "wind_forecast").columns["wind_speed"]
    assert utc_text(times_ms[0]) == "2019-06-16 00:00"


def test_a_date_outside_the_data_is_answered_with_the_nearest_run(tmp_path):
    (path := tmp_path / "wind.csv").write_text(csv({"wind_speed": SPEED, "dir": DIRECTION}))
    with pytest.raises(InputError, match="start=2019-06-15 days=3"):
        wind_of(path, date(2019, 5, 1), 3)
    with pytest.raises(InputError, match="start=2019-06-20 days=3"):
        wind_of(path, date(2019, 6, 20), 9)


def test_local_times_that_were_read_as_utc_are_named_when_the_file_seems_short(tmp_path):
    path = tmp_path / "wind.csv"
    table = {"time": TIMES.strftime("%m/%d/%Y %H:%M"), "speed": SPEED, "direction": DIRECTION}
    pd.DataFrame(table)[:48].to_csv(path, index=False)
    with pytest.raises(InputError, match=r"read as UTC.*data\.wind_timezone"):
        wind_of(path, date(2019, 6, 15), 2)
    wind = wind_of(path, date(2019, 6, 15), 2, wind_timezone="America/Chicago")
    assert utc_text(wind.columns["wind_speed"].times_ms[0]) == "2019-06-15 05:00"
