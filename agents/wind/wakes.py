"""Wakes that travel with the wind (Sinner et al. 2023, section 6.4.1).

Each turbine writes its axial induction to a ring buffer. A turbine downstream reads it back
distance / wind speed later, looks the deficit up at each point of its rotor, and combines
deficits as FLORIS does: by default root of squares at a point, cubic mean over the points.
"""

from math import cos, radians, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.wind.plant import Plant
from agents.wind.wake_table import (
    INDUCTIONS,
    MAX_DISTANCE_D,
    MAX_INDUCTION,
    RADII,
    ROOT_OF_SQUARES,
    SUM,
    WakeTable,
    distance_node,
    induction_node,
    intensity_node,
)
from agents.wind.yaw_table import Deflection
from agents.wind.yawed_wakes import YAW, arriving_yaw, bend, yawed_reach_d
from cosim.compiled import Record, records, step_function
from cosim.lookup import lerp, locate, unsigned

SLOWEST_WAKE_MS = 2.0  # bounds the delay in a calm
NEGLIGIBLE_DEFICIT = 3e-4

# FLORIS adds turbulence only this close behind and beside a turbine, on the part of a rotor that
# has lost this much speed.
MIXING_LENGTH_D, MIXING_WIDTH_D, MIXING_DEFICIT_MS = 15.0, 2.0, 0.05

_SITE = np.dtype([(name, "f8") for name in ("x_m", "y_m", "z_m", "diameter_m", "free_share")])
_POINT = np.dtype([(name, "f8") for name in ("across_m", "up_m", "weight", "total")])
_SHED = np.dtype([("induction", "f8"), ("intensity", "f8")])
_EXPOSURE = np.dtype(
    [
        ("links", "i8"),
        *((name, "f8") for name in ("intensity", "sideways", "turning", "wind_share")),
    ]
)
_WIND = np.dtype(
    [("speed_ms", "f8"), ("direction_deg", "f8"), ("intensity", "f8"), ("is_fresh", "?")],
    align=True,
)
_LINK = np.dtype([("source", "u4"), ("delay_steps", "u4"), ("delay_part", "f8"), ("yaw_deg", "f8")])


class WakeField(NamedTuple):
    """The air between the turbines. Turbine i writes only row i, so their order cannot matter."""

    table: WakeTable
    step_s: float
    sites: np.ndarray
    points: np.ndarray  # by turbine and rotor point
    shed: np.ndarray  # the ring buffers, by turbine and step
    yaws: np.ndarray  # and those of yaw, if wakes are steered
    exposure: np.ndarray  # how many wakes reach each turbine, its turbulence and its swirl
    links: np.ndarray  # those wakes
    profiles: np.ndarray  # their deficits, by turbine, link, rotor point and induction
    lone_shares: np.ndarray  # the wind of a turbine in just one wake, by that wake's induction


def mean_winds(speed_ms: np.ndarray, direction_deg: ArrayLike, intensity: ArrayLike) -> np.ndarray:
    """Records of the wind that carries wakes. Turbines look for wakes when one `is_fresh`."""
    return records(
        _WIND, len(speed_ms), speed_ms=speed_ms, direction_deg=direction_deg, intensity=intensity
    )


def wake_field(
    plant: Plant, table: WakeTable, step_s: float, slowest_ms: float = SLOWEST_WAKE_MS
) -> WakeField:
    """An empty field for winds from `slowest_ms`. If that is infinite, wakes arrive at once."""
    count, points = plant.point_weight.shape
    longest_s = np.hypot(np.ptp(plant.x_m), np.ptp(plant.y_m)) / max(slowest_ms, SLOWEST_WAKE_MS)
    slots = 1 << int(longest_s / step_s + 3).bit_length() if slowest_ms < np.inf else 1
    links = count - 1 if table.deficit.size else 0
    sites = records(
        _SITE,
        count,
        x_m=plant.x_m,
        y_m=plant.y_m,
        z_m=plant.hub_height_m,
        diameter_m=plant.diameter_m,
        free_share=np.cbrt(plant.point_weight.sum(axis=1)),
    )
    rotor_points = records(
        _POINT,
        (count, points),
        across_m=plant.point_across_m,
        up_m=plant.point_up_m,
        weight=plant.point_weight,
    )
    return WakeField(
        table,
        step_s,
        sites,
        rotor_points,
        shed=records(_SHED, (count, slots)),
        yaws=records(YAW, (count, slots if table.yawed.size else 0)),
        exposure=records(_EXPOSURE, count),
        links=records(_LINK, (count, links)),
        profiles=np.zeros((count, links, points, INDUCTIONS), np.float32),
        lone_shares=np.zeros((count, INDUCTIONS), np.float32),
    )


@step_function
def _arriving(field: WakeField, link: Record, step: int) -> tuple[float, float]:
    """The induction and turbulence intensity that the link's source shed one delay ago."""
    sent, part = step - np.int64(link.delay_steps), link.delay_part
    last_slot = unsigned(field.shed.shape[1] - 1)
    newer = field.shed[link.source, sent & last_slot]
    older = field.shed[link.source, (sent - 1) & last_slot]
    return (
        newer.induction + part * (older.induction - newer.induction),
        newer.intensity + part * (older.intensity - newer.intensity),
    )


@step_function
def shed(field: WakeField, i: int, step: int, induction: float) -> None:
    """Record turbine i's wake as it is at the start of `step`."""
    slot = field.shed[i, step & unsigned(field.shed.shape[1] - 1)]
    slot.induction = induction
    slot.intensity = field.exposure[i].intensity


