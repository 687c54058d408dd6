import numpy as np
import pytest

import cosim
from cosim.cli import main
from cosim.kernel.clock import hourly_mean
from scenarios.market.price_maker.run import VARIABLES

DAY = ("scenario=price_maker", "days=1")


@pytest.fixture(scope="module")
def result(run):
    """The day of 25 hours, with lines weak enough to bind."""
    return run(*DAY, "start=2019-11-03", "system.line_share=0.6")


def test_what_load_pays_is_what_generators_get_and_the_rent(result):
    paid = result.day_ahead_payment + result.real_time_payment
    rent = result.branch_rent.sum("branch")
    assert rent.sum() > 1000
    earned = paid.sel(party=["generators", "plant"]).sum("party")
    assert -paid.sel(party="load").values == pytest.approx((earned + rent).values, abs=0.01)
    assert float(result.congestion_rent) == pytest.approx(float(rent.sum()))


def test_power_balances_within_the_limits(result):
    made_mw = result.generator_power.sum("generator") + hourly_mean(result.plant_dispatch.values)
    assert made_mw.values == pytest.approx(hourly_mean(result.system_load.values))
    assert (abs(result.branch_flow) <= result.branch_limit + 1e-6).all()


def test_the_plant_is_settled_at_its_own_bus_and_follows_its_dispatch(result):
    assert (result.real_time_price == result.nodal_price.sel(bus="3")).all()
    assert (result.day_ahead_price == result.day_ahead_nodal_price.sel(bus="3")).all()
    cash, copies = result.cash.sum("hour"), float(result.plant_copies)
    in_books = result.sel(party="plant").sum("hour") / copies
    assert float(cash.sel(item="day_ahead_energy")) == pytest.approx(
        in_books.day_ahead_payment.item()
    )
    regulation = cash.sel(item=["regulation_up", "regulation_down"]).sum()
    assert float(regulation) == pytest.approx(in_books.regulation_payment.item())
    dispatch_mw = result.plant_dispatch.values / copies
    assert result.base_point.values[1:] == pytest.approx((dispatch_mw[1:] + dispatch_mw[:-1]) / 2)
    is_cut = result.curtailed.values > 0
    assert is_cut.sum() > 12
    assert (result.real_time_price[is_cut] <= 1e-6).all()
    assert float((result.poc_power - result.setpoint)[is_cut].mean()) == pytest.approx(0, abs=0.5)


def test_the_captured_price_falls_and_curtailment_rises_as_the_wind_grows(result):
    assert (np.diff(result.sized_available_price) <= 1e-9).all()
    assert (np.diff(result.sized_curtailed_share) >= -1e-9).all()
    assert result.sized_captured_price[-1] < 0.5 * result.sized_captured_price[0]
    same = result.sel(multiple=1)
    assert float(same.sized_curtailed_share) == pytest.approx(
        result.curtailed_share.item(), abs=0.05
    )


def test_a_later_load_changes_no_earlier_price(run, series_file):
    def prices(later_mw):
        load = series_file(load_mw=lambda h: np.where(h < 30, 2000 + 500 * (h < 0), later_mw))
        return run("scenario=price_maker", "days=2", f"data.load={load}").real_time_price

    low, high = prices(1500), prices(2400)
    assert (low[: 24 * 12] == high[: 24 * 12]).all()
    assert high[-12:].mean() > low[-12:].mean()


def test_a_large_battery_behind_a_weak_line_does_not_sell_at_a_loss(run):
    large = run(*DAY, "battery.power_mw=50", "battery.energy_mwh=200", "system.line_share=0.7")
    assert (large.day_ahead_price >= 0).all()
    assert large.revenue > 0


def test_a_load_keeps_its_five_minute_peak(run, series_file):
    load = series_file("5min", load_mw=lambda h: np.where(h % 6 == 0, 2850, 2000))
    assert run(*DAY, f"data.load={load}").system_load[:2].values == pytest.approx([2850, 2000])


def test_what_it_adds_to_a_result_follows_cf(result, assert_follows_cf):
    assert_follows_cf(result[list(VARIABLES)])


def test_its_report_has_the_system_and_the_plant(result, tmp_path):
    page = cosim.report(result, tmp_path / "a.html").read_text("utf-8")
    assert all(words in page for words in ("Congestion", "3 to 9", "Every 4 seconds"))


def test_an_infeasible_market_ends_the_run_with_a_message(tmp_path, capsys):
    assert main([*DAY, "system.peak_mw=200", f"out={tmp_path / 'a'}"]) == 2
    error = capsys.readouterr().err
    assert "day-ahead market for 2019-01-01 cannot clear: the generators' minimum outputs" in error
    assert not (tmp_path / "a").exists()
