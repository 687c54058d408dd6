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
    "price_maker": ("price_maker", [*SHORT, "system.bus=0", "system.peak_mw=250"]),
    "own_agents": ("ercot_2019", [*SMALL, *OWN]),
    "study": ("agc_hour", ["plant.rows=1", "plant.columns=2"]),
}
SWEEP = [*SMALL, "battery.energy_mwh=0,8", "offer=optimal,performance", "workers=1"]
NAMES = [*RUNS, "sweep"]


def write_triangle(path):
    """Write a net in which no two offers tie, since each machine would break a tie its own way."""
    import pandapower as pp

    net = pp.create_empty_network()
    pp.create_buses(net, 3, 110)
    for start, end, limit_ka in ((0, 1, 1), (1, 2, 1), (0, 2, 0.35)):
        pp.create_line_from_parameters(net, start, end, 10, 0.1, 0.4, 0, limit_ka)
    pp.create_load(net, 2, 250)
    cheap = pp.create_ext_grid(net, 0, min_p_mw=0, max_p_mw=150)
    dear = pp.create_gen(net, 1, 0, min_p_mw=0, max_p_mw=100, controllable=True)
    peaker = pp.create_gen(net, 2, 0, min_p_mw=0, max_p_mw=300, controllable=True)
    pp.create_poly_cost(net, cheap, "ext_grid", 11.3, cp2_eur_per_mw2=0.021)
    pp.create_poly_cost(net, dear, "gen", 23.7, cp2_eur_per_mw2=0.047)
    pp.create_poly_cost(net, peaker, "gen", 41.9, cp2_eur_per_mw2=0.013)
    net.ext_grid["regulates"], net.gen["regulates"] = False, [False, True]
    pp.to_json(net, str(path))


def result_of(name):
    with TemporaryDirectory() as folder:
        if name == "sweep":
            # A case's folder is named by a hash of the source, which any edit changes.
            return cosim.sweep("ercot_2019", [*SWEEP, f"out={folder}"]).drop_vars("case_file")
        scenario, words = RUNS[name]
        if scenario == "price_maker":
            write_triangle(net := Path(folder, "net.json"))
            words = [*words, f"system.net={net}"]
        return cosim.run(scenario, words)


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
