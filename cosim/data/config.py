"""The keys that say where the inputs are, and what their files leave unsaid."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.config.keys import key, path_key
from cosim.data.sources import paths_of

DEFAULT_HUB = "HB_NORTH"
STAND_IN = ("synthetic", "emulated")
KINDS = ("day_ahead", "real_time", "ancillary", "wind", "wind_forecast", "agc")
_NORD_POOLS = {"elspot-prices": "day_ahead", "regulating-prices": "ancillary"}  # its files' names


def named_in(folder: Path, kinds: tuple[str, ...] = KINDS) -> list[Path]:
    """The files and folders in `folder` that bear the name of one of `kinds`."""
    return [path for path in sorted(folder.iterdir()) if _kind_of(path) in kinds]


def _kind_of(path: Path) -> str:
    stem = Path(path.name.lower().removesuffix(".gz")).stem
    return _NORD_POOLS.get(stem.partition("_")[0], stem)


def _input(meaning: str) -> Any:
    return path_key(meaning, STAND_IN, paths_of)


def _columns(example: str) -> Any:
    return key(None, f"its columns, if they are not found: `{example}`")


def _timezone() -> Any:
    return key(None, "the zone of its times, such as UTC, UTC-6 or Europe/Oslo; unset: found")


def _stamps() -> Any:
    return key("auto", "which end of its interval a time marks", choices=("auto", "start", "end"))


@dataclass
class DataConfig:
    dir: str | None = path_key(
        "folder of day_ahead.*, real_time.*, ancillary.* and wind.*",
        reads=lambda folder: [file for path in named_in(folder) for file in paths_of(path)],
    )
    day_ahead: str | None = _input("file, folder or pattern of day-ahead prices, or `synthetic`")
    real_time: str | None = _input("likewise of real-time prices")
    ancillary: str | None = _input("likewise of regulation prices")
    wind: str | None = _input("likewise of wind")
    wind_forecast: str | None = _input("likewise of day-ahead wind forecasts; else emulated")
    agc: str | None = _input("likewise of the regulation signal; else synthetic")
    hub: str = key(DEFAULT_HUB, "settlement point to take from a file that has several")
    market: str = key("ercot", "whose prices these are; another market's rules draw a note")
    max_gap_h: float = key(3.0, "longest gap that is filled", 0)
    weibull_k: float = key(2.55, "Weibull shape of the synthetic wind (fitted)", 1, 10)
    agc_repeat: bool = key(False, "repeat an AGC file end to end, to cover any dates")
    day_ahead_stamps: str = _stamps()
    real_time_stamps: str = _stamps()
    ancillary_stamps: str = _stamps()
    day_ahead_timezone: str | None = _timezone()
    real_time_timezone: str | None = _timezone()
    ancillary_timezone: str | None = _timezone()
    wind_timezone: str | None = _timezone()
    wind_forecast_timezone: str | None = _timezone()
    agc_timezone: str | None = _timezone()
    day_ahead_columns: str | None = _columns("time:A;hour:B;hub:C;price:D")
    real_time_columns: str | None = _columns("time:A;hour:B;hub:C;price:D")
    ancillary_columns: str | None = _columns("time:A;reg_up:B;reg_down:C")
    wind_columns: str | None = _columns("time:A;wind_speed:B;wind_direction:C")
    wind_forecast_columns: str | None = _columns("time:A;wind_speed:B;wind_direction:C")
    agc_columns: str | None = _columns("time:A;signal:B")
    dates: str = key(
        "auto",
        "how to read 01/02/2019 where a file does not show it",
        choices=("auto", "day_first", "month_first"),
    )
    wind_unit: str = key(
        "auto",
        "of wind speeds whose header names none",
        choices=("auto", "m/s", "km/h", "mph", "knots", "ft/s"),
    )
    wind_height_m: float | None = key(
        None, "of wind speeds whose header names none; unset: the hub's", 1, 1000
    )
    wind_shear: float | None = key(
        None, "exponent that takes wind to the hub; unset: from the file's heights, or 1/7", -1, 1
    )
    stuck_h: float = key(6.0, "a wind speed that stands still this long is a gap; 0: never", 0)
    latitude_deg: float | None = key(None, "north, of the point to take from a grid", -90, 90)
    longitude_deg: float | None = key(None, "east, of the point to take from a grid", -180, 360)


@dataclass
class PowerDataConfig(DataConfig):
    power: str | None = path_key("a plant's measured power, in place of ours", reads=paths_of)
    power_timezone: str | None = _timezone()
    power_columns: str | None = _columns("time:A;power:B")


@dataclass
class LoadDataConfig(DataConfig):
    load: str | None = path_key("the system's load; unset: RTS-79's shape", reads=paths_of)
    load_stamps: str = _stamps()
    load_timezone: str | None = _timezone()
    load_columns: str | None = _columns("time:A;load:B")


@dataclass
class PairsConfig:
    pairs: str | None = _input("file of forecasts and outcomes, or `synthetic`")
    zone_id: str | None = key(None, "the ZONEID to take from a file that has several")
