"""The keys that say where the inputs are."""

from dataclasses import dataclass

from cosim.keys import key

DEFAULT_HUB = "HB_NORTH"
_MARKS = ("auto", "start", "end")


@dataclass
class DataConfig:
    dir: str | None = key(None, "folder of day_ahead.*, real_time.*, ancillary.* and wind.*")
    day_ahead: str | None = key(None, "file of day-ahead prices, or `synthetic`")
    real_time: str | None = key(None, "file of real-time prices, or `synthetic`")
    ancillary: str | None = key(None, "file of regulation prices, or `synthetic`")
    wind: str | None = key(None, "file of hub-height wind, or `synthetic`")
    wind_forecast: str | None = key(None, "file of day-ahead wind forecasts; else emulated")
    agc: str | None = key(None, "file of the regulation signal; else synthetic")
    hub: str = key(DEFAULT_HUB, "settlement point to take from a file that has several")
    max_gap_h: float = key(3.0, "longest gap that is filled", 0)
    agc_repeat: bool = key(False, "repeat an AGC file end to end, to cover any dates")
    day_ahead_stamps: str = key("auto", "what a local time in that file marks", choices=_MARKS)
    real_time_stamps: str = key("auto", "what a local time in that file marks", choices=_MARKS)
    ancillary_stamps: str = key("auto", "what a local time in that file marks", choices=_MARKS)
