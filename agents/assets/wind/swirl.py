"""Swirl: the lateral flow behind a yawed rotor in FLORIS's Gauss-curl hybrid model.

Swirl deflects the wakes of the turbines that stand in it (secondary steering), and speeds up wake
recovery by mixing. Speeds are shares of the free wind. A rotor's swirl strength is its thrust
coefficient times the sine and cosine of its yaw.
"""

from math import asin, degrees, radians, sin, sqrt
from typing import Any

import numpy as np

from agents.assets.wind.wake_table import WakeTable, distance_node, table_axes
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate

SWIRL_REACH_D, _LATERALS = 6.0, 97
_MIXING_GAIN = 2.0  # FLORIS's value


def tabulate_swirl(floris: dict[str, Any]) -> np.ndarray:
    """Tabulate the swirl of a rotor of unit strength, by distance downstream and lateral offset.

    The last axis has two values: `sideways`, the lateral speed averaged over a rotor there, and
    `turning`, the sine of twice the effective yaw that this gives a rotor of unit thrust.
    """
    from floris.core.wake_deflection.gauss import calculate_transverse_velocity, wake_added_yaw

    diameter_m, hub_m, shear = floris["rotor_diameter"], floris["hub_height"], floris["wind_shear"]
    points_m = np.array([-0.25, 0, 0.25]) * diameter_m
    beside_m = np.linspace(-SWIRL_REACH_D, SWIRL_REACH_D, _LATERALS) * diameter_m
    x_m, y_m, across_m, up_m = np.meshgrid(
        table_axes()[0] * diameter_m, beside_m, points_m, points_m, indexing="ij"
    )
    z_m = hub_m + up_m
    free = (z_m / hub_m) ** shear
    rotor = diameter_m, hub_m
    sideways, _ = calculate_transverse_velocity(
        free, free, shear * free / z_m, x_m, y_m + across_m, z_m, *rotor, 45.0, 2.0, 1.0, 0.0, shear
    )
    weak = 0.01  # scales the swirl down to stay below FLORIS's cap on the added yaw
    added_deg = wake_added_yaw(
        free, weak * sideways, free, across_m, z_m, *rotor, 1.0, 1.0, 0.0, shear
    )
    turning = np.sin(np.radians(2 * added_deg[..., 0, 0])) / weak
    return np.stack([sideways.mean(axis=(2, 3)), turning], axis=-1)


@step_function
def _thrust(induction: float) -> float:
    return max(4 * induction * (1 - induction), 1e-4)


@step_function
def swirl_at(
    table: WakeTable, behind_d: float, beside_d: float, induction: float, yaw_deg: float
) -> tuple[float, float]:
    """Return `sideways` and `turning` (see `tabulate_swirl`) at a place behind a yawed rotor.

    The distances behind and beside the rotor are in rotor diameters.
    """
    x, x_part = distance_node(behind_d)
    y, y_part = locate((beside_d / SWIRL_REACH_D + 1) / 2, _LATERALS)
    plane = table.swirl[x + (x_part > 0.5)]  # swirl decays slowly, so the nearest distance will do
    strength = _thrust(induction) * sin(radians(2 * yaw_deg)) / 2
    return strength * lerp(plane[:, 0], y, y_part), strength * lerp(plane[:, 1], y, y_part)


@step_function
def added_yaw_deg(turning: float, induction: float) -> float:
    """Return the effective yaw that the swirl from upwind adds to a rotor (secondary steering)."""
    return degrees(asin(min(max(turning / _thrust(induction), -1.0), 1.0))) / 2


@step_function
def mixed_intensity(intensity: float, sideways: float) -> float:
    """Return the turbulence intensity with the mixing that swirl adds (yaw-added recovery).

    `sideways` is the lateral speed as a share of the rotor's own wind speed.
    """
    return intensity + _MIXING_GAIN * (sqrt(intensity**2 + sideways**2 / 3) - intensity)
