"""Sites of any assets behind one connection: their books, their limits and their losses."""

from math import prod
from pathlib import Path

import numpy as np
import pytest
import xarray

import cosim
from cosim.cli import main
from cosim.config.compose import configure

LIMITS = "grid.export_limit_mw=12 grid.import_limit_mw=3"
FEW = "plant.rows=1 plant.columns=3"
SITES = {
    "battery": "plant.rows=0 battery.power_mw=20 battery.duration_h=2 battery.auxiliary_share=0.01",
    "solar": "plant.rows=0 solar.ac_mw=30 battery.power_mw=0",
    "solar and battery": "plant.rows=0 solar.ac_mw=30 battery.grid_charging=true rules=pjm",
    "record and battery": "data.wind_power={record} plant.capacity_mw=20 solar.ac_mw=5",
    "all": f"{FEW} solar.ac_mw=15 battery.power_mw=15 battery.grid_charging=true losses=typical "
    "outages.rate=0.2 offer.subsidy_per_mwh=20 reactive.mode=voltage",
    "all, with simple offers": f"{FEW} solar.ac_mw=15 offer=fixed_share offer.regulation_share=1",
}


def record_mw(hours):
    return (9.8 + 10 * np.sin(hours / 3)).round(2)


@pytest.fixture(scope="module")
def record(series_file):
    return series_file(hours=(-240, 73), power_mw=record_mw)


@pytest.fixture(scope="module", params=SITES)
def words(request, record):
    return f"{SITES[request.param]} {LIMITS}".format(record=record).split()


def assert_within_limits(result, export_mw, import_mw=np.inf):
    assert (result.energy_award + result.reg_up_award).max() <= export_mw + 1e-5
    assert (result.energy_award - result.reg_down_award).min() >= -import_mw - 1e-5
    assert max(result.high_limit.max(), result.base_point.max()) <= export_mw + 1e-5
    assert result.poc_power.max() <= 1.01 * export_mw + 1e-3
    assert result.poc_power.min() >= -1.01 * import_mw


def test_the_books_close_behind_limits_that_bind(run, words):
    result = run(*words, "days=2")
    made_mw = result.wind_power + result.solar_power + result.battery_power
    assert abs(made_mw - result.loss_power - result.poc_power).max() < 1e-9
    assert abs(result.meter_error).max() < 0.05
    assert result.gross_energy - result.energy_loss.sum() == pytest.approx(float(result.energy))
    assert result.asset_energy.sum() == pytest.approx(float(result.energy))
    assert result.asset_revenue.sum() == pytest.approx(float(result.revenue))
    assert not result.asset_revenue[result.asset_rated_power == 0].any()
    assert (result.solar_power <= result.solar_available_power + 1e-3).all()
    assert_within_limits(result, 12, 3)
    assert (result.energy_award + result.reg_up_award).max() > 11.9 or result.poc_power.max() > 11.9
    assert 0 < result.revenue <= result.revenue_bound


@pytest.mark.parametrize("site", ["battery", "record and battery", "all"])
def test_the_engines_agree(run, record, site):
    words = f"{SITES[site]} {LIMITS}".format(record=record).split()
    fused, actors = (run(*words, f"engine={engine}") for engine in ("fused", "actors"))
    xarray.testing.assert_allclose(fused, actors, rtol=0, atol=1e-6)


def test_every_site_has_a_report_and_opens_again(run, words, tmp_path, assert_follows_cf):
    result = run(*words, "days=2")
    assert_follows_cf(result[["turbine_power", "asset_revenue", "energy_loss", "solar_power"]])
    assert "$/kW" in cosim.report(result, tmp_path / "a.html").read_text("utf-8")
    assert cosim.to_csv(result, tmp_path)


@pytest.mark.parametrize("site", ["battery", "record and battery", "all"])
def test_a_price_maker_keeps_to_its_limits_too(run, record, site):
    words = f"{SITES[site]} {LIMITS}".format(record=record).split()
    result = run("scenario=price_maker", "days=1", *words)
    assert_within_limits(result, 12, 3)
    assert result.asset_revenue.sum() == pytest.approx(float(result.revenue))


