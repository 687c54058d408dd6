import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from grid.system import production, rts79
from grid.system.adequacy import NOTHING, OutageTable, Output
from grid.system.expansion import NoPlanError, cheapest_plan, count_mixes, in_blocks
from grid.system.units import Units

RTS, LOAD_MW = OutageTable(rts79.UNITS, 1.0), rts79.load_mw()
FLEETS = st.lists(
    st.builds(
        lambda mw, number, rate, cost: Units("", mw, number, rate, cost_per_mwh=cost),
        st.integers(1, 60),
        st.integers(1, 2),
        st.floats(0, 0.5),
        st.integers(0, 50),
    ),
    min_size=1,
    max_size=3,
)


def every_state(kinds):
    """Each unit's available capacity in each state, and the state's chance."""
    units = [kind for kind in kinds for _ in range(int(kind.number))]
    is_up = np.array(list(itertools.product([0, 1], repeat=len(units))))
    rates = np.array([unit.outage_rate for unit in units])
    return is_up * [unit.size_mw for unit in units], np.where(is_up, 1 - rates, rates).prod(axis=1)


def test_rts79_has_its_published_reliability():
    assert (len(LOAD_MW), LOAD_MW.max(), RTS.capacity_mw[-1]) == (8736, 2850, 3405)
    assert RTS.loss_chance(LOAD_MW).sum() == pytest.approx(9.394, abs=0.0005)
    assert RTS.unserved_mw(LOAD_MW).sum() == pytest.approx(1176, abs=0.5)
    daily_peaks_mw = LOAD_MW.reshape(-1, 24).max(axis=1)
    assert RTS.loss_chance(daily_peaks_mw).sum() == pytest.approx(1.36886, abs=1e-5)


def test_its_load_is_that_of_an_independent_copy(real_data):
    theirs = pd.read_csv(real_data / "rts79/hourly_load.csv").load_mw
    assert theirs.to_numpy() == pytest.approx(LOAD_MW)


def test_the_outage_table_and_the_loss_of_load_match_a_monte_carlo_run():
    random, draws = np.random.default_rng(0), 1_000_000
    out_mw = sum(u.size_mw * random.binomial(u.number, u.outage_rate, draws) for u in rts79.UNITS)
    for mw in (1, 100, 400, 556, 800, 1200):
        exact = RTS.chance[: 3405 - mw + 1].sum()
        assert np.mean(out_mw >= mw) == pytest.approx(exact, abs=4 * (exact / draws) ** 0.5)

    wind = Output(np.array([[0.0, 150.0, 400.0]]), np.array([[0.5, 0.3, 0.2]]))
    wind_mw = random.choice(wind.power_mw[0], draws, p=wind.chance[0])
    short_mw = np.maximum(random.choice(LOAD_MW + 300, draws) - wind_mw - 3405 + out_mw, 0)
    for table, drawn in ((RTS.loss_chance, short_mw > 0), (RTS.unserved_mw, short_mw)):
        error = 4 * drawn.std() / draws**0.5
        assert table(LOAD_MW + 300, wind).mean() == pytest.approx(drawn.mean(), abs=error)
        assert error < 0.1 * drawn.mean()


@given(FLEETS, st.lists(st.integers(-20, 800), min_size=1, max_size=5))
def test_a_small_system_has_the_figures_of_all_its_states_counted(kinds, quarters):
    load_mw, table = np.array(quarters) / 4, OutageTable(kinds, 1.0)
    available_mw, chance = every_state(kinds)
    short_mw = np.maximum(load_mw[:, None] - available_mw.sum(axis=1), 0)
    assert table.loss_chance(load_mw) == pytest.approx((short_mw > 0) @ chance)
    assert table.unserved_mw(load_mw) == pytest.approx(short_mw @ chance, abs=1e-9)


def test_a_size_between_two_steps_keeps_its_mean():
    table = OutageTable([Units("", 12.3, 3, 0.1)], 1.0)
    assert table.chance.sum() == pytest.approx(1)
    assert table.chance @ table.capacity_mw == pytest.approx(3 * 12.3 * 0.9)


@pytest.mark.parametrize("size_mw", [0.0, 33.3, 100.0, 1000.0])
def test_a_perfect_units_credit_is_its_size(size_mw):
    assert RTS.credit_mw(LOAD_MW, Output.certain(size_mw)) == pytest.approx(size_mw, abs=1e-4)
    assert RTS.elcc_mw(LOAD_MW, Output.certain(size_mw)) == pytest.approx(size_mw, abs=1e-4)
    assert RTS.energy_credit_mw(LOAD_MW, Output.certain(size_mw)) == pytest.approx(
        size_mw, abs=1e-4
    )


