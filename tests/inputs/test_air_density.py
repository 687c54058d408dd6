"""A wind file's temperature and pressure give the air's density, and never a refusal."""

from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.inputs import load_inputs
from cosim.data.inspection import csv_lines, description
from cosim.data.reader import read_series
from cosim.kernel.clock import Calendar
from cosim.kernel.streams import Streams

HOURS = np.arange(96)
AIR_C, AIR_PA = 15 + 10 * np.sin(HOURS / 4), 92_000 + 10.0 * HOURS
DENSITY = AIR_PA * 0.0289647 / (8.314462 * (AIR_C + 273.15))  # the ideal gas law, by moles


def wind(**columns):
    times = pd.date_range("2019-06-01", periods=HOURS.size, freq="h", tz="UTC")
    own = {"time": times, "wind_speed": 5 + HOURS % 7, "wind_direction": HOURS}
    return pd.DataFrame(own | columns).to_csv(index=False)


def density(series):
    return series.columns["air_density"].values


@pytest.mark.parametrize(
    "columns",
    [
        {"temperature": AIR_C, "pressure": AIR_PA},
        {"Temp (K)": AIR_C + 273.15, "Pressure (hPa)": AIR_PA / 100},
        {"AirTemp [°F]": AIR_C * 1.8 + 32, "Baro (inHg)": AIR_PA / 3386.39},
        {"T90m": AIR_C, "P90m": AIR_PA / 1000, "T2m": AIR_C + 9, "P2m": AIR_PA / 900},
        {"dew_point_temp": AIR_C - 9, "temp_c": AIR_C, "pressure_atm": AIR_PA / 101_325},
        {"temp": AIR_C, "pressure_msl": AIR_PA + 9000, "pressure (mmHg)": AIR_PA / 133.322},
        {"temp": AIR_C, "pressure (bar)": AIR_PA / 1e5},
        {"Air density (kg/m3)": DENSITY},
    ],
)
def test_every_usual_unit_gives_the_ideal_gas_laws_density(parsed, columns):
    series = parsed(wind(**columns), "wind")
    assert density(series) == pytest.approx(DENSITY, rel=1e-4)
    assert f"{DENSITY.mean():.3f} kg/m3. Power is corrected" in series.notes[-1]


@pytest.mark.parametrize(
    ("title", "columns", "hub_m"),
    [
        ("", {"temperature_2m": 14.987, "surface_pressure": 1013.25}, 1000),
        ("", {"density_2m": 1.2248}, 1000),
        ("Elevation = 900 m\n", {"temperature_2m": 9.137, "pressure_msl": 1013.25}, 100),
    ],
)
def test_the_standard_atmosphere_has_its_tables_density_at_1000_m(parsed, title, columns, hub_m):
    series = parsed(title + wind(**columns), "wind", height_m=hub_m)
    assert density(series) == pytest.approx(1.1117, abs=3e-4)


@pytest.mark.parametrize(
    ("title", "columns", "cause"),
    [
        ("", {"temperature": AIR_C, "pressure_msl": 1013}, "at sea level"),
        ("Elevation = 900 m\n", {"temperature": AIR_C, "pressure": 1013}, "may be at sea level"),
        ("", {"temperature": AIR_C, "pressure": 3}, "impossible"),
        ("", {"temperature": -999, "pressure": AIR_PA}, "empty"),
        ("", {"temperature": "warm", "pressure": AIR_PA}, "not a number"),
        ("", {"density": 12}, "impossible"),
    ],
)
def test_a_doubtful_column_is_left_out_with_a_note(parsed, title, columns, cause):
    series = parsed(title + wind(**columns), "wind")
    assert "air_density" not in series.columns
    assert "air density is left out" in series.notes[-1]
    assert cause in series.notes[-1]


CELLS = st.lists(st.sampled_from(["", "x", "0", "-999", "1e9", "1.2", "20", "950"]), min_size=1)


@settings(max_examples=15)
@given(CELLS, CELLS, CELLS)
def test_no_cells_of_air_change_or_refuse_the_wind(parsed, temperatures, pressures, densities):
    air = {"temperature": temperatures, "pressure": pressures, "density": densities}
    text = wind(**{name: np.resize(cells, HOURS.size) for name, cells in air.items()})
    again = wind(temperature=5, pressure=900, density=1).splitlines()[3]  # a time that is repeated
    series = parsed(f"{text}{again}\n", "wind")
    assert series.columns["wind_speed"].values == pytest.approx(5 + HOURS % 7)
    if "air_density" in series.columns:
        assert ((density(series) > 0.6) & (density(series) < 1.8)).all()


def test_density_may_have_long_gaps_and_moves_to_another_year(tmp_path):
    (path := tmp_path / "wind.csv").write_text(wind(rho=np.where(HOURS < 40, DENSITY, np.nan)))
    calendar = Calendar(date(2021, 6, 2), 2, ZoneInfo("UTC"))
    series = load_inputs(DataConfig(wind=str(path)), calendar, Streams(0), ("wind",)).wind
    assert series.at(np.array([calendar.start_ms]), "air_density") == pytest.approx(DENSITY[24])


def test_inspect_shows_density_but_keeps_its_csv(parsed):
    series = parsed(wind(rho=DENSITY), "wind")
    assert f"mean {DENSITY.mean():.3f} kg/m3" in description(series, Path("file"), Context("wind"))
    assert next(csv_lines(series, "wind")) == "time,wind_speed,wind_direction"


def test_the_high_plains_have_thin_air(real_data):
    series = read_series(real_data / "wind/amarillo_2012.srw", Context("wind"))
    assert density(series).mean() == pytest.approx(1.06, abs=0.01)
