"""Have FLORIS build a plant, and take from it the arrays that a run needs."""

import json
from copy import deepcopy
from typing import Any

import numpy as np

from cosim.jit.cache import Arrays

CURVE_STEP_M_S = 0.025
CURVE_SPEEDS_M_S = np.arange(1601) * CURVE_STEP_M_S


def describe_grid(rows: int, columns: int, spacing_d: float) -> Arrays:
    """Describe a rectangle of FLORIS's default turbine."""
    from floris import FlorisModel

    config = FlorisModel.get_defaults()
    spacing_m = spacing_d * float(FlorisModel("defaults").core.farm.rotor_diameters.flat[0])
    row, column = np.divmod(np.arange(rows * columns), columns)
    config["farm"].update(layout_x=list(column * spacing_m), layout_y=list(row * spacing_m))
    return describe(config)


def describe_farm(farm: dict[str, Any], wind_height_m: float) -> Arrays:
    """Describe the `farm` section of a FLORIS input, with FLORIS's defaults for the rest."""
    from floris import FlorisModel

    config = FlorisModel.get_defaults()
    config["farm"].update(farm)
    config["flow_field"]["reference_wind_height"] = wind_height_m
    return describe(config)


def describe(config: dict[str, Any], files_digest: str = "") -> Arrays:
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
