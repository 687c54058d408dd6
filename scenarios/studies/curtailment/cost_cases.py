"""The cases of the `curtailment_cost` study, from the dynamic plant or from measured power."""

from dataclasses import replace
from math import ceil
from pathlib import Path
from typing import NamedTuple

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.assets.wind.inflow import Inflow
from agents.assets.wind.plant import Plant, load_plant
from agents.assets.wind.wake_table import no_wakes, wake_notes, wake_table
from cosim.data.context import DEFAULT_HEIGHT_M, Context
from cosim.data.inputs import Inputs, load_inputs
from cosim.data.local_time import local_days
from cosim.data.power import read_power, usual_peak
from cosim.data.series import Column, Series
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import (
    EPOCH_DAY,
    HOUR_MS,
    INTERVAL_MS,
    MINUTE_MS,
    SECOND_MS,
    STEP_MS,
    Calendar,
    MarketDay,
    zone_named,
)
from cosim.kernel.streams import Streams
from scenarios.period import calendar_from
from scenarios.provenance import calendar_span, description, provenance
from scenarios.studies.curtailment.config import CostConfig
from scenarios.studies.curtailment.cost_periods import (
    Periods,
    ReserveHolder,
    ideal_gaps_mw,
    periods,
)

PERIODS_MIN = (15, 60)
_PRICES = ("day_ahead", "ancillary")
_SHARES = {"all": 1.0, "half": 0.5, "quarter": 0.25}
_HINDSIGHT = "As in the paper, each period's wind is known beforehand, so these are the best costs."
_IDEAL = (
    "A record has no single turbines and no controller, so its reserve is ideal: all of the least "
    "power above turbine.minimum_share. It must be of a plant that was not curtailed."
)


class Cases(NamedTuple):
    """The periods of every case, with the days, inputs and result attributes that go with them."""

    held: dict[str, list[Periods]]  # by case, one for each length in PERIODS_MIN
    days: list[MarketDay]
    rated_mw: float
    inputs: Inputs
    described: dict[str, str]  # the result's attributes


def starts_ms(day: MarketDay, minutes: int) -> range:
    """Return the start times of the day's periods of the given length."""
    return range(day.start_ms, day.end_ms, minutes * MINUTE_MS)


