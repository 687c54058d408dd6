import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread

import numpy as np
import psutil
import pytest
import xarray

import cosim
from cosim.cli import main
from cosim.config.compose import Command
from cosim.sweeps import local
from cosim.sweeps.cases import cases_of
from cosim.sweeps.request import request

SWEEP = ["-m", "+scenario=ercot_2019", "days=1"]
GRID = ["battery.energy_mwh=8,0", "wake=gauss,none"]
LAUNCHER = "hydra/launcher=submitit_local"

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def assert_cells_equal_lone_runs(out, run, wakes=("gauss", "none")):
    sweep = xarray.load_dataset(f"{out}/sweep.nc")
    for size in (0, 8):
        for wake in wakes:
            alone = run(f"battery.energy_mwh={size}", f"wake={wake}")
            cell = sweep.sel(battery_energy_mwh=size)
            cell = cell.sel(wake=wake) if len(wakes) > 1 else cell
            assert cell.status == "ok"
            for name, total in alone.data_vars.items():
                if not total.dims:
                    np.testing.assert_allclose(cell[name], total, rtol=1e-9, err_msg=name)
            own = cosim.open(Path(out, cell.case_file.item()))
            xarray.testing.assert_equal(own.poc_power, alone.poc_power)


def start(*words):
    """The command in a process of its own, once it has finished a case."""
    process = subprocess.Popen(
        [sys.executable, "-m", "cosim", *SWEEP, *words],
        env=os.environ | {"PYTHONPATH": str(Path(cosim.__file__).parents[1])},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    while not case_files():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.02)
    return process


@contextmanager
def at_the_first_worker(action):
    """Acts on the first worker that starts within it, which then is still importing."""

    def watch():
        while not has_ended.wait(0.1):
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    if "cosim.sweeps.worker" in child.cmdline():
                        action(child)
                        return

    has_ended, watcher = Event(), Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()


def case_files():
    return {path: path.stat().st_mtime_ns for path in Path("a").glob("cases/*/result.nc")}


@pytest.mark.parametrize("where", ["workers=2", LAUNCHER])
def test_a_cell_equals_its_case_run_alone(where, run):
    wakes = ["gauss"] if where == LAUNCHER else ["gauss", "none"]  # a job starts two processes
    assert main([*SWEEP, GRID[0], f"wake={','.join(wakes)}", where, "out=my sweep, 1"]) == 0
    assert_cells_equal_lone_runs("my sweep, 1", run, wakes)


def test_a_killed_sweep_runs_only_what_is_missing(run, capsys, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 1)
    process = start(*GRID, "workers=1", "out=a")
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.communicate()
    while any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers):
        time.sleep(0.05)
    before = case_files()
    assert 0 < len(before) < 4
    assert main([*SWEEP, *GRID, "out=a"]) == 0
    assert f"{len(before)} done before, {4 - len(before)} to run" in capsys.readouterr().out
    assert before.items() < case_files().items()
    assert_cells_equal_lone_runs("a", run)


def test_ctrl_c_ends_the_workers_too():
    process = start("seed=range(20)", "workers=2", "out=a")
    workers = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    said, error = process.communicate()
    assert (error, process.returncode) == ("Interrupted.\n", 130)
    assert f"repeat the command with out={Path('a').resolve()}" in said
    assert [worker.is_running() for worker in workers] == [False, False]


def test_a_job_that_dies_costs_only_its_own_case(monkeypatch, capsys):
    """As when Slurm ends it."""
    # submitit waits 15 s, twice, for a dead job's result to show on a network's file system.
    monkeypatch.setattr("submitit.Job._results_timeout_s", 0)

    def end_its_job(worker):
        worker.parent().kill()
        worker.kill()

    with at_the_first_worker(end_its_job):
        assert main([*SWEEP, "seed=0,1", LAUNCHER, "out=a"]) == 1
    assert "did not finish" in capsys.readouterr().err
    assert sorted(text[:6] for text in cosim.open("a").status.values) == ["failed", "ok"]


