import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cosim
from cosim.errors import InputError
from cosim.kernel.clock import hourly_mean
from cosim.results.file import write_result
from grid.system import rts79
from grid.system.adequacy import OutageTable

YEAR = {"hours": (0, 8759)}


@pytest.fixture(scope="module")
def adequacy(run):
    return run("scenario=adequacy")


def test_the_base_case_is_rts79_and_a_perfect_units_credit_is_its_size(adequacy):
    base, perfect = (adequacy.sel(case=case) for case in ("base", "perfect"))
    assert (round(float(base.lole_hours), 3), round(float(base.unserved_energy))) == (9.394, 1176)
    assert float(perfect.capacity_credit) == pytest.approx(float(adequacy.wind_capacity))


def test_the_multi_state_units_have_the_capacity_factors_less_their_outages(adequacy):
    for unit in ("turbine", "cluster"):
        mean = adequacy[f"{unit}_state_chance"] @ adequacy.state
        assert float(mean) == pytest.approx(
            0.97 * adequacy[f"{unit}_capacity_factor"].item(), rel=0.002
        )
    factor, credit = adequacy.capacity_factor.to_series(), adequacy.capacity_credit.to_series()
    assert factor.array_sampled == pytest.approx(factor.cluster, rel=0.01)
    assert credit.cluster < credit.array < credit.array_sampled < 500 * factor.cluster
    assert (adequacy.credit_share.sel(case="cluster").diff("multiple") < 0).all()


def test_a_file_of_weibull_wind_gives_its_shape_and_the_models_agree(run, series_file):
    def speed_m_s(hours):
        draws = stats.weibull_min.rvs(1.8, scale=9, size=len(hours), random_state=0)
        return np.repeat(draws, 24)[: len(hours)]  # held, so that an hour's mean is a draw

    wind = series_file("10min", (-48, 8800), wind_speed=speed_m_s, wind_direction=270.0)
    result = run("scenario=adequacy", f"data.wind={wind}", "data.stuck_h=0")
    assert float(result.weibull_shape) == pytest.approx(1.8, rel=0.08)
    factor = result.capacity_factor.to_series()
    assert (factor.cluster, factor.typical_days) == pytest.approx([factor.hourly] * 2, rel=0.03)
    assert result.waked_capacity_factor[0] > 1.2 * result.waked_capacity_factor[4]


def test_a_runs_credit_is_found_against_a_load_of_the_same_hours(run, series_file, tmp_path):
    market = run()
    (path,) = write_result(market, None, str(tmp_path), False)
    load = series_file(hours=(-5, 40), load_mw=lambda h: 100 - abs(h - 17))
    keys = {"data.result": path, "data.load": load, "target_h": 0.5}
    result = cosim.run("adequacy", keys)
    assert list(result.case.values) == [
        "base",
        "plant",
        "plant_without_battery",
        "plant_on_call",
        "perfect",
    ]
    load_mw = 28.5 * (100 - abs(np.arange(24) - 17)) - float(result.added_firm_capacity)
    table, output_mw = OutageTable(rts79.UNITS, 1.0), hourly_mean(market.poc_power.values)
    expected = [table.loss_chance(load_mw - mw).sum() for mw in (0, output_mw)]
    assert result.lole_hours.values[:2] == pytest.approx(expected)
    assert result.energy_credit.sel(case="plant_on_call") > result.energy_credit.sel(case="plant")
    assert 0.45 < expected[0] <= 0.5
    assert all(words in result.stand_ins for words in ("PART OF A YEAR", "SYNTHETIC"))
    assert "plant_without_battery" in cosim.report(result, tmp_path / "a.html").read_text("utf-8")
    with pytest.raises(InputError, match="needs a whole year"):
        cosim.run("expansion", {"data.result": path})
    with pytest.raises(InputError, match="is a study or a sweep"):
        cosim.run("adequacy", {"data.result": Path(__file__).parents[1] / "format_1/study.nc"})


@pytest.fixture(scope="module")
def small(tmp_path_factory, series_file):
    """Two levels of load, in a wind that always gives 5 MW."""
    folder = tmp_path_factory.mktemp("small")
    header = "name,unit_mw,count,forced_outage_rate,cost_per_mwh,capital_per_kw,fixed_per_kw_year\n"
    (folder / "units.csv").write_text(
        "unit_mw,count,for,cost,first_year,last_year\n40,3,0.05,45,,2\n40,2,0.05,45,3,\n30,1,0,60,3,\n"
    )
    (folder / "new.csv").write_text(
        header + "peaker,10,3,0.1,90,300,5\nbase,30,2,0.04,15,3200,20\n"
    )
    load = series_file(load_mw=lambda h: np.where(h % 24 < 6, 82.0, 50.0), **YEAR)
    wind = series_file(wind_speed=16.0, wind_direction=270.0, **YEAR)
    return (
        *("scenario=expansion", "years=3", "growth=0.12", "target_h=12", "unserved_per_mwh=1000"),
        *(f"data.units={folder}/units.csv", f"data.candidates={folder}/new.csv"),
        *(f"data.load={load}", f"data.wind={wind}", "data.stuck_h=0"),
        *("plant.rows=1", "plant.columns=1", "turbine_outage_rate=0", "most_mw=90"),
    )


