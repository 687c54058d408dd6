"""The search for the wakes that reach a turbine in the present mean wind, and their deficits."""

from math import cos, radians, sin, sqrt

import numpy as np

from agents.assets.wind.wake_table import (
    INDUCTIONS,
    MAX_DISTANCE_D,
    RADII,
    WakeTable,
    distance_node,
    induction_node,
    intensity_node,
)
from agents.assets.wind.wakes import SLOWEST_WAKE_M_S, RotorPoint, WakeField, arriving, cube_root
from agents.assets.wind.yaw_table import UNBENT, Deflection
from agents.assets.wind.yawed_wakes import arriving_yaw, bend, yawed_reach_d
from agents.records import MeanWind
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, locate
from cosim.jit.records import Records

NEGLIGIBLE_DEFICIT = 3e-4  # a wake with a smaller deficit at the highest thrust is ignored

# FLORIS adds turbulence only this close behind and beside a turbine, on the part of a rotor that
# has lost this much speed.
MIXING_LENGTH_D, MIXING_WIDTH_D, MIXING_DEFICIT_M_S = 15.0, 2.0, 0.05
# A larger change in an arriving wake triggers a new search.
_NOTICED_INDUCTION, _NOTICED_INTENSITY, _NOTICED_YAW_DEG = 0.05, 0.01, 2.0


@step_function
def _reach_d(table: WakeTable, behind_d: float) -> float:
    return table.reach_d + table.reach_slope * behind_d


@step_function
def _add_profile(
    profile: np.ndarray, plane: np.ndarray, weight: float, radius: float, intensity: float
) -> None:
    """Add to `profile` the weighted deficits, by induction, at one tabulated distance.

    `radius` is a share of the wake's reach.
    """
    r, r_part = locate((radius + 1) / 2, RADII)
    t, t_part = intensity_node(intensity)
    inner_low = np.float32(weight * (1 - r_part) * (1 - t_part))
    inner_high = np.float32(weight * (1 - r_part) * t_part)
    outer_low = np.float32(weight * r_part * (1 - t_part))
    outer_high = np.float32(weight * r_part * t_part)
    for a in range(len(profile)):  # a constant bound would be unrolled, and so not vectorised
        profile[a] += (inner_low * plane[r, t, a] + inner_high * plane[r, t + 1, a]) + (
            outer_low * plane[r + 1, t, a] + outer_high * plane[r + 1, t + 1, a]
        )


@step_function
def _deficit_bound(
    table: WakeTable,
    x: int,
    beside_m: float,
    points: Records[RotorPoint],
    reach_m: float,
    intensity: float,
) -> float:
    """Return a quick upper estimate of a wake's deficit on a rotor.

    This rules out half of the candidate wakes.
    """
    nearest_m = abs(beside_m)
    for p in range(len(points)):
        nearest_m = min(nearest_m, abs(beside_m + points[p].across_m))
    r, _ = locate((np.copysign(nearest_m, beside_m) / reach_m + 1) / 2, RADII)
    t, _ = intensity_node(intensity)
    inner = r if beside_m > 0 else r + 1
    return max(table.deficit[x, inner, t + 1, -1], table.deficit[x + 1, inner, t + 1, -1])


@step_function
def _fill_profiles(
    field: WakeField,
    i: int,
    n: int,
    behind_d: float,
    beside_m: float,
    intensity: float,
    bent: Deflection,
) -> float:
    """Tabulate link n's deficit at each rotor point of turbine i, and return the largest."""
    table, source = field.table, field.sites[field.links[i, n].source]
    x, x_part = distance_node(behind_d)
    reach_m = _reach_d(table, behind_d) * source.diameter_m
    beside_m -= bent.shift_d * source.diameter_m
    if _deficit_bound(table, x, beside_m, field.points[i], reach_m, intensity) < NEGLIGIBLE_DEFICIT:
        return 0.0
    deepest, per_across_m, per_up_m = 0.0, 1 / (bent.width * reach_m), 1 / (bent.height * reach_m)
    for p in range(field.points.shape[1]):
        across = (beside_m + field.points[i, p].across_m) * per_across_m
        up = (field.sites[i].z_m + field.points[i, p].up_m - source.z_m) * per_up_m
        radius = np.copysign(sqrt(across**2 + up**2), across)
        profile = field.profiles[i, n, p]
        for a in range(INDUCTIONS):
            profile[a] = 0.0
        if abs(radius) < 1:
            _add_profile(profile, table.deficit[x], bent.depth * (1 - x_part), radius, intensity)
            _add_profile(profile, table.deficit[x + 1], bent.depth * x_part, radius, intensity)
            deepest = max(deepest, profile[INDUCTIONS - 1])
    return deepest


