"""A seeded synthetic stand-in for the sunshine of West Texas.

Its constants are chosen by eye, for about 2,000 kWh/m2 a year. No hour of it is real data.
"""

import numpy as np

from agents.assets.solar.config import SolarConfig
from agents.assets.solar.pvwatts import Place, ac_share
from cosim.data.periods import HISTORY_MS
from cosim.data.series import Series
from cosim.data.sun import WEST_TEXAS_DEG, sun_height
from cosim.data.synthetic import SOURCE
from cosim.data.times.zones import standard_time
from cosim.kernel.clock import DAY_MS, HOUR_MS, Calendar
from cosim.kernel.streams import Streams, decaying_kernel

_TEXAS_AHEAD_H, _ELEVATION_M, _WIND_M_S = -6, 700.0, 4.0
_YEAR_MS = 365.2422 * DAY_MS


def synthetic_share(config: SolarConfig, calendar: Calendar, streams: Streams) -> Series:
    """Generate hourly output over the AC rating, from 31 days before the run.

    The sun keeps West Texas' hours on the market's clock. The clouds depend on the seed and the
    time alone, so runs that overlap see the same values.
    """
    starts_ms = np.arange(calendar.start_ms - HISTORY_MS, calendar.end_ms, HOUR_MS)
    times_ms = starts_ms + HOUR_MS // 2
    ahead_h = standard_time(calendar.zone).utcoffset(None).total_seconds() / 3600
    place = Place(
        WEST_TEXAS_DEG[0], WEST_TEXAS_DEG[1] + 15 * (ahead_h - _TEXAS_AHEAD_H), _ELEVATION_M
    )

    def noise(name: str, memory_h: float) -> np.ndarray:
        kernel = decaying_kernel(memory_h)
        return streams.filtered_noise(f"synthetic {name}", starts_ms, HOUR_MS, kernel)

    height = sun_height(times_ms, *place[:2]).clip(1e-6)
    clear_w_m2 = 1130 * height * np.exp(-0.057 / height)  # Haurwitz's form, for high dry air
    summer = -np.cos(2 * np.pi * (times_ms - 15 * DAY_MS) / _YEAR_MS)
    cloudiness = 0.85 * noise("overcast", 20.0) + 0.53 * noise("cloud", 2.0) - 0.15 * summer
    clearness = 1 - 0.85 / (1 + np.exp(-2.2 * (cloudiness - 1.15)))
    warmth = sun_height(times_ms - 2 * HOUR_MS, 0, place.longitude_deg)
    weather = {
        "ghi": clear_w_m2 * clearness,
        "temperature": 18 + 10.5 * summer + 6.5 * warmth,
        "wind_speed": np.full(times_ms.size, _WIND_M_S),
    }
    return Series.regular(starts_ms, SOURCE, share=ac_share(times_ms, weather, place, config))
