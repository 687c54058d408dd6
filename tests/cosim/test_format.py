"""The result files' format. Those in `format_1` are of synthetic runs, and are never made again."""

import shutil
from pathlib import Path

import pytest
import xarray
import yaml

import cosim
from cosim.cli import main
from cosim.config.compose import as_yaml, configure
from cosim.config.keys import flattened

FORMAT_1 = Path(__file__).parents[1] / "format_1"
KEPT = ["result.nc", "study.nc", "sweep.nc"]
RELEASED_CONFIGS = list(yaml.load_all((FORMAT_1 / "configs.yaml").read_bytes(), yaml.SafeLoader))


@pytest.mark.parametrize(
    "words",
    [
        "",
        "scenario=grid_code code=sweden plant.columns=1",
        "scenario=grid_event seconds=1 step_s=0.5",
        "scenario=poc_capability",
        "scenario=reactive_cost days=1",
    ],
)
def test_a_result_passes_the_cf_checker(words, run, assert_follows_cf):
    """The other studies are checked where their own tests have run them."""
    assert_follows_cf(run(*words.split()))


def test_so_does_what_is_empty_without_a_battery_or_a_trace(run, assert_follows_cf):
    result = run("battery.power_mw=0", "trace.hours=0")
    assert_follows_cf(result[[name for name in result if name.startswith(("battery", "trace"))]])


@pytest.mark.usefixtures("cases_run_here")
def test_a_sweep_passes_the_cf_checker(assert_follows_cf, tmp_path):
    keys = ["days=1", "battery.energy_mwh=8,-1,0", "wake=none,gauss", "workers=1"]
    assert main(["-m", "+scenario=ercot_2019", *keys, f"out={tmp_path}"]) == 1
    assert_follows_cf(tmp_path / "sweep.nc")


@pytest.mark.parametrize("name", KEPT)
def test_a_file_of_format_1_opens_whole_and_can_be_reported(name, tmp_path):
    path = shutil.copy(FORMAT_1 / name, tmp_path)
    result = cosim.open(path)
    for variable, values in xarray.load_dataset(path, decode_timedelta=False).variables.items():
        assert result.variables[variable].equals(values), variable
    assert result.title in cosim.report(path).read_text("utf-8")
    assert cosim.to_csv(result, tmp_path)


def test_a_run_of_format_1_can_be_analysed():
    old = cosim.open(FORMAT_1 / "result.nc")
    assert cosim.monthly(old).revenue.sum() == pytest.approx(float(old.cash.sum()))


@pytest.mark.usefixtures("cases_run_here")
@pytest.mark.parametrize("name", KEPT)
def test_a_file_of_format_1_can_be_run_again_and_gives_its_own_figures(name, tmp_path):
    """Each file names its scenario's function by a module that may since have moved."""
    status = main(["--config", str(FORMAT_1 / name), f"out={tmp_path}", "workers=1"])
    assert status == (name == "sweep.nc")  # which has an impossible battery
    old, again = xarray.load_dataset(FORMAT_1 / name), cosim.open(tmp_path)
    for variable, then in old.variables.items():
        now = again.variables[variable]
        assert (now.dims, now.attrs.get("units")) == (then.dims, then.attrs.get("units")), variable
    # The pins are stricter, but these files cannot be renewed when a result is corrected.
    figures = [variable for variable in old if "better" in old[variable].attrs]
    assert figures
    xarray.testing.assert_allclose(again[figures], old[figures], rtol=1e-3)


@pytest.mark.parametrize("stored", RELEASED_CONFIGS, ids=lambda stored: stored["name"])
def test_every_released_key_is_still_taken_with_its_value(stored):
    today = flattened(yaml.safe_load(as_yaml(configure([], stored))))
    released = flattened(stored)
    del released["_target_"]
    assert {name: today.get(name, "gone") for name in released} == released


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"format_version": 99, "cosim_version": "9.0"}, "Install cosim 9.0"), ({}, "no result")],
)
def test_a_later_format_or_a_foreign_file_is_refused(attributes, message, tmp_path, capsys):
    xarray.Dataset(attrs={"config": "{}", **attributes}).to_netcdf(tmp_path / "a.nc")
    assert main(["report", str(tmp_path / "a.nc")]) == 2
    assert message in capsys.readouterr().err