@step_function
def _add_profile(
    profile: np.ndarray, plane: np.ndarray, weight: float, radius: float, intensity: float
) -> None:
    """Add one distance's deficits over induction. The radius is a share of the wake's reach."""
    r, r_part = locate((radius + 1) / 2, RADII)
    t, t_part = intensity_node(intensity)
    inner_low = np.float32(weight * (1 - r_part) * (1 - t_part))
    inner_high = np.float32(weight * (1 - r_part) * t_part)
    outer_low = np.float32(weight * r_part * (1 - t_part))
    outer_high = np.float32(weight * r_part * t_part)
    for a in range(INDUCTIONS):
        profile[a] += (inner_low * plane[r, t, a] + inner_high * plane[r, t + 1, a]) + (
            outer_low * plane[r + 1, t, a] + outer_high * plane[r + 1, t + 1, a]
        )


@step_function
def _deficit_bound(
    table: WakeTable, x: int, beside_m: float, points: np.ndarray, reach_m: float, intensity: float
) -> float:
    """A quick upper estimate of a wake's deficit on a rotor. Half the candidates end here."""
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
    """Tabulate link n's deficit at each rotor point of turbine i. Returns the deepest."""
    table, source = field.table, field.sites[field.links[i, n].source]
    x, x_part = distance_node(behind_d)
    reach_m = (table.reach_d + table.reach_slope * behind_d) * source.diameter_m
    beside_m -= bent.shift_d * source.diameter_m
    if _deficit_bound(table, x, beside_m, field.points[i], reach_m, intensity) < NEGLIGIBLE_DEFICIT:
        return 0.0
    deepest = 0.0
    for p in range(field.points.shape[1]):
        across_m = (beside_m + field.points[i, p].across_m) / bent.width
        up_m = (field.sites[i].z_m + field.points[i, p].up_m - source.z_m) / bent.height
        radius = np.copysign(sqrt(across_m**2 + up_m**2), across_m) / reach_m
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
    field: WakeField, i: int, n: int, behind_d: float, induction: float, wind: Record
) -> float:
    """Turbulence that link n adds at turbine i, in proportion to the part of the rotor in it."""
    a, a_part = induction_node(induction)
    waked = whole = 0.0
    for p in range(field.points.shape[1]):
        whole += field.points[i, p].weight
        if lerp(field.profiles[i, n, p], a, a_part) * wind.speed_ms > MIXING_DEFICIT_MS:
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
def _cube_root(cubes: float) -> float:
    return float(np.float32(cubes) ** np.float32(1 / 3))  # single precision is faster


@step_function
def _fill_lone_shares(shares: np.ndarray, points: np.ndarray, profiles: np.ndarray) -> None:
    """The commonest case needs no combining, and so can be worked out ahead of its steps."""
    for a in range(INDUCTIONS):
        cubes = 0.0
        for p in range(len(points)):
            cubes += points[p].weight * max(1 - profiles[p, a], 0.0) ** 3
        shares[a] = _cube_root(cubes)


@step_function
def find_wakes(field: WakeField, i: int, step: int, wind: Record) -> None:
    """Work out, for the present mean wind, which wakes reach turbine i and how late."""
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
        behind_d = behind_m / source.diameter_m
        reach_d = field.table.reach_d + field.table.reach_slope * behind_d
        if field.yaws.size:
            reach_d = yawed_reach_d(field.table, behind_d, reach_d)
        reach_m = reach_d * source.diameter_m
        if not 1e-3 < behind_d < MAX_DISTANCE_D or abs(beside_m) > reach_m + site.diameter_m / 2:
            continue
        n = exposure.links
        link = field.links[i, n]
        link.source = j
        delay_steps = behind_m / max(wind.speed_ms, SLOWEST_WAKE_MS) / field.step_s
        link.delay_steps, link.delay_part = int(delay_steps), delay_steps - int(delay_steps)
        induction, intensity = _arriving(field, link, step)
        bent = Deflection(0.0, 1.0, 1.0, 1.0)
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


@step_function
def _combine(rule: int, total: float, deficit: float) -> float:
    if rule == ROOT_OF_SQUARES:
        return total + deficit**2
    return total + deficit if rule == SUM else max(total, deficit)


@step_function
def _arriving_node(field: WakeField, i: int, n: int, step: int) -> tuple[int, float]:
    induction, _ = _arriving(field, field.links[i, n], step)
    return locate(induction * (1 / MAX_INDUCTION), INDUCTIONS)


@step_function
def _cubes_in_wakes(field: WakeField, i: int, step: int) -> float:
    points, rule, cubes = field.points[i], field.table.combination, 0.0
    for n in range(field.exposure[i].links):
        a, part = _arriving_node(field, i, n, step)
        profiles = field.profiles[i, n]
        for p in range(len(points)):
            points[p].total = _combine(rule, points[p].total, lerp(profiles[p], a, part))
    for p in range(len(points)):
        deficit = sqrt(points[p].total) if rule == ROOT_OF_SQUARES else points[p].total
        cubes += points[p].weight * max(1 - deficit, 0.0) ** 3
        points[p].total = 0.0
    return cubes


@step_function
def wind_share(field: WakeField, i: int, step: int) -> float:
    """The mean wind over turbine i's rotor, as a share of the free wind at reference height."""
    links = field.exposure[i].links
    if links == 0:
        return field.sites[i].free_share
    if links == 1:
        a, part = _arriving_node(field, i, 0, step)
        return lerp(field.lone_shares[i], a, part)
    return _cube_root(_cubes_in_wakes(field, i, step))
