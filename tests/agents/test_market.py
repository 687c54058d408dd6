import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.stats import binom, norm

from agents.market.day_ahead import best_mix, clear
from agents.market.ercot import RulesConfig, deviation_charge, passes_curtailed, passes_regulating
from agents.market.offers import OfferConfig, make_offers, offer_percentile
from agents.market.real_time import dispatch
from agents.messages import RealTimeOffer


@pytest.mark.parametrize(
    ("target", "expected"), [(0.85, [0.0351, 0.0923, 0.1269]), (0.75, [0.0913, 0.1791, 0.2213])]
)
def test_equation_5_gives_the_papers_figure_10(target, expected):
    percentiles = [offer_percentile(target, n, 0.97) for n in (8, 96, 720)]
    assert percentiles == pytest.approx(expected, abs=5e-5)


def test_ninth_percentile_meets_ercots_target_with_96_percent_confidence():
    assert offer_percentile(0.85, 60, 0.9593) == pytest.approx(0.09, abs=5e-5)


def test_rounding_does_not_take_away_an_allowed_miss():
    assert binom.cdf(1, 10, offer_percentile(0.9, 10, 0.95)) == pytest.approx(0.95)


@given(st.floats(0, 50), st.floats(0, 1), st.tuples(*[st.integers(-100, 100)] * 3))
def test_clearing_earns_what_a_linear_programme_does(firm_mw, share, surplus):
    regulation_mw, surplus = share * firm_mw, np.array(surplus, float)
    mix = best_mix(np.array([firm_mw]), np.array([regulation_mw]), surplus[:, None])[:, 0]
    limits, bounds = [[1, 1, 0], [-1, 0, 1]], [(0, None), (0, regulation_mw), (0, regulation_mw)]
    best = linprog(-surplus, limits, [firm_mw, 0], bounds=bounds)
    assert mix @ surplus == pytest.approx(-best.fun, abs=1e-4)
    assert (limits @ mix <= np.array([firm_mw, 0]) + 1e-9).all()
    assert mix.min() >= 0


def awarded(prices, mean_mw=30.0, **config):
    offers = make_offers(np.array([mean_mw]), np.array([8.0]), 50.0, 0.85, OfferConfig(**config))
    return np.ravel(clear(offers, np.array(prices, float)[:, None], 20.0)[:3])


@pytest.mark.parametrize("subsidy", [0.0, 20.0])
def test_regulation_clears_just_above_table_8s_prices(subsidy):
    price, risk, there = 40.0, offer_percentile(0.85, 60, 0.96), norm.sf(5, 30, 8)
    energy_cost = price * risk - subsidy * (1 - risk)
    down = (price + subsidy) * 0.25 * there
    up = price * risk - down + (price - energy_cost)  # its own cost, and the energy given up
    below = awarded([price, up - 0.01, down - 0.01], subsidy_per_mwh=subsidy)
    above = awarded([price, up + 0.01, down + 0.01], subsidy_per_mwh=subsidy)
    assert (below, above) == (pytest.approx([30, 0, 0]), pytest.approx([25, 5, 5]))


def test_on_a_doubtful_forecast_only_a_fixed_share_sells_regulation():
    def down_mw(name):
        return awarded([30, 0, 500], mean_mw=9.0, name=name)[2]

    assert [down_mw(name) for name in ("performance", "energy_only", "fixed_share")] == [0, 0, 5]


@pytest.mark.parametrize(
    ("high_mw", "price", "expected"),
    [(30, 10, (25, False)), (30, -20, (25, False)), (30, -21, (3, True)), (6, 10, (3, False))],
)
def test_the_base_point_leaves_room_for_both_awards(high_mw, price, expected):
    assert dispatch(RealTimeOffer(high_mw, 0.0, -20.0), price, up_mw=5, down_mw=3) == expected


@pytest.mark.parametrize(
    ("poc_mw", "price", "curtailed", "shortfall", "expected"),
    [
        (48, -5, [1, 1, 1], False, 20 * (12 - 11)),
        (48, 90, [1, 1, 1], False, 90 * (12 - 11)),
        (48, -5, [1, 0, 1], False, 0),
        (44, -5, [1, 1, 1], False, 0),
        (31, 90, [0, 0, 0], False, 0),
        (31, 90, [0, 0, 0], True, 20 * (35 - 31) / 4),
    ],
)
def test_deviation_charge_against_40_mw(poc_mw, price, curtailed, shortfall, expected):
    each, rules = np.ones(3), RulesConfig(charge_shortfall=shortfall)
    charge = deviation_charge(
        poc_mw * each, 40 * each, price * each, np.array(curtailed), each, rules
    )
    assert charge == pytest.approx([expected])


def test_gredp_passes_inside_its_tolerances_alone():
    poc_mw, setpoint_mw = np.array([[47.9, 48.1, 31.9, 215, 217], [40, 40, 40, 200, 200]])
    assert list(passes_regulating(poc_mw, setpoint_mw, RulesConfig())) == [1, 0, 0, 1, 0]
    poc_mw, setpoint_mw = np.array([[43.9, 44.1, 5, 0.1, 9], [40, 40, 40, 0, 0]])
    assert list(passes_curtailed(poc_mw, setpoint_mw, RulesConfig())) == [1, 0, 1, 1, 0]
