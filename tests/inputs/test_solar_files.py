"""Solar files of every kind give the right share at the right time, or are refused with a cause."""

import re
from datetime import date
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agents.assets.solar.config import SolarConfig
from agents.assets.solar.resource import solar_share
from cosim.data import synthetic
from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.inspection import csv_lines, description
from cosim.data.sun import sun_height
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, Calendar
from cosim.kernel.streams import Streams
from scenarios.inspection.series import inspected

ZONE, STANDARD = ZoneInfo("America/Chicago"), "Etc/GMT+6"
SITE = pvlib.location.Location(31.9, -102.3, altitude=850)
PLACE = {"latitude_deg": SITE.latitude, "longitude_deg": SITE.longitude}
STARTS = pd.date_range("2019-01-01", periods=8760, freq="h", tz=STANDARD)
HALF = pd.Timedelta(minutes=30)
JUNE = slice(160 * 24, 166 * 24)


@pytest.fixture(scope="module")
def weather():
    """A made-up year of hourly weather, at the middle of each hour."""
    times, chance = STARTS + HALF, np.random.default_rng(1)
    sun = SITE.get_solarposition(times)
    clearness = chance.choice([1, 1, 0.8, 0.35], 365).repeat(24) * chance.uniform(0.85, 1, 8760)
    ghi = pvlib.clearsky.haurwitz(sun.apparent_zenith).ghi * clearness
    frame = pvlib.irradiance.erbs(ghi, sun.zenith, times).assign(ghi=ghi)[["ghi", "dni", "dhi"]]
    air_c = 18 - 12 * np.cos(np.arange(8760) / 8760 * 2 * np.pi) + ghi / 100
    return frame.assign(temp_air=air_c, wind_speed=chance.uniform(1, 7, 8760)).round(1)


def model_chain(weather, mount, dc_ratio=1.3):
    cells = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    panels = {"pdc0": dc_ratio, "gamma_pdc": -0.0037}
    array = pvlib.pvsystem.Array(
        mount, 0.2, module_parameters=panels, temperature_model_parameters=cells
    )
    system = pvlib.pvsystem.PVSystem([array], inverter_parameters={"pdc0": 1 / 0.96})
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, SITE)
    return chain.run_model(weather).results.ac.fillna(0).to_numpy()


@pytest.fixture(scope="module")
def tracked(weather):
    return model_chain(weather, pvlib.pvsystem.SingleAxisTrackerMount(max_angle=60, gcr=0.35))


@pytest.fixture
def read(tmp_path):
    """The series of a file's text, for three days of June unless told."""

    def read(text, start=date(2019, 6, 11), days=3, data=None, zone=ZONE, **solar):
        (path := tmp_path / "solar.csv").write_text(text, encoding="utf-8")
        config = DataConfig(solar=str(path), **data or {})
        return solar_share(SolarConfig(**solar), config, Calendar(start, days, zone), Streams(0))

    return read


def truth(series, shares):
    """The made-up year's shares at the series' times."""
    hours = (series.columns["share"].times_ms - STARTS[0].timestamp() * 1000) // HOUR_MS
    return shares[hours.astype(int) % 8760]


def assert_is(series, shares, tolerance=1e-4):
    assert series.columns["share"].values == pytest.approx(truth(series, shares), abs=tolerance)


def table(rows=JUNE, **columns):
    return pd.DataFrame({k: np.asarray(v)[rows] for k, v in columns.items()}).to_csv(index=False)


def utc(times=STARTS, form="%Y-%m-%dT%H:%MZ"):
    return times.tz_convert("UTC").strftime(form)


def naive(zone, times=STARTS):
    return times.tz_convert(zone).strftime("%Y-%m-%d %H:%M")


def mixed_years(times):
    return np.array([1998, 2004, 1991, 2010] * 3)[times.month - 1]


def plain(w, time=None, rows=JUNE):
    return table(rows, time=utc() if time is None else time, **w)


def nsrdb(w):
    top = "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
    top += "NSRDB,1,-,31.9,-102.3,-6,850,-6\n"
    clock = {"Year": mixed_years(STARTS), "Month": STARTS.month, "Day": STARTS.day}
    clock |= {"Hour": STARTS.hour, "Minute": 0 * STARTS.hour + 30, "Clearsky GHI": w.ghi + 9}
    air = {"Dew Point": 0 * w.ghi, "Temperature": w.temp_air, "Wind Speed": w.wind_speed}
    return top + table(slice(None), **clock, DNI=w.dni, DHI=w.dhi, GHI=w.ghi, **air)