def exhaustive(wind_mw):
    """The small case's cheapest plan and its cost, from every state of every sequence."""
    annuity = 0.05 / (1 - 1.05**-25)

    def cost(year, peakers, bases):
        total = 1e4 * peakers * (300 * annuity + 5) + 3e4 * bases * (3200 * annuity + 20)
        old = [(3, 0.05, 40, 45)] if year < 2 else [(2, 0.05, 40, 45), (1, 0, 30, 60)]
        fleets, lost_h = [(bases, 0.04, 30, 15), *old, (peakers, 0.1, 10, 90)], 0
        for up in itertools.product(*(range(count + 1) for count, *_ in fleets)):
            chance = stats.binom.pmf(up, [f[0] for f in fleets], [1 - f[1] for f in fleets]).prod()
            for load_mw, hours in ((82, 6 * 365), (50, 18 * 365)):
                left_mw = load_mw * 1.12**year - wind_mw
                for running, (_, _, size_mw, price) in zip(up, fleets, strict=True):
                    made_mw = min(left_mw, running * size_mw)
                    total, left_mw = total + chance * hours * made_mw * price, left_mw - made_mw
                total += chance * hours * left_mw * 1000
                lost_h += chance * hours * (left_mw > 0)
        return total / 1.05 ** (year + 1) if lost_h <= 12 else np.inf

    mixes = [*itertools.product(range(4), range(3))]
    costs = [{mix: cost(year, *mix) for mix in mixes} for year in range(3)]
    plans = [p for p in itertools.product(mixes, repeat=3) if (np.diff(p, axis=0) >= 0).all()]
    return min((sum(costs[y][mix] for y, mix in enumerate(plan)), plan) for plan in plans)


def test_the_plan_and_the_winds_worth_match_an_exhaustive_search(run, small):
    result, found = run(*small), {"base": exhaustive(0), "hourly": exhaustive(5)}
    assert found["base"][1] != found["hourly"][1]
    for case, (cost, plan) in found.items():
        assert (
            result.built_capacity.sel(case=case).values.tolist()
            == (np.array(plan) * [10, 30]).tolist()
        )
        assert float(result.system_cost.sel(case=case)) == pytest.approx(cost)
    saving, years = found["base"][0] - found["hourly"][0], sum(1.05**-y for y in (1, 2, 3))
    yearly_per_kw = float(result.wind_break_even) * 0.05 / (1 - 1.05**-25) + 31.25
    assert 5000 * yearly_per_kw * years == pytest.approx(saving)
    less_lost = -result.unserved_energy.diff("case").mean("year")[0]
    assert float(result.displaced_energy[1].sum() + less_lost) == pytest.approx(5 * 8760)


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("most_mw=10", "most_mw=10 allows no more"),
        ("most_yearly_mw=10", "most_yearly_mw=10 builds too slowly"),
        ("target_h=0.001", "counts in data.candidates"),
    ],
)
def test_an_infeasible_plan_names_its_constraint(setting, named, run, small):
    key = setting.partition("=")[0] + "="
    with pytest.raises(InputError, match=f"No plan meets target_h=.* in year 1 .*{named}"):
        run(*(word for word in small if not word.startswith(key)), setting)


def test_the_default_plans_meet_the_target_and_wind_displaces_near_its_credit(run, adequacy):
    result = run("scenario=expansion")
    assert (result.lole_hours <= 2.4).all()
    displaced_mw = float(result.displaced_capacity.sel(case="hourly"))
    assert displaced_mw == pytest.approx(float(adequacy.wind_credit), rel=0.2)


@pytest.mark.usefixtures("cases_run_here")
def test_a_higher_shape_gives_more_credit_in_a_sweep(tmp_path):
    keys = {"days": 7, "data.weibull_k": [1.5, 3], "workers": 1, "out": tmp_path}
    sweep = cosim.sweep("adequacy", keys)
    assert sweep.weibull_shape.values.tolist() == [1.5, 3]
    assert sweep.capacity_credit.sel(case="cluster").diff("data_weibull_k") > 10
    assert "wind_credit_share against data.weibull_k" in cosim.report(sweep).read_text("utf-8")


@pytest.mark.parametrize("name", ["adequacy", "expansion"])
def test_a_result_follows_cf_and_has_a_report(name, run, assert_follows_cf, tmp_path):
    assert_follows_cf(result := run(f"scenario={name}"))
    assert "Plots" in cosim.report(result, tmp_path / "a.html").read_text("utf-8")