@pytest.mark.parametrize("key", ["active.limit_mw", "grid.export_limit_mw"])
@pytest.mark.parametrize("offer", ["optimal", "performance"])
def test_nothing_is_sold_through_a_closed_connection(run, key, offer):
    result = run(f"{key}=0", f"offer={offer}", "days=2")
    assert not result.reg_up_award.any()
    assert abs(result.revenue) < 20
    assert result.revenue_bound < 1


def test_a_limit_takes_revenue_from_a_large_battery(run):
    words = "start=2019-08-12", "days=2", "battery.power_mw=100", "battery.energy_mwh=200"
    free, limited = run(*words), run(*words, "active.limit_mw=50")
    assert_within_limits(limited, 50)
    assert (free.energy_award + free.reg_up_award).max() > 100
    assert limited.revenue < min(free.revenue, limited.revenue_bound) <= free.revenue_bound


def test_no_order_lifts_the_connections_limit_and_the_high_limit_follows_a_lower_one(
    run, steady, tmp_path
):
    events = (
        "- {at: 3600, limit_mw: 40, for_s: 3600}\n- {at: 10800, limit_mw: 5, for_s: 3600}\n"
        "- {at: 20000, frequency_hz: 59.5, for_s: 3600}"
    )
    (path := tmp_path / "events.yaml").write_text(events)
    words = f"events.file={path}", "grid.export_limit_mw=20", "active.control_deadband_hz=0.02"
    result = run(*steady(speed=14), *words)
    assert result.poc_power[1:].max() < 20.2
    assert result.high_limit[36:48].values == pytest.approx(5)


class Greedy(cosim.OfferStrategy):
    def day_ahead(self, tomorrow):
        selling = np.arange(24) < 12
        return cosim.Offer(np.where(selling, 40, -4), np.where(selling, 6, 0), 4 * ~selling)


def test_a_users_offer_is_cut_to_the_limits_with_a_note():
    limits = {"grid.export_limit_mw": 30, "grid.import_limit_mw": 5}
    result = cosim.run("ercot_2019", {"days": 1, "offer._target_": Greedy, **limits})
    assert result.energy_award.values.tolist() == [24] * 12 + [-1] * 12
    assert (result.reg_up_award[0], result.reg_down_award[-1]) == (6, 4)
    assert "were cut to the limits of the connection in 24 h" in result.notes


class Drawing(cosim.Agent):
    def run(self):
        self.export(-4)
        yield self.until(self.now_ms)


def test_an_agents_load_comes_first_under_the_import_limit():
    keys = {"days": 1, "grid.import_limit_mw": 5, "agents.load._target_": Drawing}
    result = cosim.run("ercot_battery", keys)
    assert result.poc_power.min() == pytest.approx(-1, abs=0.01)


class AllOut(cosim.Controller):
    def step(self, now):
        return now.rated_mw


@pytest.mark.parametrize("controller", [{"controller": "pmc"}, {"controller._target_": AllOut}])
def test_no_controller_passes_the_connections_limit(controller):
    keys = {"days": 1, "plant.columns": 2, "solar.ac_mw": 5, "grid.export_limit_mw": 8}
    result = cosim.run("ercot_2019", keys | controller)
    assert result.available_power.max() > 15
    assert 7.9 < result.poc_power.max() < 8.08


class Nameplate(cosim.OfferStrategy):
    def day_ahead(self, tomorrow):
        return cosim.Offer(self.plant.rated_mw.sum())


def test_a_users_offer_may_reach_the_nameplate_whatever_the_losses():
    keys = {"days": 1, "losses": "typical", "battery.power_mw": 0, "offer._target_": Nameplate}
    assert (cosim.run("ercot_2019", keys).energy_award == 50).all()


