"""Turn any kind of solar file into output over the AC rating, on the file's own dates."""

from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import numpy as np

from agents.assets.solar import pvwatts
from agents.assets.solar.config import SolarConfig
from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.reader import read_series
from cosim.data.series import Column, Series
from cosim.data.sun import WEST_TEXAS_DEG
from cosim.errors import InputError
from cosim.jit.cache import Arrays, cached
from cosim.kernel.clock import DAY_MS

_OUTPUTS = ("share", "per_dc", "power", "output")
_TEXAS_ZONE = "America/Chicago"
_OVERLOAD = 1.05  # the most that a record of the plant itself passes its rating by
_AT_RATING = 0.9  # of the rating: a peak this near is taken for that of the plant itself
_MONTH_MS = 28 * DAY_MS
_LEAST_PEAK = {True: 0.7, False: 0.2}  # of the rating, in a month or more and in less


def read_share(path: Path, config: SolarConfig, data: DataConfig, context: Context) -> Series:
    """Read a solar file into the one column `share`, from 0 to 1, with its gaps unfilled."""
    site_deg = (
        data.latitude_deg if config.latitude_deg is None else config.latitude_deg,
        data.longitude_deg if config.longitude_deg is None else config.longitude_deg,
    )
    series, notes = read_series(path, context._replace(site_deg=site_deg)), list[str]()
    role, (times_ms, _) = next(iter(series.columns.items()))
    if role in _OUTPUTS:
        share = _scaled(series, role, config, notes)
    else:
        share = _modelled(series, _place(series, path, context, notes), config, notes)
    if "noon_deg" not in series.facts and np.ptp(times_ms) >= DAY_MS:
        notes.append("it shows no day and night. Check that it is a solar file.")
    return replace(
        series,
        columns={"share": Column(times_ms, share.clip(0, 1) + 0.0)},  # adding 0 turns -0 into 0
        notes=[*series.notes, *(f"{path.name}: {note}" for note in notes)],
    )


def _scaled(series: Series, role: str, config: SolarConfig, notes: list[str]) -> np.ndarray:
    """Divide a profile of output by its plant's AC rating."""
    times_ms, values = series.columns[role]
    if role == "per_dc":
        notes.append(
            f"its output for each kW of panels is scaled by solar.dc_ratio={config.dc_ratio:g}, "
            "and clipped at the AC rating."
        )
        return values * config.dc_ratio
    if role != "share":
        rating = _rating(float(values.max()), role == "power", np.ptp(times_ms), config, notes)
        values = values / rating
    if (is_over := values > 1.001).any():
        notes.append(f"it passes the AC rating in {is_over.sum():,} rows, which are cut to it.")
    notes.append(
        "it is a profile of AC output, so solar.dc_ratio and the keys of mounting and losses "
        "cannot act on it. They act on a weather file."
    )
    return values


def _rating(
    peak: float, is_mw: bool, span_ms: float, config: SolarConfig, notes: list[str]
) -> float:
    """Return the AC rating of the plant behind a column of power, in that column's unit."""
    rating_mw, key = config.profile_mw or config.ac_mw, "ac_mw"
    least = _LEAST_PEAK[bool(span_ms >= _MONTH_MS)]
    if config.profile_mw:
        least, key = 0.01, "profile_mw"
    remedy = "" if config.profile_mw else " To scale it, or to sweep sizes, give solar.profile_mw."
    for word, per_mw in (("MW", 1.0), ("kW", 1e3), ("W", 1e6))[: 1 if is_mw else 3]:
        if least * rating_mw < peak / per_mw <= _OVERLOAD * rating_mw:
            if not config.profile_mw and peak / per_mw < _AT_RATING * rating_mw:
                raise InputError(
                    f"data.solar reaches {peak:,.6g} {word}, so it may be the output of these "
                    f"{rating_mw:g} MW, or that of a smaller plant which is to be scaled up. Give "
                    "the AC rating of the file's own plant as solar.profile_mw."
                )
            notes.append(
                f"its power reaches {peak:,.6g} {word}, and is divided by the rating "
                f"solar.{key}={rating_mw:g}.{remedy}"
            )
            return rating_mw * per_mw
    reach = f"{peak:,.6g}{' MW' * is_mw}"
    if config.profile_mw:
        raise InputError(
            f"solar.profile_mw={rating_mw:g} does not fit data.solar, whose power reaches {reach}. "
            "Give the AC rating of that file's plant, in MW."
        )
    notes.append(f"its peak of {reach} is taken as its plant's AC rating.{remedy}")
    return peak if peak > 0 else 1.0


