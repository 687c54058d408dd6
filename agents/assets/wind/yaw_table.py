"""A look-up table of how yaw changes one turbine's wake, computed once by FLORIS.

A yawed wake is the round wake of the same thrust, moved aside and scaled in depth, width and
height. This is exact for the Gaussian model and for Jensen's.
"""

import inspect
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents.assets.wind.swirl import tabulate_swirl
from agents.assets.wind.wake_table import (
    WakeConfig,
    WakeTable,
    distance_node,
    floris_wake,
    induction_node,
    intensity_node,
    lone_turbine,
    table_axes,
)
from cosim.jit.cache import Arrays, cached
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate

_YAWS, _MAX_YAW_DEG = 16, 75.0  # secondary steering adds up to 45 degrees
_PROBE_D = 0.2  # where width is measured: off the wake's axis, but within the narrowest wake


class Deflection(NamedTuple):
    """A yawed wake's lateral shift in diameters, and its size as ratios to the unyawed wake."""

    shift_d: float
    depth: float
    width: float
    height: float


UNBENT = Deflection(0.0, 1.0, 1.0, 1.0)


def with_yaw(table: WakeTable, floris: dict[str, Any], config: WakeConfig) -> WakeTable:
    """Return `table` with the tables of yawed wakes added, and of swirl for `gch`."""
    arrays = cached(
        _tabulate_yaw,
        floris,
        config.name,
        config.k,
        libraries=("floris",),
        sources=[Path(inspect.getfile(each)) for each in (floris_wake, tabulate_swirl)],
    )
    return table._replace(yawed=arrays["yawed"], swirl=arrays.get("swirl", table.swirl))


def _tabulate_yaw(floris: dict[str, Any], model: str, k: float | None) -> Arrays:
    distance_d, intensity, induction = np.meshgrid(*table_axes(), indexing="ij")
    turbine = lone_turbine(floris, floris_wake(floris["wake"], model, k), 0.1, np.array([0.3]))
    thrust = np.maximum(4 * induction * (1 - induction), 1e-3)
    with np.errstate(all="ignore"):
        shapes = np.stack(
            [
                _shape(turbine.core.wake, floris, distance_d, intensity, thrust, yaw_deg)
                for yaw_deg in np.linspace(0, _MAX_YAW_DEG, _YAWS)
            ],
            axis=-2,
        )
        yawed = np.nan_to_num(shapes / shapes[..., :1, :], nan=1.0, posinf=1.0)
    yawed[..., 0] = np.nan_to_num(shapes[..., 0] - shapes[..., :1, 0])
    swirl = {"swirl": tabulate_swirl(floris)} if model == "gch" else {}
    return {"yawed": yawed.astype(np.float32), **swirl}


def _shape(
    wake: Any,
    floris: dict[str, Any],
    distance_d: np.ndarray,
    intensity: np.ndarray,
    thrust: np.ndarray,
    yaw_deg: float,
) -> np.ndarray:
    """Return a wake's shift, depth, width and height. A top-hat wake has no finite width."""
    diameter_m, hub_m = floris["rotor_diameter"], floris["hub_height"]
    zero, cosine = np.zeros_like(thrust), np.cos(np.radians(yaw_deg))
    induction = (1 - np.sqrt(1 - thrust * cosine)) / (2 * cosine)

    def at(function: Any, across_d: float, up_d: float, *given: Any) -> np.ndarray:
        """Call a FLORIS model at an offset from the hub, with the flow arguments that it takes."""
        flow = {
            "x": distance_d * diameter_m,
            "y": zero + across_d * diameter_m,
            "z": zero + hub_m + up_d * diameter_m,
            "u_initial": zero + 1,
            "freestream_velocity": zero + 1,
            "wind_veer": 0.0,
        }
        taken = inspect.signature(function).parameters
        return function(*given, **{name: flow[name] for name in flow if name in taken})

    source = (zero, zero, zero + hub_m, induction, zero, zero + yaw_deg, intensity, thrust)
    depth, beside, above = (
        at(wake.velocity_model.function, *place_d, *source, hub_m, diameter_m)
        for place_d in ((0, 0), (_PROBE_D, 0), (0, _PROBE_D))
    )
    yawed = (zero, zero, zero + yaw_deg, intensity, thrust, diameter_m)
    shift_d = at(wake.deflection_model.function, 0, 0, *yawed) / diameter_m
    spreads = (np.log(depth / off_axis) ** -0.5 for off_axis in (beside, above))
    return np.stack([shift_d, depth, *spreads], axis=-1)


@step_function
def deflection(
    table: WakeTable, behind_d: float, intensity: float, induction: float, yaw_deg: float
) -> Deflection:
    """Interpolate the shift and shape of a yawed rotor's wake, `behind_d` diameters downstream."""
    if yaw_deg == 0:
        return UNBENT
    x, x_part = distance_node(behind_d)
    t, t_part = intensity_node(intensity)
    a, a_part = induction_node(induction)
    y, y_part = locate(abs(yaw_deg) / _MAX_YAW_DEG, _YAWS)
    shift_d = depth = width = height = 0.0
    for corner in range(8):
        dx, dt, da = corner & 1, corner >> 1 & 1, corner >> 2
        weight = abs(1 - dx - x_part) * abs(1 - dt - t_part) * abs(1 - da - a_part)
        by_yaw = table.yawed[x + dx, t + dt, a + da]
        shift_d += weight * lerp(by_yaw[:, 0], y, y_part)
        depth += weight * lerp(by_yaw[:, 1], y, y_part)
        width += weight * lerp(by_yaw[:, 2], y, y_part)
        height += weight * lerp(by_yaw[:, 3], y, y_part)
    return Deflection(shift_d if yaw_deg > 0 else -shift_d, depth, width, height)
