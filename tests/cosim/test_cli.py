import hashlib
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray
import yaml

import cosim
from cosim.cli import main
from cosim.config.compose import as_yaml, configure

ONE_DAY = ["+scenario=ercot_2019", "days=1"]

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def python(*arguments):
    environment = os.environ | {"PYTHONPATH": str(Path(cosim.__file__).parents[1])}
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=environment
    )


def test_a_run_with_no_data_says_so_in_the_summary_and_the_file(capsys):
    assert main(["scenario=ercot_2019", "days=1"]) == 0
    (path,) = Path("outputs").glob("*/*")
    result, printed = xarray.load_dataset(path), capsys.readouterr().out
    assert "SYNTHETIC" in printed
    assert "data.dir=" in printed
    assert f"{round(float(result.revenue)):,} $" in printed
    assert (result.source_wind, result.source_wind_forecast) == ("synthetic", "emulated")


def test_the_file_is_whole_and_describes_itself(series_file):
    prices = series_file(price=20.0)
    assert main([*ONE_DAY, f"data.day_ahead={prices}", "out=a"]) == 0
    result = xarray.load_dataset("a/result.nc", decode_times=False)
    assert result.source_day_ahead.endswith(hashlib.sha256(prices.read_bytes()).hexdigest())
    assert (result.format_version, result.engine) == (1, "fused")
    assert yaml.safe_load(result.config)["battery"]["energy_mwh"] == 16
    for name, variable in result.variables.items():
        assert {"units", "long_name"} <= variable.attrs.keys(), name
        assert name in ("item", "asset", "cause") or np.isfinite(variable).all(), name
    decoded = xarray.load_dataset("a/result.nc")
    assert decoded.time[0] == decoded.hour[0] == decoded.step[0] == np.datetime64("2019-01-01T06")


def test_the_bytes_do_not_depend_on_the_process(monkeypatch):
    for hash_seed in "123":
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        assert python("-m", "cosim", *ONE_DAY, "wake=none", f"out={hash_seed}").returncode == 0
    assert len({Path(out, "result.nc").read_bytes() for out in "123"}) == 1


def test_the_same_seed_gives_the_same_bytes_and_so_does_the_stored_config():
    main([*ONE_DAY, "wake=none", "seed=4", "out=a"])
    main([*ONE_DAY, "wake=none", "seed=4", "out=b"])
    main(["--config", "a/result.nc", "out=c"])
    main(["--config", "a/result.nc", "seed=5", "out=d"])
    a, b, c = (Path(out, "result.nc").read_bytes() for out in "abc")
    assert a == b == c
    assert xarray.load_dataset("a/result.nc").energy != xarray.load_dataset("d/result.nc").energy


def test_other_rules_on_a_stored_config_bring_their_own_values():
    stored = yaml.safe_load(as_yaml(configure([*ONE_DAY, "rules=pjm", "rules.sustain_h=2"])))
    changed = configure(["rules=spp", "rules.target=0.5"], stored)
    assert changed == configure([*ONE_DAY, "rules=spp", "rules.target=0.5", "rules.sustain_h=2"])


def test_a_result_is_replaced_only_on_request(capsys):
    Path("a").mkdir()
    Path("a/result.nc").write_text("mine")
    assert main([*ONE_DAY, "out=a"]) == 2
    assert "overwrite=true" in capsys.readouterr().err
    assert Path("a/result.nc").read_text() == "mine"
    assert main([*ONE_DAY, "out=a", "overwrite=true", "trace.hours=0"]) == 0
    assert xarray.load_dataset("a/result.nc").sizes["step"] == 0


