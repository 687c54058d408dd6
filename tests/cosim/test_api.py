from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray
from hydra import compose, initialize_config_dir

import cosim

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_runs_repeat_in_one_process_and_write_only_when_asked():
    first = cosim.run("ercot_2019", {"days": 1, "battery": {"energy_mwh": np.float64(8)}})
    other = cosim.run("ercot_2019", ["days=1", "seed=1", "wake.k=null"])
    assert list(Path().iterdir()) == []
    again = cosim.run(first, {"out": Path("a, b")})
    assert other.revenue != first.revenue
    xarray.testing.assert_identical(again, first)
    xarray.testing.assert_identical(cosim.open("a, b"), first)


def test_a_file_that_was_opened_can_be_replaced():
    cosim.run("ercot_2019", {"days": 1, "out": "a"})
    before = cosim.open("a/result.nc")
    cosim.run(before, {"seed": 1, "out": "a", "overwrite": True})
    assert cosim.open("a").revenue != before.revenue


def test_a_program_keeps_its_own_hydra(tmp_path):
    Path("mine.yaml").write_text("answer: 42")
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        cosim.run("ercot_2019", {"days": 1, "rules": "caiso", "wake": "none"})
        assert compose("mine").answer == 42


def test_a_sweep_takes_lists_and_warns_of_a_failed_case(run):
    with pytest.warns(UserWarning, match="battery.power_mw=-1"):
        sweep = cosim.sweep("ercot_2019", {"days": 1, "battery.power_mw": np.array([4, -1])})
    assert sweep.revenue.sel(battery_power_mw=4) == run().revenue
    assert cosim.report(sweep) == next(Path("outputs").resolve().glob("*/sweep.html"))
    assert cosim.run(sweep, {"battery.power_mw": 4}).revenue == run().revenue
    with pytest.raises(cosim.InputError, match=r"one value for battery\.power_mw"):
        cosim.run(sweep)


def test_only_a_whole_result_is_reported_beside_its_file():
    result = cosim.run("ercot_2019", {"days": 1, "out": "a"})
    assert cosim.report(result) == Path("a/result.html").resolve()
    part = result.isel(time=slice(12))
    for call, message in [
        (lambda: cosim.report(part), "differs from it"),
        (lambda: cosim.report(part, "part.html"), "part of a run"),
        (lambda: cosim.report(result, "a"), "ends in .html"),
        (lambda: cosim.run(result, {"scenario": "ercot_2021"}), "cannot become"),
    ]:
        with pytest.raises(cosim.InputError, match=message):
            call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cosim.run("ercot_2019", {"seed": [0, 1]}), "use cosim.sweep"),
        (lambda: cosim.run("ercot_2091"), "Did you mean ercot_2"),
        (lambda: cosim.run(xarray.Dataset()), "holds no keys"),
        (lambda: cosim.sweep("ercot_2019", {"seed": []}), "no values"),
        (lambda: cosim.open("missing.nc"), "No such file"),
        (lambda: cosim.open("."), "has no result"),
        (lambda: cosim.open(__file__), "Cannot read"),
        (lambda: cosim.monthly("result.nc"), "cosim.open"),
        (lambda: cosim.run("result.nc"), "cosim.open"),
        (lambda: cosim.spread("sweep.nc"), "the dataset of a sweep"),
        (lambda: cosim.report(None), "is not a path"),
        (lambda: cosim.sweep("ercot_2019", ["seed=[0,1]"]), "write seed=0,1"),
    ],
)
def test_a_mistake_raises_input_error(call, message):
    with pytest.raises(cosim.InputError, match=message):
        call()


def test_months_are_the_markets_and_add_up():
    result = cosim.run("ercot_2019", {"start": "2019-01-31", "days": 2})
    months = cosim.monthly(result)
    assert months.index.astype(str).tolist() == ["2019-01", "2019-02"]
    assert "synthetic inputs" in str(months)
    assert months.revenue.iloc[0] == pytest.approx(float(result.cash[:24].sum()))
    assert months.revenue.sum() == pytest.approx(float(result.revenue))
    assert months.energy_mwh.sum() == pytest.approx(float(result.energy))
    assert months.passed.tolist() == (result.month_passed == 1).values.tolist()


def test_a_comparison_names_what_differs_and_by_how_much(run):
    first, second = run(), run("battery.energy_mwh=0")
    table = cosim.compare(first, second)
    assert table.index[0] == "battery.energy_mwh"
    assert "seed" not in table.index
    assert table.change["revenue"] == float(second.revenue - first.revenue)
    assert table.change[first["item"].values].sum() == pytest.approx(table.change["revenue"])
    assert table.unit["energy"] == "MWh"


def test_csv_holds_every_variable_with_its_unit_and_replaces_nothing(run):
    result = run()
    paths = cosim.to_csv(result, "tables")
    tables = {path.stem: pd.read_csv(path, float_precision="round_trip") for path in paths}
    assert tables.pop("inputs").set_index("input").source["wind"] == "synthetic"
    columns = {name.split(" [")[0] for table in tables.values() for name in table}
    assert columns == set(result.variables)
    assert tables["time"]["time"][0] == "2019-01-01T06:00:00Z"
    assert tables["time"]["poc_power [MW]"].tolist() == result.poc_power.values.tolist()
    assert tables["totals"]["revenue [USD]"].item() == result.revenue
    with pytest.raises(cosim.InputError, match="overwrite=True"):
        cosim.to_csv(result, "tables")


def test_text_in_a_csv_is_no_formula():
    key = xarray.Variable("data_hub", ["=1+1", "HB"], {"key": "data.hub"})
    sweep = xarray.Dataset({"npv": ("data_hub", [-1.0, 2])}, {"data_hub": key}, {"config": "{}"})
    (path,) = cosim.to_csv(sweep, "tables")
    assert path.read_text().splitlines() == ["data_hub,npv", "'=1+1,-1.0", "HB,2.0"]
