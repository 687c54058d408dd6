import textwrap
from pathlib import Path

import pytest

HEADER = """\
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np

import cosim

"""


@pytest.fixture
def mine(in_an_empty_folder):
    """Writes mine.py into the current folder."""

    def mine(code, file="mine.py"):
        Path(file).parent.mkdir(exist_ok=True)
        Path(file).write_text(HEADER + textwrap.dedent(code), encoding="utf-8")

    return mine


@pytest.fixture
def day():
    """One synthetic day of two turbines."""
    import cosim

    def day(*words, scenario="ercot_2019"):
        return cosim.run(scenario, ["days=1", "plant.rows=1", "plant.columns=2", *words])

    return day
