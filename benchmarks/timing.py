"""Helpers that time the cosim command on one core (Linux) and report the benchmarks' checks."""

import os
import platform
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

WARM_RUNS = 3


class Cost(NamedTuple):
    """The wall-clock time, peak memory and result file size of one command."""

    seconds: float
    peak_mb: float
    result_mb: float = 0.0


def begin() -> None:
    """Pin this process and its children to one core, and print the table's header."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"One core of {platform.machine()}, Python {platform.python_version()}")
    print(f"{'':<28}{'seconds':>9}{'peak MB':>10}{'result MB':>11}")


def cost_of(folder: Path, *words: str, status: int = 0) -> Cost:
    """Run a cosim command with its cache in `folder`, and return its time and peak memory.

    The benchmark exits if the command does not end with `status`.
    """
    command, started = [sys.executable, "-m", "cosim", *words], time.perf_counter()
    process = subprocess.Popen(
        command,
        env=os.environ | {"COSIM_CACHE_DIR": str(folder / "cache")},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL if status else None,
    )
    _, ending, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(ending) != status:
        sys.exit(f"This did not end with status {status}: {' '.join(command)}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6)


def shown(label: str, cost: Cost) -> Cost:
    """Print `cost` as a row of the table, and return it."""
    print(
        f"{label:<28}{cost.seconds:>9.1f}{cost.peak_mb:>10.0f}{cost.result_mb:>11.0f}", flush=True
    )
    return cost


def measure(label: str, folder: Path, *settings: str, scenario: str = "ercot_2019") -> Cost:
    """Run a scenario, print its cost and return it. The result file is left in `folder`."""
    cost = cost_of(folder, f"+scenario={scenario}", *settings, f"out={folder}", "overwrite=true")
    return shown(label, cost._replace(result_mb=(folder / "result.nc").stat().st_size / 1e6))


def verdict(targets: dict[str, bool]) -> int:
    """Print whether each check passed, and return the exit status: 0 if all did, else 1."""
    for target, is_met in targets.items():
        print(f"{'met   ' if is_met else 'MISSED'} {target}")
    return 0 if all(targets.values()) else 1