def tmy3(w):
    columns = {
        "Date (MM/DD/YYYY)": STARTS.strftime("%m/%d/") + mixed_years(STARTS).astype(str),
        "Time (HH:MM)": [f"{hour + 1:02}:00" for hour in STARTS.hour],
        "GHI (W/m^2)": w.ghi,
        "GHI source": 0 * STARTS.hour,
        "GHI uncert (%)": 0 * STARTS.hour,
        "DNI (W/m^2)": w.dni,
        "DHI (W/m^2)": w.dhi,
        "Dry-bulb (C)": w.temp_air,
        "Wspd (m/s)": w.wind_speed,
    }
    return '700000,"MADE UP",TX,-6.0,31.900,-102.300,850\n' + table(slice(None), **columns)


def epw(w):
    cells = pd.DataFrame(9, range(8760), range(35))
    values = (mixed_years(STARTS), STARTS.month, STARTS.day, STARTS.hour + 1, 60, "?9?9")
    for n, column in [*enumerate(values), *zip((13, 14, 15, 6, 21), w.T.to_numpy(), strict=True)]:
        cells[n] = column
    top = "LOCATION,Made up,TX,USA,TMY3,700000,31.9,-102.3,-6.0,850.0\nDESIGN CONDITIONS,0\n"
    top += "COMMENTS 1,made up\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    return top + cells.to_csv(header=False, index=False)


def pvgis(w):
    top = "Latitude (decimal degrees): 31.900\nLongitude (decimal degrees): -102.300\n"
    top += "Elevation (m): 850.0\nIrradiance Time Offset (h): 0.5\nmonth,year\n"
    top += "".join(f"{month},2019\n" for month in range(1, 13))
    columns = {"time(UTC)": utc(form="%Y%m%d:%H%M"), "T2m": w.temp_air, "G(h)": w.ghi}
    columns |= {"Gb(n)": w.dni, "Gd(h)": w.dhi, "IR(h)": w.ghi, "WS10m": w.wind_speed}
    return top + table(**columns) + "\nT2m: 2-m air temperature\nPVGIS (c) made up, 2001-2019\n"


def open_meteo(w):
    top = "latitude,longitude,elevation,utc_offset_seconds,timezone\n31.9,-102.3,850.0,0,GMT\n\n"
    columns = {
        "time": naive("UTC", STARTS + 2 * HALF),
        "temperature_2m (°F)": w.temp_air * 1.8 + 32,
        "relative_humidity_2m (%)": 0 * w.ghi + 50,
        "wind_speed_10m (km/h)": w.wind_speed * 3.6,
        "shortwave_radiation (W/m²)": w.ghi,
        "direct_radiation (W/m²)": w.ghi - w.dhi,
        "diffuse_radiation (W/m²)": w.dhi,
        "direct_normal_irradiance (W/m²)": w.dni,
    }
    return top + table(**columns)


def pvwatts(shares, place='"Lat (deg N):","31.9"\n"Long (deg W):","102.3"\n'):
    top = f'"PVWatts: Hourly PV Performance Data"\n"Requested Location:","made up"\n{place}'
    top += '"DC System Size (kW):","6"\n"Module Type:","Standard"\n"System Losses:","14.08"\n'
    top += '"DC to AC Size Ratio:","1.2"\n"Capacity Factor (%)","20"\n\n'
    columns = {"Month": STARTS.month, "Day": STARTS.day, "Hour": STARTS.hour}
    columns |= {"Beam Irradiance (W/m^2)": 900 * shares, "Diffuse Irradiance (W/m^2)": shares}
    columns |= {"DC Array Output (W)": 5200 * shares, "AC System Output (W)": 5000 * shares}
    return top + table(slice(None), **columns) + "Totals, , ,1,2,3,4\n"


@pytest.mark.parametrize("mounting", ["fixed", "tracking"])
def test_a_years_energy_is_that_of_pvlibs_model_chain(read, weather, tracked, mounting):
    fixed = model_chain(weather, pvlib.pvsystem.FixedMount(25, 180))
    text = plain(weather, rows=slice(None))
    series = read(text, date(2019, 1, 1), 365, mounting=mounting, **PLACE)
    expected = fixed if mounting == "fixed" else tracked
    assert series.columns["share"].values.sum() == pytest.approx(expected.sum(), rel=0.002)
    assert_is(series, expected, 0.03)


@pytest.mark.parametrize("layout", [nsrdb, tmy3, epw, pvgis, open_meteo])
def test_each_publishers_weather_gives_the_same_hours(read, weather, tracked, layout):
    series = read(layout(weather))
    assert_is(series, tracked, 0.005)
    assert ("typical year" in series.warning) == (layout in (nsrdb, tmy3, epw))


