"""The `grid_event` study: the plant's response to scripted grid events, at a short time step."""

from typing import TYPE_CHECKING

import numpy as np

from agents.site.connection.event_file import EventsConfig, Script, read_events
from agents.site.connection.events import Event, Topology
from agents.site.control.reactive import reactive_notes
from agents.site.engines.bench import Recording
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import SECOND_MS
from cosim.kernel.recorder import Recorder, along
from cosim.results.summary import Sections, Table, figure_row
from grid.limits import LimitMonitor
from scenarios.provenance import plant_attributes
from scenarios.schema import GridEventConfig
from scenarios.site import setting_of, timeline_of
from scenarios.studies.grid_side.rig import FAST_STEP_S, SCREENING, SLOW_STEP_S, Rig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

VARIABLES = {
    **along(
        disconnected_time=("s", "time for which protection had tripped the converters", "lower"),
        energy=("MWh", "energy delivered at the POC", "higher"),
        lowest_poc_voltage=("pu", "lowest voltage at the POC", "higher"),
        highest_poc_voltage=("pu", "highest voltage at the POC", "adverse"),
        highest_turbine_voltage=("pu", "highest mean voltage at the turbines", "adverse"),
        lowest_frequency=("Hz", "lowest frequency"),
        highest_frequency=("Hz", "highest frequency"),
        highest_reactive_current=(
            "pu",
            "highest reactive current injected at the POC, at voltages above 0.05 pu",
        ),
    ),
    **along(
        "step",
        step=("UTC", "start of the step; the values are those at its end"),
        trace_frequency=("Hz", "the grid's frequency"),
        trace_available_power=("MW", "available power of the turbines"),
        trace_wind_power=("MW", "power of all turbines"),
        trace_solar_power=("MW", "power of the solar plant"),
        trace_battery_power=("MW", "battery power, positive toward the grid"),
        trace_poc_power=("MW", "power at the POC"),
        trace_poc_reactive_power=("Mvar", "reactive power at the POC"),
        trace_poc_voltage=("pu", "voltage at the POC"),
        trace_turbine_voltage=("pu", "mean voltage at the turbines"),
    ),
}
_WARM_UP_S, _AFTERMATH_S = 30.0, 30.0
_MOST_STEPS, _MOST_FLOWS = 200_000, 300
_EXAMPLE_EVENTS = (
    ("dip_pu", 0.3, 5, 5.25),
    ("deviation_hz", [0, -0.6, 0], [15, 21, 45], 45),
    ("grid_voltage_pu", 0.97, 60, np.inf),
)
_EXAMPLE = "The events are a synthetic example. Give your own with events.file or events.frequency."


def simulate(config: GridEventConfig, on_day: OnDay) -> "xarray.Dataset":
    """Run the plant through the events after a warm-up, and record its traces and extremes."""
    rig = Rig(config)
    script = _script(config, rig)
    steps_ms = _steps_ms(config, rig, script)
    events = script.within(steps_ms)
    warmed_ms = rig.steps_ms(-_WARM_UP_S, 0, steps_ms.step / SECOND_MS)
    whole = rig.play(events, range(warmed_ms[0], steps_ms.stop, steps_ms.step))
    recording = Recording._make(series[len(warmed_ms) :] for series in whole)
    on_day(1, 1)

    poc, step_s = recording.poc, steps_ms.step / SECOND_MS
    frequency_hz = rig.flow.places.frequency_hz + recording.conditions["deviation_hz"]
    voltage_pu = poc["voltage_pu"]
    current = poc["reactive_mvar"] / np.where(voltage_pu > 0.05, voltage_pu, np.inf)
    by_asset = recording.power_mva[:, len(rig.plant) : -1].real
    solar_mw = by_asset @ np.array([asset.name == "solar" for asset in rig.assets], float)
    result = Recorder(VARIABLES, {"step": steps_ms})
    result.fill(
        disconnected_time=poc["is_off"].sum() * step_s,
        energy=poc["power_mw"].sum() * step_s / 3600,
        lowest_poc_voltage=voltage_pu.min(),
        highest_poc_voltage=voltage_pu.max(),
        highest_turbine_voltage=poc["terminal_pu"].max(),
        lowest_frequency=frequency_hz.min(),
        highest_frequency=frequency_hz.max(),
        highest_reactive_current=max(current.max(), 0.0) / rig.rated_mw,
        trace_frequency=frequency_hz,
        trace_available_power=recording.available_mw,
        trace_wind_power=recording.power_mva[:, :-1].real.sum(axis=1) - solar_mw,
        trace_solar_power=solar_mw,
        trace_battery_power=recording.power_mva[:, -1].real,
        trace_poc_power=poc["power_mw"],
        trace_poc_reactive_power=poc["reactive_mvar"],
        trace_poc_voltage=voltage_pu,
        trace_turbine_voltage=poc["terminal_pu"],
    )
    notes = [*rig.notes, *script.notes, *reactive_notes(config.reactive)]
    notes += _findings(rig, timeline_of(config, events).topologies, recording, step_s)
    subject = f"steps of {step_s:g} s in a steady {config.wind_ms:g} m/s"
    sources = script.sources | rig.flow.sources
    attributes = plant_attributes(config, rig.plant, subject, sources, notes, rig.assets)
    is_example = script.sources.get("events") == SYNTHETIC
    return result.dataset(attributes | {"stand_ins": _EXAMPLE * is_example})


