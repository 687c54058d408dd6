"""The pinned runs, and the command that stores their results again.

    python tests/pins/cases.py "Why the result changed" NAME [NAME ...]

Renew a pin only when a change corrects a result. The reason is kept in the pin, and belongs in the
commit's message too. The runs use only the public interface, and all their inputs are synthetic.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import cosim

FOLDER = Path(__file__).parent
SHORT = ["days=1", "trace.hours=0.1"]
SMALL = [*SHORT, "plant.rows=1", "plant.columns=3"]
OWN = [
    f"code_dir={FOLDER}",
    "controller._target_=pinned_agents.Share",
    "offer._target_=pinned_agents.Cautious",
    "offer.level=0.4",
]
RUNS = {
    "fused": ("ercot_2019", [*SHORT, "days=2", "engine=fused"]),
    "actors": ("ercot_2019", [*SMALL, "engine=actors", "bus.latency_s=8", "reactive.mode=voltage"]),
    "pjm": ("ercot_2019", [*SMALL, "rules=pjm", "start=2019-11-03"]),
    "price_maker": ("price_maker", [*SHORT, "system.copies=4"]),
    "own_agents": ("ercot_2019", [*SMALL, *OWN]),
    "study": ("agc_hour", ["plant.rows=1", "plant.columns=2"]),
}
SWEEP = [*SMALL, "battery.energy_mwh=0,8", "offer=optimal,performance", "workers=1"]
NAMES = [*RUNS, "sweep"]


def result_of(name):
    if name in RUNS:
        # Which of several identical generators runs is a tie, which each processor breaks its way.
        ties = ["generator_power", "branch_flow"]
        return cosim.run(*RUNS[name]).drop_vars(ties, errors="ignore")
    with TemporaryDirectory() as out:
        # A case's folder is named by a hash of the source, which any edit changes.
        return cosim.sweep("ercot_2019", [*SWEEP, f"out={out}"]).drop_vars("case_file")


def layout_of(result):
    """Return each variable's dimensions and unit."""
    return {name: [*one.dims, one.attrs.get("units")] for name, one in result.variables.items()}


def values_of(variable):
    return variable.values.astype(str) if variable.dtype.kind == "O" else variable.values


def store(name, reason):
    result = result_of(name)
    about = json.dumps({"reason": reason, "layout": layout_of(result)})
    arrays = {name: values_of(one) for name, one in result.variables.items()}
    np.savez_compressed(FOLDER / f"{name}.npz", about_this_pin=about, **arrays)


if __name__ == "__main__":
    if len(sys.argv) < 3 or not set(sys.argv[2:]) <= set(NAMES):
        sys.exit(f"{__doc__}\nThe names are {', '.join(NAMES)}.")
    for pin in sys.argv[2:]:
        store(pin, sys.argv[1])
