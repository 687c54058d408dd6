"""Time a market run against the Hercules simulator, on one core (Linux).

    python benchmarks/peer.py [key=value ...]

The settings, such as data.dir=FOLDER, apply to cosim's runs. Hercules gets the same plant, wind,
battery and time step, and is installed on first use in a virtual environment in the cache folder.
It runs only a few days, and its time is scaled up to the whole run. Its wakes are precomputed, and
it has no market and no network.

The script exits with 1 if cosim is less than `LEAST_RATIO` times as fast, or if the two disagree
on the wind energy.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import pandas as pd
from timing import begin, measure, verdict

import cosim
from agents.assets.wind.inflow import Inflow
from agents.assets.wind.plant import Plant, load_plant
from agents.assets.wind.wake_table import floris_wake
from cosim.config.compose import configure
from cosim.data.inputs import load_inputs
from cosim.jit.cache import cache_folder
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, STEP_MS, STEP_S, Calendar, MarketDay
from cosim.kernel.streams import Streams
from scenarios.period import calendar_of
from scenarios.schema import RunConfig

HERCULES_VERSION = "2.2"
SPAN_DAYS, ROUNDS = 8, 5
LEAST_RATIO = 25
MOST_ENERGY_GAP = 0.05


class Answer(NamedTuple):
    """The times and wind energy of one run of Hercules.

    Times are CPU times, so a busy machine cannot count against Hercules.
    """

    start_up_s: float  # imports, reading the wind, and FLORIS
    stepping_s: float
    steps: int
    wind_mwh: float


def hercules_python() -> Path:
    """Return the Python of Hercules's virtual environment, installing Hercules if needed."""
    venv = cache_folder().resolve() / f"hercules-{HERCULES_VERSION}"
    python, installed = venv / "bin" / "python", venv / "installed"
    if not (installed.exists() and python.exists()):
        print(f"Installing Hercules {HERCULES_VERSION} in {venv}", flush=True)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        call([sys.executable, "-m", "venv", str(venv)])
        call([*pip, f"nlr-hercules=={HERCULES_VERSION}"])
        installed.touch()
    return python


def call(command: list[str]) -> None:
    """Run a command without our PYTHONPATH. If it fails, exit with its error output."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stderr}This failed: {' '.join(command)}")


def free_wind(
    config: RunConfig, calendar: Calendar, plant: Plant, days: Sequence[MarketDay]
) -> pd.DataFrame:
    """Return each turbine's free-stream wind at each step, with gusts, in Hercules's columns."""
    streams = Streams(config.seed)
    record = load_inputs(config.data, calendar, streams, height_m=plant.wind_height_m).wind
    inflow = Inflow(record, plant, config.turbulence, streams)
    made = [inflow.on(day) for day in days]
    winds = np.concatenate([day.winds for day in made])
    steps_ms = np.arange(days[0].start_ms, days[-1].end_ms, STEP_MS)
    columns = {
        "time_utc": pd.to_datetime(steps_ms, unit="ms", utc=True).as_unit("ns"),
        # Hercules interpolates directions as plain numbers.
        "wd_mean": np.unwrap(winds["direction_deg"], period=360),
    }
    for turbine, speed_m_s in enumerate(np.hstack([day.free_m_s for day in made])):
        columns |= {f"ws_{turbine:03d}": speed_m_s, f"ti_{turbine:03d}": winds["intensity"]}
    return pd.DataFrame(columns)


def run_hercules(
    python: Path, folder: Path, config: RunConfig, plant: Plant, wind: pd.DataFrame
) -> Answer:
    """Write the case to `folder`, run Hercules on it, and return its times and energy."""
    wake = floris_wake(plant.floris["wake"], config.wake.name, config.wake.k)
    case = {
        "step_s": STEP_S,
        "first_step": f"{wind.time_utc.iloc[0]:%Y-%m-%dT%H:%M:%SZ}",
        "last_step": f"{wind.time_utc.iloc[-1]:%Y-%m-%dT%H:%M:%SZ}",
        "floris": plant.floris_input["config"] | {"wake": wake},
        # The mean delay of our second-order response.
        "lag_s": 2 * config.turbine.damping / config.turbine.frequency_rad_s,
        "battery": asdict(config.battery) if all(config.battery.size) else None,
    }
    (folder / "case.json").write_text(json.dumps(case))
    wind.to_feather(folder / "wind.ftr")
    call([str(python), str(Path(__file__).with_name("peer_hercules.py")), str(folder)])
    return Answer(**json.loads((folder / "answer.json").read_text()))


def scaled_s(answer: Answer, steps: int) -> float:
    """Estimate Hercules's time for a run of `steps` steps.

    The start-up time is not scaled, although a year's wind would take longer to read.
    """
    return answer.start_up_s + steps * answer.stepping_s / answer.steps


def main(settings: list[str]) -> int:
    """Time the two simulators in turn, compare their wind energy, and return the exit status."""
    python, config = hercules_python(), configure(["scenario=ercot_2019", *settings])
    calendar, plant = calendar_of(config, config.days), load_plant(config.plant)
    days, steps = calendar.days[:SPAN_DAYS], len(calendar.every(STEP_MS))
    wind, ours_s, theirs_s = free_wind(config, calendar, plant, days), [], []
    begin()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure("to fill the cache", folder, *settings, "days=1")
        for _ in range(ROUNDS):  # in turn, because the machine's speed may wander
            ours_s.append(measure("cosim, whole", folder, *settings).seconds)
            answer = run_hercules(python, folder, config, plant, wind)
            theirs_s.append(scaled_s(answer, steps))
            print(
                f"{'Hercules, scaled':<28}{theirs_s[-1]:>9.1f}   from {len(days)} days: "
                f"{answer.start_up_s:.1f} s to start, and {answer.stepping_s:.1f} s of steps",
                flush=True,
            )
        intervals = sum(len(day.intervals()) for day in days)
        available_mw = cosim.open(folder).available_power.values[:intervals]
    gap = abs(answer.wind_mwh / (available_mw.sum() * INTERVAL_MS / HOUR_MS) - 1)
    ours, theirs = median(ours_s), median(theirs_s)
    return verdict(
        {
            f"the wind's energy differs by {gap:.1%}, at most {MOST_ENERGY_GAP:.0%}": gap
            <= MOST_ENERGY_GAP,
            f"medians of {ours:.1f} s and {theirs:.0f} s: {theirs / ours:.1f} times as fast as "
            f"Hercules {HERCULES_VERSION}, at least {LEAST_RATIO}": theirs / ours >= LEAST_RATIO,
        }
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
