"""Seeded synthetic stand-ins for ERCOT's 2019 prices, West Texas wind and Nordic prices.

Every constant is fitted by eye to summary figures of a real year: monthly and daily shape, spread,
persistence, and spikes on calm summer afternoons. No hour of the output is real data.
"""

from collections.abc import Sequence
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from cosim.data.config import DataConfig
from cosim.data.pairs import Pairs
from cosim.data.series import Series
from cosim.kernel.clock import DAY_MS, HOUR_MS, MINUTE_MS, Calendar
from cosim.kernel.streams import Streams, decaying_kernel

SOURCE = "synthetic"
_HISTORY_MS = 368 * DAY_MS  # a year for the forecasts to learn from
_CAP_PER_MWH = 9000.0

# One value for each month, from January.
_WIND_M_S = (9.1, 9.5, 9.1, 10.1, 9.9, 8.2, 8.0, 8.1, 8.3, 9.5, 8.8, 8.2)
_MEDIAN_PRICE = (22.4, 19.9, 23.9, 20.8, 22.0, 20.4, 20.1, 20.0, 21.0, 18.3, 20.1, 17.4)
_SPIKE_THRESHOLD = (2.9, 2.7, 2.4, 2.6, 2.6, 2.3, 1.9, 0.3, 0.9, 1.7, 2.5, 3.0)

# One value for every second local hour from midnight, relative to the day's typical value.
_WIND_SHAPE = (1.17, 1.16, 1.11, 1.06, 1.0, 0.91, 0.85, 0.83, 0.83, 0.88, 1.0, 1.12)
_PRICE_SHAPE = (0.8, 0.75, 0.78, 0.94, 1.0, 1.07, 1.16, 1.3, 1.52, 1.33, 1.1, 0.94)
_UP_SHAPE = (0.38, 0.36, 1.0, 1.6, 1.25, 1.3, 1.6, 2.1, 2.8, 1.4, 0.82, 0.72)
_DOWN_SHAPE = (1.4, 0.95, 1.0, 0.95, 0.88, 0.62, 0.38, 0.66, 0.83, 1.3, 1.4, 2.4)
_SPOT_SHAPE = (0.8, 0.76, 0.8, 1.05, 1.2, 1.15, 1.08, 1.05, 1.12, 1.15, 1.0, 0.9)


class _Draws:
    """Seasonal shapes and standard normal noise at given times.

    The noise depends on the seed and the time alone, so runs that overlap see the same values.
    """

    def __init__(self, times_ms: np.ndarray, calendar: Calendar, streams: Streams) -> None:
        self.times_ms = times_ms
        self._streams = streams
        local = pd.to_datetime(times_ms, unit="ms", utc=True).tz_convert(calendar.zone)
        self._month = local.month.to_numpy() - 1
        self.hour = (local.hour + local.minute / 60).to_numpy()

    def monthly(self, values: Sequence[float]) -> np.ndarray:
        """Look up each time's value among 12 monthly values."""
        return np.take(values, self._month)

    def daily(self, values: Sequence[float]) -> np.ndarray:
        """Interpolate a daily shape of 12 two-hourly values at each time's local hour."""
        return np.interp(self.hour, np.arange(0, 24, 2) + 0.5, values, period=24)

    def noise(self, name: str, memory_h: float, order: int = 1) -> np.ndarray:
        """Draw the named standard normal noise, correlated over about `memory_h` hours."""
        sample_ms = 15 * MINUTE_MS
        kernel = decaying_kernel(memory_h * HOUR_MS / sample_ms, order)
        return self._streams.filtered_noise(f"synthetic {name}", self.times_ms, sample_ms, kernel)

    def windiness(self) -> np.ndarray:
        """Return the standard normal noise that drives the wind speed and also moves prices."""
        return 0.8 * self.noise("wind", 4.5, order=2) + 0.6 * self.noise("spell", 28.0)


def stand_ins(calendar: Calendar, streams: Streams, weibull_k: float) -> dict[str, Series]:
    """Generate synthetic wind and day-ahead, real-time and regulation prices, keyed by kind.

    The hourly series begin a year before the run, as history for the forecasts.
    """

    def draws(start_ms: int, step_ms: int) -> _Draws:
        return _Draws(np.arange(start_ms, calendar.end_ms + DAY_MS, step_ms), calendar, streams)

    first_ms = calendar.start_ms - _HISTORY_MS
    hourly, quarterly = draws(first_ms, HOUR_MS), draws(calendar.start_ms, 15 * MINUTE_MS)
    usual_price, spike = _usual_price(hourly), _spike(hourly, "day-ahead")
    reg_up = 5.4 * hourly.daily(_UP_SHAPE) * np.exp(0.7 * hourly.noise("up", 12.0)) + spike
    down_level = 0.9 * hourly.noise("down", 12.0) + 0.4 * hourly.windiness()
    reg_down = 4.4 * hourly.daily(_DOWN_SHAPE) * np.exp(down_level)
    return {
        "wind": _wind(hourly, weibull_k),
        "day_ahead": _prices(hourly, price=usual_price + spike),
        "real_time": _prices(quarterly, price=_real_time_price(quarterly)),
        "ancillary": _prices(hourly, reg_up=reg_up, reg_down=reg_down),
    }


