import atexit
import gc
import os
import pickle
import shutil
import sys
import tempfile
from copy import copy
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

# Set before any step function is imported, so that the tests leave the user's cache alone.
if "COSIM_CACHE_DIR" not in os.environ:
    os.environ["COSIM_CACHE_DIR"] = tempfile.mkdtemp(prefix="cosim-tests-")
    atexit.register(shutil.rmtree, os.environ["COSIM_CACHE_DIR"], ignore_errors=True)

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("quick")

COMPILES_THE_ENGINE = ("test_wind_files",)
NEED_NO_CACHE = ("readers", "test_adequacy", "test_allocation", "test_clearing", "test_programme")
LONGEST = ("test_sweeps", "test_engines", "test_real_years", "test_docs", "test_wakes")


def pytest_collection_modifyitems(items):
    """One worker fills the cache while others do without. Then the longest, to end together."""

    def turn(item):
        is_reader = item.path.parent.name == "inputs" and item.path.stem != "test_fetch"
        names = {"readers" * is_reader, item.path.stem, item.path.parent.name}
        groups = (COMPILES_THE_ENGINE, NEED_NO_CACHE, LONGEST, ("scenarios",), ("cosim",))
        return next((n for n, group in enumerate(groups) if names & {*group}), len(groups))

    items.sort(key=turn)


def _file_names_of_the_stack():
    frame, found = sys._getframe(1), []
    while frame:
        found.append(SimpleNamespace(filename=frame.f_code.co_filename))
        frame = frame.f_back
    return found


def _from_copies(create_dataframes):
    empty = {}

    def create(data):
        for name, columns in data.items():
            if isinstance(columns, dict):
                if (key := (name, repr(columns))) not in empty:
                    empty[key] = create_dataframes({name: columns})[name]
                data[name] = table = empty[key].copy()
                table.index, table.columns = table.index.copy(), table.columns.copy()
        return data

    return staticmethod(create)


@pytest.fixture(scope="session", autouse=True)
def _quicker_libraries():
    """Spares libraries work that changes no answer. Subprocesses run them as they are."""
    gc.freeze()  # the collector need not search the imported modules again and again
    with pytest.MonkeyPatch.context() as patch:
        # For two file names, each FLORIS model has `inspect` search all modules for every frame.
        if module := sys.modules.get("floris.type_dec"):
            quick = SimpleNamespace(stack=_file_names_of_the_stack)
            patch.setattr(module, "inspect", quick, raising=False)
        # pandapower takes 0.3 s to make the empty tables of each net.
        if module := sys.modules.get("pandapower"):
            net = module.pandapowerNet
            patch.setattr(net, "create_dataframes", _from_copies(net.create_dataframes))
        yield


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cases_run_here(monkeypatch):
    """For a sweep with one worker whose process is not the point: it takes 4 s to start."""
    from cosim.sweeps import worker

    def run(_, case, on_share):
        sent = pickle.loads(pickle.dumps(case))
        return worker._attempt(sent, lambda done, days: on_share(done / days))

    monkeypatch.setattr(worker.Worker, "run", run)


@pytest.fixture(scope="session")
def real_data():
    """Real records, which come with no licence to pass on."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("COSIM_TEST_DATA", beside))
    if not folder.is_dir():
        pytest.skip("no real data: set COSIM_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def run():
    """The result of these settings: one synthetic day of the main scenario unless they say."""
    from cosim.config.compose import configure
    from cosim.running import simulate

    @cache
    def run(*words):
        is_main = not any(word.startswith("scenario=") for word in words)
        config = configure([*["scenario=ercot_2019", "days=1"] * is_main, *words])
        return simulate(config, lambda *_: None)

    return run


@pytest.fixture
def assert_follows_cf(tmp_path, monkeypatch):
    from compliance_checker.cf import util
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    from cosim.results.file import write_result

    # The checker searches the whole file for these again at each variable, and only reads it.
    for name in dir(util):
        if name.startswith("get_") and name.endswith(("_variable", "_variables")):
            once = cache(getattr(util, name))
            monkeypatch.setattr(util, name, lambda *args, once=once: copy(once(*args)))

    def assert_follows_cf(result):
        """It is a dataset, or a file."""
        if not isinstance(result, Path):
            (result,) = write_result(result, None, str(tmp_path / "cf"), False)
        CheckSuite.load_all_available_checkers()
        findings = result.with_suffix(".txt")
        outcome = ComplianceChecker.run_checker(
            str(result), ["cf:1.11"], 0, "strict", output_filename=str(findings)
        )
        assert outcome == (True, False), findings.read_text()

    return assert_follows_cf


@pytest.fixture(scope="session")
def series_file(tmp_path_factory):
    """Writes our own layout. A column is a number, or a function of the hours since `origin`.

    The default origin is the midnight at which the main scenario starts.
    """

    def series_file(step="1h", hours=(-48, 73), origin="2019-01-01T06:00Z", **columns):
        first, last = (pd.Timestamp(origin) + pd.Timedelta(hours=h) for h in hours)
        times = pd.date_range(first, last, freq=step)
        elapsed_h = np.asarray((times - pd.Timestamp(origin)) / pd.Timedelta(hours=1))
        values = {name: v(elapsed_h) if callable(v) else v for name, v in columns.items()}
        path = tmp_path_factory.mktemp("series") / "series.csv"
        pd.DataFrame({"time": times.strftime("%Y-%m-%dT%H:%M:%SZ"), **values}).to_csv(
            path, index=False
        )
        return path

    return series_file


@pytest.fixture(scope="session")
def steady(series_file):
    """Settings for a constant wind with no gusts, and constant prices."""

    def steady(speed=10.0, direction=270.0, price=30.0, real_time=30.0, up=0.0, down=0.0):
        wind = series_file(wind_speed=speed, wind_direction=direction, turbulence_intensity=0.08)
        return (
            "turbulence=none",
            f"data.wind={wind}",
            f"data.day_ahead={series_file(price=price)}",
            f"data.real_time={series_file('15min', price=real_time)}",
            f"data.ancillary={series_file(reg_up=up, reg_down=down)}",
        )

    return steady
