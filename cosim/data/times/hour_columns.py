"""Read a time of day that has its own columns: hours, parts of an hour, or numbered intervals."""

import re
from datetime import tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.data.numbers import plain_text, read_numbers
from cosim.data.table import Table, simplified
from cosim.data.times.dates import CLOCK_LIKE, DATE_LIKE, TIME_WORD
from cosim.data.times.stamps import SERIAL, Stamps, read_counts, read_times
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS

OTHER_TIME = r"issue|publish|creat|updat|posted|modif|init|^run|retriev|download|execution|^ref"
_HOUR = (
    r"hour(?!ly)|^(he|hb|h)$|^hr|hr$|stunde|^hora|^ora$|time(?!zone)|zeit|interval(beg|start|end)"
)
_INTERVAL = r"interval|period|quarter|^(qh|sp|isp|ptu|mtu)$"
_START = r"start|begin|beg$|^hb$|(from|von)$"
_END = (
    r"(?<!week)end(ing)?(utc|gmt|[a-z]?[ecmp][psd]t|time|date|local|$)|^end|ending|^he$|^to$|bis$"
)


class Clock(NamedTuple):
    """A table's time stamps, with what its headers and layout say about how to interpret them."""

    stamps: Stamps
    columns: list[str]
    marks: str  # start or end, where the file says which; else empty
    step_ms: int = 0  # 0 unless the layout fixes the step
    is_by_hour: bool = False  # the hour has its own column, so a day may count to 23 or 25
    zones: tuple[tzinfo, ...] = ()  # the time zones that the header may mean
    is_typical: bool = False  # the year is a placeholder


def holds_dates(table: Table, column: str) -> bool:
    """Return whether a sample of the column's cells are dates, as text or as serial numbers."""
    cells = table.sample(column)
    if TIME_WORD.search(column) and cells and all(map(SERIAL.fullmatch, cells)):
        return True
    dates = [cell for cell in cells if DATE_LIKE.match(cell)]
    is_a_number = all(map(str.isdigit, dates)) and not TIME_WORD.search(column)
    return 2 * len(dates) > len(cells) and not is_a_number


def stamp_convention_of(table: Table, column: str) -> str:
    """Return "start" or "end" if the header says which end of an interval it gives, or else ""."""
    name = simplified(table.labels[column])
    return "start" if re.search(_START, name) else "end" if re.search(_END, name) else ""


def start_merit(table: Table, column: str) -> int:
    """Rank a time column by its header: 2 for interval starts, 0 for ends, 1 if it does not say."""
    return ("end", "", "start").index(stamp_convention_of(table, column))


def hour_column(table: Table, used: list[str]) -> str | None:
    """Find the column of the time of day or the interval number, among those not yet `used`."""
    samples = {name: table.sample(name) for name in table.names if name not in used}
    others = [n for n in samples if samples[n] and not re.search(f"flag|repeat|{OTHER_TIME}", n)]
    clocks = [name for name in others if all(map(CLOCK_LIKE.match, samples[name][:2]))]
    numbered = [name for name in others if re.match(r"(he? ?)?\d", samples[name][0], re.I)]
    numbered = [name for name in numbered if not holds_dates(table, name)]
    hours = [name for name in numbered if re.search(_HOUR, table.stem(name))]
    hours = [name for name in hours if not re.search("price|lmp|watt|speed", name)]
    intervals = [name for name in numbered if re.search(_INTERVAL, table.stem(name))]

    def merit(name: str) -> tuple[int, int]:
        return len(set(samples[name])), start_merit(table, name)

    column = max(clocks + hours or intervals, key=merit, default=None)
    return column and table.single(column)


