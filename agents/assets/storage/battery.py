"""A battery that corrects the turbines' tracking error.

The model follows Sinner et al. (2023), sections 6.3 and 6.4.3. The trader plans with a linear
copy of it in `agents/trading/programme.py`, and `firming.py` has an hourly one for the studies.
"""

from dataclasses import dataclass

from agents.messages import Band
from agents.records import PocState
from cosim.config.keys import in_place_of, key
from cosim.jit.compiled import step_function
from cosim.jit.records import Record
from grid.losses import LossMap, loss_mw

# The reported headroom tapers over the last minute before full or empty, so turbines can follow.
_TAPER_H = 1 / 60


@dataclass
class BatteryConfig:
    """The `battery.*` keys: size, losses, and the state of charge to start from and return to."""

    power_mw: float = key(
        4.0, "battery's power rating, for charging and discharging; 0: no battery", 0, 1e4
    )
    energy_mwh: float = key(16.0, "battery's usable energy capacity; 0: no battery", 0, 1e6)
    efficiency: float = key(
        0.92, "battery's one-way efficiency, for charging and discharging alike", 0.1, 1
    )
    self_discharge_per_day: float = key(0.001, "share of the stored energy lost in a day", 0, 0.99)
    wear_per_mwh: float = key(
        10.0, "wear cost that the trader puts on each MWh discharged (assumed)", 0, 1e4
    )
    initial_charge: float = key(0.5, "battery's state of charge at the start", 0, 1)
    target_charge: float = key(
        0.5, "state of charge that the battery returns to, unless `offer=optimal`", 0, 1
    )
    restore_h: float = key(
        1.0, "time constant of the battery's return to its target state of charge", 0.1, 1000
    )
    grid_charging: bool = key(
        False,
        "whether the battery may charge from the grid as well as from generation; one alone may",
    )

    duration_h: float | None = in_place_of(
        "energy_mwh",
        key(None, "hours of energy at rated power, in place of `battery.energy_mwh`", 0, 1000),
    )
    availability: float = key(
        1.0, "share of the battery that is in service, which scales its power and energy", 0, 1
    )
    auxiliary_share: float = key(
        0.0, "battery's constant load for cooling and controls, over its power rating", 0, 0.5
    )

    @property
    def nameplate(self) -> tuple[float, float]:
        """The power (MW) and energy (MWh) that are built, which are both 0 if either is."""
        energy_mwh = self.energy_mwh if self.duration_h is None else self.duration_h * self.power_mw
        return (self.power_mw, energy_mwh) if self.power_mw and energy_mwh else (0.0, 0.0)

    @property
    def size(self) -> tuple[float, float]:
        """The power (MW) and energy (MWh) that are in service."""
        power_mw, energy_mwh = self.nameplate
        return self.availability * power_mw, self.availability * energy_mwh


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
    """Return the battery's initial state, for steps of `step_s` seconds."""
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
    """Return the charging headroom: the available battery power of Sinner et al.'s equation 7."""
    return _charge_limit_mw(battery, _TAPER_H)


@step_function
def discharge_room_mw(battery: BatteryState) -> float:
    """Return the discharging headroom, which tapers to 0 as the battery empties."""
    return min(battery.limit_mw, battery.energy_mwh * battery.efficiency / _TAPER_H)


@step_function
def exchange(battery: BatteryState, wanted_mw: float, spare_mw: float) -> None:
    """Charge or discharge for one step, as near `wanted_mw` as the battery's limits allow.

    Power is positive toward the grid. Without grid charging, the battery takes at most
    `spare_mw`. Updates the power and stored energy in `battery`.
    """
    battery.energy_mwh *= battery.retention
    if wanted_mw >= 0:
        stored_mw = battery.energy_mwh * battery.efficiency / battery.step_h
        battery.power_mw = min(wanted_mw, battery.limit_mw, stored_mw)
        drawn_mw = battery.power_mw / battery.efficiency
    else:
        limit_mw = _charge_limit_mw(battery, battery.step_h)
        if not battery.grid_charging:
            limit_mw = min(limit_mw, max(spare_mw, 0.0))
        battery.power_mw = max(wanted_mw, -limit_mw)
        drawn_mw = battery.power_mw * battery.efficiency
    energy_mwh = battery.energy_mwh - drawn_mw * battery.step_h
    battery.energy_mwh = min(max(energy_mwh, 0.0), battery.capacity_mwh)  # against rounding


@step_function
def step_battery(
    battery: BatteryState,
    losses: LossMap,
    poc: PocState,
    band: Band,
    scheduled_mw: float,
    made_mw: float,
    planned_mw: float,
) -> None:
    """Run the battery for one step, keeping the power at the point of connection within `band`.

    `made_mw` is the power of all generation, and `planned_mw` that of the assets which the trader
    plans. The battery follows `scheduled_mw` unless that would leave the band. An inverter responds
    faster than a step, so it answers this step's powers. It is idle during a fault.
    """
    others_mw = made_mw + planned_mw
    net_mw = others_mw - poc.unexpected_loss_mw
    idle_poc_mw = net_mw - loss_mw(losses, others_mw, 0.0)
    wanted_mw, scheduled_poc_mw = scheduled_mw, net_mw + scheduled_mw
    scheduled_poc_mw -= loss_mw(losses, others_mw, scheduled_mw)
    if poc.is_battery_off:
        wanted_mw = 0.0
    elif not band.floor_mw <= scheduled_poc_mw <= band.ceiling_mw:
        edge_mw = band.floor_mw if scheduled_poc_mw < band.floor_mw else band.ceiling_mw
        wanted_mw = edge_mw - net_mw + loss_mw(losses, others_mw, edge_mw - idle_poc_mw)
    exchange(battery, wanted_mw, idle_poc_mw - planned_mw)
