import numpy as np
import pytest
from scipy import stats

import cosim
from cosim.errors import InputError
from cosim.kernel.streams import Streams
from scenarios.studies.system_side import reserve_plant

SHORT = ("scenario=reserve_allocation", "days=56", "seen_hours=100")


@pytest.fixture(scope="module")
def result(run):
    return run(*SHORT)


def test_the_nodes_rank_as_table_is_capacity_factors_do_and_have_the_set_correlation():
    scores = reserve_plant.site_scores(np.random.default_rng(0).random(20_000))
    power = reserve_plant.available_power(scores, 0.5, Streams(0))
    assert power.mean(axis=0) == pytest.approx(reserve_plant.capacity_factors(), abs=0.008)
    assert np.corrcoef(power.mean(axis=0), reserve_plant.TABLE_I[:, 0])[0, 1] > 0.95
    # Spearman's coefficient of that copula is 0.48, and storms that stop a turbine take a little.
    assert stats.spearmanr(power[:, 21], power[:, 22])[0] == pytest.approx(0.46, abs=0.04)


def test_each_allocation_meets_its_request_unless_it_ignored_the_losses(result):
    met = (result.seen_cvar / result.request).to_series().dropna()
    assert met.drop("lossless").to_numpy() == pytest.approx(1, abs=1e-3)
    assert met.lossless < 0.95
    assert result.seen_cost.sel(case="chosen") < result.seen_cost.sel(case="even")


def test_the_papers_cvar_is_no_guarantee_and_the_cautious_tail_nearly_is(result):
    there = result.reliability.to_series()
    assert there.paper_tail < 0.6
    assert there.cautious_tail > 0.75
    chosen = result.sel(case="chosen")
    assert float((chosen.reserve_held >= chosen.request).mean()) == pytest.approx(
        there.chosen, abs=0.015
    )


def test_confidence_costs_depth_and_low_confidence_puts_turbines_off_line(result):
    papers = result.sel(case=[f"scenario_{n}" for n in (6, 7, 8, 9)])
    assert (papers.seen_cost.diff("case") > 0).all()
    assert papers.off_line[0] > 2 * papers.partly_curtailed[0]


def test_a_plan_made_for_the_other_pay_costs_more(result):
    cost = result.seen_cost.to_series()
    assert cost.chosen == min(cost.tariff, cost.spot) < max(cost.tariff, cost.spot)


def test_its_result_follows_cf(result, assert_follows_cf):
    assert_follows_cf(result)


def test_its_report_says_how_often_the_reserve_was_there(result, tmp_path):
    page = cosim.report(result, tmp_path / "a.html").read_text("utf-8")
    assert f"{float(result.reserve_reliability):.1%}" in page
    assert "0.20268 MW" in page


def test_a_reserve_that_cannot_be_held_names_the_constraint(run):
    with pytest.raises(
        InputError, match=r"request_mw=4 breaks the CVaR constraint.* only 0\.\d+ MW"
    ):
        run(*SHORT, "tail=cautious", "request_mw=4")
