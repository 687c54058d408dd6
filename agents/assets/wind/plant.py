"""The wind plant's layout, turbine curves and rotor geometry, as read from FLORIS."""

import json
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from agents.assets.wind.floris_file import read_floris_file
from cosim.config.keys import key, path_key
from cosim.errors import InputError, cause_of
from cosim.jit.cache import Arrays, cached, digest
from cosim.machine.files import fingerprint

CURVE_STEP_M_S = 0.025
CURVE_SPEEDS_M_S = np.arange(1601) * CURVE_STEP_M_S


@dataclass
class PlantConfig:
    """The `plant.*` keys: a rectangular layout of turbines, or a FLORIS input file."""

    rows: int = key(2, "number of east-west rows of NREL 5 MW turbines", 1, 30)
    columns: int = key(5, "number of turbines in each row", 1, 30)
    spacing_d: float = key(
        5.0, "distance between neighbouring turbines, in rotor diameters", 1, 100
    )
    floris_file: str | None = path_key(
        "FLORIS input file, in place of `plant.rows`, `plant.columns` and `plant.spacing_d`",
        reads=lambda path: read_floris_file(path)[1],
    )
    rated_mw: float | None = key(
        None,
        "each turbine's rating, which scales its power curve, not its rotor; unset: its own",
        0.01,
        100,
    )
    capacity_mw: float | None = key(
        None, "rating of the plant whose record `data.wind_power` is; unset: its peak", 0.001, 1e5
    )

    def turbines(self) -> int:
        """Return the number of turbines, without loading FLORIS."""
        if self.floris_file is not None:
            with suppress(Exception):  # the run will say what is wrong with it
                return len(read_floris_file(Path(self.floris_file))[0]["farm"]["layout_x"])
        return self.rows * self.columns


@dataclass(frozen=True)
class Plant:
    """The fixed description of a wind plant. Each array has a row for each turbine."""

    x_m: np.ndarray  # east
    y_m: np.ndarray  # north
    hub_height_m: np.ndarray
    diameter_m: np.ndarray
    power_curve_mw: np.ndarray  # over the rotor's mean wind speed, each CURVE_STEP_M_S from 0
    thrust_curve: np.ndarray
    yaw_exponent: np.ndarray  # a yawed rotor's power falls as cos(yaw) to this exponent
    point_across_m: np.ndarray  # FLORIS's points on the rotor, from its hub
    point_up_m: np.ndarray
    point_weight: np.ndarray  # each point's part in the cube of the rotor's speed, shear included
    wind_height_m: float  # where the wind record applies
    air_density_kg_m3: float  # at which the power curves hold
    floris: dict[str, Any]  # the wake model's parameters, and the rotor that its table is made for
    floris_input: dict[str, Any]  # the whole FLORIS input, and a hash of the files that it names
    notes: list[str]
    source: str  # the name and SHA-256 of the FLORIS file, if there is one

    @property
    def rated_mw(self) -> np.ndarray:
        """Each turbine's rated power: the maximum of its power curve."""
        return self.power_curve_mw.max(axis=1)

    def __len__(self) -> int:
        return len(self.x_m)


def load_plant(config: PlantConfig) -> Plant:
    """Build the plant that the config describes.

    Turbines from a file keep its order. In a rectangular layout they are numbered row by row, from
    the south-west corner eastward.
    """
    if config.floris_file is not None:
        plant = _plant_from_file(Path(config.floris_file))
    else:
        shape = (config.rows, config.columns, config.spacing_d)
        plant = _plant(cached(_describe_grid, *shape, libraries=("floris",)))
    if config.rated_mw is None:
        return plant
    shares = plant.power_curve_mw / plant.rated_mw[:, None]
    return replace(plant, power_curve_mw=shares * config.rated_mw)


def _plant_from_file(path: Path) -> Plant:
    """Load the plant from a FLORIS version 4 input file."""
    if not path.is_file():
        raise InputError(f"plant.floris_file: there is no file {path}. Check the path.")
    try:
        config, files = read_floris_file(path)
        contents = digest([file.read_bytes() for file in files])
        arrays = cached(_describe, config, contents, libraries=("floris",))
        return _plant(arrays, fingerprint(path, path.read_bytes()))
    except InputError:
        raise
    except Exception as error:  # FLORIS reports a bad input with many kinds of exception
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"plant.floris_file: FLORIS cannot use {path}: {cause_of(cause)}\n"
            "Give an input file that floris.FlorisModel (version 4) opens."
        ) from error


def _plant(arrays: Arrays, source: str = "") -> Plant:
    details = json.loads(str(arrays.pop("details")))
    return Plant(**(details | arrays), source=source)


