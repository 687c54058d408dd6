import numpy as np
import pytest

from agents.forecast.analog import ensemble, windows
from agents.forecast.config import ForecastConfig
from agents.messages import WindForecast, WindHistory

TOMORROW = WindForecast(None, np.repeat([5.0, 15.0], 3), np.zeros(6))


def test_analogs_learn_a_bias_that_depends_on_the_wind():
    past_ms = np.linspace(0, 20, 2000)
    history = WindHistory(windows(past_ms), 0.2 * past_ms, np.full(2000, -10.0))
    speed_ms, direction_deg = ensemble(TOMORROW, history, ForecastConfig())
    assert speed_ms.mean(axis=1)[[0, -1]] == pytest.approx([6, 18], abs=0.01)
    assert direction_deg == pytest.approx(350)


def test_without_history_the_spread_is_the_assumed_one():
    history = WindHistory(np.empty((0, 3)), np.empty(0), np.empty(0))
    speed_ms, _ = ensemble(TOMORROW, history, ForecastConfig(error_ms=1.5))
    assert speed_ms.mean(axis=1) == pytest.approx(TOMORROW.speed_ms)
    assert speed_ms.std(axis=1) == pytest.approx(1.5, rel=0.03)


def test_a_perfect_forecast_of_steady_wind_is_the_plants_power(run, steady):
    result = run(*steady(speed=9.0), "forecast.error_ms=0", "wake=none")
    assert result.forecast_mean.values == pytest.approx(float(result.available_power[0]), rel=1e-3)
    assert result.forecast_std.values == pytest.approx(0, abs=1e-6)


def test_a_forecast_file_is_used_and_named(run, steady, series_file):
    forecast = series_file(hours=(0, 24), wind_speed=18.0, wind_direction=0.0)
    result = run(*steady(speed=5.0), f"data.wind_forecast={forecast}")
    assert result.forecast_mean.values == pytest.approx(50, abs=0.1)
    assert "sha256" in result.source_wind_forecast
    assert "Too little past wind" in result.notes


@pytest.mark.parametrize("speed_ms", [20.0, 24.0, 26.0, 30.0, 45.0])
def test_a_perfect_forecast_foresees_a_storms_shutdown(run, series_file, speed_ms):
    wind = series_file(wind_speed=speed_ms, wind_direction=180.0)
    result = run(f"data.wind={wind}", "forecast.error_ms=0")
    assert abs(result.forecast_mean.mean() - result.available_power.mean()) < 5


def test_intensities_that_end_early_do_not_cut_the_forecasts_history(run, series_file):
    def forecast_mw(**columns):
        wind = series_file(hours=(-400, 30), wind_speed=9.0, wind_direction=180.0, **columns)
        return run(f"data.wind={wind}").forecast_mean

    early = forecast_mw(turbulence_intensity=lambda h: np.where(h < -390, 0.1, np.nan))
    assert early.equals(forecast_mw())
