from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from cosim.data.config import LoadDataConfig
from cosim.data.load import read_load
from cosim.errors import InputError
from cosim.kernel.clock import Calendar
from grid.system import rts79
from grid.system.unit_file import read_units
from grid.system.units import FuelConfig, priced

ZONE = ZoneInfo("America/Chicago")
DAYS = Calendar(date(2019, 3, 9), 3, ZONE)
HOURS = pd.date_range("2019-03-09", periods=71, freq="h", tz=ZONE)
LOAD_MW = 900.5 + np.arange(71)


def hourly_mw(path, calendar=DAYS, **keys):
    load = read_load(LoadDataConfig(load=str(path), **keys), ZONE)
    return load.hourly_mw(calendar, 3, [])


@pytest.mark.parametrize(
    "columns",
    [
        {"time": HOURS.tz_convert("UTC"), "load_mw": LOAD_MW},
        {"Datum": HOURS.tz_localize(None), "Verbrauch (kW)": 1000 * LOAD_MW},
        {"Interval End": HOURS.shift(1), "Demand Forecast": 1, "Demand (GW)": LOAD_MW / 1000},
        {"time": HOURS, "hourly_load_mw": LOAD_MW, "temperature": 20},
        {"time": HOURS.tz_convert("Etc/GMT+6").tz_localize(None), "load": LOAD_MW},
        {"time": HOURS, "North load": 1, "South": LOAD_MW - 1, "Total": LOAD_MW},
        {
            "time": pd.date_range(HOURS[0], periods=4 * 71, freq="15min"),
            "Load [MWh]": np.repeat(LOAD_MW, 4) / 4,
        },
    ],
)
def test_a_load_is_read_in_ordinary_layouts(columns, tmp_path):
    pd.DataFrame(columns).to_csv(path := tmp_path / "load.csv", index=False)
    assert hourly_mw(path) == pytest.approx(LOAD_MW)


def test_an_undated_year_is_laid_on_the_calendar_and_repeats_its_last_week(tmp_path):
    year = pd.DataFrame({"hour": range(1, 8737), "load": 5000 + np.arange(8736.0)})
    year[::-1].to_csv(path := tmp_path / "load.csv", index=False)
    found = hourly_mw(path, Calendar(date(2019, 1, 1), 366, ZONE)) - 5000
    assert found.tolist() == [*range(8736), *range(8736 - 168, 8760 - 168), *range(24)]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": HOURS, "North": 1, "South": 2}, "data.load_columns=load:NAME"),
        ({"time": HOURS, "load": np.where(np.arange(71) == 5, 5e4, LOAD_MW)}, "row 7: 50000 MW"),
        ({"time": HOURS[::24], "load": LOAD_MW[::24]}, "at least one an hour"),
        ({"time": HOURS[:40], "load": LOAD_MW[:40]}, "nearest run within it is start=2019-03-09"),
        ({"hour": range(71), "load": LOAD_MW}, "no column of dates"),
    ],
)
def test_a_doubtful_load_is_refused(columns, message, tmp_path):
    pd.DataFrame(columns).to_csv(path := tmp_path / "load.csv", index=False)
    with pytest.raises(InputError, match=message):
        hourly_mw(path)


def test_ercots_load_and_rts79s_units_have_their_check_values(real_data):
    year = Calendar(date(2019, 1, 1), 365, ZONE)
    load_mw = hourly_mw(real_data / "ercot_system/Native_Load_2019.xlsx", year)
    assert (round(load_mw.mean()), round(load_mw.max())) == (43_818, 74_666)
    units, _ = read_units(
        "data.units", real_data / "rts79/generators.csv", [], are_candidates=False
    )
    assert [kind[1:4] for kind in units] == [kind[1:4] for kind in rts79.UNITS]


@pytest.mark.parametrize(
    "text",
    [
        "unit_mw,count,forced_outage_rate,fuel,heat_rate\n12.5,1,0.02,gas,10\n300,1,0.1,coal,9.5\n",
        "Our fleet\n\nName;Owner;Town;Fuel;Capacity (MW);EFORd (%);Heat rate\n"
        "A;x;y;Gas;12,5;2;10000\nA;x;y;Coal;300;10;9500\nTotal;;;;312,5;;\n",
        "name\tsize_mw\tFOR\tcost_per_mwh\nA\t12.5\t2%\t40\nB\t300\t10%\t20.9\n",
        "Number,Unit size (kW),Qty,FOR (%),cost\n1,12500,1,0.02,40\n2,300000,1,0.1,20.9\n"
        "3,0,1,0,0\n",
        "MW;FOR;Fuel;Heat rate\n12,5;2%;Natural Gas;10.000\n300;0,1;Lignite;9.500\n",
    ],
)
def test_units_are_read_in_ordinary_layouts(text, tmp_path):
    (path := tmp_path / "units.csv").write_text(text)
    units = priced(read_units("data.units", path, [], are_candidates=False)[0], FuelConfig(), "")
    found = [(u.size_mw, u.number, u.outage_rate, u.cost_per_mwh) for u in units]
    assert np.array(found) == pytest.approx(np.array([[12.5, 1, 0.02, 40], [300, 1, 0.1, 20.9]]))
    assert units[0].name != units[1].name


def test_the_notes_say_what_was_read_and_what_was_not(tmp_path):
    (path := tmp_path / "a.csv").write_text("mw,for,fuel,howmany\n10,0.1,gas,3\n30,0,wind,1\n")
    read_units("data.units", path, notes := [], are_candidates=False)
    assert notes[:2] == [
        "a.csv: 2 units of 40 MW, out 2.5% of the time.",
        "a.csv: these columns are not used: howmany.",
    ]
    assert "count as firm" in notes[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("unit_mw,count\n10,2\n", "has no forced_outage_rate"),
        ("unit_mw,for\n10,0.1\n20,5\n", "row 3: forced_outage_rate 5 is too high.*put %"),
        ("unit_mw,for,count\n10,0.1,1.5\n", "row 2: its count is no whole number"),
        ("name,unit_mw,for\nA,,0.1\n", "row 2: it has no unit_mw"),
        ("a,b\n1,2\n", "no table with a column unit_mw"),
        ("unit_mw,for\n10,0.1\n", "10 MW, whose fuel is other, has no running cost"),
    ],
)
def test_doubtful_units_are_refused(text, message, tmp_path):
    (path := tmp_path / "units.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        priced(read_units("data.units", path, [], are_candidates=False)[0], FuelConfig(), "")
