"""The inputs that adequacy and expansion share: units, load, and a user's market run if any."""

from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.data.load import Load
from cosim.data.local_time import whole_days
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, Calendar, hourly_mean, zone_named
from cosim.machine.files import fingerprint, read_input
from cosim.results.analysis import config_in, local_times
from cosim.results.file import locate, opened
from grid.system import rts79
from grid.system.adequacy import Output
from grid.system.unit_file import read_units
from grid.system.units import Units, capacity_mw
from scenarios.finance.economics import HOURS_PER_YEAR
from scenarios.market.assets_in_result import generation_mw, rated_mw
from scenarios.period import calendar_from
from scenarios.provenance import calendar_span, description
from scenarios.studies.system_side.config import PlanningConfig
from scenarios.system_load import TEST_COPIES, load_of, load_scale

CASES = {
    "base": "no wind",
    "hourly": "the record's hours, taken off the load",
    "typical_days": "a Weibull wind for each month and hour",
    "cluster": "one Weibull wind, as a multi-state unit",
    "array": "the same power on dispersed sites, by the paper's one mean wind",
    "array_sampled": "those sites, each in its own wind",
    "plant": "the run's metered output",
    "plant_without_battery": "that less its battery's power",
    "plant_on_call": "the most that it offered in real time, which a battery cannot keep up long",
    "perfect": "a unit of the wind's size that never fails",
}
_SHORTEST_YEAR_H, _LEAP_YEAR_H = 8736, 8784
_NOT_ONLY_WIND = (
    "The run's site is not a wind plant alone. What is called wind here is that whole site, rated "
    "by its generation, or by its battery if it has none."
)
_DISPATCHED = (
    "The run followed its own prices, and knew nothing of this system's shortages, so what it held "
    "back for regulation earns no credit."
)
_UNRELATED = (
    "Wind and load share no weather here. Real wind often fails at the peak, so give both for the "
    "same place and year: data.load, with data.wind or a run on real wind."
)


class Run(NamedTuple):
    """The hourly powers of a finished market run, with its rating and provenance."""

    calendar: Calendar
    poc_mw: np.ndarray  # by hour
    battery_mw: np.ndarray
    offered_mw: np.ndarray
    rated_mw: float
    sources: dict[str, str]
    stand_ins: str
    is_wind: bool  # its only generation is wind


class Setting(NamedTuple):
    """The power system of a planning study, with the sources and notes gathered for its result."""

    calendar: Calendar
    is_counted: np.ndarray  # by hour of the calendar; load_mw has only the counted hours
    load_mw: np.ndarray
    units: list[Units]
    copies: float  # how many plants like the user's the system has
    run: Run | None  # the finished market run that gives the plant's output, if there is one
    sources: dict[str, str]
    notes: list[str]

    @property
    def years(self) -> float:
        """Return the years by which totals are divided. A year or less counts as one."""
        hours = len(self.load_mw)
        return hours / HOURS_PER_YEAR if hours > _LEAP_YEAR_H else 1.0

    @property
    def standing(self) -> list[Units]:
        """Return the generating units that are in service in the first year."""
        return [kind.in_year(1) for kind in self.units]

    @property
    def is_short(self) -> bool:
        """Say whether the record is shorter than 52 weeks."""
        return len(self.load_mw) < _SHORTEST_YEAR_H


class Wind(NamedTuple):
    """The wind's output in each case. A study's headline figures describe the first case."""

    outputs: dict[str, Output]
    rated_mw: float
    stand_ins: str


def setting_of(config: PlanningConfig) -> Setting:
    """Read the units, the load and any market run, and scale the load to the system."""
    data, notes = config.data, list[str]()
    run = _read_run(Path(data.result)) if data.result else None
    zone = run.calendar.zone if run else zone_named("timezone", config.timezone)
    load = load_of(data, zone)
    calendar = _calendar(config, zone.key, load, run)
    units, source = list(rts79.UNITS), rts79.NAME
    if data.units:
        units, source = read_units("data.units", Path(data.units), notes, are_candidates=False)
    usual_peak_mw = (
        rts79.PEAK_MW
        * capacity_mw([kind.in_year(1) for kind in units])
        / capacity_mw(list(rts79.UNITS))
    )
    scale = load_scale(load, config.system, usual_peak_mw, bool(data.units), notes)
    is_counted = load.is_own(calendar)
    if not is_counted.any():
        raise InputError(f"The load's 52 weeks end before {calendar.days[0].date}. Start earlier.")
    load_mw = scale * load.hourly_mw(calendar, data.max_gap_h, notes)[is_counted]
    copies = config.system.copies or (1.0 if run or data.units else TEST_COPIES)
    sources = {"units": source, "load": load.series.source}
    return Setting(calendar, is_counted, load_mw, units, copies, run, sources, notes)