@step_function
def _added_intensity(
    field: WakeField, i: int, n: int, behind_d: float, induction: float, wind: MeanWind
) -> float:
    """Return the turbulence that link n adds at turbine i, weighted by the rotor's waked share."""
    a, a_part = induction_node(induction)
    waked = whole = 0.0
    for p in range(field.points.shape[1]):
        whole += field.points[i, p].weight
        if lerp(field.profiles[i, n, p], a, a_part) * wind.speed_m_s > MIXING_DEFICIT_M_S:
            waked += field.points[i, p].weight
    x, x_part = distance_node(behind_d)
    t, t_part = intensity_node(wind.intensity)
    added = 0.0
    for node, x_weight in ((x, 1 - x_part), (x + 1, x_part)):
        plane = field.table.added_intensity[node]
        low, high = lerp(plane[t], a, a_part), lerp(plane[t + 1], a, a_part)
        added += x_weight * (low + t_part * (high - low))
    return added * waked / whole


@step_function
def _fill_lone_shares(
    shares: np.ndarray, points: Records[RotorPoint], profiles: np.ndarray
) -> None:
    """Tabulate a rotor's wind share by induction, for a rotor that is in exactly one wake.

    This commonest case has no wakes to combine, so it can be worked out ahead of the steps.
    """
    for a in range(len(shares)):
        shares[a] = 0.0
    for p in range(len(points)):
        weight = np.float32(points[p].weight)
        for a in range(len(shares)):
            share = np.float32(1) - profiles[p, a]
            shares[a] += weight * share * share * share
    for a in range(len(shares)):
        shares[a] = cube_root(shares[a])


@step_function
def mixing_has_changed(field: WakeField, i: int, step: int) -> bool:
    """Return whether a wake at turbine i has changed in thrust or turbulence since its search."""
    for n in range(field.exposure[i].links):
        link = field.links[i, n]
        induction, intensity = arriving(field, link, step)
        if (
            abs(induction - link.induction) > _NOTICED_INDUCTION
            or abs(intensity - link.intensity) > _NOTICED_INTENSITY
        ):
            return True
    return False


@step_function
def yaw_has_changed(field: WakeField, i: int, step: int) -> bool:
    """Return whether the yaw of a wake that reaches turbine i has changed since the last search."""
    for n in range(field.exposure[i].links):
        link = field.links[i, n]
        if abs(arriving_yaw(field.yaws, link, step).own_deg - link.yaw_deg) > _NOTICED_YAW_DEG:
            return True
    return False


@step_function
def find_wakes(field: WakeField, i: int, step: int, wind: MeanWind) -> None:
    """Find the wakes that reach turbine i in the present mean wind, with delays and deficits.

    The results, and the turbulence intensity at the rotor, are written to row i of `field`.
    """
    exposure, site = field.exposure[i], field.sites[i]
    exposure.links, exposure.intensity = 0, wind.intensity
    exposure.sideways = exposure.turning = 0.0
    if field.links.shape[1] == 0:
        return
    east, north = -sin(radians(wind.direction_deg)), -cos(radians(wind.direction_deg))
    for j in range(len(field.sites)):
        source = field.sites[j]
        dx_m, dy_m = site.x_m - source.x_m, site.y_m - source.y_m
        behind_m, beside_m = dx_m * east + dy_m * north, dy_m * east - dx_m * north
        if behind_m <= 0:
            continue
        behind_d = behind_m / source.diameter_m
        reach_d = _reach_d(field.table, behind_d)
        if field.yaws.size:
            reach_d = yawed_reach_d(field.table, behind_d, reach_d)
        reach_m = reach_d * source.diameter_m
        if not 1e-3 < behind_d < MAX_DISTANCE_D or abs(beside_m) > reach_m + site.diameter_m / 2:
            continue
        n = exposure.links
        link = field.links[i, n]
        link.source = j
        delay_steps = behind_m / max(wind.speed_m_s, SLOWEST_WAKE_M_S) / field.step_s
        link.delay_steps, link.delay_part = int(delay_steps), delay_steps - int(delay_steps)
        induction, intensity = arriving(field, link, step)
        link.induction, link.intensity = induction, intensity
        bent = UNBENT
        if field.yaws.size:
            yaw, beside_d = arriving_yaw(field.yaws, link, step), beside_m / source.diameter_m
            bent, intensity = bend(
                field.table, yaw, exposure, behind_d, beside_d, induction, intensity
            )
            link.yaw_deg = yaw.own_deg
        if _fill_profiles(field, i, n, behind_d, beside_m, intensity, bent) < NEGLIGIBLE_DEFICIT:
            continue
        exposure.links += 1
        if behind_d <= MIXING_LENGTH_D and abs(beside_m) < MIXING_WIDTH_D * source.diameter_m:
            added = _added_intensity(field, i, n, behind_d, induction, wind)
            exposure.intensity = max(exposure.intensity, sqrt(added**2 + wind.intensity**2))
    if exposure.links == 1:
        _fill_lone_shares(field.lone_shares[i], field.points[i], field.profiles[i, 0])
