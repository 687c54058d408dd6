"""Checks on what was read: possible values, one value at each time, and cover of the run."""

from math import inf

import numpy as np

from cosim.clock import HOUR_MS, MINUTE_MS, Calendar, utc_text
from cosim.data.layouts import Readings
from cosim.data.local_time import usual_step_ms
from cosim.data.series import Column, Series
from cosim.errors import InputError

_PRICE_FLOOR, _ENERGY_CEILING = -251, 9900  # the cap of 9,000, and room for price adders
_CAPACITY_CEILING = 30_000  # these prices include the energy given up, and passed 24,000 in Uri
_OPTIONAL = "turbulence_intensity"
_POSSIBLE = {
    "wind_speed": (0, 75, "m/s"),
    "wind_direction": (-360, 360, "degrees"),
    "turbulence_intensity": (0, 2, "as a fraction"),
    "frequency": (40, 70, "Hz"),
    "signal": (-1.001, 1.001, "as a share of the award"),
}


def checked_series(readings: dict[str, Readings], source: str) -> Series:
    columns = {
        name: _checked_column(name, rows)
        for name, rows in readings.items()
        if name != _OPTIONAL or not np.isnan(rows.values).all()
    }
    return Series(columns, usual_step_ms(next(iter(columns.values())).times_ms), source)


def _checked_column(name: str, readings: Readings) -> Column:
    table, times_ms, values = readings
    low, high, unit = _POSSIBLE.get(name, (-inf, inf, ""))
    if (bad := np.flatnonzero((values < low) | (values > high))).size:
        raise table.mistake(
            bad[0],
            f"{name} {values[bad[0]]:g} is impossible. "
            f"Give {low:.0f} to {high:.0f} ({unit}), or leave the cell empty.",
        )
    rows = np.flatnonzero(~np.isnan(values))
    if (bad := rows[np.isnan(times_ms[rows])]).size:
        raise table.mistake(
            bad[0], "local clocks skipped this time. Check the key `timezone`, or give UTC times."
        )
    rows = rows[np.argsort(times_ms[rows], kind="stable")]
    is_repeat = np.diff(times_ms[rows], prepend=-inf) == 0
    if (bad := np.flatnonzero(is_repeat & (np.diff(values[rows], prepend=0) != 0))).size:
        earlier, later = rows[bad[0] - 1], rows[bad[0]]
        raise table.mistake(
            later,
            f"{name} at {utc_text(times_ms[later])} UTC is {values[later]:g}, but "
            f"{values[earlier]:g} in {table.place(earlier)}. Keep one row for each time; if they "
            "are local times, give their UTC offsets (in ERCOT's layouts, check `timezone`).",
        )
    rows = rows[~is_repeat]
    if rows.size < 2:
        raise InputError(f"{table.name} has fewer than two values of {name}. Give a series.")
    return Column(times_ms[rows], values[rows])


def check_prices(series: Series, name: str, calendar: Calendar, *, is_hourly: bool) -> list[str]:
    """Refuse prices that do not fit the market's intervals. Returns notes on doubtful ones."""
    step_ms, notes = series.step_ms, []
    if is_hourly and step_ms < HOUR_MS:
        notes.append(f"{name}: its {step_ms / MINUTE_MS:g}-minute prices are averaged to hours.")
    for column, (times_ms, prices) in series.columns.items():
        is_off_the_clock = (times_ms - calendar.start_ms) % step_ms != 0
        if HOUR_MS % step_ms or is_off_the_clock.mean() > 0.5:
            raise InputError(
                f"{name} has a price every {step_ms / MINUTE_MS:g} min from "
                f"{utc_text(times_ms[0])} UTC, which does not fit the market's intervals. "
                "Give one for each hour, or each 5, 15 or 30 minutes of the clock."
            )
        # Beyond ERCOT's floor and cap a price is rare but possible, so it cannot be refused.
        ceiling = _ENERGY_CEILING if column == "price" else _CAPACITY_CEILING
        is_odd = (prices < _PRICE_FLOOR) | (prices > ceiling)
        is_odd &= (calendar.start_ms <= times_ms) & (times_ms < calendar.end_ms)
        if is_odd.any():
            first = is_odd.argmax()
            notes.append(
                f"{name}: {column} is {prices[first]:g} at {utc_text(times_ms[first])} UTC, and "
                f"beyond the market's limits in {is_odd.sum()} rows in all. They were paid as "
                "they stand: empty those cells if they are fill values."
            )
    return notes


def check_cover(
    series: Series, name: str, calendar: Calendar, max_gap_h: float, early_ms: int = 0
) -> list[str]:
    """Refuse a series that begins more than `early_ms` late, ends early or has a long gap.

    Returns a note on each column's short gaps.
    """
    notes = []
    for column, (times_ms, _) in series.columns.items():
        if column == _OPTIONAL:
            continue
        first_ms, last_ms = times_ms[0], times_ms[-1] + series.step_ms
        if first_ms - early_ms > calendar.start_ms or last_ms < calendar.end_ms:
            raise InputError(
                f"{name} has {column} from {utc_text(first_ms)} to {utc_text(last_ms)} UTC, but "
                f"the run lasts from {utc_text(calendar.start_ms)} to {utc_text(calendar.end_ms)}"
                " UTC.\nChoose start= and days= within the file, or give one that covers the run."
            )
        from_ms, to_ms = times_ms[:-1] + series.step_ms, times_ms[1:]
        is_gap = to_ms - from_ms >= series.step_ms / 2
        is_gap &= (to_ms > calendar.start_ms) & (from_ms - early_ms < calendar.end_ms)
        from_ms, to_ms = from_ms[is_gap], to_ms[is_gap]
        if (long := np.flatnonzero(to_ms - from_ms > max_gap_h * HOUR_MS)).size:
            start_ms, end_ms = from_ms[long[0]], to_ms[long[0]]
            raise InputError(
                f"{name} has no {column} from {utc_text(start_ms)} to {utc_text(end_ms)} UTC "
                f"({(end_ms - start_ms) / HOUR_MS:.4g} h).\nGaps up to {max_gap_h:g} h are "
                "filled. Raise data.max_gap_h, or choose start= and days= around it."
            )
        if from_ms.size:
            notes.append(
                f"{name}: filled {(to_ms - from_ms).sum() / MINUTE_MS:,.6g} min of {column} in "
                f"{from_ms.size} gap{'s' * (from_ms.size > 1)}, from {utc_text(from_ms[0])} UTC."
            )
    return notes
