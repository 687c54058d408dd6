"""A battery that makes up the turbines' error (Sinner et al. 2023, sections 6.3 and 6.4.3)."""

from dataclasses import dataclass

from agents.messages import Band
from agents.records import PocState
from cosim.config.keys import key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record
from grid.losses import LossMap, loss_mw

_TAPER_H = 1 / 60  # the room that it reports fades over its last minute, so turbines can follow


@dataclass
class BatteryConfig:
    power_mw: float = key(4.0, "most that it charges or discharges; 0: no battery", 0, 1e4)
    energy_mwh: float = key(16.0, "usable capacity; 0: no battery", 0, 1e6)
    efficiency: float = key(0.92, "one way", 0.1, 1)
    self_discharge_per_day: float = key(0.001, "share of the stored energy lost in a day", 0, 0.99)
    wear_per_mwh: float = key(10.0, "cost that the trader puts on discharge (assumed)", 0, 1e4)
    initial_charge: float = key(0.5, "state of charge at the start", 0, 1)
    target_charge: float = key(
        0.5, "state of charge that it returns to, unless `offer=optimal`", 0, 1
    )
    restore_h: float = key(1.0, "time constant of that return", 0.1, 1000)
    grid_charging: bool = key(False, "whether it may draw from the grid as well as the wind")

    @property
    def size(self) -> tuple[float, float]:
        """Power (MW) and energy (MWh), both 0 if either is."""
        return (self.power_mw, self.energy_mwh) if self.power_mw and self.energy_mwh else (0.0, 0.0)


class BatteryState(Record):
    """A battery's ratings, and its state at the end of the last step."""

    limit_mw: float
    capacity_mwh: float
    efficiency: float  # one way
    retention: float  # the share of the stored energy that self-discharge leaves after a step
    grid_charging: bool
    step_h: float
    energy_mwh: float
    power_mw: float  # positive toward the grid


def battery(config: BatteryConfig, step_s: float) -> BatteryState:
    limit_mw, capacity_mwh = config.size
    return BatteryState.one(
        limit_mw=limit_mw,
        capacity_mwh=capacity_mwh,
        efficiency=config.efficiency,
        retention=(1 - config.self_discharge_per_day) ** (step_s / 86400),
        grid_charging=config.grid_charging,
        step_h=step_s / 3600,
        energy_mwh=config.initial_charge * capacity_mwh,
        power_mw=0.0,
    )


@step_function
def _charge_limit_mw(battery: BatteryState, hours: float) -> float:
    space_mwh = battery.capacity_mwh - battery.energy_mwh
    return min(battery.limit_mw, space_mwh / battery.efficiency / hours)


@step_function
def charge_room_mw(battery: BatteryState) -> float:
    """The available battery power of equation 7."""
    return _charge_limit_mw(battery, _TAPER_H)


@step_function
def discharge_room_mw(battery: BatteryState) -> float:
    return min(battery.limit_mw, battery.energy_mwh * battery.efficiency / _TAPER_H)


@step_function
def exchange(battery: BatteryState, wanted_mw: float, spare_wind_mw: float) -> None:
    """Run for one step as near `wanted_mw` (positive toward the grid) as the limits allow."""
    battery.energy_mwh *= battery.retention
    if wanted_mw >= 0:
        stored_mw = battery.energy_mwh * battery.efficiency / battery.step_h
        battery.power_mw = min(wanted_mw, battery.limit_mw, stored_mw)
        drawn_mw = battery.power_mw / battery.efficiency
    else:
        limit_mw = _charge_limit_mw(battery, battery.step_h)
        if not battery.grid_charging:
            limit_mw = min(limit_mw, max(spare_wind_mw, 0.0))
        battery.power_mw = max(wanted_mw, -limit_mw)
        drawn_mw = battery.power_mw * battery.efficiency
    energy_mwh = battery.energy_mwh - drawn_mw * battery.step_h
    battery.energy_mwh = min(max(energy_mwh, 0.0), battery.capacity_mwh)  # rounding alone


@step_function
def step_battery(
    battery: BatteryState,
    losses: LossMap,
    poc: PocState,
    band: Band,
    scheduled_mw: float,
    wind_mw: float,
) -> None:
    """Follow the schedule, as far as that keeps the POC within the band.

    An inverter is faster than a step, so it answers this step's wind. It rests during a fault.
    """
    net_wind_mw = wind_mw - poc.unexpected_loss_mw
    spare_wind_mw = net_wind_mw - loss_mw(losses, wind_mw, 0.0)
    wanted_mw, free_mw = scheduled_mw, net_wind_mw + scheduled_mw
    free_mw -= loss_mw(losses, wind_mw, scheduled_mw)
    if poc.is_battery_off:
        wanted_mw = 0.0
    elif not band.floor_mw <= free_mw <= band.ceiling_mw:
        edge_mw = band.floor_mw if free_mw < band.floor_mw else band.ceiling_mw
        wanted_mw = edge_mw - net_wind_mw + loss_mw(losses, wind_mw, edge_mw - spare_wind_mw)
    exchange(battery, wanted_mw, spare_wind_mw)
