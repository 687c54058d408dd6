"""Time a month of the `price_maker` scenario on one core (Linux).

    python benchmarks/market.py [key=value ...]

The script exits with 1 if the median run with a warm cache takes longer than `MONTH_S` seconds.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import WARM_RUNS, begin, measure, verdict

MONTH_S = 60


def main(settings: list[str]) -> int:
    """Time the month with an empty cache and then a warm one, and return the exit status."""
    begin()
    with tempfile.TemporaryDirectory() as name:
        _, *warm = (
            measure(f"month, {label}", Path(name), *settings, scenario="price_maker")
            for label in ("empty cache", *["warm"] * WARM_RUNS)
        )
    return verdict({f"warm month within {MONTH_S} s": median(c.seconds for c in warm) <= MONTH_S})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
