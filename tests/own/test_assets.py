"""A new kind of asset, written outside the package against `cosim.Asset` alone."""

from pathlib import Path

import numpy as np
import pytest
import xarray

import cosim

EXAMPLE = Path(__file__).parents[2] / "examples" / "flexible_load.yaml"


class Load(cosim.Asset):
    def __init__(self, value_per_mwh: float = 25.0):
        self.value_per_mwh = value_per_mwh

    def plan(self, hours_ms):
        return cosim.Terms({"power_mw": (-8, 0, -self.value_per_mwh)})


class Greedy(Load):
    def real_time(self, planned_mw):
        return -100


def with_load(words, kind=Load, **keys):
    own = {"assets.load._target_": kind, "assets.load.rated_mw": 8, "days": 1, **keys}
    return cosim.run("ercot_2019", dict(word.split("=", 1) for word in words) | own)


def cheap_then_dear(hours):
    return np.where(hours % 24 < 6, 10.0, 50.0)


def test_a_load_runs_in_the_cheap_hours_and_pays_for_what_it_took(steady):
    words = steady(speed=0.5, price=cheap_then_dear, real_time=cheap_then_dear)
    result = with_load([*words, "battery.power_mw=0", "assets.load.cost_per_kw=100"])
    assert result.load_power.values == pytest.approx(np.repeat([-8, 0], [6 * 12, 18 * 12]))
    assert result.load_energy_award.values == pytest.approx(np.repeat([-8, 0], [6, 18]))
    assert result.energy_award[0] == pytest.approx(-8)
    assert result.energy_loss.sel(cause="own_assets") == pytest.approx(48)
    # The load also bears the loss in the transformer while it runs, and its part of the idle loss.
    assert result.asset_revenue.sel(asset="load") == pytest.approx(-480, rel=0.02)
    assert result.capital_cost == 50_000 * 1380 + 8000 * 100


def test_a_load_takes_what_the_export_limit_would_spill(steady):
    """Energy is worth more than the load would pay, except for that which cannot be exported."""
    words = *steady(speed=16, price=50, real_time=50), "battery.power_mw=0"
    assert not with_load(words).load_power.any()
    limited = with_load([*words, "grid.export_limit_mw=45"], **{"forecast.error_ms": 0})
    limited = limited.isel(time=slice(2, None))
    assert limited.poc_power.values == pytest.approx(45, abs=0.05)
    assert -5 < limited.load_power.min() <= limited.load_power.max() < -4.5


def test_a_load_that_defies_its_plan_is_held_to_the_import_limit(steady):
    words = *steady(speed=0.5, price=10, real_time=10), "battery.power_mw=0"
    result = with_load([*words, "grid.import_limit_mw=3"], Greedy)
    assert result.poc_power.values == pytest.approx(-3, abs=0.01)
    assert result.energy_award.min() >= -3


def test_the_example_keeps_its_store_and_closes_its_books_in_both_engines():
    keys = {"days": 1, "plant.rows": 1, "plant.columns": 2, "grid.export_limit_mw": 6}
    fused, actors = (cosim.run(EXAMPLE, keys | {"engine": e}) for e in ("fused", "actors"))
    xarray.testing.assert_allclose(fused, actors, rtol=0, atol=1e-6)
    made_mw = fused.wind_power + fused.battery_power + fused.boiler_power
    assert abs(made_mw - fused.loss_power - fused.poc_power).max() < 1e-9
    assert -5.05 < fused.poc_power.min() < fused.poc_power.max() < 6.06
    drawn_mwh = -float(fused.boiler_power.sum()) / 12
    assert fused.stored_heat[-1] == pytest.approx(8 + drawn_mwh - 48, abs=0.01)
    assert fused.cash.sel(item="heat_sales").sum() == pytest.approx(48 * 40)
    assert list(fused.asset.values) == ["wind", "solar", "battery", "boiler"]
    assert fused.asset_revenue.sum() == pytest.approx(float(fused.revenue))
    assert fused.gross_energy - fused.energy_loss.sum() == pytest.approx(float(fused.energy))


@pytest.mark.parametrize(
    ("terms", "words", "message"),
    [
        ("None", "", "Return a cosim.Terms"),
        ("cosim.Terms({'p': (0, 1, 0)})", "", "no column power_mw"),
        ("cosim.Terms({'power_mw': (0, np.nan, 0)})", "", "power_mw is nan"),
        ("cosim.Terms({'power_mw': (0, 1, 0)}, [(0, {'wind': 1}, 1)])", "", "A row names wind"),
        ("cosim.Terms({'power_mw': (0, 1, 0)}, [(2, {'power_mw': 1}, 3)])", "", "finds no plan"),
        ("None", "offer=performance", "Give offer=optimal"),
        ("None", "assets.odd.rated_mw=null", "Give assets.odd.rated_mw"),
        ("None", "assets.poc._target_=mine.Odd assets.poc.rated_mw=1", "uses the name poc"),
        ("None", "agents.odd._target_=mine.Idle", "has that name too"),
    ],
)
def test_a_faulty_asset_is_refused_with_its_cause(mine, day, terms, words, message):
    mine(f"""
        class Odd(cosim.Asset):
            def plan(self, hours_ms):
                return {terms}

        class Idle(cosim.Agent):
            def run(self):
                yield self.until(self.now_ms)
    """)
    with pytest.raises(cosim.InputError, match=message):
        day("assets.odd._target_=mine.Odd", "assets.odd.rated_mw=2", *words.split())


@pytest.mark.parametrize("name", ["solar_power", "gross_energy", "asset", "cause", "asset_revenue"])
def test_an_agent_keeps_a_name_that_cosim_has_since_taken(mine, day, name, tmp_path):
    mine(f"""
        class Old(cosim.Agent):
            variables = {{"{name}": cosim.Variable("MW", "mine")}}

            def run(self):
                for time_ms in self.every(300):
                    yield self.until(time_ms)
                    self.record("{name}", 7)
    """)
    result = day("agents.old._target_=mine.Old")
    assert (result[name] == 7).all()
    assert f"{name} is your agent's variable" in result.notes
    assert "at the POC" in cosim.report(result, tmp_path / "a.html").read_text("utf-8")
