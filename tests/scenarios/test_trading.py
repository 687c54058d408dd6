"""`offer=optimal` and the operators' rules, in whole runs."""

import numpy as np
import pytest

from agents.market.rules.config import OPERATORS

NO_BATTERY = "battery.power_mw=0"


def test_the_battery_sells_its_whole_rating_each_way_on_top_of_the_winds(run, steady):
    rich = *steady(speed=20.0, up=500.0, down=500.0), "days=2", "forecast.error_ms=0"
    for words, expected_mw in (((), 9), ((NO_BATTERY,), 5)):
        result = run(*rich, *words)
        assert result.reg_up_award.values == pytest.approx(expected_mw)
        assert result.reg_down_award.median() == pytest.approx(expected_mw)
        assert result.backed_share.min() == 1


def test_it_moves_energy_to_the_hours_that_have_been_dear(run, steady):
    def daily(h):
        return np.where(h % 24 // 4 == 4, 200.0, 20.0)

    words = *steady(speed=20.0, price=daily, real_time=daily), "days=2"
    with_battery, without = run(*words), run(*words, NO_BATTERY)
    # Two days of one full cycle, less what 8 MWh at the start saves.
    best = 2 * 16 * 0.92 * 200 - (2 * 16 - 8) / 0.92 * 20
    assert 0.93 * best < with_battery.revenue - without.revenue < best
    assert with_battery.revenue_bound - without.revenue_bound == pytest.approx(best, rel=0.005)
    assert with_battery.energy_award[16:20].sum() - without.energy_award[16:20].sum() > 14


def test_it_discharges_into_a_spike_that_nobody_foresaw(run, steady):
    result = run(*steady(speed=20.0, real_time=lambda h: np.where(h // 1 == 3, 900.0, 30.0)))
    assert result.battery_power.values[35:48] == pytest.approx([0] + [4] * 12, abs=0.01)


def test_after_a_day_of_calm_it_stops_selling_what_it_cannot_back(run, steady):
    result = run(*steady(speed=0.0, up=50.0, down=50.0), "days=3", "forecast.error_ms=0")
    assert result.reg_up_award[:24].sum() > 0
    assert result.reg_up_award[:24].sum() * 0.25 < 8 * 0.92  # what it expects to be called
    assert result.backed_share[:288].min() == 1
    assert not result.reg_up_award[48:].any()
    assert not result.reg_down_award.any()


def test_the_bound_of_a_plain_day_is_its_wind_at_the_better_price(run, steady):
    for price, real_time in ((30.0, 50.0), (50.0, 30.0)):
        result = run(
            *steady(20.0, price=price, real_time=real_time), NO_BATTERY, "forecast.error_ms=0"
        )
        assert float(result.revenue_bound) == pytest.approx(50 * float(result.energy), rel=0.01)
        assert float(result.captured_share) == pytest.approx(price / 50, rel=0.01)


def test_the_bound_allows_for_charging_on_a_cheap_day_ahead_purchase(run, steady):
    def nights_at(price):
        return lambda h: np.where(h % 24 < 6, price, 100.0)

    prices = steady(speed=0.0, price=nights_at(10.0), real_time=nights_at(50.0))
    result = run(
        *prices,
        "days=3",
        "battery.grid_charging=true",
        "battery.initial_charge=0",
        "forecast.error_ms=0",
    )
    assert result.energy_award.min() == -4
    three_cycles = 3 * (16 * 0.92 * 100 - 16 / 0.92 * 10)
    sold_back = 3 * (6 * 4 - 16 / 0.92) * (50 - 10)  # what a night can buy and cannot store
    assert result.revenue < three_cycles <= result.revenue_bound <= three_cycles + sold_back


def test_a_plant_that_stands_still_keeps_none_of_its_regulation_pay(run, steady):
    frozen = "outages.turbines=0-9", "outages.announced=false", "battery.initial_charge=0"
    result = run(
        *steady(speed=15.0, up=500.0, down=500.0),
        *frozen,
        "outages.start=2018-12-31T23:00",
        "outages.hours=30",
    )
    cash = result.cash[1:].sum("hour").to_series()
    assert cash.regulation_up > 50_000
    assert cash.performance_charge == pytest.approx(-cash.regulation_up - cash.regulation_down)


def test_every_offer_stays_under_one_and_the_same_bound(run):
    week = "start=2019-08-10", "days=5"
    best, *others = (
        run(*week, f"offer={name}") for name in ("optimal", "performance", "energy_only")
    )
    for result in others:
        assert result.revenue < best.revenue < best.revenue_bound == result.revenue_bound


@pytest.mark.parametrize("name", OPERATORS)
def test_each_operators_bill_follows_from_the_series(run, name):
    result = run(f"rules={name}", "rules.mileage_price=0.3")
    cash = result.cash.to_pandas()
    capacity = (
        result.reg_up_award * result.reg_up_price + result.reg_down_award * result.reg_down_price
    )
    kept = cash.regulation_up + cash.regulation_down + cash.performance_charge
    assert kept.values == pytest.approx((capacity * result.paid_share).values)
    assert cash.mileage.values == pytest.approx(0.3 * result.paid_mileage.values)
    is_ercot = name == "ercot"
    assert (cash.mileage.any(), "rules ran on ERCOT's prices" in result.notes) == (
        not is_ercot,
    ) * 2
    assert cash.performance_charge.any() == (result.paid_share < 1).any()
    is_symmetric = np.allclose(result.reg_up_award, result.reg_down_award)
    assert is_symmetric == (name in ("pjm", "nyiso", "miso", "isone"))


def test_pay_for_performance_makes_ignoring_the_signal_dear(run, steady):
    words = *steady(speed=20.0, up=100.0, down=100.0), NO_BATTERY, "rules=pjm", "data.market=pjm"
    obeying, ignoring = (run(*words, f"controller={name}") for name in ("wppc", "pmc"))
    assert obeying.score.min() > 0.97
    assert ignoring.paid_share.mean() < 0.1
    assert ignoring.revenue < obeying.revenue - 15_000
    assert "rules ran on" not in obeying.notes


@pytest.mark.parametrize("offer", ["optimal", "performance"])
def test_a_missed_month_bars_regulation_from_the_next_gate_on(run, series_file, offer):
    dear = series_file(origin="2019-01-31T06:00Z", hours=(-48, 130), reg_up=200.0, reg_down=200.0)
    wind = series_file(
        origin="2019-01-31T06:00Z", hours=(0, 130), wind_speed=18.0, wind_direction=0.0
    )
    words = f"data.ancillary={dear}", f"data.wind={wind}", "rules=nyiso", "rules.suspension_days=2"
    result = run(
        *words, "start=2019-01-31", "days=5", "controller=pmc", NO_BATTERY, f"offer={offer}"
    )
    assert result.month_passed[0] == 0
    assert result.suspended.values[::24].tolist() == [0, 0, 1, 1, 0]
    assert ((result.reg_up_award == 0) == result.suspended).all()