def test_a_path_is_taken_as_typed():
    folder = "my run (v2), [ø] $x {y}=1"
    assert main([*ONE_DAY, f"out={folder}"]) == 0
    assert Path(folder, "result.nc").is_file()


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("battery.energy_mw=8", "Did you mean battery.energy_mwh?"),
        ("+battery.typo=1", "battery.typo is not a key"),
        ("battery=4", "battery.power_mw"),
        ("battery.power_mw=-1", "battery.power_mw=-1.0 is impossible"),
        ("battery.power_mw=nan", "impossible"),
        ("battery.power_mw=null", "Give a number"),
        ("days=1.5", "Give a whole number"),
        ("steering.enabled=2", "Give true or false"),
        ("days=0", "days=0 is impossible"),
        ("wake=gaus", "Did you mean gauss?"),
        ("scenario=ercot2019", "Did you mean ercot_2019?"),
        ("+battery.power=3", "Did you mean battery.power_mw?"),
        ("data.wind_unit=kph", "Choose from: auto, m/s, km/h"),
        ("out=r\udce9s", "not UTF-8"),
        ("engine=fast", "engine=fast is unknown"),
        ("start=2019-02-30", "is no date"),
        ("timezone=Chicago", "America/Chicago"),
        ("trace.start=2019-01-03", "outside the run"),
        ("data.wind=missing.csv", "missing.csv: No such file"),
        ("data.dir=missing", "missing: No such file"),
        ("data.dir=???", "data.dir"),
        ("plant.floris_file=missing.yaml", "there is no file"),
        ("grid.transformer_mva=1", "does not converge"),
        ("engine=fused bus.loss=0.1", "Use engine=actors"),
        ("rules.name=pjm", "Give rules=pjm"),
        ("outages.turbines=10", "from 0 to 9"),
        ("outages.start=2019-01-01", "names no turbines"),
        ("wake", "no key=value"),
        ("seed=0,1", "sweep over several with -m"),
        ("hydra/launcher=submitit_local", "Only a sweep"),
        ("-m seed=0,", "has an empty value"),
        ("-m seed=range(a)", "is not understood"),
        ("-m seed=0,1 battery.typo=1", "battery.typo is not a key"),
        ("-m workers=1,2", "cannot be swept"),
        ("-m scenario=ercot_2019,agc_hour seed=-1", "impossible"),
        ("-m seed=0,1 hydra/launcher=ray", "hydra/launcher=ray is unknown. Choose from"),
        ("-m seed=0,1 hydra/launcher=submitit_local hydra.launcher.typo=1", "typo"),
    ],
)
def test_a_mistake_gets_one_message_and_leaves_nothing(word, message, capsys):
    assert main([*ONE_DAY, *word.split()]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert (printed.out, list(Path().iterdir())) == ("", [])


def test_list_and_help_name_the_scenario(capsys):
    assert main(["list"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line]
    assert {"+scenario=ercot_2019", "wake=gauss", "battery.power_mw=4"} <= set(listed)
    assert "+scenario=ercot_2019" in python("-m", "cosim", "--help").stdout


def test_list_fits_two_screens_and_begins_with_the_main_scenario(capsys):
    assert main(["list"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 2 * 24
    assert max(map(len, lines)) <= 120
    assert lines[1].startswith("+scenario=ercot_2019")


def test_list_gives_one_section(capsys):
    assert main(["list", "battery"]) == 0
    assert {line.split(".")[0] for line in capsys.readouterr().out.splitlines()} == {"battery"}


def test_list_gives_the_keys_and_options_of_the_scenario_that_is_named(capsys):
    assert main(["list", "agc_hour"]) == 0
    listed = {line.split()[0] for line in capsys.readouterr().out.splitlines()}
    assert {"regulation_mw=4", "start=2019-09-28", "wake=jensen"} <= listed
    assert "offer=optimal" not in listed
    assert main(["list", "agc_huor"]) == 2
    assert "Did you mean agc_hour?" in capsys.readouterr().err


def test_a_users_file_that_hides_a_package_is_named():
    Path("grid.py").touch()
    done = python("-m", "cosim", "list")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "grid.py hides" in done.stderr


def test_a_warm_run_imports_neither_floris_nor_pandapower():
    main(ONE_DAY)
    script = f"import sys, cosim.cli; sys.exit(cosim.cli.main({ONE_DAY}))"
    done = python("-X", "importtime", "-c", script)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert imported & {"simpy", "floris", "pandapower"} == {"simpy"}


def test_a_run_from_a_stored_config_says_which_input_has_changed(series_file, capsys):
    prices = series_file(price=20.0)
    main([*ONE_DAY, f"data.day_ahead={prices}", "out=a"])
    prices.write_text(prices.read_text().replace("20.0", "21.0"))
    main(["--config", "a/result.nc", "out=b"])
    assert capsys.readouterr().out.endswith("differ from the earlier result's: day_ahead.\n")
