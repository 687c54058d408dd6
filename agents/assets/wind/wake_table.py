"""A look-up table of one turbine's wake, computed once by FLORIS.

Lengths are in rotor diameters. A wake is taken as axisymmetric, so its velocity deficit depends on
the distance downstream, the radius, the turbulence intensity at its source and the source's axial
induction.
"""

from copy import deepcopy
from dataclasses import dataclass
from math import log1p, sqrt
from typing import Any, NamedTuple

import numpy as np

from agents.assets.wind.plant import Plant
from cosim.config.keys import key
from cosim.errors import InputError
from cosim.jit.cache import Arrays, cached
from cosim.jit.compiled import step_function
from cosim.jit.lookup import locate

# Each axis is uniform in some simple function of its quantity, so a look-up needs no search.
DISTANCES, MAX_DISTANCE_D = 72, 200.0  # in log(1 + distance)
RADII = 129  # in radius / reach, from -1 (right of the wake's axis) to 1
INTENSITIES, MAX_INTENSITY = 20, 0.6  # in its square root
INDUCTIONS, MAX_INDUCTION = 24, 0.495  # FLORIS caps the thrust coefficient at 0.9999

_COMBINATIONS = ("sosfs", "fls", "max")  # FLORIS's names
ROOT_OF_SQUARES, SUM, DEEPEST = range(len(_COMBINATIONS))

_SPEED_M_S = 8.0


@dataclass
class WakeConfig:
    """The `wake.*` keys: the wake model and its expansion rate."""

    name: str = key(
        "gauss", "wake model, set by `wake=`", choices=("gauss", "gch", "jensen", "none")
    )
    k: float | None = key(None, "wake expansion rate; unset: the wake model's own", 0.001, 0.5)


class WakeTable(NamedTuple):
    """The tabulated velocity deficit and added turbulence behind one turbine."""

    deficit: np.ndarray  # share of the free wind, by distance, radius, intensity and induction
    added_intensity: np.ndarray  # by distance, ambient intensity and induction
    reach_d: float  # the wake ends at the radius reach_d + reach_slope * distance
    reach_slope: float
    combination: int  # how deficits add up at a point
    # What yaw changes, by distance, intensity, induction and yaw. Empty without wake steering.
    yawed: np.ndarray = np.zeros((0, 0, 0, 0, 0), np.float32)
    swirl: np.ndarray = np.zeros((0, 0, 0))  # lateral flow behind a yawed rotor, for `gch` only


def no_wakes() -> WakeTable:
    """Return an empty table, for a run without wakes."""
    return WakeTable(
        np.zeros((0, 0, 0, 0), np.float32),
        np.zeros((0, 0, 0), np.float32),
        0.0,
        0.0,
        ROOT_OF_SQUARES,
    )


def wake_table(floris: dict[str, Any], config: WakeConfig) -> WakeTable:
    """Return the table of the configured wake model, from the cache or else from FLORIS."""
    if config.name == "none":
        return no_wakes()
    arrays = cached(_tabulate_wake, floris, config.name, config.k, libraries=("floris",))
    reach_d, reach_slope = arrays["reach"].tolist()
    combination = _COMBINATIONS.index(floris["wake"]["model_strings"]["combination_model"].lower())
    return WakeTable(
        arrays["deficit"], arrays["added_intensity"], reach_d, reach_slope, combination
    )


def wake_notes(plant: Plant, config: WakeConfig) -> list[str]:
    """Return a warning for each wake setting of the plant's FLORIS file that the run ignores."""
    wake, notes = plant.floris["wake"], []
    asked = wake["model_strings"]["velocity_model"].lower()
    if plant.is_from_floris_file and asked != config.name.replace("gch", "gauss"):
        notes.append(
            f"The FLORIS file names the {asked} wake model, but this run has wake={config.name}."
        )
    if wake.get("enable_turbine_turbulence_grid"):
        notes.append("The FLORIS file's turbulence grid is left out: a rotor has one intensity.")
    return notes


def floris_wake(plant_wake: dict[str, Any], model: str, k: float | None) -> dict[str, Any]:
    """Return the `wake` section of a FLORIS input for `model`.

    FLORIS's defaults are overlaid with the plant's own parameters, and then with `k`.
    """
    from floris import FlorisModel

    wake = deepcopy(FlorisModel.get_defaults()["wake"])
    for group in ("velocity", "deflection", "turbulence"):
        for name, values in wake[f"wake_{group}_parameters"].items():
            values.update((plant_wake.get(f"wake_{group}_parameters") or {}).get(name) or {})
    wake["model_strings"]["combination_model"] = plant_wake["model_strings"]["combination_model"]
    if plant_wake["model_strings"]["turbulence_model"].lower() == "none":
        wake["model_strings"]["turbulence_model"] = "none"
    for switch in ("secondary_steering", "yaw_added_recovery", "transverse_velocities"):
        wake[f"enable_{switch}"] = model == "gch"
    if model == "jensen":
        wake["model_strings"].update(velocity_model="jensen", deflection_model="jimenez")
    if k is not None:
        wake["wake_velocity_parameters"]["jensen"]["we"] = k
        for group in ("velocity", "deflection"):
            wake[f"wake_{group}_parameters"]["gauss"].update(ka=0.0, kb=k)
    return wake