def test_every_failure_is_listed_with_its_cause_and_stops_no_other(capsys):
    """One is impossible, the next one's process dies, and the third diverges."""
    with at_the_first_worker(psutil.Process.kill):
        assert main([*SWEEP, "grid.transformer_mva=-1,0.5,1,60", "workers=1", "out=a"]) == 1
    impossible, killed, diverging = capsys.readouterr().err.splitlines()
    assert "grid.transformer_mva=-1: " in impossible
    assert "signal 9" in killed
    assert "does not converge" in diverging
    sweep = cosim.open("a")
    assert [text.partition(":")[0] for text in sweep.status.values] == [*["failed"] * 3, "ok"]
    assert sweep.revenue.notnull().values.tolist() == [False, False, False, True]


@pytest.mark.usefixtures("cases_run_here")
def test_a_case_is_reused_only_with_the_same_config_and_inputs(series_file, capsys):
    prices = series_file(price=20.0)

    def again(*words):
        assert main([*SWEEP, f"data.day_ahead={prices}", "workers=1", "out=a", *words]) == 0
        return capsys.readouterr().out.splitlines()[0].partition(": ")[2][:23], cosim.open("a")

    _, first = again("seed=0,1")
    assert again("seed=1,0,2")[0] == "2 done before, 1 to run"
    assert again("seed=0,1", "battery.energy_mwh=8")[0] == "0 done before, 2 to run"
    prices.write_text(prices.read_text().replace("20.0", "21.0"))
    counts, last = again("seed=0,1")
    assert counts == "0 done before, 2 to run"
    assert (last.revenue != first.revenue).all()
    xarray.testing.assert_identical(cosim.open("a/sweep.1.nc"), first)
    assert cosim.open(Path("a", first.case_file[0].item())).revenue == first.revenue[0]


def test_a_study_is_swept_like_a_run_and_a_stored_sweep_runs_again(run, request):
    study = ["scenario=agc_hour", "plant.rows=1", "plant.columns=2"]
    assert main(["-m", *study, "controller.kp=0.1,0.3", "workers=1", "out=a"]) == 0
    sweep, alone = cosim.open("a"), run(*study, "controller.kp=0.3")
    np.testing.assert_allclose(sweep.tracking_rmse.sel(controller_kp=0.3), alone.tracking_rmse)
    assert not np.allclose(sweep.tracking_rmse.sel(controller_kp=0.1), alone.tracking_rmse)
    request.getfixturevalue("cases_run_here")
    assert main(["--config", "a/sweep.nc", "workers=1", "out=b"]) == 0
    xarray.testing.assert_identical(cosim.open("b"), sweep)


@pytest.mark.usefixtures("cases_run_here")
def test_a_sweep_of_nothing_has_one_case(run):
    assert main([*SWEEP, "out=a"]) == 0
    assert cosim.open("a").revenue == run().revenue


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("seed=range(0,6,2)", ["0", "2", "4"]),
        ("wake.k=range(0.04,0.1,0.02)", ["0.04", "0.06", "0.08"]),
        ("data.hub=choice('HB A',HB_B)", ["HB A", "HB_B"]),
        ("wake.k=null,0.04", [None, "0.04"]),
        ("wake=glob(g*)", ["gauss", "gch"]),
        ("outages.turbines='0,1',2", ["0,1", "2"]),
        ("outages.turbines='0,1'", None),
        ("data.wind=my site (a).csv,b=2.csv", ["my site (a).csv", "b=2.csv"]),
        ("data.wind=Abilene, TX.csv", None),
    ],
)
def test_the_values_of_a_swept_key(word, values):
    Path("Abilene, TX.csv").touch()
    assert request([word], Command(), {}).axes.get(word.partition("=")[0]) == values


@pytest.mark.parametrize(
    ("cores", "free_mb", "words", "expected"),
    [
        (4, 1e5, [], 4),
        (64, 1e5, [], 10),
        (64, 3000, [], 3),
        (64, 2500, ["plant.rows=20", "plant.columns=20"], 1),
        (2, 2500, ["workers=5"], 5),
    ],
)
def test_workers_are_as_many_as_cores_and_memory_allow(
    cores, free_mb, words, expected, monkeypatch
):
    monkeypatch.setattr("joblib.cpu_count", lambda: cores)
    monkeypatch.setattr(local, "available_mb", lambda: free_mb)
    cases, _ = cases_of(request(["scenario=ercot_2019", "seed=range(10)", *words], Command(), {}))
    assert local.worker_count(cases) == expected
