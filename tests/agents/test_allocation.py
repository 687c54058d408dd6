import itertools

import numpy as np
import pandapower as pp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandapower.networks import case33bw as published

from agents.assets.wind.allocation import Problem, Terms, allocate, lossless
from agents.assets.wind.reserve_risk import (
    METHODS,
    TAILS,
    conditional_value,
    held_back,
    value_at_risk,
)
from grid.feeder import Feeder, case33bw

RESERVES = st.lists(st.floats(0, 10), min_size=1, max_size=30).map(np.array)
OUTPUT = {
    "delta": lambda power, depth: np.maximum(power - depth, 0),
    "derated": lambda power, depth: np.minimum(power, 1 - depth),
    "percentage": lambda power, depth: power * (1 - depth),
}


def test_case33bw_has_its_published_loss_and_lowest_voltage():
    feeder = case33bw()
    flow = feeder.flow(-feeder.load_mva[None])
    assert -flow.delivered_mw[0] - feeder.load_mva.real.sum() == pytest.approx(0.20268, abs=5e-6)
    assert abs(flow.voltage_pu).min() == pytest.approx(0.91309, abs=5e-6)


def test_with_wind_the_flow_is_pandapowers_and_its_derivatives_are_right():
    feeder, net = case33bw(), published()
    wind_mw = np.random.default_rng(0).uniform(0.3, 0.6, 32)
    pp.create_sgens(net, range(1, 33), wind_mw)
    pp.runpp(net, numba=False)
    flow = feeder.flow(wind_mw - feeder.load_mva + 1e-3 * np.vstack([np.zeros(32), np.eye(32)]))
    assert flow.delivered_mw[0] == pytest.approx(-net.res_ext_grid.p_mw[0], abs=1e-6)
    assert abs(flow.voltage_pu[0]) == pytest.approx(net.res_bus.vm_pu[1:].to_numpy(), abs=1e-7)
    slopes = (flow.delivered_mw[1:] - flow.delivered_mw[0]) / 1e-3
    assert flow.marginal[0] == pytest.approx(slopes, abs=1e-4)


@given(RESERVES, st.floats(0.01, 0.99))
def test_the_cvar_is_rockafellars_minimum_and_the_var_lies_between_the_tails(reserve, beta):
    equation_5 = min(var + np.maximum(reserve - var, 0).mean() / beta for var in reserve)
    best, worst = (conditional_value(reserve, beta, tail) for tail in TAILS)
    assert best == pytest.approx(equation_5, abs=1e-9)
    assert beta * best + (1 - beta) * worst == pytest.approx(reserve.mean(), abs=1e-9)
    equation_3 = min(r for r in reserve if np.mean(reserve > r) <= beta + 1e-12)
    assert value_at_risk(reserve, beta) == equation_3
    assert worst - 1e-9 <= equation_3 <= best + 1e-9
    assert np.mean(reserve >= worst - 1e-9) >= beta - 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_each_method_holds_back_what_figure_1_shows(method):
    power, depth = np.array([[0.0], [0.13], [0.77], [1.0]]), np.array([0.0, 0.2, 0.9])
    held, slope = held_back(method, power, depth)
    assert power - held == pytest.approx(OUTPUT[method](power, depth))
    assert slope + 0 * held == pytest.approx(
        (held_back(method, power, depth + 1e-6)[0] - held) / 1e-6
    )


@pytest.mark.parametrize(
    ("method", "tail", "share", "has_losses"),
    [
        *itertools.product(METHODS, TAILS, [0.2, 0.7], [False]),
        *zip(METHODS, ["paper", "cautious", "paper"], [0.4] * 3, [True] * 3, strict=True),
    ],
)
def test_the_allocation_matches_a_brute_force_search(method, tail, share, has_losses):
    random, hours = np.random.default_rng(1), 40
    available = (random.random((hours, 1)) * [0.8, 1.3, 1] + 0.3 * random.random((hours, 3))).clip(
        0, 1
    )
    price = random.uniform(5, 40, hours) - 10 * available[:, 1]
    nodes = np.ix_(*[[5, 16, 30]] * 2)
    feeder = Feeder(case33bw().drops[nodes], np.zeros(3))
    deliver = (lambda power: feeder.flow(power + 0j)[1:]) if has_losses else lossless
    problem = Problem(available, price, Terms(method, tail, 0.6), deliver)
    request = share * problem.most

    grid = np.array([*itertools.product(np.linspace(0, 1, 16 if has_losses else 31), repeat=3)])
    output = deliver(OUTPUT[method](available, grid[:, None]).reshape(-1, 3))[0].reshape(-1, hours)
    reserve = output[0] - output
    ordered = np.sort(reserve, axis=1)
    promised = (ordered[:, 16:] if tail == "paper" else ordered[:, :16]).mean(axis=1)
    best = (reserve @ price / hours)[promised >= request].min()

    depth = allocate(problem, request, random)
    assert problem.promised(depth) >= request
    # The grid is coarse, so the optimiser may do a little better, but no worse.
    assert 0.93 * best <= problem.cost(depth) <= best * 1.0005