def _reach(wake: dict[str, Any]) -> tuple[float, float]:
    """Return the radius beyond which a wake is ignored: its value at the rotor, and its slope."""
    parameters = wake["wake_velocity_parameters"]
    if wake["model_strings"]["velocity_model"] == "jensen":
        return 0.5, parameters["jensen"]["we"]  # exactly the cone, so that its edge stays sharp
    growth = parameters["gauss"]["ka"] * 0.25 + parameters["gauss"]["kb"]
    return 1.5, 3.5 * growth  # 3.5 standard deviations of a very turbulent wake


def lone_turbine(
    floris: dict[str, Any], wake: dict[str, Any], intensity: float, induction: np.ndarray
) -> Any:
    """Return a FLORIS model of one turbine, with one case derated to each axial induction."""
    from floris import FlorisModel

    config = FlorisModel.get_defaults()
    config["wake"] = wake
    config["flow_field"]["wind_shear"] = floris["wind_shear"]
    config["farm"]["turbine_type"] = [
        {
            "turbine_type": "unit_thrust",
            "operation_model": "simple-derating",
            **{name: floris[name] for name in ("hub_height", "rotor_diameter", "TSR")},
            "power_thrust_table": {
                "ref_air_density": 1.225,
                "ref_tilt": 0.0,
                "wind_speed": [0.0, 50.0],
                "power": [1.0, 1.0],
                "thrust_coefficient": [0.9999, 0.9999],
            },
        }
    ]
    model = FlorisModel(config)
    thrust = np.maximum(4 * induction * (1 - induction), 1e-8)
    model.set(
        wind_speeds=np.full_like(thrust, _SPEED_M_S),
        wind_directions=np.full_like(thrust, 270.0),
        turbulence_intensities=np.full_like(thrust, intensity),
        power_setpoints=1e3 * thrust[:, None] / 0.9999,
    )
    return model


def table_axes() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the table's nodes of distance (in diameters), turbulence intensity and induction."""
    return (
        np.maximum(np.expm1(np.linspace(0, np.log1p(MAX_DISTANCE_D), DISTANCES)), 0.01),
        np.maximum(np.linspace(0, MAX_INTENSITY**0.5, INTENSITIES) ** 2, 1e-4),
        np.linspace(0, MAX_INDUCTION, INDUCTIONS),
    )


@step_function
def distance_node(behind_d: float) -> tuple[int, float]:
    """Return the table's node below a distance, and the fraction of the way to the next."""
    return locate(log1p(behind_d) / log1p(MAX_DISTANCE_D), DISTANCES)


@step_function
def intensity_node(intensity: float) -> tuple[int, float]:
    """Return the table's node below an intensity, and the fraction of the way to the next."""
    return locate(sqrt(intensity / MAX_INTENSITY), INTENSITIES)


@step_function
def induction_node(induction: float) -> tuple[int, float]:
    """Return the table's node below an induction, and the fraction of the way to the next."""
    return locate(induction * (1 / MAX_INDUCTION), INDUCTIONS)


def _tabulate_wake(floris: dict[str, Any], model: str, k: float | None) -> Arrays:
    wake = floris_wake(floris["wake"], model, k)
    reach_d, reach_slope = _reach(wake)
    diameter_m = floris["rotor_diameter"]
    distance_d, intensities, induction = table_axes()
    radius_d = np.outer(reach_d + reach_slope * distance_d, np.linspace(-1, 1, RADII) * 0.999999)

    deficit = np.empty((DISTANCES, RADII, INTENSITIES, INDUCTIONS), np.float32)
    added = np.empty((DISTANCES, INTENSITIES, INDUCTIONS), np.float32)
    for n, intensity in enumerate(intensities):
        turbine = lone_turbine(floris, wake, intensity, induction)
        with np.errstate(all="ignore"):
            speeds_m_s = turbine.sample_flow_at_points(
                np.repeat(distance_d, RADII) * diameter_m,
                radius_d.ravel() * diameter_m,
                np.full(radius_d.size, floris["hub_height"]),
            )
        deficit[:, :, n] = (1 - speeds_m_s.T / _SPEED_M_S).reshape(DISTANCES, RADII, INDUCTIONS)
        x_m, inductions = np.meshgrid(distance_d * diameter_m, induction, indexing="ij")
        added[:, n] = turbine.core.wake.turbulence_model.function(
            np.full_like(x_m, intensity), x_m, 0.0, diameter_m, inductions
        )
    if not np.isfinite(deficit).all():
        raise InputError(
            f"wake={model}: FLORIS gives no finite wake with these parameters. "
            "Check wake.k and the wake section of plant.floris_file."
        )
    deficit[deficit < 1e-7] = 0  # rounding noise, and subnormal numbers that slow the loop
    return {"deficit": deficit, "added_intensity": added, "reach": np.array([reach_d, reach_slope])}
