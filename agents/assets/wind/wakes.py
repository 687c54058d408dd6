"""Wakes that travel with the wind (Sinner et al. 2023, section 6.4.1).

Each turbine writes its axial induction to a ring buffer. A turbine downstream reads it back
distance / wind speed later, looks the deficit up at each point of its rotor, and combines
deficits as FLORIS does: by default root of squares at a point, cubic mean over the points.
`wake_search.find_wakes` decides which wakes reach a rotor, and sets the delay of each.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.assets.wind.plant import Plant
from agents.assets.wind.wake_links import Exposure, WakeLink
from agents.assets.wind.wake_table import (
    INDUCTIONS,
    ROOT_OF_SQUARES,
    SUM,
    WakeTable,
    induction_node,
)
from agents.assets.wind.yawed_wakes import ShedYaw
from agents.records import MeanWind
from cosim.jit.compiled import step_function
from cosim.jit.lookup import lerp, unsigned
from cosim.jit.records import Record, RecordGrid, Records

SLOWEST_WAKE_M_S = 2.0  # bounds the delay in a calm
_LEAST_CUBES = np.float32(1e-9)


class Rotor(Record):
    """The place and size of one turbine's rotor."""

    x_m: float
    y_m: float
    z_m: float
    diameter_m: float
    free_share: float  # its unwaked wind over the wind at reference height, which shear sets


class RotorPoint(Record):
    """One of the points over which a rotor's wind is averaged, relative to the hub."""

    across_m: float
    up_m: float
    weight: float
    total: float  # working space for the sum of the deficits at this point


class Shed(Record):
    """The wake that a turbine shed in one step."""

    induction: float
    intensity: float


class WakeField(NamedTuple):
    """The state of all the wakes in a plant.

    Turbine i writes only row i of each array, so the order of the turbines cannot matter.
    """

    table: WakeTable
    step_s: float
    sites: Records[Rotor]
    points: RecordGrid[RotorPoint]  # by turbine and rotor point
    shed: RecordGrid[Shed]  # the ring buffers, by turbine and step
    yaws: RecordGrid[ShedYaw]  # the ring buffers of yaw, if wakes are steered
    exposure: Records[Exposure]  # how many wakes reach each turbine, its turbulence and its swirl
    links: RecordGrid[WakeLink]  # the wakes that reach each turbine, by turbine and link
    profiles: np.ndarray  # their deficits, by turbine, link, rotor point and induction
    lone_shares: np.ndarray  # the wind of a turbine in just one wake, by that wake's induction


def mean_winds(
    speed_m_s: np.ndarray,
    direction_deg: ArrayLike,
    intensity: ArrayLike,
    density_factor: ArrayLike = 1.0,
) -> Records[MeanWind]:
    """Return records of the mean wind, which carries the wakes.

    Turbines search for their wakes again at a record whose `is_fresh` is set.
    """
    return MeanWind.array(
        len(speed_m_s),
        speed_m_s=speed_m_s,
        direction_deg=direction_deg,
        intensity=intensity,
        density_factor=density_factor,
    )


def wake_field(
    plant: Plant, table: WakeTable, step_s: float, slowest_m_s: float = SLOWEST_WAKE_M_S
) -> WakeField:
    """Return an empty wake field, with buffers long enough for winds down to `slowest_m_s`.

    If `slowest_m_s` is infinite, wakes arrive without delay.
    """
    count, points = plant.point_weight.shape
    width_m = np.hypot(np.ptp(plant.x_m), np.ptp(plant.y_m)) if count else 0.0
    longest_s = width_m / max(slowest_m_s, SLOWEST_WAKE_M_S)
    slots = 1 << int(longest_s / step_s + 3).bit_length() if slowest_m_s < np.inf else 1
    links = count - 1 if table.deficit.size else 0
    sites = Rotor.array(
        count,
        x_m=plant.x_m,
        y_m=plant.y_m,
        z_m=plant.hub_height_m,
        diameter_m=plant.diameter_m,
        free_share=np.cbrt(plant.point_weight.sum(axis=1)),
    )
    rotor_points = RotorPoint.grid(
        count,
        points,
        across_m=plant.point_across_m,
        up_m=plant.point_up_m,
        weight=plant.point_weight,
    )
    return WakeField(
        table,
        step_s,
        sites,
        rotor_points,
        shed=Shed.grid(count, slots),
        yaws=ShedYaw.grid(count, slots if table.yawed.size else 0),
        exposure=Exposure.array(count),
        links=WakeLink.grid(count, links),
        profiles=np.zeros((count, links, points, INDUCTIONS), np.float32),
        lone_shares=np.zeros((count, INDUCTIONS), np.float32),
    )


@step_function
def arriving(field: WakeField, link: WakeLink, step: int) -> tuple[float, float]:
    """Return the induction and turbulence intensity that the link's source shed one delay ago."""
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
def _combine(rule: int, total: float, deficit: float) -> float:
    if rule == ROOT_OF_SQUARES:
        return total + deficit**2
    return total + deficit if rule == SUM else max(total, deficit)


@step_function
def _arriving_node(field: WakeField, i: int, n: int, step: int) -> tuple[int, float]:
    induction, _ = arriving(field, field.links[i, n], step)
    return induction_node(induction)


@step_function
def _cubes_in_wakes(field: WakeField, i: int, step: int, rule: int) -> float:
    """Return the weighted sum, over turbine i's rotor points, of the cubed share of the wind."""
    points, cubes = field.points[i], 0.0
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
def _nearer_root(root: Any, cubes: Any) -> Any:
    """Improve an estimate of a cube root by one step of Halley's method."""
    cubed = root * root * root
    return root * (cubed + cubes + cubes) / (cubed + cubed + cubes)


@step_function
def cube_root(cubes: Any) -> Any:
    """Return a cube root in single precision, by Halley's method.

    Unlike a power function, this is vectorised to run on eight values at once.
    """
    positive = max(np.float32(cubes), _LEAST_CUBES)
    fourth_root = np.sqrt(np.sqrt(positive))
    guess = fourth_root * np.sqrt(np.sqrt(fourth_root))
    return _nearer_root(_nearer_root(guess, positive), positive)


@step_function
def wind_share(field: WakeField, i: int, step: int) -> float:
    """Return turbine i's rotor-averaged wind, as a share of the free wind at reference height."""
    links = field.exposure[i].links
    if links == 0:
        return field.sites[i].free_share
    if links == 1:
        a, part = _arriving_node(field, i, 0, step)
        return lerp(field.lone_shares[i], a, part)
    if field.table.combination == ROOT_OF_SQUARES:  # a constant rule needs no test at each point
        return cube_root(_cubes_in_wakes(field, i, step, ROOT_OF_SQUARES))
    return cube_root(_cubes_in_wakes(field, i, step, field.table.combination))
