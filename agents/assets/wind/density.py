"""The correction of power curves for the density of the air (IEC 61400-12-1)."""

from dataclasses import replace

import numpy as np

from agents.assets.wind.plant import Plant
from cosim.data.series import Column, Series


def density_factor(record: Series, plant: Plant, times_ms: np.ndarray) -> np.ndarray | float:
    """Return the factor on the wind speed at which a pitch-regulated turbine's curve is read.

    It is the cube root of the air's density over that of the curves, or 1 if the record has none.
    """
    if "air_density" not in record.columns:
        return 1.0
    return np.cbrt(record.at(times_ms, "air_density") / plant.air_density_kg_m3)


def normalised(record: Series, plant: Plant) -> Series:
    """Return the record with the speeds that give the same power at the curves' own density."""
    times_ms, speed_m_s = record.columns["wind_speed"]
    speeds = Column(times_ms, speed_m_s * density_factor(record, plant, times_ms))
    return replace(record, columns=record.columns | {"wind_speed": speeds})
