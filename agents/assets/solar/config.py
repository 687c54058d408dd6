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
