import itertools

import numpy as np
import pandas as pd
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.storage.battery import BatteryConfig
from agents.assets.storage.firming import firmed_mw
from cosim.cli import main
from cosim.results.file import write_result

FEW_TREES = "forecast.trees=10"


@pytest.mark.parametrize(
    "words",
    [
        ["agc_hour"],
        ["smooth_power"],
        ["forecast_skill", FEW_TREES],
        ["firmness", "days=2"],
        ["offer_comparison", "days=1"],
        ["nordic_regulating", "days=20"],
    ],
)
def test_a_study_writes_a_whole_file_and_a_plot_and_runs_again_from_it(
    words, run, assert_follows_cf, tmp_path, capsys
):
    name, *settings = words
    (first,) = write_result(run(f"scenario={name}", *settings), None, str(tmp_path / "a"), False)
    assert main(["--config", str(first), f"out={tmp_path / 'b'}"]) == 0
    assert "SYNTHETIC" in capsys.readouterr().out
    assert (tmp_path / "b/result.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "b/result.nc").read_bytes() == first.read_bytes()
    assert_follows_cf(first)
    result = xarray.load_dataset(first, decode_times=False)
    for name, variable in result.variables.items():
        assert {"units", "long_name"} <= variable.attrs.keys(), name
        assert variable.dtype.kind in "OU" or np.isfinite(variable).all(), name


def test_a_users_picture_is_not_replaced(tmp_path, capsys):
    (tmp_path / "result.png").write_text("mine")
    assert main(["+scenario=agc_hour", f"out={tmp_path}"]) == 2
    assert "result.png exists" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("name", ["agc_hour", "smooth_power"])
def test_the_controllers_rank_as_in_the_paper(run, name):
    result = run(f"scenario={name}")
    error = result.tracking_rmse.to_series()
    assert error.wppc_battery < error.wppc < error.pmc
    assert error.wppc_battery < error.pmc_battery < error.pmc
    assert error.wppc < error.uncoordinated
    squared = (result.trace_poc_power - result.trace_setpoint)[:, result.scored > 0] ** 2
    assert np.sqrt(squared.mean("step")).values == pytest.approx(error.values)


def test_in_ample_wind_a_free_plant_misses_by_the_regulation_it_holds_back(run, series_file):
    wind, signal = series_file(wind_speed=20.0, wind_direction=0.0), series_file(signal=0.5)
    words = "start=2019-01-01", "turbulence=none", f"data.wind={wind}", f"data.agc={signal}"
    error = run("scenario=agc_hour", *words, "regulation_mw=6").tracking_rmse.to_series()
    assert (error.pmc, error.wppc, error.pmc_battery) == pytest.approx((3, 0, 0), abs=0.01)


def test_each_compared_offer_is_the_run_of_that_name(run):
    study = run("scenario=offer_comparison", "days=1")
    settings = "battery.power_mw=0", "offer=fixed_share", "offer.regulation_share=0.05"
    alone = run(*settings, "offer.subsidy_per_mwh=20")
    case = study.sel(offer="fixed_half_share", subsidy=20)
    assert case.revenue == alone.revenue
    assert case.down_hours == (alone.reg_down_award > 0).sum()
    assert float(case.revenue - case.market_revenue) == pytest.approx(20 * float(alone.energy))
    assert (study.up_hours.sel(subsidy=20) <= study.up_hours.sel(subsidy=0)).all()


def test_table_8s_settlement_of_a_steady_day(run, steady):
    words = *steady(speed=16.0, up=100.0), "forecast.error_ms=0", "offer.subsidy_per_mwh=0"
    revenue = run("scenario=offer_comparison", "days=1", *words).paper_revenue[:2, 0]
    assert revenue.values == pytest.approx([24 * 50 * 30, 24 * (45 * 30 + 5 * (100 + 0.25 * 30))])


def test_an_offer_with_no_wind_behind_it_counts_as_short(run, steady, series_file):
    rosy = series_file(hours=(0, 24), wind_speed=18.0, wind_direction=0.0)
    words = *steady(speed=0.0), f"data.wind_forecast={rosy}", "offer.subsidy_per_mwh=0"
    study = run("scenario=offer_comparison", "days=1", *words).squeeze()
    assert (
        study.months_short.values.tolist() == study.short_share.values.tolist() == [0, 1, 1, 1, 1]
    )
    assert study.mean_offer.values == pytest.approx([0, 5, 2.5, 5, 5])


def test_selling_more_of_the_battery_earns_more_and_falls_shorter(run):
    result = run("scenario=firmness", "start=2019-08-01", "days=14")
    assert (result.day_ahead_revenue.diff("sold_hours") > 0).all()
    assert result.shortfall[-1] > result.shortfall[0]
    assert (result.firm_schedule.diff("battery") >= 0).all()
    assert result.firm_short_share.max() <= 0.1


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=4))
def test_no_other_use_of_the_battery_leaves_less_shortfall(hours):
    wind_mw, sold_mw = np.transpose(hours).astype(float)
    battery = BatteryConfig(2.0, 2.0, efficiency=1.0, self_discharge_per_day=0.0)
    plans = np.array(list(itertools.product(range(-2, 3), repeat=len(hours))))
    plans = plans[(abs(plans.cumsum(axis=1)) <= 1).all(axis=1) & (plans >= -wind_mw).all(axis=1)]
    least_mwh = (sold_mw - wind_mw - plans).clip(0).sum(axis=1).min()
    assert (sold_mw - firmed_mw(wind_mw, sold_mw, battery)).clip(0).sum() == least_mwh


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    """Writes 40 days in which the power follows a noisy forecast, in either layout."""
    random = np.random.default_rng(0)
    times = pd.date_range("2020-01-01", periods=960, freq="h")
    speed = (8 + 4 * np.sin(np.arange(960) / 9)).round(2)
    usual = (speed / 12 + random.normal(0, 0.05, 960)).clip(0, 1).round(3)

    def pairs(layout="ours", power=usual):
        columns = {"time": times, "wind_speed": speed, "wind_direction": 270, "power": power}
        if layout == "gefcom":
            ends = [f"{t:%Y%m%d} {t.hour}:00" for t in times + pd.Timedelta("1h")]
            columns = {"ZONEID": 3, "TIMESTAMP": ends, "TARGETVAR": power, "U100": speed, "V100": 0}
        path = tmp_path_factory.mktemp("pairs") / "pairs.csv"
        pd.DataFrame(columns).to_csv(path, index=False)
        return path

    pairs.usual = usual
    return pairs


