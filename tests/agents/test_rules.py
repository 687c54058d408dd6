"""Each operator's score on responses whose answer can be worked out on paper."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.market.rules import caiso, nyiso, pjm
from agents.market.rules.config import OPERATORS as NAMES
from agents.market.rules.config import ErcotConfig, NyisoConfig, PjmConfig, RulesConfig
from agents.market.rules.ercot import deviation_charge, passes_curtailed, passes_regulating
from agents.market.rules.operators import OPERATORS
from agents.market.rules.performance import Assessment, DayRecord, Tally, share
from agents.market.rules.standing import Standing
from agents.messages import DispatchedDay

HOURS, AWARD_MW = 3, 20.0  # the middle hour is the one looked at
SECONDS = np.arange(HOURS * 900) * 4.0


def square(t, period_s=600):
    """The whole award, up and then down. It turns 11 times within an hour, by 40 MW."""
    return AWARD_MW * np.where(t % period_s < period_s / 2, 1.0, -1.0)


def sine(t):
    """12 periods an hour, of 80 MW of movement each."""
    return AWARD_MW * np.sin(2 * np.pi * t / 300)


def responses(signal, late_s=60):
    return {
        "perfect": signal(SECONDS),
        "late": signal(SECONDS - late_s),
        "halved": signal(SECONDS) / 2,
        "dead": 0 * SECONDS,
    }


def record(called_mw, response_mw, award_mw=AWARD_MW, backed=1.0):
    each, award = np.ones(HOURS * 12), np.full(HOURS, award_mw)
    steps = (x.reshape(HOURS, -1) for x in (30 + 0 * SECONDS, called_mw, response_mw))
    return DayRecord(
        *steps, award, award, DispatchedDay(30 * each, 50 * each, each < 0, backed * each)
    )


def assessed(name, signal, response, rules=None, **more):
    """The middle hour's score, share of pay and paid mileage."""
    given = record(signal(SECONDS), responses(signal)[response], **more)
    result = OPERATORS[name].assess(given, rules or RulesConfig())
    score = share(*np.sum(result.regulating, axis=0))
    return [np.broadcast_to(x, HOURS)[1] for x in (score, result.paid_share, result.mileage_mw)]


@pytest.mark.parametrize(
    ("response", "award_scale", "score"),
    [
        ("perfect", 1, 1),
        ("late", 0.9, 1),  # 36 MW for a fifth of each interval is 7.2 MW
        ("late", 1.1, 0),
        ("halved", 1, 0),
        ("halved", 0.75, 1),
        ("dead", 1, 0),
        ("dead", 0.25, 1),  # 5 MW is inside the tolerance
    ],
)
def test_ercot_passes_intervals_within_8_mw_and_pays_regardless(response, award_scale, score):
    assert assessed("ercot", lambda t: award_scale * square(t), response) == [score, 1, 0]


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
def test_ercots_deviation_charge_against_40_mw(poc_mw, price, curtailed, shortfall, expected):
    each, rules = np.ones(3), RulesConfig(ercot=ErcotConfig(charge_shortfall=shortfall))
    charge = deviation_charge(
        poc_mw * each, 40 * each, price * each, np.array(curtailed), each, rules
    )
    assert charge == pytest.approx([expected])


def test_ercot_takes_back_the_pay_for_capacity_that_was_not_there():
    assert assessed("ercot", square, "perfect", backed=0.75)[1] == 0.75
    lenient = RulesConfig(ercot=ErcotConfig(charge_missing=False))
    assert assessed("ercot", square, "perfect", lenient, backed=0.75)[1] == 1


def test_gredp_passes_inside_its_tolerances_alone():
    poc_mw, setpoint_mw = np.array([[47.9, 48.1, 31.9, 215, 217], [40, 40, 40, 200, 200]])
    assert list(passes_regulating(poc_mw, setpoint_mw, ErcotConfig())) == [1, 0, 0, 1, 0]
    poc_mw, setpoint_mw = np.array([[43.9, 44.1, 5, 0.1, 9, 0.1], [40, 40, 40, 0, 0, -0.01]])
    assert list(passes_curtailed(poc_mw, setpoint_mw, ErcotConfig())) == [1, 0, 1, 1, 0, 1]


def fast_square(t):
    return square(t, 200)


