"""The records that messages carry from one agent to another at each step."""

from cosim.jit.records import Record


class MeanWind(Record):
    """The plant-wide mean wind, which carries the wakes."""

    speed_m_s: float
    direction_deg: float  # from which it blows
    intensity: float  # of the ambient turbulence
    density_factor: float  # on the speed at which power curves are read, for the air's density
    is_fresh: bool  # turbines must search again, in this step, for the wakes that reach them


class GridConditions(Record):
    """The state of the wider grid in one step, and the system operator's orders."""

    deviation_hz: float  # from the nominal frequency
    grid_voltage_pu: float  # a factor on the voltage of the grid's sources; normally 1
    dip_pu: float  # the voltage at which a fault holds the POC; NaN without a fault
    setpoint_mw: float  # an order that replaces the market's set point; NaN without one
    limit_mw: float  # the absolute limit at the POC, less what other plants there export
    import_limit_mw: float  # the limit on import there, less what other plants draw
    delta_mw: float  # the reserve to keep below the possible power
    protection_mw: float  # the limit that system protection orders
    reactive_order: float  # in Mvar, Mvar per MW or pu, depending on the mode
    reactive_mode: int  # an index into `agents.site.control.reactive.MODES`
    topology: int  # an index into the run's topologies; 0 is the intact net


class PocState(Record):
    """The converters and the flow at the point of connection (POC), as of the last step."""

    power_mw: float  # this and the next two are measured at the POC
    reactive_mvar: float
    voltage_pu: float
    terminal_pu: float  # the mean voltage at the turbines' terminals, or else the first asset's
    solved_source_pu: float  # the source voltage that those hold for; NaN after a dip or a tap move
    grid_x: float  # the grid's reactance, in pu of voltage per Mvar
    wind_mw: float  # the active power that the turbines' converters deliver
    given_mvar: float  # the converters' answer to the controller's demand, without dip support
    wind_mvar: float
    battery_mvar: float
    support_pu: float  # the additional reactive current during a voltage dip
    active_limit_pu: float  # the limit on generation's active current, which recovers after a dip
    wind_share: float  # `wind_mw` over the turbines' summed power; inertia can take it above 1
    loss_mw: float  # in the network, with the next two
    converter_loss_mw: float
    own_use_mw: float  # in the turbines' transformers and auxiliaries, and the battery's
    unexpected_loss_mw: float  # `loss_mw` less what the controller's loss map predicts
    low_s: float  # for how long the terminal voltage has been at fault level
    abnormal_s: float  # for how long overvoltage or abnormal frequency has lasted
    off_s: float  # the time left until tripped converters reconnect
    tap_wait_s: float  # for how long the tap changer's voltage has been outside its deadband
    tap: int  # an index into the main transformer's tap positions
    topology: int
    is_faulted: bool  # the terminal voltage is low enough for ride-through control
    is_off: bool  # protection has tripped the converters
    is_battery_off: bool  # a fault, a trip or an open line stops the battery's active power
    is_unsolved: bool  # the step's flow did not converge; never set during a fault
    is_short: bool  # the reactive power demanded was not given; never set during a fault


class AssetState(Record):
    """An asset other than the turbines and the battery, at the end of the last step."""

    available_mw: float  # what its weather allows, or 0 if the trader plans it
    power_mw: float  # toward the grid
    is_planned: bool  # it follows the trader's schedule, and not the weather


class MeteredStep(Record):
    """One step of the record from which the operator scores the plant."""

    base_mw: float
    setpoint_mw: float
    poc_mw: float
    signal: float  # the share of the regulation award that the AGC called
