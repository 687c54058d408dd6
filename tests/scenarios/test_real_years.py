"""Whole runs on the real records. They share a file so that each year is run once."""

import pytest

NO_BATTERY = "battery.power_mw=0"


def test_the_real_year_is_near_its_yardstick_and_its_forecast_is_as_stated(run, real_data):
    result = run("days=365", f"data.dir={real_data / 'ercot_2019'}")
    assert float(result.available_energy) == pytest.approx(212_400, rel=0.04)
    error_mw = result.available_power.values.reshape(-1, 12).mean(axis=1) - result.forecast_mean
    assert 0.11 < abs(error_mw).mean() / 50 < 0.13
    assert (error_mw < -1.345 * result.forecast_std).mean() == pytest.approx(0.09, abs=0.03)
    below = error_mw + result.forecast_mean < result.forecast_quantile.sel(level=0.1)
    assert below.mean() == pytest.approx(0.1, abs=0.035)


def test_in_2019_the_battery_adds_most_of_what_hindsight_would(run, real_data):
    year = "days=365", f"data.dir={real_data / 'ercot_2019'}"
    with_battery, without = run(*year), run(*year, NO_BATTERY)
    assert with_battery.revenue - without.revenue > 950_000
    assert with_battery.month_passed.all()
    assert with_battery.revenue < with_battery.revenue_bound


def test_in_uri_a_plant_that_freezes_buys_back_what_it_sold(run, real_data):
    days = (
        "scenario=ercot_2021",
        "start=2021-02-16",
        "days=1",
        f"data.dir={real_data / 'ercot_2021'}",
    )
    frozen = run(*days, NO_BATTERY, "outages.turbines=0-9", "outages.announced=false")
    price = frozen.real_time_price.values.reshape(-1, 12).mean(axis=1)
    assert price.mean() > 8000
    bought_back = float(frozen.cash.sel(item="real_time_energy").sum())
    assert bought_back == pytest.approx(-frozen.energy_award.values @ price, rel=0.01)
