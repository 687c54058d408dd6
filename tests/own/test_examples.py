"""The examples, and the manual's own."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import cosim
from cosim.cli import main

ROOT = Path(__file__).parents[2]


def example(name, *words):
    return cosim.run(ROOT / "examples" / f"{name}.yaml", ["days=1", *words])


def test_the_controller_tracks_about_as_well_as_ours(run):
    result = example("controller", "battery.power_mw=0")
    assert result.engine == "fused"
    assert result.regulating_rmse < 1.1 * run("battery.power_mw=0").regulating_rmse


def test_the_trader_sells_the_quantile_that_it_is_set_to():
    result = example("trader", "offer.level=0.5")
    sold_mw = (result.energy_award + result.reg_up_award)[result.day_ahead_price > 0]
    assert sold_mw.values == pytest.approx(result.forecast_quantile.sel(level=0.5).values, rel=0.01)
    assert result.sure_power.values == pytest.approx(
        result.forecast_quantile[:, 1], rel=0.02, abs=0.1
    )
    assert result.reg_up_award.max() == 3


def test_wind_and_sun_share_the_limit_and_the_sun_is_paid_its_price(steady):
    pytest.importorskip("pvlib")
    result = example("solar", *steady(speed=20.0), "battery.power_mw=0")
    solar_mw = result.solar_power.to_series()
    assert 15 < solar_mw.max() <= 20
    # At 100.4 degrees west the sun is highest at 18:45 UTC on that day.
    noon = np.average(solar_mw.index.astype("M8[s]").astype(int), weights=solar_mw) % 86400
    assert noon + 150 == pytest.approx(18.75 * 3600, abs=120)
    assert (result.poc_power + result.solar_power)[1:].values == pytest.approx(50, abs=0.3)
    assert result.cash.sel(item="solar_energy").sum() == pytest.approx(
        30 * float(result.solar_yield)
    )


def test_the_manuals_controller_is_short_and_can_be_swept(in_an_empty_folder, cases_run_here):
    page = (ROOT / "docs" / "own_agents.md").read_text("utf-8")
    code, text, commands = (
        re.search(rf"```{k}\n(.*?)```", page, re.S)[1] for k in ("python", "yaml", "sh")
    )
    assert len((code + text).splitlines()) < 30
    Path("mine.py").write_text(code)
    Path("mine.yaml").write_text(text)
    small = ["days=1", "plant.rows=1", "plant.columns=2", "workers=1"]
    for command in commands.splitlines():
        words = shlex.split(command, comments=True)[3:]
        assert main(words + small * (words[0] != "report")) == 0
    error_mw = cosim.open("outputs/gains").regulating_rmse
    assert np.ptp(error_mw.sel(controller="wppc").values) == 0
    assert np.ptp(error_mw.sel(controller="own").values) > 0
    assert list(error_mw.controller_gain) == [0, 1]
