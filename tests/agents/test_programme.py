"""The trader's linear programme, against sums done on paper and laws that any plan must obey."""

from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.storage.battery import BatteryConfig
from agents.market.price_forecast import price_forecast
from agents.market.rules.config import RulesConfig
from agents.messages import PastPrices
from agents.trading.programme import Outlook, Programme
from cosim.data.config import DataConfig
from cosim.data.inputs import load_inputs
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.streams import Streams


def solved(price, wind=20.0, up=0.0, down=0.0, stored=0.0, deployed=0.0, held=np.nan, **more):
    hours = len(price)
    rules = RulesConfig(one_product=more.pop("one_product", False))
    limits = {name: more.pop(name) for name in ("firm_mw", "wind_regulation_mw") if name in more}
    battery = BatteryConfig(**{"self_discharge_per_day": 0, "wear_per_mwh": 0} | more)
    pay = np.array([np.zeros(hours) + up, np.zeros(hours) + down])
    outlook = Outlook(
        np.zeros(hours) + wind,
        np.array(price, float),
        np.zeros((2, hours)) + held,
        **{"wind_regulation_mw": 0.0} | limits,
        battery_pay=pay,
        wind_pay=pay,
    )
    return Programme(hours, battery, rules, deployed).solve(outlook, stored, 0.0)


def test_it_buys_low_and_sells_high_less_both_losses():
    plan, gain, stored_value, _ = solved([10, 100])
    assert (plan.charge_mw[0], plan.discharge_mw[1]) == pytest.approx((4, 4 * 0.92**2))
    assert gain == pytest.approx(20 * 110 - 40 + 400 * 0.92**2)
    assert stored_value == pytest.approx([92, 92])


@pytest.mark.parametrize(("wear", "cycles"), [(14, True), (15, False)])
def test_it_cycles_only_if_the_spread_covers_losses_and_wear(wear, cycles):
    assert 14 < 50 - 30 / 0.92**2 < 15
    assert solved([30, 50], wear_per_mwh=wear).plan.charge_mw.any() == cycles


def test_in_a_calm_it_charges_only_from_a_grid_that_is_allowed():
    assert solved([10, 100], wind=0).gain == 0
    assert solved([10, 100], wind=0, grid_charging=True).gain == pytest.approx(400 * 0.92**2 - 40)


def test_regulation_up_needs_half_an_hour_of_energy_after_its_own_deployment():
    assert solved([0], wind=0, up=50, stored=1).plan.battery_up_mw == pytest.approx(0.92 / 0.5)
    plan = solved([0], wind=0, up=50, stored=1, deployed=0.25).plan
    assert plan.battery_up_mw == pytest.approx(0.92 / 0.75)


def test_a_full_battery_sells_no_regulation_down():
    assert solved([0], down=50, stored=16).plan.battery_down_mw == 0
    assert solved([0], down=50, stored=8).plan.battery_down_mw == 4


def test_regulation_counts_on_the_firm_wind_alone():
    more = {"firm_mw": 3.0, "wind_regulation_mw": 3.0, "stored": 8}
    plan = solved([10], up=100, down=50, **more).plan
    assert (plan.battery_up_mw, plan.wind_up_mw, plan.battery_down_mw) == (4, 3, 0)
    assert solved([10], down=50, firm_mw=0.0, stored=8).plan.battery_down_mw == 0
    assert solved([10], up=100, down=50, grid_charging=True, **more).plan.battery_down_mw == 4


@pytest.mark.parametrize(("up", "expected_mw"), [(29, 0), (31, 5)])
def test_the_wind_holds_back_only_for_more_than_the_energy_that_is_not_called(up, expected_mw):
    plan = solved([40], up=up, deployed=0.25, power_mw=0, wind_regulation_mw=5.0).plan
    assert plan.wind_up_mw == expected_mw


def test_it_keeps_energy_for_an_award_through_a_spike():
    plan = solved([9000, 20], wind=0, stored=3, held=np.array([[0, 4], [0, 0]])).plan
    assert plan.discharge_mw[0] == pytest.approx(3 * 0.92 - 4 * 0.5)
    assert not plan.unmet_up_mw.any()


hourly = st.lists(st.tuples(*[st.floats(0, 30)] * 3, st.floats(-50, 500)), min_size=1, max_size=12)


@given(hourly, st.floats(0, 16), st.booleans(), st.booleans())
def test_any_plan_can_be_carried_out(hours, stored, one_product, grid_charging):
    wind, up, down, price = np.transpose(hours)
    more = {"one_product": one_product, "grid_charging": grid_charging, "wind_regulation_mw": 5.0}
    plan, gain, *_ = solved(price, wind, up, down, stored, 0.2, **more)
    put_in = 0.92 * (plan.charge_mw + 0.2 * plan.battery_down_mw)
    taken = (plan.discharge_mw + 0.2 * plan.battery_up_mw) / 0.92
    assert plan.stored_mwh == pytest.approx(stored + np.cumsum(put_in - taken), abs=1e-4)
    assert (plan.stored_mwh <= 16).all()
    up_mw, down_mw = plan.wind_up_mw + plan.battery_up_mw, plan.wind_down_mw + plan.battery_down_mw
    base_mw = plan.wind_mw + plan.discharge_mw - plan.charge_mw
    assert (base_mw + up_mw <= wind + 4 + 1e-5).all()
    assert (base_mw - down_mw >= -4 * grid_charging - 1e-5).all()
    assert not one_product or up_mw == pytest.approx(down_mw, abs=1e-5)
    paid = price @ (base_mw + 0.2 * (up_mw - down_mw)) + up @ up_mw + down @ down_mw
    assert gain == pytest.approx(paid, abs=0.02)
    assert gain >= wind @ price.clip(0) - 0.02


def test_a_battery_with_hindsight_on_2019s_day_ahead_prices_earns_the_known_figure(real_data):
    calendar = Calendar(date(2019, 1, 1), 365, ZoneInfo("America/Chicago"))
    inputs = load_inputs(DataConfig(dir=str(real_data / "ercot_2019")), calendar, Streams(0))
    hours = calendar.every(HOUR_MS)
    pay = [inputs.ancillary.means(hours, name) for name in ("reg_up", "reg_down")]
    price = inputs.day_ahead.means(hours, "price")
    found = solved(price, 0, *pay, stored=8, deployed=0.25, grid_charging=True)
    assert found.gain == pytest.approx(1.16e6, rel=0.02)


def test_the_price_forecast_is_the_mean_of_the_known_days_at_that_hour():
    days = np.array([np.full(24, np.nan), np.arange(24), np.arange(24) + 10]).ravel()
    forecast = price_forecast(PastPrices(np.array([days, 2 * days, np.nan * days])), 25)
    assert list(forecast[0]) == [*range(5, 29), 5]
    assert list(forecast[1]) == list(2 * forecast[0])
    assert set(forecast[2]) == {10}