def _place(series: Series, path: Path, context: Context, notes: list[str]) -> pvwatts.Place:
    """Return the weather's place. In Texas' market, one that nobody states is assumed."""
    facts, remedy = series.facts, "Give solar.latitude_deg and solar.longitude_deg."
    if "poa" in series.columns:
        return pvwatts.Place(*WEST_TEXAS_DEG)  # unused: the sun's position is not needed
    if "latitude_deg" not in facts and context.zone.key != _TEXAS_ZONE:
        raise InputError(f"{path} is a weather file that does not state its place. {remedy}")
    place = pvwatts.Place(
        facts.get("latitude_deg", WEST_TEXAS_DEG[0]),
        facts.get("longitude_deg", facts.get("noon_deg", WEST_TEXAS_DEG[1])),
        facts.get("elevation_m", 0.0),
    )
    if "latitude_deg" not in facts:
        notes.append(f"it states no place, so the latitude of West Texas is assumed. {remedy}")
    elif "longitude_deg" not in facts:
        notes.append(
            "its longitude is taken from the middle of its daylight (solar.longitude_deg)."
        )
    return place


def _modelled(
    series: Series, place: pvwatts.Place, config: SolarConfig, notes: list[str]
) -> np.ndarray:
    """Pass a weather file through the PVWatts models, with the sun at each period's middle."""
    times_ms = next(iter(series.columns.values())).times_ms
    weather = {name: series.at(times_ms, name) for name in series.columns}
    for name in weather.keys() - pvwatts.USUAL_AIR.keys():  # the model completes what is missing
        weather[name][~np.isin(times_ms, series.columns[name].times_ms)] = np.nan
    middles_ms = times_ms + series.step_ms // 2

    def solar_output(*_key: object) -> Arrays:
        return {"share": pvwatts.ac_share(middles_ms, weather, place, config)}

    mounting = f"trackers at {place.latitude_deg:.2f}, {place.longitude_deg:.2f}"
    if "poa" in weather:
        mounting = "the file's own plane, on which solar.mounting cannot act"
    elif config.mounting == "fixed":
        mounting = mounting.replace("trackers", f"fixed panels tilted {config.tilt_deg:g} degrees")
    elif (config.tilt_deg, config.azimuth_deg) != (SolarConfig.tilt_deg, None):
        notes.append("solar.tilt_deg and solar.azimuth_deg act only with solar.mounting=fixed.")
    notes.append(
        f"its weather is passed through the PVWatts models, for {mounting}, with "
        f"solar.dc_ratio={config.dc_ratio:g} and solar.loss_share={config.loss_share:g}."
    )
    if weather.keys().isdisjoint(("poa", "dni", "dhi")):
        notes.append("it has no direct or diffuse irradiance, so Erbs' model splits its GHI.")
    for name, assumed in (("temperature", "20 C"), ("wind_speed", "still air")):
        notes += [f"it has no {name}, so {assumed} is assumed."] * (name not in weather)
    content = sha256(np.array([middles_ms, *weather.values()]).tobytes()).hexdigest()
    key = (content, list(weather), place, replace(config, ac_mw=0.0))  # any size has the same share
    return cached(solar_output, *key, libraries=("pvlib",), sources=[Path(pvwatts.__file__)])[
        "share"
    ]