def test_the_battery_stores_what_the_limit_would_clip_and_sells_it_later(run, steady, series_file):
    """Solar gives 10 MW beyond the limit for 2 h, at a price that never changes."""
    sun = series_file(share=lambda h: np.select([abs(h % 24 - 12.5) < 1], [1.0], 0.0))
    site = "plant.rows=0", "solar.ac_mw=20", f"data.solar={sun}", "grid.export_limit_mw=10"
    battery = "battery.power_mw=10", "battery.energy_mwh=20", "battery.initial_charge=0"
    alone, both = run(*steady(), *site, "battery.power_mw=0"), run(*steady(), *site, *battery)
    assert alone.energy_loss.sel(cause="solar_curtailment") == pytest.approx(20, rel=0.02)
    assert both.energy_loss.sel(cause="solar_curtailment") < 0.3
    assert both.battery_energy.max() == pytest.approx(20 * 0.92, rel=0.02)


def test_a_record_reaches_the_meter_as_it_is(run, steady, record):
    words = *steady(), f"data.wind_power={record}", "battery.power_mw=0", "losses=typical"
    result = run(*words, "plant.capacity_mw=20")
    hourly_mw = result.poc_power.values.reshape(24, 12).mean(axis=1)
    assert hourly_mw == pytest.approx(record_mw(np.arange(24.0)), abs=1e-3)
    assert result.capital_cost == 20_000 * 1380
    assert "losses.* changed nothing" in result.notes


def test_typical_losses_take_their_shares_in_turn(run, steady):
    words = *steady(speed=9), "battery.power_mw=0"
    ideal, real = run(*words), run(*words, "losses=typical", "losses.environmental=0.1")
    kept = prod(1 - share for share in (0.055, 0.011, 0.04, 0.1))
    assert real.gross_energy == pytest.approx(float(ideal.gross_energy))
    assert real.available_energy == pytest.approx(kept * float(ideal.available_energy))
    assert real.energy == pytest.approx(kept * 0.985 * float(ideal.energy), rel=1e-3)
    lost_mwh = real.energy_loss.to_series()
    assert lost_mwh.availability == pytest.approx(0.055 * float(ideal.gross_energy))
    assert lost_mwh.electrical == pytest.approx(0.015 * float(real.available_energy))
    assert real.forecast_mean.values == pytest.approx(kept * ideal.forecast_mean.values)
    assert real.base_point[-1] == pytest.approx(float(real.poc_power[-1]), rel=1e-3)
    assert ("losses=none" in ideal.notes, "losses=none" in real.notes) == (True, False)


def test_an_outage_counts_as_lost_availability(run, steady):
    ideal, broken = run(*steady()), run(*steady(), "outages.turbines=0-1", "outages.hours=12")
    assert broken.gross_energy == pytest.approx(float(ideal.gross_energy), rel=1e-4)
    lost_mwh = broken.energy_loss.sel(cause="availability")
    assert lost_mwh == pytest.approx(0.1 * float(ideal.gross_energy), rel=1e-3)


def test_thin_air_gives_the_power_that_floris_gives(run, series_file):
    from floris import FlorisModel

    for speed_m_s in (8.0, 14.0):
        wind = series_file(
            wind_speed=speed_m_s, wind_direction=270, turbulence_intensity=0.08, air_density=1.05
        )
        result = run("turbulence=none", f"data.wind={wind}", *FEW.split())
        floris = FlorisModel("defaults")
        floris.set(
            layout_x=result.turbine_x.values,
            layout_y=result.turbine_y.values,
            wind_speeds=[speed_m_s],
            wind_directions=[270.0],
            turbulence_intensities=[0.08],
            air_density=1.05,
        )
        floris.run()
        expected_mw = floris.get_farm_power().item() / 1e6
        assert result.available_power[-1] == pytest.approx(expected_mw, abs=0.005 * 15)


def test_availability_shrinks_a_battery_but_not_its_cost_or_its_auxiliary_load(run):
    alone = "scenario=ercot_battery", "days=1", "battery.auxiliary_share=0.02"
    half = run(*alone, "battery.availability=0.5")
    whole = run(*alone, "battery.availability=1", "battery.duration_h=2", "battery.energy_mwh=1")
    assert (abs(half.trace_battery_power).max(), abs(whole.trace_battery_power).max()) == (5, 10)
    assert half.battery_energy.max() <= 10 < whole.battery_energy.max()
    assert half.capital_cost == whole.capital_cost == 10_000 * 311 + 20_000 * 310
    assert half.energy_loss.sel(cause="battery_auxiliary") == pytest.approx(0.2 * 24)


