import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import numpy as np
import pytest

import cosim
from cosim.jit.cache import cached
from cosim.machine.files import atomic

STEP = (
    "from cosim.jit.compiled import step_function\n{}\n@step_function\ndef {}(x):\n    return {}\n"
)
PAIR = "from collections import namedtuple\ninner = namedtuple('inner', '{}')\n"


@pytest.mark.parametrize(
    ("inner", "body", "before", "after"),
    [
        (STEP.format("", "inner", "{}"), "inner(x)", "x + 1", "x + 2"),
        (PAIR, "inner(2, 3).a", "a b", "b a"),
    ],
)
def test_an_edit_in_another_file_reaches_a_cached_step_function(
    tmp_path, inner, body, before, after
):
    def answer(edit):
        (tmp_path / "inner.py").write_text(inner.format(edit))
        script = "from outer import outer; print(outer(1), len(outer.stats.cache_hits))"
        paths = {
            "COSIM_CACHE_DIR": tmp_path / "cache",
            "PYTHONPATH": Path(cosim.__file__).parents[1],
        }
        environment = os.environ | {name: str(path) for name, path in paths.items()}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "outer.py").write_text(STEP.format("from inner import inner", "outer", body))
    assert [answer(before), answer(before), answer(after)] == [
        ["2", "0"],
        ["2", "1"],
        ["3", "0"],
    ]


def test_arrays_are_built_once_for_each_input_and_again_if_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path))
    built = []

    def build(n):
        built.append(n)
        return {"values": np.arange(n)}

    sizes = [cached(build, n, libraries=())["values"].size for n in (2, 2, 3)]
    for file in tmp_path.iterdir():
        file.write_bytes(file.read_bytes()[:40])
    sizes.append(cached(build, 2, libraries=())["values"].size)
    assert (sizes, built) == ([2, 2, 3, 2], [2, 3, 2])


def test_those_who_want_the_same_arrays_at_once_build_them_once(tmp_path, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path))
    built, together = [], Barrier(4)

    def build():
        built.append(time.sleep(0.2))
        return {"values": np.arange(3)}

    def want(_):
        together.wait()
        return cached(build, libraries=())["values"].size

    with ThreadPoolExecutor(4) as threads:
        assert (list(threads.map(want, range(4))), len(built)) == ([3] * 4, 1)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail(path):
        with atomic(path) as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    (tmp_path / "result").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        fail(tmp_path / "result")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result", "old")]
