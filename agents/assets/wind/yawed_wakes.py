"""The wakes of yawed rotors. A rotor's yaw travels downwind in a ring buffer of its own."""

import numpy as np

from agents.assets.wind.swirl import SWIRL_REACH_D, added_yaw_deg, mixed_intensity, swirl_at
from agents.assets.wind.wake_links import Exposure, WakeLink
from agents.assets.wind.wake_table import WakeTable
from agents.assets.wind.yaw_table import Deflection, deflection
from cosim.jit.compiled import step_function
from cosim.jit.records import Record, RecordGrid, Records

_MAX_SHIFT = 0.25  # bound on a wake's lateral shift, as a share of the distance downstream


class ShedYaw(Record):
    """The yaw with which a turbine shed its wake in one step."""

    own_deg: float  # the rotor's yaw
    steering_deg: float  # the rotor's yaw plus the effective yaw from the swirl of rotors upwind
    sideways: float  # the lateral flow at the rotor, which mixes its wake


@step_function
def shed_yaw(
    table: WakeTable,
    ring: Records[ShedYaw],
    exposure: Exposure,
    step: int,
    induction: float,
    yaw_deg: float,
) -> None:
    """Record a turbine's yaw at `step` in its ring buffer, with the effects of any swirl."""
    slot = ring[step & (len(ring) - 1)]
    slot.own_deg = slot.steering_deg = yaw_deg
    if table.swirl.size:
        slot.steering_deg += added_yaw_deg(exposure.turning, induction)
        own, _ = swirl_at(table, 0.0, 0.0, induction, yaw_deg)
        slot.sideways = (exposure.sideways + own) / exposure.wind_share


@step_function
def arriving_yaw(yaws: RecordGrid[ShedYaw], link: WakeLink, step: int) -> ShedYaw:
    """Return the yaw that the link's source had one wake delay ago."""
    return yaws[link.source, (step - np.int64(link.delay_steps) - 1) & (yaws.shape[1] - 1)]


@step_function
def yawed_reach_d(table: WakeTable, behind_d: float, round_d: float) -> float:
    """Return how far to the side a yawed wake or its swirl can reach, in rotor diameters.

    `round_d` is the reach of the unyawed wake.
    """
    return max(round_d + _MAX_SHIFT * behind_d, SWIRL_REACH_D if table.swirl.size else 0.0)


@step_function
def bend(
    table: WakeTable,
    yaw: ShedYaw,
    exposure: Exposure,
    behind_d: float,
    beside_d: float,
    induction: float,
    intensity: float,
) -> tuple[Deflection, float]:
    """Return an arriving wake's deflection, and the turbulence intensity that sets its recovery.

    The wake's swirl is added to `exposure`.
    """
    steered = deflection(table, behind_d, intensity, induction, yaw.steering_deg)
    if not table.swirl.size:
        return steered, intensity
    sideways, turning = swirl_at(table, behind_d, beside_d, induction, yaw.own_deg)
    exposure.sideways += sideways
    exposure.turning += turning
    intensity = mixed_intensity(intensity, yaw.sideways)
    _, depth, width, height = deflection(table, behind_d, intensity, induction, yaw.own_deg)
    return Deflection(steered.shift_d, depth, width, height), intensity
