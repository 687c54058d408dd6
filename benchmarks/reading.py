"""Measure the time and peak memory of reading one year and ten years, in three layouts (Linux).

    python benchmarks/reading.py

Each file is parsed in its own process, without the cache and under a memory limit. The script exits
with 1 if a reading fails, or if ten years take over `MOST_RATIO` times as long as one.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from timing import verdict

from cosim.data.context import Context
from cosim.data.reader import parse
from cosim.data.sources import read_files

CAP_MB = 2500  # of heap, enforced by the kernel
MOST_RATIO = 13
TRIES = 3
CENTRAL = ZoneInfo("America/Chicago")


def times(years: int, step: str) -> pd.DatetimeIndex:
    """Return US Central timestamps, `step` apart, for `years` years from 2010."""
    return pd.date_range("2010", str(2010 + years), freq=step, tz="US/Central")[:-1]


def noise(count: int, mean: float) -> np.ndarray:
    """Return `count` repeatable, positive random values with the given mean."""
    return np.random.default_rng(0).gamma(8, mean / 8, count).round(2)


def ercot_real_time(years: int) -> pd.DataFrame:
    """Make a synthetic table of 15-minute real-time prices at 15 hubs, in ERCOT's layout."""
    starts = times(years, "15min").tz_localize(None)
    hub = {
        "Delivery Date": starts.strftime("%m/%d/%Y"),
        "Delivery Hour": starts.hour + 1,
        "Delivery Interval": starts.minute // 15 + 1,
        "Repeated Hour Flag": np.where(starts.duplicated(), "Y", "N"),
        "Settlement Point Name": "",
        "Settlement Point Price": noise(len(starts), 30),
    }
    rows = pd.DataFrame(hub).loc[np.arange(len(starts)).repeat(15)]
    names = ["HB_NORTH", *(f"HB_{n}" for n in range(14))] * len(starts)
    return rows.assign(**{"Settlement Point Name": names})


def mast(years: int) -> pd.DataFrame:
    """Make a synthetic 10-minute met mast record, with wind speeds at three heights."""
    stamps = times(years, "10min").tz_convert(None)
    sensors = {f"Spd{height}m": noise(len(stamps), height / 12) for height in (40, 60, 80)}
    return pd.DataFrame({"Date/Time": stamps, **sensors, "Dir78m": noise(len(stamps), 180) % 360})


def signal(years: int) -> pd.DataFrame:
    """Make a synthetic regulation signal with one value a minute."""
    stamps = times(years, "1min").tz_convert(None)
    text = np.datetime_as_string(stamps.to_numpy(), "s", "UTC")
    return pd.DataFrame({"time": text, "signal": np.sin(noise(len(stamps), 9)).round(4)})


LAYOUTS: dict[str, tuple[str, Callable[[int], pd.DataFrame]]] = {
    "ERCOT, 15 hubs at 15 min": ("real_time", ercot_real_time),
    "mast at 10 min": ("wind", mast),
    "signal at 1 min": ("agc", signal),
}


def read_here(kind: str, path: Path) -> None:
    """Parse a file in this process under the memory limit, and print [seconds, peak MB]."""
    resource.setrlimit(resource.RLIMIT_DATA, (CAP_MB * 10**6, CAP_MB * 10**6))
    started = time.perf_counter()
    parse(path.name, read_files(kind, path)[0], Context(kind, zone=CENTRAL))
    seconds = time.perf_counter() - started
    peak_kb = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps([seconds, int(peak_kb) * 1024 / 1e6]))


def read_apart(kind: str, path: Path) -> list[float]:
    """Parse a file in a new process, and return [seconds, peak MB]."""
    reading = subprocess.run([sys.executable, __file__, kind, path], stdout=subprocess.PIPE)
    if reading.returncode:
        sys.exit(f"MISSED reading {kind} within {CAP_MB} MB")
    return json.loads(reading.stdout)


def main() -> int:
    """Write and time each layout at both lengths, and return the exit status."""
    print(f"{'':<26}{'years':>6}{'file MB':>9}{'seconds':>9}{'peak MB':>9}")
    targets = {}
    with tempfile.TemporaryDirectory() as folder:
        for label, (kind, make) in LAYOUTS.items():
            path, taken_s = Path(folder, "input.csv"), []
            for years in (1, 10):
                make(years).to_csv(path, index=False)
                seconds, peak_mb = min(read_apart(kind, path) for _ in range(TRIES))
                size_mb = path.stat().st_size / 1e6
                print(f"{label:<26}{years:>6}{size_mb:>9.0f}{seconds:>9.2f}{peak_mb:>9.0f}")
                taken_s.append(seconds)
            ratio = taken_s[1] / taken_s[0]
            targets[f"{label}: ten years take {ratio:.1f} times as long"] = ratio <= MOST_RATIO
    return verdict(targets)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        read_here(sys.argv[1], Path(sys.argv[2]))
    else:
        sys.exit(main())
