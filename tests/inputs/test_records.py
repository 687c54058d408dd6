"""A production record is read in MW whatever its unit, or is refused with a cause."""

from datetime import date
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agents.assets.profile.record import production_record
from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.inspection import csv_lines, description
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, Calendar
from scenarios.inspection.series import inspected

ZONE = ZoneInfo("America/Chicago")
RUN = Calendar(date(2019, 2, 10), 2, ZONE)
TIMES = pd.date_range("2019-01-01 06:00", periods=45 * 96, freq="15min", tz="UTC")
POWER_MW = (60 * np.sin(np.arange(35_040) / 53) + 20).clip(-0.25, 50).round(3)
QUARTERS_MW, HOURS_MW = POWER_MW[: TIMES.size], POWER_MW[:8760]


def table(time=TIMES, **columns):
    return pd.DataFrame(({} if time is None else {"time": time}) | columns).to_csv(index=False)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "meter.csv"

    def read(text, capacity_mw=50.0, calendar=RUN, **keys):
        path.write_text(text)
        return production_record(DataConfig(wind_power=str(path), **keys), capacity_mw, calendar)

    return read


def assert_is(series, values_mw):
    times_ms, found_mw = series.columns["power"]
    rows = (times_ms - TIMES[0].timestamp() * 1000) // series.step_ms
    assert found_mw == pytest.approx(values_mw[rows.astype(int)], abs=1e-6)
    assert (np.diff(times_ms) == series.step_ms).all()


@pytest.mark.parametrize(
    ("label", "factor"),
    [
        ("power", 1),
        ("Net Output (MW)", 1),
        ("power_kw", 1000),
        ("ActivePowerkW", 1000),
        ("power", 1000),
        ("Value", 1e6),
        ("net_energy_kwh", 250),
        ("MWh", 0.25),
        ("System power generated | (kW)", 1000),
        ("capacity_factor", 1 / 50),
        ("Output (%)", 2),
    ],
)
def test_each_unit_becomes_mw_with_own_use_and_a_month_of_history(read, label, factor):
    series, rating_mw = read(table(**{label: QUARTERS_MW * factor}))
    assert_is(series, QUARTERS_MW)
    times_ms, power_mw = series.columns["power"]
    assert (times_ms[0], times_ms[-1]) == (RUN.start_ms - 31 * DAY_MS, RUN.end_ms - 900_000)
    assert (rating_mw, power_mw.min()) == pytest.approx((50, -0.25))


def test_the_net_column_is_chosen_and_its_peak_is_the_rating(read):
    others = {"gross_mw": QUARTERS_MW + 1, "available_mw": QUARTERS_MW + 2, "wind_speed": 7}
    series, rating_mw = read(table(**others, net_mw=QUARTERS_MW), None)
    assert_is(series, QUARTERS_MW)
    assert rating_mw == 50
    assert "plant.capacity_mw" in series.notes[-1]


def test_a_running_total_is_differenced(read):
    power_mw = QUARTERS_MW.clip(0)
    assert_is(read(table(energy_mwh=9000 + (power_mw.cumsum() - power_mw) / 4))[0], power_mw)


@pytest.mark.parametrize(
    ("label", "factor", "capacity_mw", "cause"),
    [
        ("power", 1000, None, "may be in kW"),
        ("power", 250, 50, "Name its unit"),
        ("power", 0.25, 50, "Name its unit"),
        ("power_mw", 1000, 50, r"beside plant\.capacity_mw=50"),
        ("power_mw", 1, 30, r"correct plant\.capacity_mw"),
        ("power_mw", 1, 50_000, r"correct plant\.capacity_mw"),
        ("power", 1 / 50, 50, "may be a share"),
        ("share", 1 / 50, None, r"Give that with plant\.capacity_mw"),
        ("power", -1, 50, "Give production as positive"),
    ],
)
def test_a_record_of_doubtful_size_is_refused(read, label, factor, capacity_mw, cause):
    with pytest.raises(InputError, match=cause):
        read(table(**{label: QUARTERS_MW * factor}), capacity_mw)


@pytest.mark.parametrize("capacity_mw", [50, None])
def test_a_spike_is_refused_by_its_row(read, capacity_mw):
    with pytest.raises(InputError, match="row 12: 400 MW"):
        read(table(power=np.where(np.arange(TIMES.size) == 10, 400, QUARTERS_MW)), capacity_mw)


