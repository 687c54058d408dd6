"""The sideways flow behind a yawed rotor in FLORIS's Gauss-curl hybrid.

It steers the wakes of the turbines that stand in it, and it mixes wakes. Speeds are shares of the
free wind. A rotor's strength is its thrust coefficient times the sine and cosine of its yaw.
"""

from math import asin, degrees, radians, sin, sqrt
from typing import Any

import numpy as np

from agents.assets.wind.wake_table import WakeTable, distance_node, table_axes
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate

SWIRL_REACH_D, _LATERALS = 6.0, 97
_MIXING_GAIN = 2.0  # FLORIS's


def tabulate_swirl(floris: dict[str, Any]) -> np.ndarray:
    """For unit strength, by distance and lateral offset: the mean over a rotor of the sideways
    speed, and the sine of twice the yaw that this is worth at unit thrust."""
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
    weak = 0.01  # keeps clear of the cap on the added yaw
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
    x, x_part = distance_node(behind_d)
    y, y_part = locate((beside_d / SWIRL_REACH_D + 1) / 2, _LATERALS)
    plane = table.swirl[x + (x_part > 0.5)]  # it hardly decays
    strength = _thrust(induction) * sin(radians(2 * yaw_deg)) / 2
    return strength * lerp(plane[:, 0], y, y_part), strength * lerp(plane[:, 1], y, y_part)


@step_function
def added_yaw_deg(turning: float, induction: float) -> float:
    return degrees(asin(min(max(turning / _thrust(induction), -1.0), 1.0))) / 2


@step_function
def mixed_intensity(intensity: float, sideways: float) -> float:
    """`sideways` is over the rotor's own wind."""
    return intensity + _MIXING_GAIN * (sqrt(intensity**2 + sideways**2 / 3) - intensity)