def _describe_grid(rows: int, columns: int, spacing_d: float) -> Arrays:
    from floris import FlorisModel

    config = FlorisModel.get_defaults()
    spacing_m = spacing_d * float(FlorisModel("defaults").core.farm.rotor_diameters.flat[0])
    row, column = np.divmod(np.arange(rows * columns), columns)
    config["farm"].update(layout_x=list(column * spacing_m), layout_y=list(row * spacing_m))
    return _describe(config)


def _describe(config: dict[str, Any], files_digest: str = "") -> Arrays:
    """Build a FLORIS model and return the fields of `Plant`, as arrays that can be cached."""
    from floris import FlorisModel

    flow, notes = config["flow_field"], []
    if flow.get("wind_veer"):
        notes.append("The FLORIS file's wind veer is left out.")
        flow["wind_veer"] = 0.0  # for the yaw optimiser and the surrogate too
    if flow.pop("heterogeneous_inflow_config", None):
        notes.append("The FLORIS file's heterogeneous inflow is left out.")
    flow.update(wind_speeds=[8.0], wind_directions=[270.0], turbulence_intensities=[0.1])
    # With no log handler at all, Python would print FLORIS's warnings and their stack traces.
    config["logging"] = {
        "console": {"enable": True, "level": "CRITICAL"},
        "file": {"enable": False, "level": "ERROR"},
    }
    whole = {"config": deepcopy(config), "files": files_digest}
    model = FlorisModel(config)
    farm = model.core.farm
    if model.core.grid.average_method == "simple-cubature":
        notes.append(
            "On the file's cubature grid a rotor's wind is the cubic mean here, and the plain "
            "mean in FLORIS. A rotor that is partly in a wake therefore makes more power here."
        )
    tables = [turbine["power_thrust_table"] for turbine in farm.turbine_definitions]
    heights_m = np.ravel(farm.hub_heights).astype(float)
    arrays = {
        "x_m": np.array(model.layout_x, float),
        "y_m": np.array(model.layout_y, float),
        "hub_height_m": heights_m,
        "diameter_m": np.ravel(farm.rotor_diameters).astype(float),
        "yaw_exponent": np.array([each.get("cosine_loss_exponent_yaw", 0.0) for each in tables]),
        **_rotor_points(model, heights_m),
    }
    floris = {
        "wake": config["wake"],
        "wind_shear": flow["wind_shear"],
        "hub_height": heights_m[0],
        "rotor_diameter": arrays["diameter_m"][0],
        "TSR": float(np.ravel(farm.TSRs)[0]),
    }
    arrays |= _curves(model)
    height_m = float(model.core.flow_field.reference_wind_height)
    details = {"floris": floris, "floris_input": whole, "notes": notes, "wind_height_m": height_m}
    details["air_density_kg_m3"] = float(flow["air_density"])
    return arrays | {"details": np.array(json.dumps(details, default=str))}


def _rotor_points(model: Any, heights_m: np.ndarray) -> Arrays:
    """Return the offsets and weights of the points over which FLORIS averages each rotor's wind."""
    grid, flow = model.core.grid, model.core.flow_field
    order = np.argsort(grid.sorted_coord_indices[0])
    y_m, z_m = (axis[0, order].reshape(len(order), -1) for axis in (grid.y_sorted, grid.z_sorted))
    across_m, up_m = y_m - y_m.mean(axis=1, keepdims=True), z_m - heights_m[:, None]
    share = np.ones(y_m.shape[1]) if grid.cubature_weights is None else grid.cubature_weights
    shear = (z_m / flow.reference_wind_height) ** flow.wind_shear
    weight = np.ravel(share) / np.sum(share) * shear**3
    if np.ptp(heights_m) == 0:
        # With equal hub heights a wake is symmetric about the hub, so mirrored points are merged.
        places = np.column_stack([across_m[0], abs(up_m[0])]).round(6)
        _, kept, group = np.unique(places, axis=0, return_index=True, return_inverse=True)
        merge = np.eye(kept.size)[group.ravel()]  # numpy 2.0.0 gives `group` a second axis
        across_m, up_m, weight = across_m[:, kept], up_m[:, kept], weight @ merge
    points = {"point_across_m": across_m, "point_up_m": up_m, "point_weight": weight}
    return {name: np.ascontiguousarray(values) for name, values in points.items()}


def _curves(model: Any) -> Arrays:
    """Return the power and thrust curves in uniform wind, at the plant's air density."""
    speeds_m_s = np.maximum(CURVE_SPEEDS_M_S, 1e-3)
    model.set(
        wind_speeds=speeds_m_s,
        wind_directions=np.full_like(speeds_m_s, 270.0),
        turbulence_intensities=np.full_like(speeds_m_s, 0.1),
        wind_shear=0.0,
    )
    model.run_no_wake()
    return {
        "power_curve_mw": np.ascontiguousarray(model.get_turbine_powers().T / 1e6),
        "thrust_curve": np.ascontiguousarray(model.get_turbine_thrust_coefficients().T),
    }