@pytest.mark.parametrize(
    "text",
    [
        table(None, power_mw=HOURS_MW),
        "\n".join(map(str, HOURS_MW)),
        table(None, Hour=np.arange(8760, 0, -1), kW=1000 * HOURS_MW[::-1]),
        table(
            pd.date_range("2019", periods=8760, freq="h").strftime("%b %d, %I:%M %p"), MW=HOURS_MW
        ),
    ],
    ids=["one column", "no header", "numbered", "no year"],
)
def test_undated_hours_start_at_new_year_in_standard_time(read, text):
    series, _ = read(text)
    assert_is(series, HOURS_MW)
    assert "typical year" in series.warning


@pytest.mark.parametrize("counter", [{}, {"hour": range(8760)}])
def test_an_empty_undated_hour_is_a_gap_and_shifts_no_other(read, counter):
    power_mw = np.where(np.arange(8760) == 3, np.nan, HOURS_MW)
    assert_is(read(table(None, **counter, power_mw=power_mw))[0], HOURS_MW)


def test_undated_rows_that_are_no_year_are_refused(read):
    with pytest.raises(InputError, match="8,700 rows are not the 8,760"):
        read(table(None, power_mw=HOURS_MW[:8700]))


def test_last_years_record_is_laid_on_the_first_day_of_this_one(read):
    times = pd.date_range("2018-01-01 06:00", periods=8760, freq="h", tz="UTC")
    series, _ = read(table(times, power=HOURS_MW), calendar=Calendar(date(2019, 1, 1), 1, ZONE))
    assert series.columns["power"].values[-24:] == pytest.approx(HOURS_MW[:24])
    assert "production of 2018" in series.warning


def test_times_that_end_whole_days_are_ends(read):
    ends = (TIMES + pd.Timedelta(minutes=15)).tz_convert(ZONE).tz_localize(None)
    assert_is(read(table(ends, power=QUARTERS_MW), wind_power_timezone=ZONE.key)[0], QUARTERS_MW)


def test_history_stops_at_a_long_gap_which_the_run_may_not_have(read):
    text = table(power=np.where(TIMES.day == 5, np.nan, QUARTERS_MW))
    first_ms = read(text)[0].columns["power"].times_ms[0]
    assert first_ms == pd.Timestamp("2019-02-06", tz="UTC").timestamp() * 1000
    with pytest.raises(InputError, match=r"(?s)no power from 2019-02-05.*data\.max_gap_h"):
        read(text, calendar=Calendar(date(2019, 2, 4), 3, ZONE))


@settings(max_examples=15)
@given(st.sampled_from([5, 10, 15, 30, 60]), st.integers(0, 59), st.integers(0, 99))
def test_energy_is_conserved_whatever_the_step_and_its_phase(read, step_min, late_min, seed):
    first = pd.Timestamp("2019-02-10 07:00", tz="UTC") + pd.Timedelta(minutes=late_min)
    times = pd.date_range(first, periods=46 * 60 // step_min, freq=f"{step_min}min")
    energy_mwh = np.random.default_rng(seed).uniform(0, 50 * step_min / 60, times.size)
    energy_mwh[[0, -1]] = 0  # the ends are held
    series, _ = read(table(times, energy_mwh=energy_mwh))
    total_mwh = series.columns["power"].values.sum() * series.step_ms / HOUR_MS
    assert total_mwh == pytest.approx(energy_mwh.sum())


def test_inspect_prints_mw(tmp_path):
    (path := tmp_path / "meter.csv").write_text(table(power_kw=1000 * QUARTERS_MW))
    config = SimpleNamespace(plant=SimpleNamespace(capacity_mw=None), start="2019-01-01")
    series = inspected(path, config, context := Context.of("wind_power", DataConfig(), ZONE, 90))
    assert "\n".join(csv_lines(series, "wind_power")).startswith(
        "time,power\n2019-01-01T06:00:00Z,20.0\n"
    )
    assert "top 50.00" in description(series, path, context)


def test_la_haute_bornes_meter_keeps_its_energy(real_data):
    data = DataConfig(wind_power=str(real_data / "plants/la_haute_borne/meter_2014.csv.gz"))
    series, _ = production_record(data, 8.2, Calendar(date(2014, 1, 1), 365, ZoneInfo("UTC")))
    assert series.columns["power"].values.sum() / 6 == pytest.approx(11_006, abs=1)
