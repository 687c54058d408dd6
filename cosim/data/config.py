"""The `data.*` config keys: where the input files are, and how to interpret them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.config.keys import key, path_key
from cosim.data.sources import paths_of

DEFAULT_HUB = "HB_NORTH"
STAND_IN = ("synthetic", "emulated")
KINDS = ("day_ahead", "real_time", "ancillary", "wind", "wind_forecast", "agc")
PROFILES = ("solar", "wind_power")  # means over periods, which may be those of a typical year
_NORD_POOL_KINDS = {"elspot-prices": "day_ahead", "regulating-prices": "ancillary"}  # by file name


def named_in(folder: Path, kinds: tuple[str, ...] = (*KINDS, "solar")) -> list[Path]:
    """List the files and folders in `folder` that are named after one of the input `kinds`."""
    return [path for path in sorted(folder.iterdir()) if _kind_of(path) in kinds]


def _kind_of(path: Path) -> str:
    stem = Path(path.name.lower().removesuffix(".gz")).stem
    return _NORD_POOL_KINDS.get(stem.partition("_")[0], stem)


def _input(meaning: str) -> Any:
    return path_key(meaning, STAND_IN, paths_of)


def _columns(file: str, example: str) -> Any:
    return key(None, f"{file} file's columns, if not detected: `{example}`")


def _timezone(file: str) -> Any:
    return key(
        None, f"time zone of the {file} file, such as UTC, UTC-6 or Europe/Oslo; unset: detected"
    )


def _stamps(file: str) -> Any:
    return key(
        "auto",
        f"which end of an interval the times in the {file} file mark",
        choices=("auto", "start", "end"),
    )


@dataclass
class DataConfig:
    """The paths of a run's prices, wind, solar and other series, and options for reading them."""

    dir: str | None = path_key(
        "folder of the input files day_ahead.*, real_time.*, ancillary.*, wind.* and solar.*",
        reads=lambda folder: [file for path in named_in(folder) for file in paths_of(path)],
    )
    day_ahead: str | None = _input("file, folder or pattern of day-ahead prices, or `synthetic`")
    real_time: str | None = _input("file, folder or pattern of real-time prices, or `synthetic`")
    ancillary: str | None = _input("file, folder or pattern of regulation prices, or `synthetic`")
    wind: str | None = _input("file, folder or pattern of wind speed and direction, or `synthetic`")
    wind_forecast: str | None = _input(
        "file, folder or pattern of day-ahead wind forecasts; if there is none, they are emulated"
    )
    agc: str | None = _input(
        "file, folder or pattern of the regulation signal; if there is none, it is synthetic"
    )
    solar: str | None = _input(
        "file of solar output, PVWatts export or weather file, or `synthetic`"
    )
    wind_power: str | None = path_key(
        "file of a wind plant's production, used in place of turbines", reads=paths_of
    )
    hub: str = key(DEFAULT_HUB, "settlement point to take from a file that has several")
    market: str = key(
        "ercot", "market that the prices come from; a run under another market's rules gets a note"
    )
    max_gap_h: float = key(3.0, "longest gap in an input series that is filled", 0)
    weibull_k: float = key(2.55, "Weibull shape of the synthetic wind (fitted)", 1, 10)
    agc_repeat: bool = key(False, "repeat an AGC file end to end, to cover any dates")
    day_ahead_stamps: str = _stamps("day-ahead price")
    real_time_stamps: str = _stamps("real-time price")
    ancillary_stamps: str = _stamps("regulation price")
    solar_stamps: str = _stamps("solar")
    wind_power_stamps: str = _stamps("production")
    day_ahead_timezone: str | None = _timezone("day-ahead price")
    real_time_timezone: str | None = _timezone("real-time price")
    ancillary_timezone: str | None = _timezone("regulation price")
    wind_timezone: str | None = _timezone("wind")
    wind_forecast_timezone: str | None = _timezone("wind forecast")
    agc_timezone: str | None = _timezone("AGC signal")
    solar_timezone: str | None = _timezone("solar")
    wind_power_timezone: str | None = _timezone("production")
    day_ahead_columns: str | None = _columns("day-ahead price", "time:A;hour:B;hub:C;price:D")
    real_time_columns: str | None = _columns("real-time price", "time:A;hour:B;hub:C;price:D")
    ancillary_columns: str | None = _columns("regulation price", "time:A;reg_up:B;reg_down:C")
    wind_columns: str | None = _columns("wind", "time:A;wind_speed:B;wind_direction:C")
    wind_forecast_columns: str | None = _columns(
        "wind forecast", "time:A;wind_speed:B;wind_direction:C"
    )
    agc_columns: str | None = _columns("AGC signal", "time:A;signal:B")
    solar_columns: str | None = _columns("solar", "time:A;share:B")
    wind_power_columns: str | None = _columns("production", "time:A;power:B")
    dates: str = key(
        "auto",
        "order of day and month in dates such as 01/02/2019, where a file does not show it",
        choices=("auto", "day_first", "month_first"),
    )
    wind_unit: str = key(
        "auto",
        "unit of wind speeds whose column header names no unit",
        choices=("auto", "m/s", "km/h", "mph", "knots", "ft/s"),
    )
    wind_height_m: float | None = key(
        None,
        "height of wind speeds whose column header names no height; unset: hub height",
        1,
        1000,
    )
    wind_shear: float | None = key(
        None,
        "shear exponent that scales wind to hub height; unset: fitted to the file, or 1/7",
        -1,
        1,
    )
    stuck_h: float = key(
        6.0,
        "time for which a wind speed must be constant to count as a stuck sensor's gap; 0: never",
        0,
    )
    latitude_deg: float | None = key(
        None, "latitude (north) of the point to read from a gridded wind file", -90, 90
    )
    longitude_deg: float | None = key(
        None, "longitude (east) of the point to read from a gridded wind file", -180, 360
    )


@dataclass
class PowerDataConfig(DataConfig):
    """The `data.*` keys, with those for a record of a plant's measured power added."""

    power: str | None = path_key(
        "file of a plant's measured power, used in place of simulated power", reads=paths_of
    )
    power_timezone: str | None = _timezone("measured power")
    power_columns: str | None = _columns("measured power", "time:A;power:B")


@dataclass
class LoadDataConfig(DataConfig):
    """The `data.*` keys, with those for a record of the system's load added."""

    load: str | None = path_key(
        "file of the system's load; unset: the load shape of RTS-79", reads=paths_of
    )
    load_stamps: str = _stamps("load")
    load_timezone: str | None = _timezone("load")
    load_columns: str | None = _columns("load", "time:A;load:B")


@dataclass
class PairsConfig:
    """The `data.*` keys for a file that pairs past forecasts with their outcomes."""

    pairs: str | None = _input("file of forecasts and outcomes, or `synthetic`")
    zone_id: str | None = key(None, "the ZONEID to take from a file that has several")
