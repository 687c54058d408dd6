"""Validate what was read: values must be possible, and each time must have one value."""

from math import inf

import numpy as np

from cosim.data.config import KINDS, PROFILES
from cosim.data.context import PRICES, Context
from cosim.data.layouts.readings import Readings
from cosim.data.layouts.wind_sensors import FASTEST_M_S
from cosim.data.local_time import usual_step_ms
from cosim.data.series import OPTIONAL, Column, Series
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS, utc_text

_PRICE_FLOOR, _ENERGY_CEILING = -251, 9900  # the cap of 9,000, and room for price adders
_CAPACITY_CEILING = 30_000  # includes opportunity cost; passed 24,000 in winter storm Uri
_YEAR_MS = 365.25 * DAY_MS
_HUGE = 1e9
_LOAD_ZONES = (
    "A load zone has a plain and an energy-weighted price. Keep one, or give ERCOT's own file, "
    "whose Settlement Point Type tells them apart."
)
_POSSIBLE = {
    "wind_speed": (0, FASTEST_M_S, "m/s; data.wind_unit names another unit"),
    "wind_direction": (-360, 360, "degrees"),
    "turbulence_intensity": (0, 2, "as a fraction"),
    "frequency": (40, 70, "Hz"),
    "signal": (-1.001, 1.001, "as a share of the award"),
}


def checked_series(
    name: str, readings: dict[str, Readings], context: Context, step_ms: int = 0
) -> Series:
    """Validate raw readings and return them as a series, sorted by time.

    Missing values and exact duplicates are dropped. Impossible values, and different values at one
    time, are refused. `step_ms` is the step that the layout implies, used for a file of one row.
    """
    columns = {n: _checked_column(n, rows, context) for n, rows in readings.items()}
    columns = {n: rows for n, rows in columns.items() if n not in OPTIONAL or rows.values.size}
    for column, (times_ms, _) in columns.items():
        is_one_enough = column in OPTIONAL or (step_ms and context.kind in PRICES)
        if times_ms.size < (1 if is_one_enough else 2):
            raise InputError(f"{name} has fewer than two values of {column}. Give a series.")
    return Series(columns, usual_step_ms(next(iter(columns.values())).times_ms) or step_ms, "")


def _checked_column(name: str, readings: Readings, context: Context) -> Column:
    place, times_ms, values = readings
    if name == "air_density":  # a file is never refused for it: each time takes its first value
        is_known = ~np.isnan(times_ms + values)
        known_ms, first = np.unique(times_ms[is_known], return_index=True)
        return Column(known_ms, values[is_known][first])
    low, high, unit = _POSSIBLE.get(name, (-_HUGE, _HUGE, "in any unit"))
    if (bad := np.flatnonzero((values < low) | (values > high))).size:
        raise readings.mistake(
            bad[0],
            f"{name} {values[bad[0]]:g} is impossible. "
            f"Give {low:,.0f} to {high:,.0f} ({unit}), or leave the cell empty.",
        )
    rows = np.flatnonzero(~np.isnan(values))
    if (bad := rows[np.isnan(times_ms[rows])]).size:
        raise readings.mistake(
            bad[0],
            f"local clocks skipped this time. If its zone is another, {context.zone_remedy()}.",
        )
    rows = rows[np.argsort(times_ms[rows], kind="stable")]
    is_repeat = np.diff(times_ms[rows], prepend=-inf) == 0
    if (bad := np.flatnonzero(is_repeat & (np.diff(values[rows], prepend=0) != 0))).size:
        earlier, later = rows[bad[0] - 1], rows[bad[0]]
        remedy = "Keep one row for each time: of one place, one forecast run and one sheet."
        if np.ptp(times_ms[rows[bad]] % _YEAR_MS) < 14 * DAY_MS and bad.size < rows.size / 10:
            remedy = (
                f"Keep one row for each time. If clocks went back then, {context.zone_remedy()}."
            )
        elif ", sheet " in place(later) and context.kind in (*KINDS, *PROFILES):
            remedy += f" To choose a sheet, give data.{context.kind}_columns=sheet:NAME."
        if context.hub.upper().startswith("LZ_"):
            remedy = _LOAD_ZONES
        other = place(earlier).removeprefix(place(later).rpartition("row ")[0])
        raise readings.mistake(
            later,
            f"{name} at {utc_text(times_ms[later])} UTC is {values[later]:.10g}, but "
            f"{values[earlier]:.10g} in {other}. {remedy}",
        )
    rows = rows[~is_repeat]
    return Column(times_ms[rows], values[rows])


def check_prices(
    series: Series, name: str, span_ms: tuple[int, int] | None, *, is_hourly: bool
) -> list[str]:
    """Refuse prices that do not fit the market's intervals, and return notes on doubtful prices.

    `span_ms` is the start and the end of the run, or None if there is no run.
    """
    step_ms, notes = series.step_ms, []
    if is_hourly and step_ms < HOUR_MS:
        notes.append(f"its {step_ms / MINUTE_MS:g}-minute prices are averaged to hours.")
    if not is_hourly and step_ms == HOUR_MS:
        notes.append("its prices are hourly: check that they are real-time prices.")
    for column, (times_ms, prices) in series.columns.items():
        start_ms, end_ms = span_ms or (times_ms[0], inf)
        is_off_the_clock = (times_ms - start_ms) % step_ms != 0
        if HOUR_MS % step_ms or is_off_the_clock.mean() > 0.5:
            raise InputError(
                f"{name} has a price every {step_ms / MINUTE_MS:g} min from "
                f"{utc_text(times_ms[0])} UTC, which does not fit the market's intervals. "
                "Give one for each hour, or each 5, 15 or 30 minutes of the clock."
            )
        # Beyond ERCOT's floor and cap a price is rare but possible, so it cannot be refused.
        ceiling = _ENERGY_CEILING if column == "price" else _CAPACITY_CEILING
        is_odd = (prices < _PRICE_FLOOR) | (prices > ceiling)
        is_odd &= (start_ms <= times_ms) & (times_ms < end_ms)
        if is_odd.any():
            first = is_odd.argmax()
            notes.append(
                f"{column} is {prices[first]:g} at {utc_text(times_ms[first])} UTC, and beyond "
                f"the market's limits in {is_odd.sum()} rows in all. They are paid as they "
                "stand: empty those cells if they are fill values."
            )
    return notes
