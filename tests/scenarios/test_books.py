"""A result's books balance: its energy is conserved, and its cash agrees with other reckonings."""

import numpy as np
import pytest

import cosim


def real_time_price(hours):
    return (10 + 60 * np.sin(hours)).round(2)


@pytest.fixture(scope="module", params=["wppc", "pmc"])
def result(request, run, series_file):
    """Three days across the autumn clock change, with spells of deeply negative prices."""
    prices = series_file("15min", (0, 80), "2019-11-02T05:00Z", price=real_time_price)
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


def test_two_settlements_equal_spot_sales_and_a_contract_for_differences(result):
    """The other side's reckoning starts from the 4 s trace and from the prices that went in."""
    spot_price = real_time_price(np.arange(73 * 4) / 4)
    step_mwh = result.trace_poc_power.values * 4 / 3600
    sales = step_mwh @ np.repeat(spot_price, 225)
    contract = result.energy_award.values @ (result.day_ahead_price.values - mean_of(spot_price, 4))
    cash = result.cash.sum("hour").to_series()
    assert cash.day_ahead_energy + cash.real_time_energy == pytest.approx(sales + contract)
    assert cash.subsidy == pytest.approx(5 * step_mwh.sum())
    assert float(result.energy) == pytest.approx(step_mwh.sum())
    assert float(result.revenue) == pytest.approx(cash.sum())


class Fixed(cosim.OfferStrategy):
    def day_ahead(self, tomorrow):
        return cosim.Offer(energy_mw=10, up_mw=2, down_mw=1)


class Strict(cosim.Rules):
    def assess(self, day):
        return cosim.Verdict(score=1, paid_share=0.75, charge=3)


def test_a_day_without_wind_gives_the_bill_that_was_worked_out_by_hand(steady):
    """The plant sells 10 MW for 24 h at 30 $/MWh, and must buy all of it back at 50 $/MWh."""
    words = [*steady(speed=0.5, price=30, real_time=50, up=8, down=4), "battery.power_mw=0"]
    own = {"offer._target_": Fixed, "rules._target_": Strict, "days": 1}
    result = cosim.run("ercot_2019", own | dict(word.split("=", 1) for word in words))
    standby_mwh = -float(result.energy)  # the idle transformers' losses, which are bought too
    assert 0 < standby_mwh < 3
    assert result.cash.sum("hour").to_series().to_dict() == pytest.approx(
        {
            "day_ahead_energy": 7200,
            "real_time_energy": -12_000 - 50 * standby_mwh,
            "regulation_up": 384,
            "regulation_down": 96,
            "mileage": 0,
            "performance_charge": -120,
            "deviation_charge": -72,
            "subsidy": 0,
        }
    )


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