@pytest.mark.parametrize("late", [0, 1, 2])
def test_the_sun_shows_whether_weather_is_stamped_at_start_middle_or_end(
    read, weather, tracked, late
):
    assert_is(read(plain(weather, naive(STANDARD, STARTS + late * HALF)), **PLACE), tracked, 0.005)


def test_ghi_alone_with_no_place_is_close_in_texas_and_refused_elsewhere(read, weather, tracked):
    series = read(text := plain(weather[["ghi"]]))
    assert_is(series, tracked, 0.1)
    assert "latitude of West Texas is assumed" in " ".join(series.notes)
    with pytest.raises(InputError, match=r"solar\.latitude_deg"):
        read(text, zone=ZoneInfo("America/Denver"))


def test_more_panels_give_more_energy_and_clip_at_the_rating(read, weather):
    few, many = (read(plain(weather), dc_ratio=r, **PLACE).columns["share"].values for r in (1, 2))
    assert few.max() < 0.9
    assert many.max() == pytest.approx(1)
    assert few.sum() < many.sum() < 1.9 * few.sum()


@pytest.mark.parametrize(
    ("label", "factor", "keys"),
    [
        ("share", 1, {}),
        ("Capacity Factor (%)", 100, {}),
        ("cf", 100, {}),
        ("electricity", 1, {}),
        ("solar_mw", 20, {"ac_mw": 20}),
        ("AC Power (kW)", 20e3, {"ac_mw": 20}),
        ("Energy (kWh)", 20e3, {"ac_mw": 20}),
        ("power", 20e3, {"ac_mw": 20}),
        ("power_mw", 300, {"ac_mw": 20, "profile_mw": 300}),
        ("Yield (kWh/kWp)", 1 / 1.3, {}),
    ],
)
def test_a_profile_is_scaled_from_its_unit(read, tracked, label, factor, keys):
    series = read(table(time=utc(), **{label: tracked * factor}), **keys)
    assert_is(series, tracked)
    assert "solar.dc_ratio" in " ".join(series.notes)


def test_power_that_may_be_this_plants_or_a_smaller_ones_is_refused(read, tracked):
    with pytest.raises(InputError, match=r"solar\.profile_mw"):
        read(table(time=utc(), power_mw=tracked * 20), ac_mw=25)


def test_another_plants_power_is_scaled_by_its_peak(read, tracked):
    series = read(table(time=utc(), power_mw=tracked * 300), ac_mw=20)
    assert_is(series, tracked / tracked[JUNE].max())


@pytest.mark.parametrize("place", ["", '"Latitude (DD)","31.9"\n"Longitude (DD)","-102.3"\n', None])
def test_pvwatts_is_scaled_by_its_own_inverter_in_standard_time(read, tracked, place):
    assert_is(read(pvwatts(tracked) if place is None else pvwatts(tracked, place)), tracked)


def test_pvwatts_of_another_zone_is_read_in_that_zones_standard_time(read, tracked):
    series = read(pvwatts(tracked, '"Lat (deg N):","31.9"\n"Long (deg W):","117.3"\n'))
    assert_is(series, np.roll(tracked, 1))


def test_weather_an_hour_off_its_sun_is_noted(read, weather):
    series = read(plain(weather, utc(STARTS - 2 * HALF)), **PLACE)
    assert "h before noon at longitude -102.3" in " ".join(series.notes)


@pytest.mark.parametrize("shift_h", [0, 6])
def test_undated_hours_in_standard_time_or_utc_wrap_round_the_new_year(read, tracked, shift_h):
    series = read(table(slice(None), share=np.roll(tracked, shift_h)), date(2019, 1, 1), 2)
    assert_is(series, tracked)
    assert series.columns["share"].values.size == 33 * 24
    assert series.warning.startswith("OTHER YEAR")


def test_another_years_file_keeps_its_dates_and_hours(read, tracked):
    series = read(table(time=utc(), share=tracked), date(2020, 6, 11))
    assert series.columns["share"].values[-72:] == pytest.approx(tracked[161 * 24 - 1 :][:72])
    assert "sunshine of 2019" in series.warning


@pytest.mark.parametrize("rows", [JUNE, slice(None)])
@pytest.mark.parametrize("zone", ["UTC", STANDARD, "America/Chicago"])
def test_times_with_no_zone_are_read_so_that_the_sun_shines_by_day(read, tracked, zone, rows):
    assert_is(read(table(rows, time=naive(zone), share=tracked)), tracked)