def nordic_spot(calendar: Calendar, streams: Streams) -> Series:
    """Generate hourly synthetic spot prices like southern Sweden's in 2016, in EUR/MWh."""
    draws = _Draws(np.array(calendar.every(HOUR_MS)), calendar, streams)
    level = 0.3 * draws.noise("spot", 100.0) - 0.05 * draws.windiness()
    return _prices(draws, price=28 * draws.daily(_SPOT_SHAPE) * np.exp(level))


def nordic_regulating(spot: np.ndarray, calendar: Calendar, streams: Streams) -> Series:
    """Generate hourly synthetic up- and down-regulating prices around the prices `spot`.

    The up price rises above spot when the system is short, and the down price falls below spot when
    it is long. Otherwise each equals spot.
    """
    draws = _Draws(np.array(calendar.every(HOUR_MS)), calendar, streams)
    short, size = draws.noise("balance", 3.0), np.exp(0.6 * draws.noise("balancing price", 2.0))
    up, down = 14 * size * np.maximum(short - 0.6, 0), 10 * size * np.maximum(-short - 0.3, 0)
    return Series.regular(draws.times_ms, SOURCE, reg_up=spot + up, reg_down=spot - down)


def pairs(streams: Streams) -> Pairs:
    """Generate two years of synthetic pairs of forecast wind speed and plant power.

    Power is per unit, from an idealised power curve. The forecast error has a fixed spread.
    """
    calendar = Calendar(date(2018, 1, 1), 730, ZoneInfo("America/Chicago"))
    draws = _Draws(np.array(calendar.every(HOUR_MS)), calendar, streams)
    wind = _wind(draws, DataConfig.weibull_k)
    (times_ms, speed_m_s), (_, direction_deg) = wind.columns.values()
    power = np.clip((speed_m_s**3 - 3**3) / (11.4**3 - 3**3), 0, 1)
    forecast_m_s = np.maximum(speed_m_s + 1.9 * draws.noise("forecast", 6.0), 0)
    return Pairs(times_ms, forecast_m_s, direction_deg, [], power, SOURCE, [])


def _wind(draws: _Draws, weibull_k: float) -> Series:
    from scipy.special import gamma, log_ndtr

    relative = (-log_ndtr(-draws.windiness())) ** (1 / weibull_k) / gamma(1 + 1 / weibull_k)
    speed_m_s = draws.monthly(_WIND_M_S) * draws.daily(_WIND_SHAPE) * relative
    # The wind is mostly southerly, but sometimes comes from any direction.
    east, north = 0.7 * draws.noise("east", 6.0, 2), draws.noise("north", 8.0, 2) - 0.8
    direction_deg = np.degrees(np.arctan2(east, north)) % 360
    return Series.regular(
        draws.times_ms, SOURCE, wind_speed=speed_m_s, wind_direction=direction_deg
    )


def _prices(draws: _Draws, **columns: np.ndarray) -> Series:
    capped = {name: np.minimum(price, _CAP_PER_MWH).round(2) for name, price in columns.items()}
    return Series.regular(draws.times_ms, SOURCE, **capped)


def _usual_price(draws: _Draws) -> np.ndarray:
    level = 0.22 * draws.noise("price", 16.0) - 0.13 * draws.windiness()
    return draws.monthly(_MEDIAN_PRICE) * draws.daily(_PRICE_SHAPE) * np.exp(level)


def _spike(draws: _Draws, market: str) -> np.ndarray:
    """Return the scarcity price adder of calm, hot afternoons, partly shared by the two markets."""
    tightness = 0.6 * draws.noise("heat", 24.0) + 0.6 * draws.noise(market, 2.0)
    tightness -= 0.5 * draws.windiness() + ((draws.hour - 15.5) / 3.0) ** 2
    excess = np.maximum(tightness - draws.monthly(_SPIKE_THRESHOLD) + 0.7, 0.0)
    return 600.0 * excess**2


def _real_time_price(draws: _Draws) -> np.ndarray:
    usual = 0.93 * _usual_price(draws) * np.exp(0.2 * draws.noise("real-time price", 1.0))
    glut = np.maximum(0.8 * draws.windiness() + 0.6 * draws.noise("glut", 2.0) - 1.9, 0.0)
    return np.maximum(usual - 25.0 * glut, -30.0) + _spike(draws, "real-time")


def steady_wind(start_ms: int, end_ms: int, speed_m_s: float, from_deg: float) -> Series:
    """Make a 10-minute wind record with a constant speed and direction."""
    times_ms = np.arange(start_ms, end_ms, 10 * MINUTE_MS)
    each = np.ones(times_ms.size)
    return Series.regular(
        times_ms, SOURCE, wind_speed=speed_m_s * each, wind_direction=from_deg * each
    )
