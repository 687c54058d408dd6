"""Measure the time and peak memory of a market year, a market day and the quick commands.

    python benchmarks/year.py [key=value ...]

The settings, such as data.dir=FOLDER, apply to the timed runs. The script exits with 1 if time or
memory exceeds the limits set below.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import WARM_RUNS, begin, cost_of, measure, shown, verdict

FIRST_RUN_S, WARM_S, WARM_MB, DAY_S, ANSWER_S = 150, 60, 1500, 5, 1.5
VOLTAGE_CONTROL, MOST_SLOWDOWN = ("reactive.mode=voltage", "reactive.voltage_pu=1.02"), 1.2
ANSWERS = {"--help": 0, "list": 0, "+scenario=ercot_2019 dayz=1": 2}  # with their exit status


def main(settings: list[str], folder: Path) -> int:
    """Time each run and command, and return the exit status."""
    begin()
    first = measure("year, empty cache", folder, *settings)
    # In turn, because the machine's speed may wander.
    pairs = [
        (
            measure("year, warm", folder, *settings),
            measure("in voltage control", folder, *settings, *VOLTAGE_CONTROL),
        )
        for _ in range(WARM_RUNS)
    ]
    days = [measure("day, warm", folder, *settings, "days=1") for _ in range(WARM_RUNS)]
    for label in ("day of actors, first", "day of actors, warm"):
        measure(label, folder, *settings, "days=1", "engine=actors")
    answers = [
        shown(words, cost_of(folder, *words.split(), status=status))
        for words, status in ANSWERS.items()
    ]
    slowdown = median(controlled.seconds / plain.seconds for plain, controlled in pairs)
    return verdict(
        {
            f"first run within {FIRST_RUN_S} s": first.seconds <= FIRST_RUN_S,
            f"warm year within {WARM_S} s": median(year.seconds for year, _ in pairs) <= WARM_S,
            f"warm year within {WARM_MB} MB": median(year.peak_mb for year, _ in pairs) <= WARM_MB,
            f"voltage control takes {slowdown:.2f} times as long": slowdown <= MOST_SLOWDOWN,
            f"warm day within {DAY_S} s": median(day.seconds for day in days) <= DAY_S,
            f"answers within {ANSWER_S} s": max(each.seconds for each in answers) <= ANSWER_S,
        }
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(main(sys.argv[1:], Path(name)))
