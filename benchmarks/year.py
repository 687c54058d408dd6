"""Time and peak memory of the main job on one core (Linux).

    python benchmarks/year.py [key=value ...]

The settings go to the timed years, as in data.dir=FOLDER. It exits with 1 if a target is missed.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

FIRST_RUN_S, WARM_S, WARM_MB = 150, 60, 1500
WARM_RUNS = 3
VOLTAGE_CONTROL, MOST_SLOWDOWN = ("reactive.mode=voltage", "reactive.voltage_pu=1.02"), 1.2
GROWTH_MB_PER_YEAR = 10  # beyond the result itself; one 4 s series of a year would take 63


class Cost(NamedTuple):
    seconds: float
    peak_mb: float
    result_mb: float


def measure(label: str, folder: Path, *settings: str, scenario: str = "ercot_2019") -> Cost:
    command = [sys.executable, "-m", "cosim", f"+scenario={scenario}", *settings]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, f"out={folder}", "overwrite=true"],
        env=os.environ | {"COSIM_CACHE_DIR": str(folder / "cache")},
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The run failed: {' '.join(command)}")
    size_mb = (folder / "result.nc").stat().st_size / 1e6
    cost = Cost(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6, size_mb)
    print(f"{label:<20}{cost.seconds:>9.1f}{cost.peak_mb:>10.0f}{size_mb:>11.0f}", flush=True)
    return cost


def begin() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"One core of {platform.machine()}, Python {platform.python_version()}")
    print(f"{'':<20}{'seconds':>9}{'peak MB':>10}{'result MB':>11}")


def verdict(targets: dict[str, bool]) -> int:
    """Prints each target, and gives the exit status."""
    for target, is_met in targets.items():
        print(f"{'met   ' if is_met else 'MISSED'} {target}")
    return 0 if all(targets.values()) else 1


def main(settings: list[str]) -> int:
    begin()
    with tempfile.TemporaryDirectory() as name:
        first = measure("year, empty cache", Path(name), *settings)
        # In turn, because the machine's speed may wander.
        pairs = [
            (
                measure("year, warm", Path(name), *settings),
                measure("in voltage control", Path(name), *settings, *VOLTAGE_CONTROL),
            )
            for _ in range(WARM_RUNS)
        ]
        # Synthetic, because reading a workbook has a peak of its own that would hide any growth.
        short, long = (
            measure(f"{days} synthetic days", Path(name), f"days={days}") for days in (30, 760)
        )
    year = Cost(*map(median, zip(*(plain for plain, _ in pairs), strict=True)))
    slowdown = median(controlled.seconds / plain.seconds for plain, controlled in pairs)
    growth_mb = (long.peak_mb - long.result_mb - short.peak_mb + short.result_mb) / 2
    targets = {
        f"first run within {FIRST_RUN_S} s": first.seconds <= FIRST_RUN_S,
        f"warm year within {WARM_S} s": year.seconds <= WARM_S,
        f"warm year within {WARM_MB} MB": year.peak_mb <= WARM_MB,
        f"voltage control takes {slowdown:.2f} times as long": slowdown <= MOST_SLOWDOWN,
        f"memory beyond the result grows {growth_mb:+.0f} MB a year": growth_mb
        <= GROWTH_MB_PER_YEAR,
    }
    return verdict(targets)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
