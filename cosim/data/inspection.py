"""Report how an input file is understood, for the `inspect` command."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np

from cosim.data.config import PROFILES
from cosim.data.context import COLUMNS, PRICES, Context
from cosim.data.cover import gaps_ms
from cosim.data.frequency import read_frequency
from cosim.data.local_time import local_days
from cosim.data.pairs import read_pairs
from cosim.data.reader import read_series
from cosim.data.series import OPTIONAL, Column, Series
from cosim.data.validation import check_prices
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, SECOND_MS, utc_text

_UNITS = {
    "price": "per MWh",
    "reg_up": "per MW and hour",
    "reg_down": "per MW and hour",
    "wind_speed": "m/s",
    "frequency": "Hz",
    "air_density": "kg/m3",
    "share": "of the AC rating",
}
_NUMBER_FORMATS = dict.fromkeys(("signal", "frequency", "share", "air_density"), ".3f")
_FEW_DAYS = 7
_CHUNK_ROWS = 100_000


def inspected(path: Path, context: Context, zone_id: str | None) -> Series:
    """Read a file as the kind of input that `context` names.

    Prices that do not fit the market's intervals get a note here, where a run would refuse them.
    """
    if context.kind == "frequency":
        return read_frequency("inspect", path)[0]
    if context.kind == "pairs" and (as_read := read_pairs(path, zone_id).series):
        return as_read
    series = read_series(path, context)
    if context.kind in PRICES:
        try:
            notes = check_prices(series, "it", None, is_hourly=context.kind != "real_time")
        except InputError as error:
            notes = [f"a run will refuse it: {error}"]
        series.notes += notes
    return series


def description(series: Series, path: Path, context: Context) -> str:
    """Return the text that `inspect` prints: a series' layout, span, gaps, statistics and notes."""
    times_ms = _all_times_ms(series, [name for name in series.columns if name not in OPTIONAL])
    last_ms = times_ms[-1] + series.step_ms * (context.kind in (*PRICES, *PROFILES, "agc"))
    facts = series.about | {
        "step": _duration(series.step_ms),
        "span": f"{utc_text(times_ms[0])} to {utc_text(last_ms)} UTC; rows: {times_ms.size:,}; "
        f"hours: {times_ms.size * series.step_ms / HOUR_MS:,.6g}",
        "gaps": "; ".join(_gaps(series)) or "none",
        **{name: _range(name, column, series.step_ms) for name, column in series.columns.items()},
    }
    if len(means := _means(series, context)) > 1:
        facts["means"] = "; ".join(means)
    if context.kind == "pairs" and len(series.columns) == 2 and "wind_speed" not in series.columns:
        (known_ms, outcomes), (forecast_ms, forecasts) = series.columns.values()
        _, one, other = np.intersect1d(known_ms, forecast_ms, return_indices=True)
        if one.size:
            facts["error"] = f"mean absolute {abs(outcomes[one] - forecasts[other]).mean():,.4g}"
    return laid_out(path, context.kind, [*facts.items()], series.notes)


def laid_out(path: Path, kind: str, facts: list[tuple[str, str]], notes: list[str]) -> str:
    """Return a file's facts and notes as `inspect` prints them, each beside its topic."""
    noted = [("note", note.removeprefix(f"{path.name}: ")) for note in notes]
    width = max(len(topic) for topic, _ in facts) + 4
    lines = [f"{path} as {kind}"]
    for topic, text in facts + noted:
        first, rest = f"  {topic}".ljust(width), " " * width
        lines.append(
            textwrap.fill(
                text, 100, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
            )
        )
    return "\n".join(lines)


def csv_lines(series: Series, kind: str) -> Iterator[str]:
    """Yield a series as CSV text in cosim's own layout, in chunks of many lines.

    A missing value leaves its cell empty.
    """
    names = list(COLUMNS.get(kind, series.columns))
    yield ",".join(["time", *names])
    times_ms = _all_times_ms(series, names)
    unit: Literal["ms", "s"] = "ms" if (times_ms % SECOND_MS).any() else "s"
    for start in range(0, times_ms.size, _CHUNK_ROWS):
        part_ms = times_ms[start : start + _CHUNK_ROWS]
        instants = part_ms.astype(np.int64).astype("datetime64[ms]")
        cells = [np.datetime_as_string(instants, unit, "UTC").tolist()]
        for known_ms, values in map(series.columns.__getitem__, names):
            rows = np.searchsorted(known_ms, part_ms).clip(max=known_ms.size - 1)
            cells.append(np.where(known_ms[rows] == part_ms, values[rows].astype(str), "").tolist())
        yield "\n".join(map(",".join, zip(*cells, strict=True)))


def _all_times_ms(series: Series, names: list[str]) -> np.ndarray:
    return np.unique(np.concatenate([series.columns[name].times_ms for name in names]))


def _gaps(series: Series) -> Iterator[str]:
    for name, (times_ms, _) in series.columns.items():
        from_ms, to_ms = gaps_ms(times_ms, series.step_ms)
        if from_ms.size and name not in OPTIONAL:
            lengths_ms = to_ms - from_ms
            yield (
                f"{name}: {from_ms.size:,}, {_duration(lengths_ms.sum())} in all, the longest "
                f"{_duration(lengths_ms.max())} from {utc_text(from_ms[lengths_ms.argmax()])} UTC"
            )


def _means(series: Series, context: Context) -> list[str]:
    """Format the first column's means: by market day for a week or less, and otherwise by year."""
    name, (times_ms, values) = next(iter(series.columns.items()))
    days = local_days(times_ms, context.zone).astype("datetime64[D]")
    periods = days if np.unique(days).size <= _FEW_DAYS else days.astype("datetime64[Y]")
    each, codes, counts = np.unique(periods, return_inverse=True, return_counts=True)
    means = np.bincount(codes, values) / counts
    is_shown = counts > 0.02 * counts.max()
    form = _NUMBER_FORMATS.get(name, ",.2f")
    return [f"{p}: {mean:{form}}" for p, mean in zip(each[is_shown], means[is_shown], strict=True)]


def _range(name: str, column: Column, step_ms: int) -> str:
    times_ms, values = column
    if name == "wind_direction":
        sector = np.bincount(((values + 15) % 360 // 30).astype(int)).argmax()
        return f"{values.min():.0f} to {values.max():.0f} degrees, most often from {30 * sector}"
    form = _NUMBER_FORMATS.get(name, ",.2f")
    text = f"mean {values.mean():{form}} {_UNITS.get(name, '')}".rstrip()
    for word, row in (("low", values.argmin()), ("top", values.argmax())):
        text += f"; {word} {values[row]:{form}} at {utc_text(times_ms[row])} UTC"
    if name == "signal":
        is_joined = np.diff(times_ms) < 1.5 * step_ms
        mileage = abs(np.diff(values))[is_joined].mean() * HOUR_MS / step_ms
        text += f"; std {values.std():.3f}; mileage {mileage:.1f} an hour"
    return text


def _duration(time_ms: float) -> str:
    units = (
        ("days", 24 * HOUR_MS, 3),
        ("h", HOUR_MS, 1),
        ("min", MINUTE_MS, 1),
        ("s", SECOND_MS, 0),
    )
    word, unit_ms = next((word, ms) for word, ms, least in units if time_ms >= least * ms)
    return f"{time_ms / unit_ms:.4g} {word}"
