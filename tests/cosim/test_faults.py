"""Stopped runs, full disks, damaged caches and sizes past the limits."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray
import yaml

import cosim
from cosim.cli import main
from cosim.config.compose import configure
from cosim.jit.cache import cached

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
ONE_DAY = ["+scenario=ercot_2019", "days=1"]
# Sends itself a signal in the middle of writing its result, while xarray holds its lock.
STOPPED = """
import glob, os, sys
from xarray.backends import locks
from cosim import cli
def stop(lock, take=locks.CombinedLock.__enter__):
    take(lock)
    if glob.glob("a/.*.partial"):
        os.kill(os.getpid(), int(sys.argv[1]))
locks.CombinedLock.__enter__ = stop
sys.exit(cli.main(sys.argv[2:]))
"""
STEP = "from cosim.jit.compiled import step_function\n@step_function\ndef f(x):\n    return x + 1\n"


def start(*arguments, cache=None, **options):
    environment = os.environ | {"PYTHONPATH": str(Path(cosim.__file__).parents[1])}
    environment |= {"COSIM_CACHE_DIR": str(cache)} if cache else {}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-B", *arguments], env=environment, **pipes | options)


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture
def earlier():
    assert main([*ONE_DAY, "out=a"]) == 0
    return files_in("a")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_as_it_writes_harms_no_earlier_result(earlier, stop):
    process = start("-c", STOPPED, str(stop.value), *ONE_DAY, "seed=1", "out=a", "overwrite=true")
    said, error = process.communicate(timeout=300)
    left = files_in("a")
    if stop == signal.SIGKILL:
        (scratch,) = left.keys() - earlier.keys()
        assert (process.returncode, scratch[0], Path(scratch).suffix) == (-9, ".", ".partial")
        del left[scratch]
    else:
        assert (process.returncode, error) == (128 + stop, "Interrupted.\n")
    assert (left, said) == (earlier, "")


def fill_up():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


def test_a_full_disk_harms_no_earlier_sweep():
    Path("a").mkdir()
    Path("a/sweep.nc").write_text("earlier")
    words = "-m", *ONE_DAY, "seed=5,6", "workers=1", "out=a", "overwrite=true"
    process = start("-m", "cosim", *words, preexec_fn=fill_up)
    assert ("Cannot write" in process.communicate()[1], process.returncode) == (True, 2)
    assert Path("a/sweep.nc").read_text() == "earlier"


def test_a_full_disk_harms_no_earlier_result(earlier):
    words = *ONE_DAY, "seed=1", "out=a", "overwrite=true"
    process = start("-m", "cosim", *words, preexec_fn=fill_up)
    _, error = process.communicate()
    assert (process.returncode, files_in("a"), error.count("\n")) == (2, earlier, 1)
    assert error.startswith("Cannot write result.nc")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_output_to_a_full_disk_gets_one_message(series_file):
    words = "inspect", series_file(price=1.0), "--as", "day_ahead", "--csv"
    with Path("/dev/full").open("w") as full:
        process = start("-m", "cosim", *words, stdout=full)
        assert (
            process.communicate()[1] == "Cannot write: No space left on device. Free some space.\n"
        )
    assert process.returncode == 2


def test_two_runs_at_once_fill_the_cache_and_agree(series_file):
    words = *ONE_DAY, f"data.day_ahead={series_file(price=np.sqrt(os.getpid()))}"
    both = [start("-m", "cosim", *words, f"out={out}") for out in "ab"]
    assert [(process.communicate()[1], process.returncode) for process in both] == [("", 0)] * 2
    assert files_in("a") == files_in("b")


def test_damaged_machine_code_is_compiled_again(tmp_path):
    def answer_and_hits():
        script = "from step import f; print(f(1), len(f.stats.cache_hits))"
        return start("-c", script, cache=tmp_path / "cache").communicate()

    def damage(pattern, change):
        (file,) = (tmp_path / "cache").rglob(pattern)
        file.write_bytes(change(file.read_bytes()))

    Path("step.py").write_text(STEP)
    assert answer_and_hits() == ("2 0\n", "")
    damage("*.nbc", lambda code: code[:400] + bytes(400) + code[800:])
    assert answer_and_hits() == ("2 0\n", "")
    damage("*.nbi", lambda index: index[:30])
    assert [answer_and_hits(), answer_and_hits()] == [("2 0\n", ""), ("2 1\n", "")]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path, monkeypatch):
    """A file stands in its way, since permissions do not bind every user."""
    (tmp_path / "file").touch()
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert cached(lambda: {"values": np.arange(3)}, libraries=())["values"].size == 3
    Path("step.py").write_text(STEP)
    assert start("-c", "from step import f; print(f(1))").communicate() == ("2\n", "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("days=36601", "Give 1 to 36600"),
        ("plant.rows=31", "Give 0 to 30"),
        ("plant.floris_file=huge.yaml", "901 turbines; the limit is 900"),
        ("plant.rows=30 plant.columns=30 days=36600 trace.hours=8000", "GB of memory"),
        ("-m seed=range(1000000000)", "over 10,000 cases"),
    ],
)
def test_a_size_past_its_limit_is_refused(words, message, capsys):
    Path("huge.yaml").write_text(yaml.safe_dump({"farm": {"layout_x": [*range(901)]}}))
    assert (main([*ONE_DAY, *words.split()]), message in capsys.readouterr().err) == (2, True)


@pytest.mark.parametrize(
    "config",
    [
        "!!python/object/apply:os.mkdir [ran]",
        "name: os.mkdir\n_target_: os.mkdir",
        "name: ercot_2019\ndays: ${oc.env:HOME}",
    ],
)
def test_a_result_file_runs_no_code(run, config, capsys):
    run().assign_attrs(config=config)[["revenue"]].to_netcdf("part.nc")
    assert main(["--config", "part.nc"]) == 2
    assert os.environ["HOME"] not in capsys.readouterr().err.replace(str(Path.cwd()), "")
    run().assign_attrs(config=config).to_netcdf("result.nc")
    assert isinstance(cosim.open("result.nc"), xarray.Dataset)
    assert main(["report", "result.nc"]) in (0, 2)
    assert not Path("ran").exists()


def test_a_stored_config_cannot_choose_the_function_that_runs():
    stored = {"name": "ercot_2019", "_target_": "os.mkdir"}
    assert configure([], stored) == configure(["scenario=ercot_2019"])


@pytest.mark.parametrize("odd", [{"notes": 7}, {"source_wind": 3}, {"format_version": "1"}])
def test_a_file_with_odd_attributes_is_no_result(run, odd):
    run()[["revenue"]].assign_attrs(odd).to_netcdf("odd.nc")
    with pytest.raises(cosim.InputError, match="is no result of cosim's"):
        cosim.open("odd.nc")
