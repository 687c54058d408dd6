"""The plant's forecasts of its own power: for tomorrow, and for the next 5 minutes."""

from agents.forecast.analog import ensemble, has_analogs
from agents.forecast.config import ForecastConfig
from agents.forecast.power_curve import PowerCurve
from agents.forecast.weather import ISSUED
from agents.messages import Nowcast, PowerForecast, Telemetry, WindForecast, WindHistory
from cosim.agent import Agent, Process, World
from cosim.bus import Phase
from cosim.clock import INTERVAL_MS


class DayAheadForecaster(Agent):
    """The mean and spread of the ensemble's power: equations 1 and 2 of Sinner et al. (2023)."""

    phase = Phase.FORECAST

    def __init__(self, world: World, curve: PowerCurve, config: ForecastConfig) -> None:
        super().__init__(world)
        self._curve = curve
        self._config = config
        self._forecasts = self.subscribe(WindForecast)
        self._history = self.subscribe(WindHistory)

    def run(self) -> Process:
        days_without_analogs = 0
        for day in self.calendar.days:
            yield self.until(day.eve_ms(ISSUED))
            history = self._history.latest()
            days_without_analogs += not has_analogs(history, self._config)
            power_mw = self._curve.power_mw(
                *ensemble(self._forecasts.next(), history, self._config)
            )
            mean_mw, std_mw = power_mw.mean(axis=1), power_mw.std(axis=1)
            self.publish(PowerForecast(day, mean_mw, std_mw))
            self.recorder.write(day.start_ms, forecast_mean=mean_mw, forecast_std=std_mw)
        if days_without_analogs:
            self.recorder.notes.append(
                f"Too little past wind for analogs on {days_without_analogs} of the days: "
                "their forecast's spread is assumed, from forecast.error_ms."
            )


class ShortTermForecaster(Agent):
    """Persistence: the next 5 minutes will be as the last were."""

    phase = Phase.FORECAST

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._telemetry = self.subscribe(Telemetry)

    def run(self) -> Process:
        for start_ms in self.calendar.every(INTERVAL_MS):
            yield self.until(start_ms)
            self.publish(Nowcast(self._telemetry.latest().available_mw))
