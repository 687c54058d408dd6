"""The plant's forecasts of its own power: for tomorrow, and for the next 5 minutes."""

from collections import Counter
from collections.abc import Sequence
from math import inf

import numpy as np

from agents.assets.asset import Generation
from agents.assets.wind.outages import Outages
from agents.market.timetable import ISSUED
from agents.messages import (
    Export,
    Headroom,
    Nowcast,
    PowerForecast,
    Telemetry,
    TurbineStatus,
    WindForecast,
    WindHistory,
)
from agents.percentiles import EACH_FIFTH, LEVELS, percentiles, quantile
from agents.site.connection.events import Timeline
from agents.site.connection.neighbours import Neighbours
from agents.trading.forecast.config import ForecastConfig
from agents.trading.forecast.ensemble import ensemble, has_history
from agents.trading.forecast.methods import Method, train
from agents.trading.forecast.power_curve import PowerCurve
from cosim.kernel.agent import Agent, Process, World
from cosim.kernel.bus import Inbox, Phase
from cosim.kernel.clock import HOUR_MS, INTERVALS_PER_HOUR, MarketDay
from cosim.kernel.streams import Streams

_LIMITS = "limit_mw", "protection_mw", "import_limit_mw"


class DayAheadForecaster(Agent):
    """The agent that forecasts tomorrow's hourly power as percentiles.

    Winds pass through the plant's power curve, as in section 4.2 of Sinner et al. (2023). A site
    without turbines has no `curve`. Other generation is forecast from its own past days, and is
    taken to be independent of the wind.
    """

    phase = Phase.FORECAST

    def __init__(
        self,
        world: World,
        curve: PowerCurve | None,
        generation: Sequence[Generation],
        outages: Outages,
        config: ForecastConfig,
        streams: Streams,
    ) -> None:
        super().__init__(world)
        self._curve, self._generation = curve, generation
        self._outages = outages
        self._config = config
        self._streams = streams
        self._forecasts = self.subscribe(WindForecast)
        self._history = self.subscribe(WindHistory)
        self._status = self.subscribe(TurbineStatus)
        self._method: Method | None = None
        self._uses = 0

    def run(self) -> Process:
        """Publish and record each day's forecast on the day before, allowing for outages."""
        days_without_history, days_without_past = 0, Counter[str]()
        for day in self.calendar.days:
            now_ms = day.eve_ms(ISSUED)
            yield self.until(now_ms)
            power_mw = np.zeros((day.hours, len(LEVELS)))
            if self._curve:
                history = self._history.latest()
                days_without_history += not has_history(history, self._config)
                power_mw = self._in_full_service(self._curve, self._forecasts.next(), history)
            if self._outages.are_possible:
                hours_ms = np.arange(day.start_ms, day.end_ms, HOUR_MS)
                shares = self._outages.expected(self._status.latest().is_out, now_ms, hours_ms)
                power_mw = percentiles(
                    (power_mw[..., None] * shares[:, None]).reshape(day.hours, -1)
                )
            for asset in self._generation:
                if (past_mw := asset.past_days_mw(day)).size:
                    sums_mw = power_mw[..., None] + past_mw[:, None]
                    power_mw = percentiles(sums_mw.reshape(day.hours, -1))
                else:
                    days_without_past[asset.name] += 1
            self.publish(PowerForecast(day, power_mw))
            self.recorder.write(  # equations 1 and 2 of Sinner et al. (2023)
                day.start_ms,
                forecast_mean=power_mw.mean(axis=1),
                forecast_std=power_mw.std(axis=1),
                forecast_quantile=power_mw[:, EACH_FIFTH],
            )
        if days_without_history:
            self.recorder.notes.append(
                f"Too little past wind to learn from on {days_without_history} of the days: "
                "their forecast's spread is assumed, from forecast.error_ms."
            )
        self.recorder.notes += [
            f"The {name} has no past to be forecast from on {count} of the days, so there it is "
            "sold in real time only."
            for name, count in days_without_past.items()
        ]

    def _in_full_service(
        self, curve: PowerCurve, forecast: WindForecast, history: WindHistory
    ) -> np.ndarray:
        """Return each hour's percentiles of power with every turbine in service."""
        config = self._config
        if config.name == "analog" or not has_history(history, config):
            return percentiles(curve.power_mw(*ensemble(forecast, history, config)))
        if not self._method or config.name != "forest" or self._uses % config.refit_days == 0:
            past_mw = curve.power_mw(history.speed_m_s, history.direction_deg)
            self._method = train(config.name, history.predictors, past_mw, config, self._streams)
        self._uses += 1
        return self._method(forecast.predictors)


class ShortTermForecaster(Agent):
    """The agent that forecasts the next 5 minutes' available power by persistence.

    The limit that is in force at the POC, and the neighbouring plants' export, are taken to persist
    too. Without telemetry, the agent gives the day-ahead median and the last known stored energy.
    """

    phase = Phase.FORECAST

    def __init__(self, world: World, stored_mwh: float, timeline: Timeline) -> None:
        super().__init__(world)
        self._stored_mwh, self._timeline = stored_mwh, timeline
        self._telemetry = self.subscribe(Telemetry, "telemetry")
        self._forecasts = self.subscribe(PowerForecast)
        self._neighbours = Neighbours(self.subscribe(Export))

    def run(self) -> Process:
        """Publish the available power and the battery's energy at the start of each interval."""
        stored_mwh, headroom_mw = self._stored_mwh, (inf, inf)
        for day in self.calendar.days:
            yield self.until(day.start_ms)
            median_mw = quantile(self._forecasts.next().percentiles_mw, 0.5).tolist()
            orders = self._timeline.over(day.intervals())
            limits_mw = np.transpose([orders[name] for name in _LIMITS]).tolist()
            for i, start_ms in enumerate(day.intervals()):
                yield self.until(start_ms)
                wind_mw = median_mw[i // INTERVALS_PER_HOUR]
                if telemetry := self._telemetry.current():
                    wind_mw, stored_mwh, _ = telemetry
                limit_mw, protection_mw, import_mw = limits_mw[i]
                taken_mw = self._neighbours.total_mw()
                left_mw = min(limit_mw - taken_mw, protection_mw), import_mw + taken_mw
                if left_mw != headroom_mw:
                    headroom_mw = left_mw
                    self.publish(Headroom(*np.maximum(left_mw, 0.0).tolist()))
                self.publish(Nowcast(wind_mw, stored_mwh))


def received_forecast_mw(forecasts: Inbox[PowerForecast], day: MarketDay) -> np.ndarray:
    """Return the percentiles of the latest power forecast received, for each hour of `day`.

    If the day's own forecast has not arrived, the previous one is used until the inbox's hold time
    runs out. After that, the forecast is zero.
    """
    if (forecast := forecasts.current()) is None:
        return np.zeros((day.hours, len(LEVELS)))
    return forecast.percentiles_mw[np.arange(day.hours) % len(forecast.percentiles_mw)]