def by_hour(table: Table, day_ms: np.ndarray, column: str) -> Clock:
    """Combine the dates `day_ms` with the time of day in `column`.

    The column may hold clock times, hour numbers, fractions of a day or interval numbers. A further
    column of minutes, or of intervals within the hour, is used if there is one.
    """
    texts, marks = (
        plain_text(table, column).str.removesuffix(".0"),
        stamp_convention_of(table, column),
    )
    if texts.str.fullmatch(r"\d{1,4}").all():
        most = texts.astype(int).max()
        if most > 300:
            texts = texts.str.zfill(4)  # 0015, which a spreadsheet shows as 15
        elif most > 25 or not re.search(f"{_HOUR}|^column", column):
            return _by_period(table, day_ms, column, most)
    elif texts.str.fullmatch(r"0[.,]\d+|[01]").all():
        time_ms = (read_numbers(table, column) * DAY_MS).round().astype(np.int64)
        return Clock(Stamps.unflagged(day_ms, time_ms), [column], marks)
    elif (texts == "").any():
        raise table.mistake(int((texts == "").argmax()), "it has no time of day. Give one.")
    stamps = _with_25th_in_place(read_times(table, column, day_ms, texts))
    if (stamps.time_ms % HOUR_MS).any() or stamps.is_range:
        return Clock(stamps, [column], marks)

    if minute := table.find("minute", "minutes", "min", "mi"):
        time_ms = stamps.time_ms + read_counts(table, minute, 0, 60) * MINUTE_MS
        return Clock(stamps._replace(time_ms=time_ms), [column, minute], marks)
    is_from_one = stamps.time_ms.min() > 0 and stamps.time_ms.max() >= DAY_MS
    if not marks and (column == "deliveryhour" or is_from_one):
        marks = "end"
    elif not marks and stamps.time_ms.min() == 0 and ":" not in texts.iloc[0]:
        marks = "start"
    parts = [name for name in table.matching(_INTERVAL) if name != column]
    parts = [name for name in parts if re.fullmatch(r"\d+(\.0)?", (table.sample(name) or [""])[0])]
    if not parts:
        return Clock(stamps, [column], marks, HOUR_MS)
    counts = read_counts(table, parts[0], 1, 300)
    if counts.max() > 12:
        return _by_period(table, day_ms, parts[0], counts.max())
    is_halves = counts.max() == 2 and np.ptp(stamps.clock_ms) > 0
    step_ms = HOUR_MS // (2 if is_halves else next(n for n in (4, 6, 12) if n >= counts.max()))
    time_ms = stamps.time_ms - HOUR_MS * (marks != "start") + counts * step_ms
    return Clock(stamps._replace(time_ms=time_ms), [column, parts[0]], "end", step_ms)


def _by_period(table: Table, day_ms: np.ndarray, column: str, most: int) -> Clock:
    """Read intervals that are numbered through the day, such as 1 to 48 or 1 to 96."""
    per_hour = next((n for n in (1, 2, 4, 6, 12) if 23 * n <= most <= 25 * n), None)
    if per_hour is None:
        raise table.mistake(
            int((read_numbers(table, column) == most).argmax()),
            f"{table.labels[column]} counts up to {most}, which ends no day of hours, half-hours "
            "or quarter-hours. Give whole days, or times of day such as 13:30.",
        )
    step_ms = HOUR_MS // per_hour
    time_ms = read_counts(table, column, 1, most) * step_ms
    return Clock(Stamps.unflagged(day_ms, time_ms), [column], "end", step_ms)


def _with_25th_in_place(stamps: Stamps) -> Stamps:
    """Treat hour 25 as the repeated autumn hour where the rows run 1, 2, 25, 3."""
    time_ms = stamps.time_ms
    is_25th = time_ms == DAY_MS + HOUR_MS
    if not is_25th.any() or (np.diff(stamps.clock_ms[~is_25th]) < -HOUR_MS).any():
        return stamps
    before_ms = pd.Series(time_ms).mask(is_25th).ffill().to_numpy()
    after_ms = pd.Series(time_ms).mask(is_25th).bfill().to_numpy()
    is_inserted = is_25th & (before_ms <= 3 * HOUR_MS) & (after_ms == before_ms + HOUR_MS)
    time_ms = np.where(is_inserted, before_ms, time_ms).astype(np.int64)
    return stamps._replace(time_ms=time_ms, is_repeat=stamps.is_repeat | is_inserted)
