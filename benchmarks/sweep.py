"""Time a sweep of eight year-long cases against the same cases run one after another.

    python benchmarks/sweep.py [key=value ...]

The settings, such as data.dir=FOLDER, apply to every case. The script exits with 1 if the sweep's
overhead exceeds `MOST_OVERHEAD`, or if its totals differ from those of the separate runs.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
from timing import verdict

import cosim

AXES: dict[str, tuple[float, ...]] = {"battery.energy_mwh": (0, 8, 16, 32), "wake.k": (0.04, 0.075)}
MOST_OVERHEAD = 1.3
TOLERANCE = 1e-9


def timed(out: Path, *words: str) -> tuple[float, str]:
    """Run `ercot_2019` with the given arguments, and return its seconds and printed output."""
    command = [sys.executable, "-m", "cosim", "+scenario=ercot_2019", *words, f"out={out}"]
    started = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"The run failed: {' '.join(command)}")
    return time.perf_counter() - started, done.stdout


def main(settings: list[str], folder: Path) -> int:
    """Run the sweep and then each case alone, compare them, and return the exit status."""
    os.environ["COSIM_CACHE_DIR"] = str(folder / "cache")
    swept = [f"{name}={','.join(map(str, values))}" for name, values in AXES.items()]
    timed(folder / "warm-up", "-m", *swept, *settings, "days=1")
    sweep_s, printed = timed(folder / "sweep", "-m", *swept, *settings)
    (workers,) = map(int, re.findall(r"(\d+) at a time", printed))
    print(f"the sweep, {workers} at a time: {sweep_s:.0f} s", flush=True)

    sweep, alone_s, is_equal = cosim.open(folder / "sweep"), 0.0, True
    for n, values in enumerate(product(*AXES.values())):
        case = dict(zip(AXES, values, strict=True))
        words = [f"{name}={value}" for name, value in case.items()]
        seconds, _ = timed(folder / str(n), *words, *settings)
        print(f"{' '.join(words)} alone: {seconds:.0f} s", flush=True)
        alone_s += seconds
        cell = sweep.sel({name.replace(".", "_"): value for name, value in case.items()})
        is_equal &= all(
            np.allclose(cell[name], total, rtol=TOLERANCE, atol=0, equal_nan=True)
            for name, total in cosim.open(folder / str(n)).data_vars.items()
            if not total.dims
        )
    overhead = sweep_s / (alone_s / workers)
    targets = {
        f"{overhead:.2f} times the lone runs over the workers, and at most {MOST_OVERHEAD}": (
            overhead <= MOST_OVERHEAD
        ),
        f"each cell within {TOLERANCE:g} of its lone run": is_equal,
    }
    return verdict(targets)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(main(sys.argv[1:], Path(name)))
