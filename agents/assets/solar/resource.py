"""The solar plant's possible output over a run, from the user's file or a synthetic stand-in."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from agents.assets.solar.config import SolarConfig
from agents.assets.solar.files import read_share
from agents.assets.solar.synthetic import synthetic_share
from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.cover import gaps_ms
from cosim.data.inputs import input_path
from cosim.data.periods import on_dates, on_grid
from cosim.data.series import Column, Series
from cosim.data.sun import WEST_TEXAS_DEG, hours_late, sun_height
from cosim.data.times.zones import standard_time
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.streams import Streams

_LONGEST_NIGHT_MS = 20 * HOUR_MS
_FAR_H = 3.0  # from the market's noon


def solar_share(
    config: SolarConfig, data: DataConfig, calendar: Calendar, streams: Streams
) -> Series:
    """Return AC output over `solar.ac_mw`, from 0 to 1, as the column `share`.

    Each value is the mean over the `step_ms` that starts at its UTC time. The periods have no gaps,
    and cover the run and up to 31 days before it.
    """
    if (path := input_path(data, "solar")) is None:
        return synthetic_share(config, calendar, streams)
    series = read_share(path, config, data, Context.of("solar", data, calendar.zone, 0))
    series = _with_nights(on_dates(series, path, calendar, "sunshine"))
    series = on_grid(series, path, calendar, data.max_gap_h)
    series.warning = f"{series.warning} {_other_place(series, path, calendar)}".strip()
    return series


def _with_nights(series: Series) -> Series:
    """Add zeros for the nights that a file leaves out, between its rows and at both ends."""
    if (noon_deg := series.facts.get("noon_deg")) is None:
        return series
    (times_ms, share), step_ms = series.columns["share"], series.step_ms
    latitude_deg = series.facts.get("latitude_deg", WEST_TEXAS_DEG[0])

    def is_dark(starts_ms: np.ndarray) -> np.ndarray:
        return sun_height(starts_ms + step_ms / 2, latitude_deg, noon_deg) < 0

    gaps = zip(*gaps_ms(times_ms, step_ms), strict=True)
    parts_ms = [np.arange(a, b, step_ms) for a, b in gaps if b - a <= _LONGEST_NIGHT_MS]
    parts_ms = [part_ms[is_dark(part_ms)] for part_ms in parts_ms]
    outward_ms = np.arange(step_ms, _LONGEST_NIGHT_MS, step_ms)
    for beyond_ms in (times_ms[0] - outward_ms, times_ms[-1] + outward_ms):
        is_night = is_dark(beyond_ms)
        dusk = int(is_night.argmax())  # any twilight before it is an ordinary gap
        if dusk * step_ms <= HOUR_MS:
            parts_ms.append(beyond_ms[dusk:][np.logical_and.accumulate(is_night[dusk:])])
    all_ms = np.concatenate([times_ms, *parts_ms])
    order = np.argsort(all_ms, kind="stable")
    share = np.r_[share, np.zeros(all_ms.size - share.size)]
    return replace(series, columns={"share": Column(all_ms[order], share[order])})


def _other_place(series: Series, path: Path, calendar: Calendar) -> str:
    """Return a warning if the file's place is so far away that its day is not the market's."""
    if (longitude_deg := series.facts.get("longitude_deg")) is None:
        return ""
    ahead_h = standard_time(calendar.zone).utcoffset(None).total_seconds() / 3600
    if abs(late_h := hours_late(longitude_deg, 15 * ahead_h)) <= _FAR_H:
        return ""
    return (
        f"OTHER PLACE: {path.name} is of longitude {longitude_deg:g}, where the sun is highest at "
        f"about {(12 + late_h) % 24:.0f}:00 in {calendar.zone}. Check the file and timezone=."
    )
