"""The config keys of the solar plant."""

from dataclasses import dataclass

from cosim.config.keys import key


@dataclass
class SolarConfig:
    """The `solar.*` keys: the ratings of inverters and panels, and how the panels are mounted."""

    ac_mw: float = key(0.0, "AC rating of the solar plant's inverters; 0: no solar", 0, 1e4)
    dc_ratio: float = key(1.3, "DC rating of the panels over `solar.ac_mw`", 0.5, 3)
    inverter_ratio: float = key(
        1.1, "rating of the solar inverters, in MVA per MW of `solar.ac_mw` (assumed)", 1, 10
    )
    cloud_swing: float = key(
        0.15,
        "standard deviation of synthetic swings under half cloud, over clear-sky output (assumed)",
        0,
        1,
    )
    mounting: str = key(
        "tracking",
        "fixed panels, or trackers on a level north-south axis; acts on a weather file",
        choices=("tracking", "fixed"),
    )
    tilt_deg: float = key(25.0, "tilt of fixed panels from the horizontal", 0, 90)
    azimuth_deg: float | None = key(
        None, "direction that fixed panels face, clockwise from north; unset: the equator", 0, 360
    )
    max_rotation_deg: float = key(60.0, "furthest that a tracker turns from level", 0, 90)
    ground_cover: float = key(
        0.35, "width of a tracker's panels over the rows' spacing, for backtracking", 0.01, 1
    )
    loss_share: float = key(
        0.14, "share of DC power lost to soiling, shade, wiring and outages, as in PVWatts", 0, 1
    )
    temperature_coefficient: float = key(
        -0.0037, "relative change of the panels' power for each kelvin above 25 C", -0.02, 0
    )
    albedo: float = key(0.2, "share of the sunshine that the ground reflects", 0, 1)
    latitude_deg: float | None = key(
        None,
        "latitude (north) of a solar file that states none; unset: `data.latitude_deg`",
        -90,
        90,
    )
    longitude_deg: float | None = key(
        None,
        "longitude (east) of a solar file that states none; unset: `data.longitude_deg`",
        -180,
        360,
    )
    profile_mw: float | None = key(
        None,
        "AC rating of the plant whose power `data.solar` holds; unset: `solar.ac_mw`, or its peak",
        1e-6,
        1e6,
    )
