"""Fill a folder with a year's inputs. A download is saved only after it has parsed correctly."""

import re
import shlex
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from cosim.config.layers import MAIN_SCENARIO, options
from cosim.data.config import DataConfig, named_in
from cosim.data.context import Context
from cosim.data.cover import gaps_ms
from cosim.data.local_time import whole_days
from cosim.data.reader import parse, read_series
from cosim.data.series import Series
from cosim.data.sources import File
from cosim.errors import InputError
from cosim.fetch import routes
from cosim.fetch.download import RefusedError, download
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, utc_text
from cosim.machine.files import atomic
from cosim.machine.progress import download_bar
from cosim.results.file import writing

_CENTRAL = ZoneInfo("America/Chicago")
_SAME_SITE_DEG = 0.5  # two cells of ERA5
_FILES = {kind: f"{kind}.zip" for kind in routes.REPORTS} | {"wind": "wind.csv"}
Span = tuple[date, date]  # the first day and the last


class Order(NamedTuple):
    """A request to fetch: the year, the target folder, the wind site and the two base URLs."""

    year: int
    folder: Path
    site_deg: tuple[float, float]
    ercot_url: str
    open_meteo_url: str


def fill(order: Order, say: Callable[[str], None]) -> str:
    """Download the inputs that the folder lacks, and return the command that runs on them.

    Files that are already there are checked and left alone. `say` receives progress messages.
    """
    spans, failures, refusing = [], [], set()
    for kind, name in _FILES.items():
        source = "Open-Meteo" if kind == "wind" else "ERCOT"
        if order.folder.is_dir() and (found := named_in(order.folder, (kind,))):
            spans.append(_span_of_kept(found[0], kind, order))
            say(f"{found[0]} is there already, and is left as it is.")
        elif source in refusing:
            failures.append(f"{name}: not tried.")
        else:
            try:
                content, span = _fetched(order, kind, say)
            except InputError as error:
                failures.append(f"{name}: {error}")
                refusing |= {source} if isinstance(error, RefusedError) else set()
                continue
            with writing(name, order.folder):
                order.folder.mkdir(parents=True, exist_ok=True)
                with atomic(order.folder / name) as scratch:
                    scratch.write_bytes(content)
            say(f"{order.folder / name}: {span[0]} to {span[1]}, {len(content) / 1e6:.1f} MB")
            spans.append(span)
    if failures:
        raise InputError(
            "\n".join(["These files were not fetched.", *(f"  {text}" for text in failures)])
            + "\nRun this again later: it gets only what is missing. ERCOT may refuse addresses "
            "outside the US. To download by hand, see docs/inputs.md."
        )
    return _command(order, max(first for first, _ in spans), min(last for _, last in spans))


def _span_of_kept(path: Path, kind: str, order: Order) -> Span:
    """Return the days that an existing file covers, refusing one of another year or site."""
    try:
        span = _days_of_year(read_series(path, Context(kind, zone=_CENTRAL)), str(path), order.year)
        if kind == "wind":
            _check_site(path, order.site_deg)
    except InputError as error:
        raise InputError(f"{error}\nMove it away, or choose another --out.") from error
    return span


def _fetched(order: Order, kind: str, say: Callable[[str], None]) -> tuple[bytes, Span]:
    """Download and validate one input, and return its content and the days that it covers."""
    with download_bar(_FILES[kind]) as on_bytes:
        get = partial(download, on_bytes=on_bytes, say=say)
        if kind == "wind":
            content = routes.wind_year(get, order.open_meteo_url, order.site_deg, order.year)
        else:
            content = routes.ercot_year(get, order.ercot_url, kind, order.year)
        name = "what was sent"
        series = parse(name, [File(name, content)], Context(kind, zone=_CENTRAL))
    first, last = _days_of_year(series, name, order.year)
    if (series.step_ms < HOUR_MS) != (kind == "real_time"):
        raise InputError(f"{name} has a row every {series.step_ms / MINUTE_MS:g} min.")
    for column, (times_ms, _) in series.columns.items():
        from_ms, to_ms = gaps_ms(times_ms, series.step_ms)
        if (gap_h := max(to_ms - from_ms, default=0) / HOUR_MS) > DataConfig.max_gap_h:
            say(f"  {column} lacks {gap_h:g} h on end: a run across that needs data.max_gap_h.")
    # Unlike a zip, text that was cut short still opens.
    if kind == "wind" and last < routes.wind_dates(order.year)[1] - timedelta(2):
        raise InputError(f"{name} ends early, on {last}.")
    return content, (first, last)


def _check_site(path: Path, site_deg: tuple[float, float]) -> None:
    """Refuse an Open-Meteo file whose stated latitude and longitude are far from `site_deg`."""
    top = path.read_bytes()[:400] if path.is_file() else b""
    if place := re.match(rb"latitude,longitude.*\n(-?\d+\.?\d*),(-?\d+\.?\d*),", top):
        own_deg = np.array(place.groups(), float)
        if abs(own_deg - site_deg).max() > _SAME_SITE_DEG:
            raise InputError(f"{path} is of --latitude {own_deg[0]:g} --longitude {own_deg[1]:g}.")


def _days_of_year(series: Series, name: str, year: int) -> Span:
    """Return the first and the last whole market day that the series holds in `year`."""
    first_ms = max(column.times_ms[0] for column in series.columns.values())
    last_ms = min(column.times_ms[-1] for column in series.columns.values()) + series.step_ms
    first, last = whole_days(first_ms, last_ms, _CENTRAL)
    first, last = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
    if first > last:
        raise InputError(
            f"{name} runs from {utc_text(first_ms)} to {utc_text(last_ms)} UTC, with no whole "
            f"day of {year}."
        )
    return first, last


def _command(order: Order, first: date, last: date) -> str:
    if first > last:
        raise InputError(f"The files in {order.folder} share no day. Choose another --out.")
    is_shipped = (scenario := f"ercot_{order.year}") in options()["scenario"]
    words = [f"+scenario={scenario if is_shipped else MAIN_SCENARIO}", f"data.dir={order.folder}"]
    words += [f"start={first}"] * (not is_shipped or first != date(order.year, 1, 1))
    words += [f"days={(last - first).days + 1}"] * (last != date(order.year, 12, 31))
    return shlex.join(["python", "-m", "cosim", *words])
