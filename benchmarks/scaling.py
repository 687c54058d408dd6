"""Measure how a market run's time and memory grow with the number of years and of turbines.

    python benchmarks/scaling.py

The inputs are synthetic, since none of the project's real records is ten years long. The script
exits with 1 if time or memory exceeds the limits set below.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import begin, measure, verdict

from agents.assets.wind.plant import load_plant
from agents.assets.wind.turbine import settle
from agents.assets.wind.turbulence import typical_intensity
from agents.assets.wind.wakes import mean_winds
from cosim.config.compose import configure
from cosim.data.inputs import load_inputs
from cosim.kernel.clock import HOUR_MS
from cosim.kernel.streams import Streams
from scenarios.period import calendar_of
from scenarios.site import steady_fleet

PLANTS = {10: (2, 5), 50: (5, 10), 100: (10, 10)}  # rows and columns
LARGEST_S, TEN_YEARS_DAYS = 200, 3653
MOST_OVER_LINEAR = 1.3
GROWTH_MB_PER_YEAR = 10  # beyond the result itself; one 4 s series of a year would take 63


def waking_pairs(*settings: str) -> float:
    """Return the mean number of turbine pairs linked by a wake, sampled every seventh hour."""
    config = configure(["scenario=ercot_2019", *settings])
    calendar, plant = calendar_of(config, config.days), load_plant(config.plant)
    record = load_inputs(config.data, calendar, Streams(config.seed)).wind
    times_ms = np.array(calendar.every(7 * HOUR_MS))
    speed_m_s = record.at(times_ms, "wind_speed")
    intensity = typical_intensity(config.turbulence, speed_m_s)
    fleet, pairs = steady_fleet(plant, config.wake, config.turbine), []
    winds = mean_winds(speed_m_s, record.direction_at(times_ms), intensity)
    for n in range(len(winds)):
        settle(fleet, winds[n : n + 1])
        pairs.append(fleet.wakes.exposure["links"].sum())
    return float(np.mean(pairs))


def main(folder: Path) -> int:
    """Time a year of each plant and ten years of the smallest, and return the exit status."""
    begin()
    years, words = {}, {}
    for count, (rows, columns) in PLANTS.items():
        words[count] = f"plant.rows={rows}", f"plant.columns={columns}"
        measure("to fill the cache", folder, *words[count], "days=1")
        years[count] = measure(f"{count} turbines, a year", folder, *words[count])
        if count == min(PLANTS):
            one = years[count]
            ten = measure(f"{count} turbines, ten years", folder, f"days={TEN_YEARS_DAYS}")
    pairs = {count: waking_pairs(*words[count]) for count in PLANTS}
    print("Waking pairs:", ", ".join(f"{pairs[count]:.0f} of {count} turbines" for count in pairs))
    least, middle, most = PLANTS
    middle_s, most_s = (
        (years[count].seconds - one.seconds) / (pairs[count] - pairs[least])
        for count in (middle, most)
    )
    growth_mb = (ten.peak_mb - ten.result_mb - one.peak_mb + one.result_mb) / 9
    return verdict(
        {
            f"ten years take {ten.seconds / one.seconds:.1f} times as long as one": (
                ten.seconds <= MOST_OVER_LINEAR * 10 * one.seconds
            ),
            f"memory beyond the result grows {growth_mb:+.0f} MB a year": (
                growth_mb <= GROWTH_MB_PER_YEAR
            ),
            f"each further pair costs {middle_s:.2f} s at {middle}, and {most_s:.2f} s at {most}": (
                most_s <= MOST_OVER_LINEAR * middle_s
            ),
            f"{most} turbines within {LARGEST_S} s": years[most].seconds <= LARGEST_S,
        }
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(main(Path(name)))