def simulated(config: CostConfig, on_day: OnDay) -> Cases:
    """Simulate each case at every delta, on `sample_days` days spread evenly over the calendar."""
    calendar = calendar_from(config.start or "2019-01-01", config.days, config.timezone)
    plant, streams, kinds = load_plant(config.plant), Streams(config.seed), (*_PRICES, "wind")
    inputs = load_inputs(config.data, calendar, streams, kinds, plant.wind_height_m)
    count = min(config.sample_days, len(calendar.days))
    days = [calendar.days[(2 * n + 1) * len(calendar.days) // (2 * count)] for n in range(count)]
    wind, wind_note = _wind(inputs.wind, days, config.synthetic_mean_ms)
    inflow = Inflow(wind, plant, config.turbulence, streams, float(plant.diameter_m.mean()))

    holders = _holders(config, plant)
    parts: dict[str, list[list[Periods]]] = {case: [] for case in holders}
    for done, day in enumerate(days, 1):
        gusts, times_ms = inflow.on(day), np.array(day.steps())
        # Wakes are updated only every 5 minutes, since that is most of the work.
        gusts.winds["is_fresh"] = times_ms % INTERVAL_MS == 0
        for case, holder in holders.items():
            power_mw = holder.powers_mw(gusts)
            # The other cases simulate only their curtailed turbines, and reuse the power of "all".
            if case in ("all", "wakes"):
                possible_mw = power_mw[0]
            given = times_ms, STEP_MS, possible_mw, power_mw[0] - power_mw
            parts[case].append([periods(starts_ms(day, m), *given) for m in PERIODS_MIN])
        on_day(done, count)
    held = {
        case: list(map(Periods.joined, zip(*each, strict=True))) for case, each in parts.items()
    }

    sources, notes, stand_ins = provenance(config.data, calendar, inputs, kinds)
    notes += [wind_note, _HINDSIGHT, *wake_notes(plant, config.wake)]
    rated_mw = float(plant.rated_mw.sum())
    subject = f"{count} days of {calendar_span(calendar)}, {rated_mw:g} MW of wind"
    described = description(config, subject, plant, sources, notes, stand_ins)
    return Cases(held, days, rated_mw, inputs, described)


def _holders(config: CostConfig, plant: Plant) -> dict[str, ReserveHolder]:
    """Build the plant of each simulated case.

    Only the case `wakes` has wakes, since the paper's turbines stand in one line across the wind.
    """
    cases = {case: (no_wakes(), ceil(share * len(plant))) for case, share in _SHARES.items()}
    if config.wake.name != "none":
        cases["wakes"] = wake_table(plant.floris, config.wake), len(plant)
    return {
        case: ReserveHolder(plant, table, config.turbine, count, config.estimate_age_s)
        for case, (table, count) in cases.items()
    }


def _wind(record: Series, days: list[MarketDay], wanted_m_s: float) -> tuple[Series, str]:
    """Return the wind, scaled to a mean of `wanted_m_s` if it is synthetic, and a note on it."""
    times_ms = np.concatenate([day.intervals() for day in days])
    mean_m_s = record.at(times_ms, "wind_speed").mean()
    if record.source != SYNTHETIC:
        return record, f"The wind's mean on these days is {mean_m_s:.1f} m/s."
    known_ms, speed_m_s = record.columns["wind_speed"]
    scaled = {"wind_speed": Column(known_ms, speed_m_s * wanted_m_s / mean_m_s)}
    note = f"The synthetic wind is scaled to a mean of {wanted_m_s:g} m/s (synthetic_mean_ms)."
    return replace(record, columns=record.columns | scaled), note


def measured(config: CostConfig, path: Path) -> Cases:
    """Build the single case `record` from a file of measured power, with ideal curtailment."""
    zone = zone_named("timezone", config.timezone)
    record = read_power(path, Context.of("power", config.data, zone, DEFAULT_HEIGHT_M))
    (times_ms, power_mw), step_ms = record.columns["power"], record.step_ms
    if 3 * step_ms > HOUR_MS:
        raise InputError(
            f"{path} has a value every {step_ms / MINUTE_MS:g} min, which hides the lulls within "
            "an hour. Give one every 20 minutes at least, and best every few seconds."
        )
    calendar = _calendar(config, local_days(times_ms[[0, -1]], zone))
    peak_mw = usual_peak(power_mw)
    rated_mw = config.record_rated_mw or peak_mw
    if not 0.05 * rated_mw < peak_mw < 1.2 * rated_mw:
        raise InputError(
            f"{path} reaches {peak_mw:g} MW, but record_rated_mw={rated_mw:g}. "
            "Correct that key, or the file's unit or decimal mark."
        )
    held = [
        periods(
            calendar.every(minutes * MINUTE_MS),
            times_ms,
            step_ms,
            power_mw,
            ideal_gaps_mw(power_mw, rated_mw, config.turbine.minimum_share),
        )
        for minutes in PERIODS_MIN
    ]
    if (is_unknown := np.isnan(held[-1].mean_mw)).all():
        raise InputError(
            f"{path} has no whole hour from {calendar_span(calendar)}. "
            "Give a longer record, or leave start= and days= out."
        )
    inputs = load_inputs(config.data, calendar, Streams(config.seed), _PRICES)
    sources, notes, stand_ins = provenance(config.data, calendar, inputs, _PRICES)
    notes = [*record.notes, *notes, _IDEAL, _HINDSIGHT]
    if is_unknown.any():
        notes.append(f"{path.name}: {is_unknown.sum():,} hours lack values, and are left out.")
    if step_ms > STEP_MS:
        notes.append(
            f"{path.name}: values {step_ms / SECOND_MS:g} s apart hide shorter lulls, which "
            "overstates the capacity."
        )
    if not config.record_rated_mw:
        notes.append("The record's peak is taken as rated. Else give record_rated_mw.")
    subject = f"{calendar_span(calendar)}, a record of {rated_mw:.4g} MW of wind"
    sources = {"power": record.source} | sources
    described = description(config, subject, None, sources, notes, stand_ins)
    return Cases({"record": held}, list(calendar.days), rated_mw, inputs, described)


def _calendar(config: CostConfig, recorded_days: np.ndarray) -> Calendar:
    """Return the calendar of the record's own days, unless `start` or `days` says otherwise."""
    first, last = np.datetime64(EPOCH_DAY) + recorded_days
    start = config.start or str(first)
    days_left = last - np.datetime64(calendar_from(start, 1, config.timezone).days[0].date)
    return calendar_from(
        start, config.days or max(int(days_left.astype(int)), 0) + 1, config.timezone
    )


def with_battery(held: Periods, battery: BatteryConfig, minutes: int) -> Periods:
    """Add to each period's reserve the power that a full battery can give for the whole period.

    The battery curtails no wind, so the lost energy is unchanged.
    """
    limit_mw, capacity_mwh = battery.size
    firm_mw = min(limit_mw, capacity_mwh * battery.efficiency * 60 / minutes)
    return held._replace(reserve_mw=held.reserve_mw + firm_mw)
