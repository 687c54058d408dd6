"""The records that tie a turbine to the wakes that reach it."""

from cosim.jit.records import Float32, Record, UInt32


class Exposure(Record):
    """The combined effect on one turbine of all the wakes that reach it."""

    links: int  # how many wakes reach it
    intensity: float  # the turbulence intensity at its rotor
    sideways: float  # this and the next are the swirl of yawed rotors upwind
    turning: float
    wind_share: float  # its rotor's wind over the free wind


class WakeLink(Record):
    """One upwind turbine's wake on its way to one downwind turbine."""

    source: UInt32  # the upwind turbine
    delay_steps: UInt32  # the wake delay is this many whole steps,
    delay_part: float  # and this fraction of one more
    # The values that were arriving at the last wake search. A change calls for a new search.
    yaw_deg: float
    induction: Float32
    intensity: Float32
