from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.stats import binom, norm

from agents.assets.storage.battery import BatteryConfig
from agents.market.clearing import best_mix, clear
from agents.market.dispatch import HeldRegulation, dispatch
from agents.market.rules.config import RulesConfig
from agents.messages import RealTimeOffer
from agents.percentiles import LEVELS
from agents.trading.offers import OfferConfig, firm_percentile, make_offers, offer_percentile
from agents.trading.real_time_offers import PlannedHour, trading_offer


@pytest.mark.parametrize(
    ("target", "expected"), [(0.85, [0.0351, 0.0923, 0.1269]), (0.75, [0.0913, 0.1791, 0.2213])]
)
def test_equation_5_gives_the_papers_figure_10(target, expected):
    percentiles = [offer_percentile(target, n, 0.97) for n in (8, 96, 720)]
    assert percentiles == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(("target", "hours", "confidence"), [(0.85, 60, 0.9593), (0.75, 8, 0.9711)])
def test_the_ninth_percentile_meets_both_of_the_papers_targets(target, hours, confidence):
    assert offer_percentile(target, hours, confidence) == pytest.approx(0.09, abs=5e-5)


def test_over_a_long_period_equation_5_becomes_equations_3_and_4():
    assert offer_percentile(0.85, 100_000, 0.97) == pytest.approx(1 - 0.85, abs=0.003)


def test_rounding_does_not_take_away_an_allowed_miss():
    assert binom.cdf(1, 10, offer_percentile(0.9, 10, 0.95)) == pytest.approx(0.95)


def test_the_firm_percentile_follows_the_rules_period_and_stops_at_the_median():
    config = OfferConfig(confidence=0.9711)
    assert firm_percentile(config, RulesConfig(target=0.75, window_h=100)) == pytest.approx(
        0.09, abs=5e-5
    )
    assert firm_percentile(config, RulesConfig(target=0.25)) == 0.5


@given(st.floats(0, 50), st.floats(0, 1), st.tuples(*[st.integers(-100, 100)] * 3), st.booleans())
def test_clearing_earns_what_a_linear_programme_does(firm_mw, share, surplus, one_product):
    regulation_mw, surplus = share * firm_mw, np.array(surplus, float)
    mix = best_mix(np.array([firm_mw]), np.array([regulation_mw]), surplus[:, None], one_product)[
        :, 0
    ]
    limits, bounds = [[1, 1, 0], [-1, 0, 1]], [(0, None), (0, regulation_mw), (0, regulation_mw)]
    best = linprog(-surplus, limits, [firm_mw, 0], [[0, one_product, -one_product]], [0], bounds)
    assert mix @ surplus == pytest.approx(-best.fun, abs=1e-4)
    assert (limits @ mix <= np.array([firm_mw, 0]) + 1e-9).all()
    assert mix.min() >= 0


def awarded(prices, forecast_mw=None, rules=None, name="performance", **config):
    forecast_mw = norm.ppf(LEVELS, 30, 8) if forecast_mw is None else forecast_mw
    rules = rules or RulesConfig()
    offers = make_offers(forecast_mw[None], 50.0, rules, OfferConfig(name, **config))
    return np.ravel(clear(offers, np.array(prices, float)[:, None], rules)[:3])


@pytest.mark.parametrize("subsidy", [0.0, 20.0])
def test_regulation_clears_just_above_table_8s_prices(subsidy):
    price, risk = 40.0, 0.08  # the whole percentiles below equation 5's 0.0897
    energy_cost = price * risk - subsidy * (1 - risk)
    down = (price + subsidy) * 0.25
    up = price * risk - down + (price - energy_cost)  # its own cost, and the energy given up
    below = awarded([price, up - 0.01, down - 0.01], subsidy_per_mwh=subsidy)
    above = awarded([price, up + 0.01, down + 0.01], subsidy_per_mwh=subsidy)
    assert (below, above) == (pytest.approx([30, 0, 0]), pytest.approx([25, 5, 5]))


@pytest.mark.parametrize(("name", "kept"), [("caiso", 0.5), ("spp", 0.0), ("pjm", 0.5)])
def test_where_pay_can_be_cut_table_4_divides_the_price_by_what_is_kept(name, kept):
    """In 10 of 99 outcomes half of 5 MW is there, and in 10 more none."""
    forecast_mw = np.repeat([0, 2.5, 30], [10, 10, 79])
    pay, rules = (79 + 10 * kept) / 99, RulesConfig(name, target=0.0)
    deployed, energy_cost = 0.25 * 0.8, 40 * 0.2
    up, down = (40 - energy_cost - 40 * deployed) / pay, 40 * deployed / pay
    assert list(awarded([40, up - 0.01, down - 0.01], forecast_mw, rules)[1:]) == [0, 0]
    assert list(awarded([40, up + 0.01, down + 0.01], forecast_mw, rules)[1:]) == [5, 5]


def test_on_a_doubtful_forecast_only_a_fixed_share_sells_regulation():
    def down_mw(name):
        return awarded([30, 0, 500], norm.ppf(LEVELS, 9, 8).clip(0), name=name)[2]

    assert [down_mw(name) for name in ("performance", "energy_only", "fixed_share")] == [0, 0, 5]


@pytest.mark.parametrize(
    ("wind_mw", "price", "margin", "expected"),
    [
        (30, 10, 0, (25, False, 1)),
        (30, 10, 0.1, (22, False, 1)),
        (30, -20, 0, (25, False, 1)),
        (30, -21, 0, (3, True, 1)),
        (6, 10, 0, (3, False, 6 / 8)),
    ],
)
def test_the_base_point_leaves_room_for_both_awards(wind_mw, price, margin, expected):
    offer = RealTimeOffer(wind_mw, 0.0, (-inf, 0.0), (inf, 0.0), wind_mw, 0.0, -20.0)
    base_mw, _, *rest = dispatch(offer, price, HeldRegulation(5, 3), margin)
    assert (base_mw, *rest) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("prices", "expected"), [((10, 2), (1, 52 / 56)), ((2, 10), (3, 36 / 40)), ((0, 0), (3, 6 / 8))]
)
def test_where_both_awards_do_not_fit_the_cheaper_gives_way(prices, expected):
    offer = RealTimeOffer(6.0, 0.0, (-inf, 0.0), (inf, 0.0), 6.0, 0.0, 0.0)
    found = dispatch(offer, 10, HeldRegulation(5, 3, *prices))
    assert (found.base_mw, found.backed_share) == pytest.approx(expected)


def base_mw(price, stored_mwh=8.0, up_mw=0.0):
    hour = PlannedHour(battery_mw=1.0, stored_value=46.0, up_mw=up_mw, down_mw=0.0)
    offer = trading_offer(hour, 20.0, stored_mwh, BatteryConfig(), RulesConfig(), OfferConfig())
    return dispatch(offer, price, HeldRegulation(up_mw, 0.0)).base_mw


def test_the_battery_leaves_its_plan_only_beyond_what_its_energy_is_worth():
    charges_below, discharges_above = 46 * 0.92, 46 / 0.92 + 10
    prices = charges_below + np.array([-0.1, 0.1]), discharges_above + np.array([-0.1, 0.1])
    assert [base_mw(price) for price in np.ravel(prices)] == [16, 21, 21, 24]


def test_no_price_buys_the_power_or_the_energy_behind_an_award():
    assert base_mw(9000, up_mw=3) == 21
    assert base_mw(9000, up_mw=3, stored_mwh=1.5 / 0.92) == pytest.approx(20)
    assert base_mw(9000, up_mw=3, stored_mwh=0) == 17
