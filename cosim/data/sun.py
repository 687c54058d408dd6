"""The sun's course, precisely enough to check a file's clock against it.

The series are those of Spencer (1971), cut to their leading terms.
"""

import numpy as np

from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS

WEST_TEXAS_DEG = (32.4, -100.4)
_YEAR_MS = 365.2422 * DAY_MS
_DAYLIGHT_SHARE = 0.1  # of the peak; capping there lets dawn and dusk count, and not clouds
_DAILY_SHAPE = 0.25  # the least concentration around noon that a record of sunshine has


def _hour_angle(times_ms: np.ndarray, longitude_deg: float) -> np.ndarray:
    """Return the sun's angle past the meridian, in radians."""
    year = 2 * np.pi * times_ms / _YEAR_MS
    ahead_min = 0.43 * np.cos(year) - 7.35 * np.sin(year)
    ahead_min -= 3.35 * np.cos(2 * year) + 9.36 * np.sin(2 * year)
    solar_ms = times_ms + ahead_min * MINUTE_MS - 12 * HOUR_MS
    return 2 * np.pi * (solar_ms % DAY_MS) / DAY_MS + np.radians(longitude_deg)


def sun_height(times_ms: np.ndarray, latitude_deg: float, longitude_deg: float) -> np.ndarray:
    """Return the sine of the sun's elevation, which is negative at night."""
    year, latitude = 2 * np.pi * times_ms / _YEAR_MS, np.radians(latitude_deg)
    declination = 0.0069 - 0.3999 * np.cos(year) + 0.0703 * np.sin(year) - 0.0068 * np.cos(2 * year)
    swing = np.cos(latitude) * np.cos(declination) * np.cos(_hour_angle(times_ms, longitude_deg))
    return np.sin(latitude) * np.sin(declination) + swing


def noon_longitude_deg(times_ms: np.ndarray, values: np.ndarray) -> float | None:
    """Return the longitude whose solar noon is the middle of a record's daylight.

    Returns None if the record is too short to tell, or has no day and night.
    """
    is_known = ~np.isnan(times_ms + values)
    times_ms, values = times_ms[is_known], values[is_known]
    if times_ms.size < 8 or np.ptp(times_ms) < 20 * HOUR_MS or values.max() <= 0:
        return None
    weights = values.clip(0, _DAYLIGHT_SHARE * np.quantile(values[values > 0], 0.99))
    # Each hour of the day counts once, so that part of a day does not pull the middle its way.
    hours = (times_ms % DAY_MS // HOUR_MS).astype(int)
    weights = weights / np.bincount(hours)[hours]
    middle = np.average(np.exp(1j * _hour_angle(times_ms, 0)), weights=weights)
    return -float(np.degrees(np.angle(middle))) if abs(middle) > _DAILY_SHAPE else None


def hours_late(noon_deg: float, longitude_deg: float) -> float:
    """Return by how much the noon of `noon_deg` follows that of `longitude_deg`, from -12 to 12."""
    return ((longitude_deg - noon_deg + 180) % 360 - 180) / 15
