"""Every variable of a run's result file."""

from cosim.recorder import Variable


def _along(*dims: str, **variables: tuple[str, str]) -> dict[str, Variable]:
    return {name: Variable(dims, units, meaning) for name, (units, meaning) in variables.items()}


VARIABLES = {
    **_along(
        "time",
        time=("UTC", "start of the 5-minute interval"),
        wind_speed=("m s-1", "free wind at hub height in the middle of the plant"),
        unwaked_power=("MW", "uncurtailed turbines without wakes"),
        available_power=("MW", "uncurtailed turbines, wakes included"),
        wind_power=("MW", "all turbines"),
        battery_power=("MW", "battery, positive toward the grid"),
        battery_charge_power=("MW", "into the battery"),
        battery_discharge_power=("MW", "out of the battery"),
        battery_energy=("MWh", "stored at the interval's end"),
        loss_power=("MW", "lost in cables and transformer"),
        poc_power=("MW", "metered at the point of connection (POC)"),
        poc_reactive_power=("Mvar", "reactive power at the POC, positive toward the grid"),
        poc_voltage=("1", "voltage at the POC, per unit"),
        lowest_voltage=("1", "lowest bus voltage in the plant, per unit"),
        highest_voltage=("1", "highest bus voltage in the plant, per unit"),
        cable_loading=("1", "highest cable current over its rating"),
        transformer_loading=("1", "transformer's power over its rating"),
        meter_error=("MW", "poc_power less the AC flow's power at the POC"),
        high_limit=("MW", "what the plant offered in real time"),
        base_point=("MW", "ramped base point"),
        setpoint=("MW", "base point plus regulation, as the operator sent it"),
        curtailed=("1", "1 if the price curtailed the base point"),
        binding=("1", "1 if the plant had to follow the set point, 0 if it ran free"),
        tracking_rmse=("MW", "root mean square of the POC's 4 s error against the set point"),
        real_time_price=("USD/MWh", "real-time energy price"),
    ),
    **_along("time", "turbine", turbine_power=("MW", "each turbine")),
    **_along(
        "turbine",
        turbine=("1", "turbine number"),
        turbine_x=("m", "position east"),
        turbine_y=("m", "position north"),
        turbine_rated_power=("MW", "rated power"),
    ),
    **_along(
        "hour",
        hour=("UTC", "start of the hour"),
        day_ahead_price=("USD/MWh", "day-ahead energy price"),
        reg_up_price=("USD/MW/h", "capacity price of regulation up"),
        reg_down_price=("USD/MW/h", "capacity price of regulation down"),
        forecast_mean=("MW", "day-ahead forecast of available_power"),
        forecast_std=("MW", "standard deviation of that forecast"),
        energy_award=("MW", "energy sold a day ahead"),
        reg_up_award=("MW", "regulation up sold"),
        reg_down_award=("MW", "regulation down sold"),
        scored_intervals=("1", "5-minute intervals that the operator scored"),
        score=("1", "share of them that passed; 1 if there were none"),
    ),
    **_along("item", item=("1", "kind of payment")),
    **_along("hour", "item", cash=("USD", "payment, positive to the plant")),
    **_along(
        "month",
        month=("UTC", "start of the run's part of a calendar month"),
        regulating_score=("1", "share of regulating intervals that passed; 1 if there were none"),
        curtailed_score=("1", "share of held-back intervals that passed; 1 if there were none"),
        month_passed=("1", "1 if both shares met the operator's rule"),
    ),
    **_along(
        "step",
        step=("UTC", "start of the 4 s step"),
        trace_setpoint=("MW", "set point as sent"),
        trace_poc_power=("MW", "power at the POC"),
        trace_battery_power=("MW", "battery, positive toward the grid"),
    ),
    **_along(
        "step",
        "turbine",
        trace_turbine_power=("MW", "each turbine"),
        trace_turbine_wind_speed=("m s-1", "wind over each rotor, wakes included"),
    ),
    **_along(
        revenue=("USD", "sum of cash"),
        energy=("MWh", "net energy at the POC"),
        available_energy=("MWh", "energy of the uncurtailed turbines"),
        wake_loss=("MWh", "energy that wakes took from them"),
        curtailed_energy=("MWh", "available energy that the turbines did not make"),
        electrical_loss=("MWh", "energy lost in cables and transformer"),
        battery_initial_energy=("MWh", "stored at the start"),
        battery_cycles=("1", "energy drawn from the cells over their capacity"),
    ),
}
