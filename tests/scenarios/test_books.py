"""A result can be audited from its own series."""

import numpy as np
import pytest


@pytest.fixture(scope="module", params=["wppc", "pmc"])
def result(request, run, series_file):
    """Three days across the autumn clock change, with spells of deeply negative prices."""
    prices = series_file(
        "15min", (0, 80), "2019-11-02T05:00Z", price=lambda h: (10 + 60 * np.sin(h)).round(2)
    )
    settings = f"data.real_time={prices}", f"controller={request.param}", "offer.subsidy_per_mwh=5"
    return run("start=2019-11-02", "days=3", "battery.energy_mwh=4", "trace.hours=73", *settings)


def mean_of(series, count):
    return np.asarray(series).reshape(-1, count, *np.shape(series)[1:]).mean(axis=1)


def test_turbines_and_battery_less_losses_are_the_poc(result):
    made_mw = result.turbine_power.sum("turbine") + result.battery_power
    assert abs(made_mw - result.loss_power - result.poc_power).max() < 1e-9
    assert abs(result.turbine_power.sum("turbine") - result.wind_power).max() < 1e-9
    assert result.loss_power.min() > 0
    assert 0 < abs(result.meter_error).max() < 0.05


def test_the_battery_makes_no_energy(result):
    stored_mwh = np.append(result.battery_initial_energy, result.battery_energy)
    net_mw = 0.92 * result.battery_charge_power - result.battery_discharge_power / 0.92
    leaked_mwh = net_mw.values / 12 - np.diff(stored_mwh)
    assert -1e-12 < leaked_mwh.min() <= leaked_mwh.max() < 4 * 0.00101 / 288
    assert 0 <= stored_mwh.min() < 1.9
    assert 3.9 < stored_mwh.max() <= 4
    net_out_mw = result.battery_discharge_power - result.battery_charge_power
    assert abs(net_out_mw - result.battery_power).max() < 1e-9


def test_it_charges_from_the_wind_alone(result):
    wind_mw = result.trace_turbine_power.sum("turbine")
    assert (result.trace_battery_power >= -wind_mw).all()


def test_each_cash_item_follows_from_the_series(result):
    imbalance_mw = result.poc_power.values - np.repeat(result.energy_award.values, 12)
    over_mwh = np.maximum(mean_of(result.poc_power, 3) - 1.1 * mean_of(result.setpoint, 3), 0) / 4
    charge = np.maximum(20, mean_of(result.real_time_price, 3)) * over_mwh
    capacity = (
        result.reg_up_award * result.reg_up_price + result.reg_down_award * result.reg_down_price
    )
    expected = {
        "day_ahead_energy": result.energy_award * result.day_ahead_price,
        "real_time_energy": mean_of(imbalance_mw * result.real_time_price.values, 12),
        "regulation_up": result.reg_up_award * result.reg_up_price,
        "regulation_down": result.reg_down_award * result.reg_down_price,
        "mileage": np.zeros(73),
        "performance_charge": (mean_of(result.backed_share, 12) - 1) * capacity,
        "deviation_charge": -4 * mean_of(charge * (mean_of(result.curtailed, 3) == 1), 4),
        "subsidy": 5 * mean_of(result.poc_power, 12),
    }
    assert list(result["item"].values) == list(expected)
    for item, cash in expected.items():
        assert result.cash.sel(item=item).values == pytest.approx(np.asarray(cash), abs=1e-8), item
    assert float(result.revenue) == pytest.approx(sum(float(np.sum(c)) for c in expected.values()))
    assert float(result.energy) == pytest.approx(float(result.poc_power.sum()) / 12)
    assert np.count_nonzero(result.cash.sum("hour")) >= 5


def test_intervals_are_the_means_of_the_trace(result):
    assert result.sizes["hour"] == 73
    for name in ("poc_power", "battery_power", "setpoint", "turbine_power"):
        assert mean_of(result[f"trace_{name}"], 75) == pytest.approx(result[name].values, abs=1e-9)
    squared = (result.trace_poc_power - result.trace_setpoint) ** 2
    assert np.sqrt(mean_of(squared, 75)) == pytest.approx(result.tracking_rmse.values, abs=1e-9)


def test_the_months_score_follows_from_the_series(result):
    is_regulating = np.repeat((result.reg_up_award + result.reg_down_award).values > 0, 12)
    passed = abs(result.poc_power - result.setpoint).values[is_regulating] < 8
    assert result.regulating_score.item() == pytest.approx(passed.mean())
    is_passed = passed.mean() >= 0.85 and result.curtailed_score.item() >= 0.95
    assert result.month_passed.item() == is_passed
