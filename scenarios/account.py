"""What a finished run adds to its series: totals, where the inputs came from, and warnings."""

from typing import TYPE_CHECKING

import numpy as np

from agents.forecast.weather import EMULATED
from agents.wind.plant import Plant
from agents.wind.wake_table import wake_notes
from cosim.agent import World
from cosim.clock import INTERVALS_PER_HOUR, utc_text
from cosim.data.inputs import Inputs
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.recorder import Recorder
from scenarios.schema import RunConfig

if TYPE_CHECKING:
    import xarray

_REAL_DATA = (
    "For real figures give data.dir=FOLDER, with ERCOT's reports NP4-180-ER (day_ahead.xlsx), "
    "NP6-785-ER (real_time.xlsx) and NP4-181-ER (ancillary.csv) from ercot.com, and your site's "
    "wind.csv (time,wind_speed,wind_direction). See docs/inputs.md."
)
_EMULATED_FORECAST = (
    "The weather forecast is emulated. Its luck in a few hours of very high prices moves revenue, "
    "so try several values of seed."
)


def account(
    world: World, config: RunConfig, engine: str, inputs: Inputs, plant: Plant
) -> "xarray.Dataset":
    recorder, days = world.recorder, world.calendar.days
    for name, value in _constants(recorder, config, plant).items():
        recorder[name][...] = value

    if_absent = {"wind_forecast": EMULATED, "agc": SYNTHETIC}
    given = {kind: series for kind, series in inputs._asdict().items() if series}
    sources = {
        kind: given[kind].source if kind in given else if_absent[kind] for kind in Inputs._fields
    }
    notes = [note for series in given.values() for note in series.notes]
    if not inputs.wind_forecast:
        notes.append(_EMULATED_FORECAST)
    if plant.source:
        notes += wake_notes(plant.floris, config.wake)
    notes += plant.notes + recorder.notes + _broken_limits(recorder, config)

    battery_mw, battery_mwh = config.battery.size
    result = recorder.dataset()
    result.attrs = {
        "title": f"{config.name}: {days[0].date} to {days[-1].date}, "
        f"{plant.rated_mw.sum():g} MW of wind, "
        f"{f'{battery_mw:g} MW / {battery_mwh:g} MWh' if battery_mw else 'no'} battery",
        "engine": engine,
        **{f"source_{kind}": source for kind, source in sources.items()},
        **({"source_plant": plant.source} if plant.source else {}),
        "stand_ins": _stand_ins([kind for kind in given if sources[kind] == SYNTHETIC]),
        "notes": "\n".join(notes),
    }
    return result


def _constants(
    recorder: Recorder, config: RunConfig, plant: Plant
) -> dict[str, np.ndarray | float]:
    def energy_mwh(name: str) -> float:
        return recorder[name].sum() / INTERVALS_PER_HOUR

    _, capacity_mwh = config.battery.size
    drawn_mwh = energy_mwh("battery_discharge_power") / config.battery.efficiency
    return {
        "turbine_x": plant.x_m,
        "turbine_y": plant.y_m,
        "turbine_rated_power": plant.rated_mw,
        "revenue": recorder["cash"].sum(),
        "energy": energy_mwh("poc_power"),
        "available_energy": energy_mwh("available_power"),
        "wake_loss": energy_mwh("unwaked_power") - energy_mwh("available_power"),
        "curtailed_energy": energy_mwh("available_power") - energy_mwh("wind_power"),
        "electrical_loss": energy_mwh("loss_power"),
        "battery_initial_energy": config.battery.initial_charge * capacity_mwh,
        "battery_cycles": drawn_mwh / capacity_mwh if capacity_mwh else 0.0,
    }


def _stand_ins(kinds: list[str]) -> str:
    if not kinds:
        return ""
    warning = f"SYNTHETIC: {', '.join(kinds)}. This is a seeded stand-in shaped like 2019."
    if len(kinds) < 4:
        warning += " It shares no weather with your files, which tends to flatter revenue."
    return f"{warning} {_REAL_DATA}"


def _broken_limits(recorder: Recorder, config: RunConfig) -> list[str]:
    band_pu = config.grid.voltage_band_pu
    breaches = {
        f"A bus was above {1 + band_pu:g} pu": recorder["highest_voltage"] > 1 + band_pu,
        f"A bus was below {1 - band_pu:g} pu": recorder["lowest_voltage"] < 1 - band_pu,
        "A cable was overloaded": recorder["cable_loading"] > 1,
        "The transformer was overloaded": recorder["transformer_loading"] > 1,
    }
    times_ms = recorder.coordinates["time"]
    return [
        f"{what} in {when.sum():,} intervals, from {utc_text(times_ms[int(when.argmax())])} UTC."
        for what, when in breaches.items()
        if when.any()
    ]