def skill(run, path):
    return run("scenario=forecast_skill", f"data.pairs={path}", "split=2020-01-31", FEW_TREES)


@pytest.fixture(scope="module")
def ours(run, pairs):
    return skill(run, pairs())


def test_both_layouts_give_one_score_which_follows_from_the_quantiles(run, pairs, ours):
    gefcom = skill(run, pairs("gefcom"))
    xarray.testing.assert_allclose(ours, gefcom)
    error = ours.outcome - ours.forecast_quantile
    loss = np.maximum(ours.level * error, (ours.level - 1) * error).mean(["time", "level"])
    assert loss.values == pytest.approx(ours.pinball.values)
    assert ours.level.values == pytest.approx(np.arange(1, 20) / 20)
    assert ours.sizes["time"] == 240


def test_no_scored_outcome_reaches_a_forecast(run, pairs, ours):
    changed = skill(run, pairs(power=np.where(np.arange(960) < 720, pairs.usual, 0.123)))
    assert changed.forecast_quantile.equals(ours.forecast_quantile)


def test_rows_within_an_hour_do_not_narrow_the_spread(run, pairs, ours, tmp_path):
    hourly = pd.read_csv(pairs(), index_col="time", parse_dates=True)
    hourly.rename(columns={"power": "Power (MW)"}).resample("15min").ffill().to_csv(
        tmp_path / "q.csv"
    )
    quarterly = skill(run, tmp_path / "q.csv")
    assert quarterly.coverage.values == pytest.approx(ours.coverage.values, abs=0.06)


def test_hours_without_an_outcome_are_left_out_and_counted(run, pairs):
    result = skill(run, pairs(power=np.where(np.arange(960) % 48 == 5, np.nan, pairs.usual)))
    assert result.sizes["time"] == 235
    assert "20 times" in result.notes


@pytest.mark.parametrize(
    ("edit", "word", "message"),
    [
        (("", ""), "split=2021-01-01", "0 to score"),
        (("", ""), "split=soon", "is no time"),
        (("", ""), "data.zone_id=4", "no zone 4"),
        (("", ""), "wake=jensen", "no choice of wake"),
        (("3,20200105", "4,20200105"), "seed=0", "data.zone_id="),
        (("TARGETVAR", "made"), "seed=0", "no column of outcomes"),
        (("U100", "gust"), "seed=0", "no column of forecasts"),
        (("3,20200105 1:00,", "3,20200105 1:00,-99"), "seed=0", "row 98"),
        (("3,20200105 1:00,", "3,20200105 1:00,9999"), "seed=0", "like a fill value"),
    ],
)
def test_a_bad_file_of_pairs_gets_one_message(pairs, edit, word, message, capsys, tmp_path):
    path = pairs("gefcom")
    path.write_text(path.read_text().replace(*edit))
    assert main(["+scenario=forecast_skill", f"data.pairs={path}", word, f"out={tmp_path}"]) == 2
    assert message in capsys.readouterr().err


def test_the_forest_beats_boosted_quantiles_on_gefcoms_first_zone(run, real_data):
    path = real_data / "forecast" / "gefcom2014_zone1.csv"
    result = run("scenario=forecast_skill", f"data.pairs={path}", "split=2013-01-01")
    assert result.pinball.loc["forest"] < 0.0443
    assert abs(result.reliability - result.level).max() < 0.05
