import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.storage.wear import cycle_wear, renewals
from scenarios.finance.measures import internal_rate, levelised_cost, payback_years, present_value


@given(st.floats(0.001, 0.5), st.integers(1, 60), st.floats(1, 1e8))
def test_an_annuity_has_its_closed_forms(rate, years, income):
    factor = (1 - (1 + rate) ** -years) / rate
    flow = np.array([-income * factor, *[income] * years])
    assert present_value(flow, rate) == pytest.approx(0, abs=1e-9 * income)
    assert present_value(flow, 0) == pytest.approx(income * (years - factor), rel=1e-6)
    assert internal_rate(flow) == pytest.approx(rate, rel=1e-6)
    assert payback_years(flow) == pytest.approx(factor)
    costs, energy_mwh = np.array([1e6, *[3e4] * years]), np.array([0, *[500.0] * years])
    assert levelised_cost(costs, energy_mwh, rate) == pytest.approx((1e6 / factor + 3e4) / 500)


def test_a_project_that_only_loses_has_no_rate_payback_or_cost_of_energy():
    flow = np.array([-10.0, -1, -1])
    assert np.isnan(
        [internal_rate(flow), payback_years(flow), levelised_cost(-flow, 0 * flow, 0.05)]
    ).all()


def test_payback_waits_until_new_cells_are_paid_for_too():
    assert payback_years(np.array([-10.0, 8, 8, -8, 8])) == 3.25


def test_cycles_are_those_of_the_example_in_astm_e1049():
    load = np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    counts = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    expected = sum(count * (span / 10) ** 2 for span, count in counts.items()) / 1000
    assert cycle_wear((load + 5) / 10, 1000, 2) == pytest.approx(expected)


@given(st.lists(st.integers(0, 100), min_size=3, max_size=60))
def test_wear_that_is_linear_in_depth_is_half_the_throughput(percents):
    charge = np.array(percents) / 100
    assert cycle_wear(charge, 100, 1) == pytest.approx(np.abs(np.diff(charge)).sum() / 2 / 100)


def test_cells_are_renewed_when_worn_out_and_the_last_set_only_in_part():
    bought = renewals(10, 25)
    assert {year: sets for year, sets in enumerate(bought) if sets} == {10: 1, 20: 0.5}


@given(st.floats(0.2, 200), st.integers(1, 60))
def test_the_cells_bought_last_just_as_long_as_the_project(life_years, project_years):
    sets = 1 + renewals(life_years, project_years).sum()
    assert sets == pytest.approx(max(project_years / life_years, 1))
