"""On made-up sweeps, whose answers can be read off."""

import numpy as np
import pytest
import xarray

import cosim
from scenarios.finance.variables import ECONOMICS
from scenarios.market.variables import VARIABLES
from scenarios.sweeps.summary import BEST, ONE_MORE_MWH, sections


def sweep_of(coords, **figures):
    shape = [len(values) for values in coords.values()]
    declared = {
        name: (list(coords), np.array(values, float), (VARIABLES | ECONOMICS)[name].attributes())
        for name, values in figures.items()
    }
    return xarray.Dataset(declared | {"status": (list(coords), np.full(shape, "ok", "O"))}, coords)


def test_p90_is_on_the_cautious_side_of_each_figure():
    values = np.arange(11.0)
    spread = cosim.spread(sweep_of({"seed": range(11)}, npv=values, lcoe=values, wake_loss=values))
    assert spread.wake_loss.values.tolist() == [5, 9]
    assert spread.exceedance.values.tolist() == ["P50", "P90"]
    assert (spread.npv.values.tolist(), spread.lcoe.values.tolist()) == ([5, 1], [5, 9])


def test_a_payback_that_never_comes_counts_as_the_worst_and_a_failed_case_not_at_all():
    sweep = sweep_of({"seed": range(4)}, payback=[7, 9, np.nan, np.nan])
    sweep.status[3] = "failed: no reason"
    np.testing.assert_equal(cosim.spread(sweep).payback.values, [9, np.nan])


def test_only_a_sweep_of_a_project_speaks_of_lenders():
    project, study = (
        sections(sweep_of({"seed": range(2)}, **{name: [1, 2]}))["Reading the spread"][0]
        for name in ("npv", "stops")
    )
    assert project.endswith("no lender's P90.")
    assert study.endswith("nothing in your files.")


def test_a_spread_needs_seeds():
    with pytest.raises(cosim.InputError, match="sweep over seed"):
        cosim.spread(sweep_of({"wake_k": [1, 2]}, npv=[1, 2]))


def test_the_best_case_its_margins_and_the_value_of_one_more_mwh():
    found = sections(
        sweep_of(
            {"wake_k": [0.04, 0.08], "battery_energy_mwh": [0.0, 8.0, 16.0]},
            npv=[[10, 50, 60], [20, 100, 84]],
            annual_revenue=[[0, 0, 0], [0, 800, 880]],
        )
    )
    assert found[BEST][:5] == [
        "wake_k=0.08 battery_energy_mwh=8 has the highest npv: 100 $.",
        "The next best wake_k, 0.04 with battery_energy_mwh=16, is 40 $ worse.",
        "The next best battery_energy_mwh, 16, is 16 $ worse.",
        "The best case without a battery is 80 $ worse.",
        "No size between 0 and 8 MWh was tried, and one may be better still.",
    ]
    assert "wake_k=0.04 favours battery_energy_mwh=16" in found["What the answer depends on"][0]
    assert [row[1:] for row in found[ONE_MORE_MWH].rows] == [
        ["+100 $/year", "+10 $"],
        ["+10 $/year", "-2 $"],
    ]


def test_when_no_battery_wins_its_keys_are_still_compared_where_they_act():
    found = sections(
        sweep_of(
            {"battery_energy_mwh": [0.0, 8.0], "battery_power_mw": [0.0, 2.0, 4.0]},
            npv=[[100, 100, 100], [100, 20, 84]],
            annual_revenue=[[0, 0, 0], [0, 8, 80]],
        )
    )
    said = " ".join(found[BEST])
    assert "with a battery, battery_energy_mwh=8 battery_power_mw=4, is 16 $ worse" in said
    assert "no difference" not in said
    assert "battery_power_mw moves npv by up to 80 $" in found["What the answer depends on"][1]
    assert found[ONE_MORE_MWH].rows[0][1:] == ["+10 $/year", "-2 $"]


def test_a_hole_beside_the_best_case_hides_no_value():
    coords = {"battery_energy_mwh": [4.0, 8.0], "hours": [1, 2, 3]}
    found = sections(sweep_of(coords, revenue=[[10, 30, np.nan], [12, np.nan, 50]]))
    assert "battery_energy_mwh, 4 with hours=2, is 20 $ worse" in found[BEST][1]
    assert found["What the answer depends on"][0].endswith(
        "by up to 20 $: battery_energy_mwh=4 favours hours=2."
    )
    assert found[ONE_MORE_MWH] == (
        [["4 to 8 MWh", "+5 $"]],
        ["each at its best", "revenue per MWh"],
    )


def test_a_winner_that_missed_the_operators_targets_is_said_to():
    found = sections(sweep_of({"wake_k": [1, 2, 3]}, npv=[9, 7, 5], months_failed=[2, 1, 0]))
    assert found[BEST][1:3] == [
        "It missed the operator's targets in 2 of its months.",
        "The best that met them, wake_k=3, is 4 $ worse.",
    ]


def test_a_lucky_seed_does_not_make_a_case_the_best():
    coords = {"wake_k": [1, 2], "seed": range(3)}
    best = sections(sweep_of(coords, npv=[[0, 1, 900], [5, 6, 7]]))[BEST][0]
    assert best == "wake_k=2 has the highest P50 of npv: 6 $."


@pytest.mark.parametrize(("revenue", "is_told"), [([100, 95, 120], True), ([100, 100, 120], False)])
def test_a_battery_that_lowers_revenue_is_pointed_out(revenue, is_told):
    sweep = sweep_of({"battery_power_mw": [0.0, 1.0, 4.0]}, npv=[3, 1, 2], annual_revenue=revenue)
    lines = sections(sweep)[BEST]
    assert "That case has no battery." in lines
    assert any("less than without in 1 of the cases" in line for line in lines) == is_told
