"""The state of one wind turbine."""

from cosim.jit.records import Record, UInt32


class TurbineState(Record):
    """One turbine's ratings, and its state at the end of the last step."""

    rated_mw: float
    cut_in_m_s: float
    cut_out_m_s: float
    minimum_mw: float  # a reference below this stops the turbine
    yaw_exponent: float  # of FLORIS's cosine loss of power
    wind_m_s: float  # over the rotor, wakes included
    averaged_wind_m_s: float  # the slow mean that starts and stops the turbine
    available_mw: float  # the steady power in that wind, without a reference
    averaged_mw: float  # the slow mean of `available_mw`
    power_mw: float
    summed_mw: float  # `power_mw` summed over all steps so far
    restarting_s: float  # the time since a stopped turbine was told to run again
    stops: float  # how often a low reference has stopped it
    thrust: float  # the thrust coefficient
    yaw_deg: float
    yawed_speed: float  # this and the next are the factors by which yaw lowers wind and thrust
    yawed_thrust: float
    response_mw: float  # this and the next are the second-order response of power, and its rate
    response_mw_s: float
    rotor_induction: float  # this and the next are the rotor's axial induction, and its rate
    rotor_induction_s: float
    wake_induction: float  # the induction that the wake has, which lags the rotor's
    kind: UInt32  # its row in the fleet's power and thrust curves
    idle: bool  # stopped by too little wind
    stormed: bool  # stopped by too much wind
    out: bool  # out of service
    tripped: bool  # cut off from the grid
    stopped: bool  # stopped by a reference below its minimum
    saturated: bool  # it makes all that its wind gives
    turning: bool  # the yaw drive is running