def test_solar_gives_reactive_power_at_night_within_its_inverters_rating(run):
    words = "plant.rows=0", "solar.ac_mw=20", "battery.power_mw=0", "reactive.mode=q"
    result = run(*words, "reactive.q_mvar=12", "start=2019-06-01")
    assert result.poc_reactive_power[12] == pytest.approx(12, abs=0.05)
    assert np.hypot(result.solar_power, result.solar_reactive_power).max() <= 22 + 1e-6


@pytest.mark.parametrize("site", ["battery.power_mw=30", "solar.ac_mw=30"])
def test_a_site_without_turbines_takes_the_grid_code_tests(run, site):
    result = run("scenario=grid_code", "code=ercot", "plant.rows=0", site)
    assert result.sizes["test"] > 10
    assert result.tests_failed == 0


def test_a_small_inverter_fails_the_test_of_reactive_capability(run):
    site = "plant.rows=0", "solar.ac_mw=30", "solar.inverter_ratio=1", "battery.power_mw=0"
    assert not run("scenario=grid_code", "code=ercot", *site).passed.sel(test="pq_capability")


@pytest.mark.usefixtures("cases_run_here")
def test_a_sweep_over_assets_gathers_each_assets_revenue(tmp_path):
    keys = {"days": 1, "solar.ac_mw": [0, 10], "battery.duration_h": [1, 2], "workers": 1}
    sweep = cosim.sweep("ercot_battery", keys | {"out": tmp_path})
    xarray.testing.assert_allclose(sweep.asset_revenue.sum("asset"), sweep.revenue)
    assert (sweep.asset_revenue.sel(asset="solar", battery_duration_h=2) > 0).values.tolist() == [
        0,
        1,
    ]
    assert "solar" in cosim.report(sweep).read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plant.rows=0 battery.power_mw=0", "no turbines, no solar and no battery"),
        ("plant.rows=0 outages.turbines=0", "this site has none"),
        ("data.wind_power={record} plant.turbine=iea_10MW", "takes the place of turbines"),
        ("scenario=firmness data.wind_power={record}", "this study needs the wind"),
        ("scenario=grid_code data.wind_power={record}", "plant.capacity_mw"),
        ("scenario=firmness plant.rows=0", "needs turbines"),
    ],
)
def test_an_impossible_site_is_refused_with_its_cause(run, record, words, message):
    with pytest.raises(cosim.InputError, match=message):
        run(*words.format(record=record).split())


def test_losses_is_a_group_in_a_market_run_and_stays_a_key_in_the_study_that_had_one():
    assert configure(["scenario=reserve_allocation", "losses=false"]).losses is False
    with pytest.raises(cosim.InputError, match="Choose from: none, typical"):
        configure(["scenario=ercot_2019", "losses=false"])


@pytest.mark.usefixtures("in_an_empty_folder")
def test_init_writes_a_project_that_runs_and_never_replaces_one(capsys):
    assert main(["init", "my site"]) == 0
    result = cosim.run("my site/project.yaml", {"days": 1})
    assert result.asset_rated_power.values.tolist() == [30, 10, 10]
    assert_within_limits(result, 30, 10)
    overruled = cosim.run(result, {"battery.energy_mwh": 0, "plant.rows": 0})
    assert overruled.asset_rated_power.values.tolist() == [0, 10, 0]
    Path("my site/project.yaml").unlink()
    Path("my site/layout.csv").write_text("mine")
    assert main(["init", "my site"]) == 2
    assert "is there already" in capsys.readouterr().err
    assert [path.read_text() for path in Path("my site").iterdir()] == ["mine"]


def test_the_monthly_table_counts_curtailed_solar_as_the_waterfall_does(run):
    result = run(*f"{FEW} solar.ac_mw=30 {LIMITS} days=2".split())
    lost_mwh = result.energy_loss.sel(cause=["curtailment", "solar_curtailment"]).values
    assert lost_mwh[1] > 1
    assert cosim.monthly(result).curtailed_mwh.sum() == pytest.approx(lost_mwh.sum(), rel=1e-5)