@pytest.mark.parametrize(
    ("response", "parts"),
    [
        ("perfect", (1, 1, 1)),
        # 20 s late, of which 10 are free. It is wrong by twice the call for 10 s in each 100.
        ("late", (1, 290 / 300, 0.8)),
        ("halved", (1, 1, 0.5)),
        ("dead", (0, 0, 0)),
    ],
)
def test_pjms_correlation_delay_and_precision(response, parts):
    given = record(fast_square(SECONDS), responses(fast_square, 20)[response])
    assert np.array(pjm.parts(given, PjmConfig()))[:, 1] == pytest.approx(parts)


def test_pjm_compares_slopes_when_the_signal_stands_still():
    flat = 0 * SECONDS + 10
    drifting = flat + 0.25 * AWARD_MW * (SECONDS % 300) / 290
    for response_mw, correlation in ((flat, 1), (drifting, 0.75)):
        found = pjm.parts(record(flat, response_mw), PjmConfig(max_delay_s=10, latency_s=0))
        assert found[0][1] == pytest.approx(correlation, abs=0.01)


def test_pjm_scales_all_pay_by_the_score_and_gives_none_below_its_least():
    score, turns_mw = 2.5 / 3, 35 * 40
    expected = [score, score, score * turns_mw / 5.5]
    assert assessed("pjm", fast_square, "halved") == pytest.approx(expected)
    strict = RulesConfig(pjm=PjmConfig(min_score=0.9))
    assert assessed("pjm", fast_square, "halved", strict) == pytest.approx([score, 0, 0])


def small_square(t):
    return square(t) / 20


@pytest.mark.parametrize(
    ("response", "index"),
    # Ten checks an interval against a margin of 20 MW. Late is 2 MW out at two of them.
    [("perfect", 1), ("late", 1.1 - 4 / 20), ("halved", 1.1 - 5 / 20), ("dead", 1.1 - 10 / 20)],
)
def test_nyisos_index_scales_capacity_and_movement(response, index):
    expected = [index, 1 - 1.1 * (1 - index), index * 11 * 2]
    assert assessed("nyiso", small_square, response) == pytest.approx(expected)


def test_nyisos_k_is_zero_at_the_payment_scaling_factor():
    k = nyiso.k_factor(np.array([0.3, 0.5, 0.75, 1]), NyisoConfig(payment_scaling=0.5))
    assert list(k) == [0, 0, 0.5, 1]


def quarter_square(t):
    return square(t, 200) * (t % 900 < 800)


@pytest.mark.parametrize(
    # Late misses 60 s of each 100, and then runs on for as long.
    ("response", "accuracy"),
    [("perfect", 1), ("late", 0), ("halved", 0.5), ("dead", 0)],
)
def test_caisos_accuracy(response, accuracy):
    assert assessed("caiso", quarter_square, response, backed=0.8)[:2] == [
        accuracy,
        pytest.approx(0.8),
    ]


def test_caiso_scores_each_direction_apart():
    called_mw = quarter_square(SECONDS)
    late_up_mw = np.maximum(quarter_square(SECONDS - 20), 0)
    up, down = caiso.assess(record(called_mw, late_up_mw), RulesConfig()).regulating
    assert (share(*up)[1], share(*down)[1]) == pytest.approx((1 - 40 / 100, 0))


def test_caiso_does_not_pay_for_the_way_back_from_where_the_plant_never_went():
    called_mw, response_mw = np.array([[[0, 10, 10, 2, 6]], [[0, 5, 7, 2, 6]]], float)
    assert caiso.adjusted_mileage_mw(called_mw, response_mw).tolist() == [[0, 10, 0, 8 - 3, 4]]
    full, halved = (assessed("caiso", quarter_square, r)[2] for r in ("perfect", "halved"))
    asked_mw = abs(np.diff(quarter_square(SECONDS[:900]))).sum()
    assert full == asked_mw
    assert halved < asked_mw / 2


@pytest.mark.parametrize(
    ("response", "scale", "expected"),
    [
        ("perfect", 1, [1, 1, 440 - 80]),
        ("late", 1, [0.6, 0, 0]),  # 8 MW out in every interval
        ("halved", 0.4, [0.5, 1, 88 - 80]),
        ("halved", 1, [0.5, 0, 0]),
        ("dead", 0.2, [0, 1, -80]),  # inside the tolerance, but its mileage is charged back
    ],
)
def test_spp_rescinds_credit_beyond_5_mw_and_trues_mileage_up(response, scale, expected):
    assert assessed("spp", lambda t: scale * square(t), response) == pytest.approx(expected)


