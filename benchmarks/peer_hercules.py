"""Run Hercules once, in its own virtual environment, on the case that peer.py wrote to a folder.

    python benchmarks/peer_hercules.py FOLDER

The script writes its CPU times and the wind energy to answer.json in that folder.
"""

import json
import sys
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
from hercules import HerculesModel

INTERVAL_S = 300  # between wake updates, and between the rows of its output


class Firming:
    """A minimal controller, which adds almost nothing to Hercules's time.

    The turbines are uncurtailed, and the battery moves the output toward half of rated power.
    """

    def __init__(self, state: dict[str, Any]) -> None:
        wind = state["wind"]
        wind["turbine_power_setpoints"] = np.full(wind["n_turbines"], wind["rated_turbine_power"])
        self.target_kw = float(wind["capacity"]) / 2
        self.summed_kw = 0.0

    def step(self, state: dict[str, Any]) -> dict[str, Any]:
        """Add this step's wind power to the total, and set the battery's set point."""
        wind_kw = float(state["wind"]["power"])
        self.summed_kw += wind_kw
        if "battery" in state:
            state["battery"]["power_setpoint"] = self.target_kw - wind_kw
        return state


def hercules_input(case: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Build Hercules's input for the case.

    The input selects the fastest models that have wakes, minimal output, and no battery wear.
    """
    settings = {
        "dt": case["step_s"],
        "starttime_utc": case["first_step"],
        "endtime_utc": case["last_step"],
        "plant": {"interconnect_limit": 1e9},
        "output_dir": str(folder / "outputs"),
        "output_use_compression": False,
        "log_every_n": round(INTERVAL_S / case["step_s"]),
        "logging": {"console_output": False, "log_level": "ERROR"},
        "wind": {
            "component_type": "WindFarm",
            "wake_method": "precomputed",
            "floris_input_file": case["floris"],
            "floris_update_time_s": INTERVAL_S,
            "wind_input_filename": str(folder / "wind.ftr"),
            "turbine_file_name": {
                "turbine_model_type": "filter_model",
                "filter_model": {"time_constant": case["lag_s"]},
            },
        },
    }
    if battery := case["battery"]:
        settings["battery"] = {
            "component_type": "BatterySimple",
            "energy_capacity": 1e3 * battery["energy_mwh"],
            "charge_rate": 1e3 * battery["power_mw"],
            "discharge_rate": 1e3 * battery["power_mw"],
            "roundtrip_efficiency": battery["efficiency"] ** 2,
            "initial_conditions": {"SOC": battery["initial_charge"]},
        }
    return settings


def main(folder: Path) -> None:
    """Run the case in `folder`, and write answer.json there."""
    case = json.loads((folder / "case.json").read_text())
    model = HerculesModel(hercules_input(case, folder))
    controller = Firming(model.h_dict)
    model.assign_controller(controller)
    begun = process_time()
    model.run()
    ended = process_time()
    answer = {
        "start_up_s": begun,
        "stepping_s": ended - begun,
        "steps": model.n_steps,
        "wind_mwh": controller.summed_kw * case["step_s"] / 3.6e6,
    }
    (folder / "answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
