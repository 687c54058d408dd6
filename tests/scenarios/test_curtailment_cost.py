import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cosim.cli import main
from scenarios.studies.curtailment.cost_regression import quantile_fit

COST = "scenario=curtailment_cost"
FEW = COST, "sample_days=3"


@given(st.integers(0, 999), st.sampled_from([0.05, 0.5, 0.95]))
def test_the_quantile_fit_is_scikit_learns(seed, quantile):
    from sklearn.linear_model import QuantileRegressor

    random = np.random.default_rng(seed)
    given = random.uniform(0, 50, (61, 2))
    outcome = given @ [0.9, -1.2] + random.standard_t(3, 61)
    theirs = QuantileRegressor(quantile=quantile, alpha=0).fit(given, outcome)
    ours = quantile_fit(np.column_stack([np.ones(61), given]), outcome, quantile)
    assert ours == pytest.approx([theirs.intercept_, *theirs.coef_], abs=1e-6)


def test_a_steady_wind_holds_all_above_the_minimum_at_a_cost_of_one(run, steady):
    result = run(COST, "days=1", *steady(speed=8.0, up=70.0)).isel(hour=5)
    room_mw = float(result.power_mean.sel(case="all")) - 20
    largest_mw = result.largest_capacity.to_series()
    assert 10 < room_mw < 20
    assert largest_mw[["all", "half", "quarter", "battery"]].values == pytest.approx(
        [room_mw, room_mw / 2, room_mw / 4, room_mw + 4], abs=1e-6
    )
    assert largest_mw["wakes"] < room_mw / 2
    assert result.lowest_cost.values[:3] == pytest.approx(1, abs=1e-6)
    assert result.premium.values[:3] == pytest.approx(62 - 70, abs=1e-4)
    # 6.204 M$ at 5% over 25 years, and 2.5% a year to run, on 4 MW
    standby = 6.204e6 * (0.05 / (1 - 1.05**-25) + 0.025) / 8760 / 4
    assert result.premium.sel(case="battery") == pytest.approx(standby - 70)


def test_in_gusts_fewer_turbines_hold_less_and_hold_the_first_mw_more_cheaply(run):
    result = run(*FEW)
    every, half, quarter = result.first_step_cost.sel(period=15).values[:3]
    assert every > half > quarter > 1
    hours = result.largest_capacity.mean("hour").to_series()
    assert hours["all"] > hours["half"] > hours["quarter"] > 0
    assert np.nanmin(result.lowest_cost.values[:, :4]) >= 1 - 1e-9


def test_the_first_mw_bears_the_controllers_error_and_each_further_one_costs_one(run):
    medians = run(*FEW).sel(case="all", period=15, percentile=50, largest=10)
    first, further = medians.sel(capacity=1), medians.sel(capacity=slice(3, 8))
    assert first.marginal_cost == first.average_cost > 1.1
    assert further.marginal_cost.values == pytest.approx(1, abs=0.005)
    spread = 1 + (first.average_cost - 1) / further.capacity
    assert further.average_cost.values == pytest.approx(spread.values, abs=0.01)


def test_the_excess_cost_comes_of_the_estimates_age(run):
    result = run(*FEW, "estimate_age_s=0", "wake=none")
    assert result.first_step_cost.sel(period=15).values[:3] == pytest.approx(1, abs=0.01)


@pytest.fixture
def record(tmp_path):
    """Two days at 10 s of a 50 MW plant. Each hour has its own level, and one dip of 4 MW."""

    def record(header="time,power_mw", scale=1.0, step="10s", change=lambda table: table):
        times = pd.date_range("2019-03-01T06:00Z", "2019-03-03T06:00Z", freq=step, inclusive="left")
        power_mw = np.where((times.minute == 7) & (times.second == 0), -4.0, 0) + 10 + times.hour
        table = change(
            pd.DataFrame(dict(zip(header.split(","), (times, scale * power_mw), strict=True)))
        )
        table.to_csv(path := tmp_path / "scada.csv", index=False)
        return f"data.power={path}"

    return record


@pytest.mark.parametrize(
    "layout",
    [
        ("time,power_mw", 1),
        ("Timestamp,Active Power (kW)", 1000),
        ("Date/Time,P_W", 1e6),
        ("time,Farm_W_MW", 1),
        ("time,Power Avg [kilowatts]", 1000),
    ],
)
def test_a_measured_record_holds_its_least_power_above_the_minimum(run, record, layout):
    result = run(COST, record(*layout), "record_rated_mw=50").sel(case="record")
    level_mw = 10 + result.hour.dt.hour.values
    assert result.sizes["hour"] == 48
    assert result.largest_capacity.values == pytest.approx(np.clip(level_mw - 4 - 10, 0, 15))
    assert result.power_std.values == pytest.approx(4 * np.sqrt(359) / 360)
    assert result.source_power.startswith("scada.csv sha256:")
    assert result.coefficient.sel(period=15, fit_quantile=0.5, term="mean") == pytest.approx(1)


@pytest.mark.parametrize("mark", [np.nan, 9999, -999])
def test_hours_that_a_record_lacks_are_left_out_and_counted(run, record, mark):
    def change(table):
        table.loc[400:799, "power_mw"] = mark
        return table

    result = run(COST, record(change=change))
    assert np.flatnonzero(result.power_mean[:, 0].isnull()).tolist() == [1, 2]
    assert "2 hours lack values" in result.notes
    assert result.able_share[0] == (result.largest_capacity[:, 0] > 0.165).sum() / 46


def test_ten_minute_means_give_hours_but_no_quarters(run, record):
    result = run(COST, record(step="10min"))
    assert result.fitted_periods[0].values.tolist()[0] == 0 < result.fitted_periods[0, 1]
    assert "overstates the capacity" in result.notes


@pytest.mark.parametrize(
    ("layout", "words", "message"),
    [
        ({"step": "1h"}, [], "every 60 min"),
        ({"header": "time,speed"}, [], "data.power_columns=power:NAME"),
        ({"header": "time,Output (kWh)"}, [], "is an energy"),
        (
            {"change": lambda t: t.assign(power_mw=t.power_mw.mask(t.index == 9, 150))},
            [],
            "row 11: 150 MW",
        ),
        ({}, ["record_rated_mw=5"], "reaches 33 MW"),
        ({"scale": 1e-3}, ["record_rated_mw=50"], "decimal mark"),
        ({}, ["start=2019-06-01"], "no whole hour"),
    ],
)
def test_a_record_that_cannot_serve_is_refused(
    record, layout, words, message, capsys, in_an_empty_folder
):
    assert main([COST, record(**layout), *words]) == 2
    assert message in capsys.readouterr().err


def test_a_rotor_averages_as_random_pairs_of_its_points_do():
    from agents.assets.wind.turbulence import rotor_admittance

    random, frequency_hz = np.random.default_rng(0), np.array([0, 0.005, 0.02, 0.1])
    points_m = (
        63 * np.sqrt(random.random((2, 200_000))) * np.exp(2j * np.pi * random.random((2, 200_000)))
    )
    coherence = np.exp(-12 * frequency_hz[:, None] * abs(points_m[0] - points_m[1]) / 8)
    assert rotor_admittance(frequency_hz, np.array(8.0), 126) == pytest.approx(
        coherence.mean(axis=1), abs=0.002
    )


def test_its_result_follows_cf(run, assert_follows_cf):
    assert_follows_cf(run(*FEW))
