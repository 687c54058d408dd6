import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from agents.assets.wind import weibull
from agents.assets.wind.states import on_levels
from agents.assets.wind.weibull import Weibull

WINDS = st.builds(Weibull, st.floats(3, 15), st.floats(1, 6))


def integral(wind, power, corners):
    c, k = wind

    def weighted(v):
        return power(v) * k / c * (v / c) ** (k - 1) * np.exp(-((v / c) ** k))

    return integrate.quad(weighted, corners[0], corners[-1], points=corners)[0]


@given(WINDS, st.floats(2, 5), st.floats(9, 16))
def test_the_closed_forms_of_the_capacity_factor_match_numerical_integration(wind, cut_in, rated):
    corners = np.array([cut_in, 7, rated, 25])
    cubic = integral(wind, lambda v: min(v / rated, 1) ** 3, corners)
    assert weibull.cubic_capacity_factor(wind, cut_in, rated, 25) == pytest.approx(cubic, abs=1e-7)
    power = np.array([0.02, 0.3, 1, 0.9])
    bent = integral(wind, lambda v: np.interp(v, corners, power), corners)
    assert weibull.mean_power(wind, corners, power) == pytest.approx(bent, abs=1e-7)


@given(WINDS)
def test_the_distribution_is_scipys(wind):
    theirs = stats.weibull_min(wind.shape, scale=wind.scale_m_s)
    assert (wind.mean_m_s, wind.std_m_s) == pytest.approx((theirs.mean(), theirs.std()))
    assert Weibull.of_mean(theirs.mean(), wind.shape) == pytest.approx(wind)
    scores = np.array([-2.0, 0.0, 1.5])
    assert wind.below(wind.at_scores(scores)) == pytest.approx(stats.norm.cdf(scores))
    assert weibull.shape_of(theirs.std(), theirs.mean()) == pytest.approx(wind.shape, rel=0.02)
    speeds_m_s = theirs.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert Weibull.of_cubes(speeds_m_s, wind.shape) == pytest.approx(wind, rel=0.002)


def test_rayleighs_distribution_is_the_one_of_shape_2():
    speeds_m_s = np.array([2.0, 7.0, 15.0])
    assert Weibull(6 * 2**0.5, 2).below(speeds_m_s) == pytest.approx(
        stats.rayleigh.cdf(speeds_m_s, 0, 6)
    )


def test_an_array_worked_out_on_paper():
    # 3 sites within 780 km are 520 km apart, so their correlation is 1/e. Rayleigh winds of 6, 8
    # and 10 m/s spread by 0.5227 of that, 4.268 m/s rms, so theirs together by 3.604 m/s.
    sites = [Weibull.of_mean(mean_m_s, 2) for mean_m_s in (6, 8, 10)]
    array = weibull.array_wind(sites, 780)
    assert (array.mean_m_s, array.shape) == pytest.approx((8, (8 / 3.604) ** 1.086), rel=2e-4)
    assert weibull.correlation(130) == pytest.approx(0.6352, abs=1e-4)


@given(st.lists(st.floats(0, 10), min_size=1, max_size=9), st.integers(2, 12))
def test_few_states_keep_the_mean(powers_mw, states):
    levels_mw, chance = np.linspace(0, 10, states), np.full(len(powers_mw), 1 / len(powers_mw))
    found = on_levels(np.array(powers_mw), chance, levels_mw)
    assert (found >= -1e-12).all()
    assert (found.sum(), found @ levels_mw) == pytest.approx((1, np.mean(powers_mw)))