def test_spp_forgives_a_twentieth_of_the_mileage():
    def paid_mw(part):
        given = record(square(SECONDS), part * square(SECONDS))
        return OPERATORS["spp"].assess(given, RulesConfig()).mileage_mw[1]

    assert (paid_mw(0.96), paid_mw(0.9)) == pytest.approx((440 - 80, 396 - 80))


@pytest.mark.parametrize(
    # A fifth of a period late, a sine makes cos(72 degrees) of its movement in the right direction.
    ("response", "expected"),
    [("perfect", [1, 1, 960]), ("late", [0, 0, 0]), ("halved", [0, 0, 0]), ("dead", [0, 0, 0])],
)
def test_miso_wants_70_percent_of_the_mileage(response, expected):
    assert assessed("miso", sine, response) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("dead_intervals", "paid"), [([2, 3, 4, 6, 7], 1), ([2, 3, 4, 5], 0)])
def test_miso_takes_the_hour_for_four_failures_in_a_row(dead_intervals, paid):
    response_mw = sine(SECONDS) * ~np.isin(SECONDS % 3600 // 300, dead_intervals)
    result = OPERATORS["miso"].assess(record(sine(SECONDS), response_mw), RulesConfig())
    assert result.paid_share[1] == paid
    assert result.regulating[0].points[1] == 12 - len(dead_intervals)


@pytest.mark.parametrize(
    ("response", "expected"),
    [("perfect", [1, 1, 440]), ("late", [0.6, 0, 0]), ("halved", [0.5, 0, 0]), ("dead", [0, 0, 0])],
)
def test_iso_new_england_pays_nothing_outside_its_tolerances(response, expected):
    assert assessed("isone", square, response) == pytest.approx(expected)


@pytest.mark.parametrize(("part", "scale", "paid"), [(0.9, 1, 0.9), (0.83, 1, 0), (0.75, 0.1, 0)])
def test_inside_them_it_pays_by_performance(part, scale, paid):
    given = record(scale * square(SECONDS), part * scale * square(SECONDS))
    assert OPERATORS["isone"].assess(given, RulesConfig()).paid_share[1] == pytest.approx(paid)


@given(st.sampled_from(NAMES), st.integers(0, 10**6), st.floats(0, 5))
def test_no_response_is_paid_more_than_a_perfect_one(name, seed, noise_mw):
    random = np.random.default_rng(seed)
    called_mw = np.clip(random.normal(size=SECONDS.size).cumsum(), -AWARD_MW, AWARD_MW)
    perfect, noisy = (
        OPERATORS[name].assess(record(called_mw, called_mw + error_mw), RulesConfig())
        for error_mw in (0, random.normal(0, noise_mw, SECONDS.size))
    )
    assert share(*np.sum(perfect.regulating, axis=0)) == pytest.approx(1)
    assert perfect.paid_share == pytest.approx(1)
    assert np.all(noisy.paid_share <= perfect.paid_share + 1e-9)
    assert np.all(noisy.mileage_mw <= perfect.mileage_mw + 1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_an_hour_without_an_award_is_not_scored(name):
    result = OPERATORS[name].assess(record(0 * SECONDS, sine(SECONDS), 0.0), RulesConfig())
    assert not np.any(result.regulating)
    assert not np.any(result.mileage_mw)


def day(*scores):
    return Assessment(tuple(Tally(np.full(24, score), np.ones(24)) for score in scores))


def test_a_month_is_judged_as_it_ends_and_by_its_worse_direction():
    standing = Standing(RulesConfig(target=0.25))
    assert not standing.add(day(1.0, 0.0), ends_month=False)
    assert standing.add(day(1.0, 0.4), ends_month=True)
    assert standing.regulating_score == pytest.approx(0.2)
    standing.new_month()
    assert not standing.add(day(1.0, 0.4), ends_month=True)


def test_a_rolling_window_disqualifies_once_it_is_full_and_then_starts_afresh():
    standing = Standing(RulesConfig(target=0.4, window_h=100))
    verdicts = [standing.add(day(0.3), ends_month=False) for _ in range(10)]
    assert np.flatnonzero(verdicts).tolist() == [4, 9]
    assert not standing.meets_target