def test_a_credit_is_the_perfect_unit_that_leaves_the_same_risk():
    unit = Output(np.array([[0.0, 400.0]]), np.array([[0.12, 0.88]]))
    credit_mw = RTS.credit_mw(LOAD_MW, unit)
    assert 0 < credit_mw < unit.mean_mw

    def lole_h(added):
        return OutageTable([*rts79.UNITS, added], 0.1).loss_chance(LOAD_MW).sum()

    perfect, real = Units("", round(credit_mw, 1), 1, 0.0), Units("", 400, 1, 0.12)
    assert lole_h(perfect) == pytest.approx(lole_h(real), rel=0.002)


@given(FLEETS, FLEETS)
def test_production_is_that_of_a_dispatch_in_every_state(standing, candidates):
    load_mw, wind_mw = np.array([5.0, 40.5, 90.0, 170.0]), np.array([9.0, 0.0, 30.0, 2.5])
    demand = production.demand_of([(load_mw, Output.certain(wind_mw))], 1.0, years=2.0)
    mixes, made = production.simulate(standing, candidates[:2], 100, demand)
    assert len(mixes) == len(np.unique(mixes, axis=0)) == count_mixes(candidates[:2], 100, 99)

    mix = len(mixes) * 2 // 3
    built = [kind._replace(number=n) for kind, n in zip(candidates, mixes[mix], strict=False)]
    kinds = standing + built
    available_mw, chance = every_state(kinds)
    owner = np.repeat(range(len(kinds)), [kind.number for kind in kinds])
    left_mw = np.maximum(load_mw - wind_mw, 0)[:, None] + 0 * chance
    for i in sorted(range(len(kinds)), key=lambda i: kinds[i].cost_per_mwh):
        output_mw = np.minimum(left_mw, available_mw[:, owner == i].sum(axis=1))
        left_mw -= output_mw
        assert made.energy_mwh[mix, i] == pytest.approx((output_mw @ chance).sum() / 2, abs=1e-7)
    assert made.unserved_mwh[mix] == pytest.approx((left_mw @ chance).sum() / 2, abs=1e-7)
    assert made.lole_h[mix] == pytest.approx(((left_mw > 0) @ chance).sum() / 2, abs=1e-9)


def test_units_that_are_built_in_blocks_still_fail_one_by_one():
    demand = production.demand_of([(np.array([95.0]), NOTHING)], 1.0, 1.0)
    kinds = [Units("", 10, np.inf, 0.1, cost_per_mwh=1)]
    singly, alone = production.simulate([], kinds, 400, demand)
    blocks, together = production.simulate([], in_blocks(kinds, 400, 12), 400, demand)
    assert 5 < len(blocks) <= 12 < len(singly)
    assert together.lole_h == pytest.approx(alone.lole_h[blocks[:, 0]])


def test_production_gives_rts79s_reliability_too():
    units = [kind._replace(cost_per_mwh=kind.heat_rate) for kind in rts79.UNITS]
    demand = production.demand_of([(LOAD_MW, NOTHING)], 1.0, 1.0)
    _, made = production.simulate(units, [], 0, demand)
    assert (made.lole_h.item(), made.unserved_mwh.item()) == pytest.approx((9.394, 1176), rel=3e-4)
    assert made.energy_mwh.sum() + made.unserved_mwh.item() == pytest.approx(LOAD_MW.sum())


@given(st.integers(0, 10_000), st.sampled_from([10, 30, np.inf]))
def test_the_plan_is_the_cheapest_of_all_sequences(seed, yearly_mw):
    mixes, size_mw = np.array([*itertools.product(range(3), range(2))]), np.array([10, 25])
    random = np.random.default_rng(seed)
    cost = np.where(random.random((4, 6)) < 0.3, np.inf, random.random((4, 6)))

    def total(plan):
        added = np.diff(mixes[[0, *plan]], axis=0)
        is_allowed = (added >= 0).all() and (added @ size_mw <= yearly_mw).all()
        return cost[range(4), plan].sum() if is_allowed else np.inf

    best = min(map(total, itertools.combinations_with_replacement(range(6), 4)))
    if np.isinf(best):
        with pytest.raises(NoPlanError):
            cheapest_plan(mixes, size_mw, cost, yearly_mw)
    else:
        assert total(cheapest_plan(mixes, size_mw, cost, yearly_mw)) == pytest.approx(best)
