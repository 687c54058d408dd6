"""The weather service, which publishes tomorrow's wind and how its past forecasts turned out."""

import numpy as np

from agents.market.timetable import ISSUED
from agents.messages import WindForecast, WindHistory
from agents.trading.forecast.config import ForecastConfig
from agents.trading.forecast.predictors import predictors
from agents.trading.forecast.weather import emulated_forecast, hourly_wind
from cosim.data.local_time import local_days
from cosim.data.series import Series
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import DAY_MS, HOUR_MS
from cosim.kernel.streams import Streams


class WeatherService(Agent):
    """The agent that issues wind forecasts, either read from `forecast` or emulated.

    The agent holds the whole wind record, but publishes an outcome only once it is past.
    """

    phase = Phase.MEASURE

    def __init__(
        self,
        world: World,
        record: Series,
        forecast: Series | None,
        config: ForecastConfig,
        streams: Streams,
    ) -> None:
        super().__init__(world)
        self._record = record
        self._history_ms = config.history_days * DAY_MS
        first_ms = self.calendar.start_ms - self._history_ms - 2 * DAY_MS
        self._hours_ms = hours_ms = np.arange(first_ms, self.calendar.end_ms, HOUR_MS)
        self._is_paired = record.spans(hours_ms + HOUR_MS // 2, "wind_speed")
        speed_m_s, direction_deg = hourly_wind(record, hours_ms)
        if forecast is None:
            self._speed_m_s, self._direction_deg = emulated_forecast(
                speed_m_s, direction_deg, hours_ms, config, streams
            )
        else:
            self._speed_m_s, self._direction_deg = hourly_wind(forecast, hours_ms)
            self._is_paired &= forecast.spans(hours_ms + HOUR_MS // 2, "wind_speed")
        days = local_days(hours_ms, self.calendar.zone)
        self._pairs = WindHistory(
            predictors(hours_ms, days, self._speed_m_s, self._direction_deg),
            speed_m_s,
            direction_deg,
            speed_m_s - self._speed_m_s,
            direction_deg - self._direction_deg,
        )

    def run(self) -> Process:
        """Publish each day's forecast on the day before, with the history of past forecasts."""
        for day in self.calendar.days:
            now_ms = day.eve_ms(ISSUED)
            yield self.until(now_ms)
            self.publish(self._history(now_ms))
            hours = slice(*np.searchsorted(self._hours_ms, [day.start_ms, day.end_ms]))
            forecast = self._speed_m_s, self._direction_deg, self._pairs.predictors
            self.publish(WindForecast(day, *(values[hours] for values in forecast)))

    def _history(self, now_ms: int) -> WindHistory:
        # An hour is known once the record has a row at or after its end.
        columns = ("wind_speed", "wind_direction")
        known_ms = min(self._record.last_time_ms(now_ms, name) for name in columns) - HOUR_MS
        is_past = (now_ms - self._history_ms <= self._hours_ms) & (self._hours_ms <= known_ms)
        hours = np.flatnonzero(is_past & self._is_paired)
        return WindHistory(*(values.take(hours, axis=0) for values in self._pairs))