def wind_of_run(setting: Setting, run: Run) -> Wind:
    """Return the cases of wind that a market run gives, and add its notes to `setting`."""
    first = (setting.calendar.start_ms - run.calendar.start_ms) // HOUR_MS
    hours = first + np.flatnonzero(setting.is_counted)
    outputs = {"plant": Output.certain(setting.copies * run.poc_mw[hours])}
    if run.battery_mw.any():
        alone_mw = (run.poc_mw - run.battery_mw)[hours]
        outputs["plant_without_battery"] = Output.certain(setting.copies * alone_mw)
    outputs["plant_on_call"] = Output.certain(setting.copies * run.offered_mw[hours])
    setting.notes.extend([_DISPATCHED] if run.is_wind else [_DISPATCHED, _NOT_ONLY_WIND])
    setting.sources.update(run.sources)
    return Wind(outputs, setting.copies * run.rated_mw, run.stand_ins)


def described(config: PlanningConfig, setting: Setting, wind: Wind) -> dict[str, str]:
    """Return a planning study's result attributes: title, sources, notes and warnings."""
    sources, warnings, hours = setting.sources, [wind.stand_ins], len(setting.load_mw)
    system = rts79.NAME if config.data.units is None else f"{capacity_mw(setting.standing):,g} MW"
    is_dated = config.data.load is not None or setting.run is not None
    if setting.is_short:
        warnings.append(
            f"PART OF A YEAR: every yearly figure is of these {hours:,} hours alone. Risk lies in "
            "a few peaks, so use a whole year before you rely on them."
        )
    elif abs(setting.years - round(setting.years)) > 0.02:
        warnings.append(
            f"PART OF A YEAR: these are {setting.years:.2f} years, so seasons weigh unequally."
        )
    if setting.run and (config.data.wind or config.data.dir or config.mean_wind_ms):
        setting.notes.append("The wind is that of data.result, so the keys of the wind do nothing.")
    is_unrelated = config.data.load is None or sources.get("wind") == SYNTHETIC
    subject = (
        f"{system}, {f'{calendar_span(setting.calendar)}, ' * is_dated}"
        f"peak load {setting.load_mw.max():,.0f} MW, {wind.rated_mw:,g} MW of wind"
    )
    notes = setting.notes + [_UNRELATED] * is_unrelated
    return description(config, subject, None, sources, notes, *warnings)


def _calendar(config: PlanningConfig, zone: str, load: Load, run: Run | None) -> Calendar:
    """Return the days to study: by default those of the run, or of a dated load, or 2019."""
    if run:
        first, last = run.calendar.days[0].date, run.calendar.days[-1].date
    elif load.is_dated:
        times_ms = load.series.columns["load"].times_ms
        end_ms = times_ms[-1] + load.series.step_ms
        first, last = whole_days(times_ms[0], end_ms, zone_named("timezone", zone))
    else:
        return calendar_from(config.start or "2019-01-01", config.days, zone)
    start = calendar_from(config.start or str(first), 1, zone).days[0].date
    days = config.days or max((last - start).days + 1, 1)
    if run and (start < first or start + timedelta(days - 1) > last):
        raise InputError(
            f"start={start} days={days} is outside data.result, which runs from {first} to {last}. "
            "Leave both out, and give a load of the run's own year."
        )
    return calendar_from(str(start), days, zone)


def _read_run(named: Path) -> Run:
    path = locate(named)
    source = fingerprint(path, read_input("data.result", path))
    with opened(path) as result:
        if "cash" not in result or "sweep" in result.attrs:
            raise InputError(
                f"data.result: {path} is a study or a sweep, and has no plant's output. Give the "
                "result.nc of a market run, such as ercot_2019 or one case of a sweep."
            )
        needed = ("poc_power", "battery_power", "high_limit", "turbine_rated_power", "time")
        is_whole = all(name in result.variables for name in needed) and result.sizes.get("time")
        if is_whole:
            dates = local_times(result, "time").date
            calendar = calendar_from(str(dates[0]), len(set(dates)), config_in(result)["timezone"])
            is_whole = len(dates) == len(calendar.every(INTERVAL_MS))
        if not is_whole or result.poc_power.isnull().any():
            raise InputError(f"data.result: {path} is part of a run. Give it as cosim wrote it.")
        return Run(
            calendar,
            hourly_mean(result.poc_power.values),
            hourly_mean(result.battery_power.values),
            hourly_mean(result.high_limit.values),
            generation_mw(result),
            {"result": source, "wind": result.attrs.get("source_wind", "unknown")},
            result.attrs.get("stand_ins", ""),
            rated_mw(result).keys() - {"battery"} == {"wind"},
        )