def _script(config: GridEventConfig, rig: Rig) -> Script:
    """Return the user's events, or a synthetic example if none are given."""
    setting = setting_of(rig.calendar, rig.plant, rig.rated_mw, rig.flow)
    if config.events != EventsConfig():
        return read_events(config.events, setting, rig.calendar.start_ms)
    script = Script(sources={"events": SYNTHETIC})
    for event in _EXAMPLE_EVENTS:
        script.add(rig.event(*event), "the example")
    return script


def _steps_ms(config: GridEventConfig, rig: Rig, script: Script) -> range:
    """Return the steps to record, which by default end `_AFTERMATH_S` after the last event.

    The default step is the fast one if the script has a voltage dip.
    """
    changes = [event for event in script.events if isinstance(event, Event)]
    moments_ms = np.array(
        [rig.calendar.start_ms, *(event.times_ms[-1] for event in changes)]
        + [ms for event in script.events for ms in (event.start_ms, event.end_ms) if ms < np.inf]
    )
    is_fast = any(
        event.quantity == "dip_pu"
        or (event.quantity == "grid_voltage_pu" and event.values.min() < 0.9)
        for event in changes
    )
    last_s = (moments_ms.max() - rig.calendar.start_ms) / SECOND_MS
    step_s = config.step_s or (FAST_STEP_S if is_fast else SLOW_STEP_S)
    length_s = config.seconds or last_s + _AFTERMATH_S
    if (length_s + _WARM_UP_S) / step_s > _MOST_STEPS:
        raise InputError(
            f"{length_s:,.0f} s from start={config.start} at step_s={step_s:g} are more than "
            f"{_MOST_STEPS:,} steps. Give each event's `at` in seconds, fewer seconds=, or a "
            "longer step_s=. The main job takes events too, at 4 s."
        )
    return rig.steps_ms(0, length_s, step_s)


def _findings(
    rig: Rig, topologies: list[Topology], recording: Recording, step_s: float
) -> list[str]:
    """Return notes on trips, unmet reactive orders, unsolved flows and violated network limits.

    Full AC power flows at even intervals check the limits. Steps in a dip are skipped, since no
    such flow is valid there.
    """
    conditions, poc = recording.conditions, recording.poc
    watch = LimitMonitor(rig.flow.places, rig.config.grid.voltage_band_pu, "{:g} s".format, "check")
    rows = np.flatnonzero(np.isnan(conditions["dip_pu"]) & ~poc["is_faulted"])
    if (rows := rows[:: -(-len(conditions) // _MOST_FLOWS)]).size:
        lines = [topologies[n].lines for n in conditions["topology"][rows]]
        state = (
            recording.power_mva[rows],
            conditions["grid_voltage_pu"][rows],
            poc["tap"][rows],
            lines,
        )
        watch.look(rows * step_s, rig.flow.solve_each(*state), poc["power_mw"][rows])
    causes = {
        "is_off": "The converters' protection tripped the plant",
        "is_short": "The converters could not give the reactive power ordered",
        "is_unsolved": f"The flow at {rig.flow.places.buses[rig.flow.places.poc]} did not converge",
    }
    failures = [
        f"{what} at {poc[n].argmax() * step_s:g} s." for n, what in causes.items() if poc[n].any()
    ]
    return [*failures, *watch.findings()]


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary: the run's scalar results, and the limits of the model."""
    names = [str(name) for name, figure in result.data_vars.items() if not figure.dims]
    rows = [
        figure_row(result, name.replace("_", " ").replace("poc", "POC"), name) for name in names
    ]
    return {"What happened": Table(rows), "Limits of the model": [SCREENING]}


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot frequency, active power, reactive power and voltage against time."""
    figure.set_figheight(11)
    seconds = (result.step - result.step[0]).values / np.timedelta64(1, "s")
    panels = {
        "Hz": {"frequency": "frequency"},
        "MW": {"poc_power": "POC", "wind_power": "turbines", "battery_power": "battery"}
        | {"available_power": "available"},
        "Mvar at the POC": {"poc_reactive_power": "POC"},
        "voltage, pu": {"poc_voltage": "POC", "turbine_voltage": "turbines"},
    }
    all_axes = figure.subplots(4, sharex=True, height_ratios=[1, 2, 1, 1])
    for axes, (unit, curves) in zip(all_axes, panels.items(), strict=True):
        for n, (name, label) in enumerate(curves.items()):
            axes.plot(seconds, result[f"trace_{name}"], label=label, lw=1.2, zorder=9 - n)
        axes.set_ylabel(unit)
        axes.ticklabel_format(useOffset=False)
        if len(curves) > 1:
            axes.legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    all_axes[-1].set_xlabel("seconds from the start")