def test_local_times_labelled_utc_are_refused_and_the_remedy_works(read, tracked):
    text = table(time=naive(STANDARD) + "Z", share=tracked)
    with pytest.raises(InputError, match=r"(?s)shines at night.*data\.solar_timezone"):
        read(text)
    assert_is(read(text, data={"solar_timezone": "UTC-6"}), tracked)


def test_a_wrong_zone_or_longitude_is_refused(read, weather, tracked):
    with pytest.raises(InputError, match="shines at night"):
        read(table(time=naive("UTC"), share=tracked), data={"solar_timezone": "UTC-6"})
    with pytest.raises(InputError, match="negative in the west"):
        read(plain(weather), latitude_deg=31.9, longitude_deg=102.3)


def test_nights_that_are_left_out_are_dark(read, tracked):
    by_day = np.flatnonzero(tracked > 0)
    assert_is(read(table(by_day, time=utc(), share=tracked), date(2019, 1, 1), 365), tracked, 0.3)


def test_a_short_gap_is_filled_and_a_long_one_refused(read, tracked):
    hours, noon = np.arange(8760)[JUNE], 162 * 24 + 12
    series = read(table(hours[hours != noon], time=utc(), share=tracked))
    assert "filled 60 min of share" in " ".join(series.notes)
    with pytest.raises(InputError, match=r"(?s)no share from.*data\.max_gap_h"):
        read(table(hours[abs(hours - noon) > 14], time=utc(), share=tracked))


@pytest.mark.parametrize(("value", "cause"), [(7, "row 14: a share of 7"), ("sunny", "row 14")])
def test_an_impossible_value_is_refused_by_its_row(read, tracked, value, cause):
    shares = tracked.astype(object)
    shares[JUNE.start + 12] = value
    with pytest.raises(InputError, match=cause):
        read(table(time=utc(), share=shares))


def test_a_folder_must_hold_a_solar_file(tmp_path, tracked):
    def found(**keys):
        data, calendar = DataConfig(dir=str(tmp_path), **keys), Calendar(date(2019, 6, 11), 1, ZONE)
        return solar_share(SolarConfig(), data, calendar, Streams(0))

    with pytest.raises(InputError, match=r"no solar\.csv.*data\.solar=synthetic"):
        found()
    assert found(solar="synthetic").source == synthetic.SOURCE
    (tmp_path / "solar.csv").write_text(table(time=utc(), share=tracked))
    assert_is(found(), tracked)


@settings(max_examples=4)
@given(st.integers(0, 364), st.sampled_from(["America/Chicago", "Europe/Oslo", "Asia/Kolkata"]))
def test_a_synthetic_day_is_the_years_and_is_dark_at_midnight(day, zone):
    year = Calendar(date(2019, 1, 1), 365, ZoneInfo(zone))
    one = Calendar(year.days[day].date, 1, year.zone)
    whole, part = (solar_share(SolarConfig(), DataConfig(), c, Streams(3)) for c in (year, one))
    times_ms, share = part.columns["share"]
    assert share == pytest.approx(whole.held(times_ms, "share"), abs=1e-9)
    assert (times_ms[0], times_ms[-1]) == (one.start_ms - 31 * DAY_MS, one.end_ms - HOUR_MS)
    assert share[-1] == 0 < share[-12]
    assert 0.25 < whole.columns["share"].values.mean() < 0.33


def test_the_rough_sun_is_within_a_degree_of_pvlibs():
    height = sun_height(STARTS.as_unit("ms").asi8.astype(float), SITE.latitude, SITE.longitude)
    assert abs(np.degrees(np.arcsin(height)) - SITE.get_solarposition(STARTS).elevation).max() < 1


def test_inspect_shows_a_typical_year_on_the_year_of_start(tmp_path, tracked):
    (path := tmp_path / "pvwatts.csv").write_text(pvwatts(tracked))
    config = SimpleNamespace(solar=SolarConfig(), data=DataConfig(), start="2020-05-01")
    series = inspected(path, config, context := Context.of("solar", config.data, ZONE, 90))
    header, *rows = "\n".join(csv_lines(series, "solar")).splitlines()
    assert (header, rows[0], len(rows)) == ("time,share", "2020-01-01T06:00:00Z,0.0", 8784)
    assert re.search("gaps +none", description(series, path, context))


def test_ercots_fleet_keeps_its_mean(real_data):
    data, year = (
        DataConfig(dir=str(real_data / "ercot_2023")),
        Calendar(date(2023, 1, 1), 365, ZONE),
    )
    series = solar_share(SolarConfig(), data, year, Streams(0))
    assert series.means(year.every(HOUR_MS), "share").mean() == pytest.approx(0.218, abs=5e-4)
