import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from agents.messages import WindForecast, WindHistory
from agents.percentiles import LEVELS, percentiles, quantile
from agents.trading.forecast.analog import analogs
from agents.trading.forecast.config import METHODS, ForecastConfig, MethodsConfig
from agents.trading.forecast.ensemble import ensemble
from agents.trading.forecast.methods import train
from agents.trading.forecast.predictors import SPEED, predictors, within
from agents.trading.forecast.scores import crps, observed_share, pinball
from cosim.kernel.clock import HOUR_MS
from cosim.kernel.streams import Streams


def hourly(speed, direction_deg=0.0, others=()):
    hours = np.arange(len(speed))
    return predictors(hours * HOUR_MS, hours // 24, speed, direction_deg + 0 * speed, others)


def tomorrow(speed_m_s):
    return WindForecast(None, np.full(24, speed_m_s), np.zeros(24), hourly(np.full(24, speed_m_s)))


def test_a_window_reaches_back_into_yesterday_but_not_into_tomorrows_forecast():
    windows = within(hourly(np.arange(72.0)), SPEED, 2)
    assert windows[[24, 46]].tolist() == [[22, 23, 24, 25, 26], [44, 45, 46, 47, 47]]


def test_analogs_are_the_nearest_by_the_weighted_sum_of_distances():
    random = np.random.default_rng(0)
    speed, low, direction = random.uniform(0, [[20], [5], [360]], (3, 480))
    known = hourly(speed, direction, [low])
    config = MethodsConfig(members=5, window_h=1, time_weight=0.2, other_weight=0.7)
    hour, past = 460, np.arange(1, 400)
    past = past[past % 24 != 23]

    def distance(values, offsets=(-1, 0, 1)):
        windows = np.array([values[past + k] for k in offsets])
        coming = np.array([[values[hour + k]] for k in offsets])
        return np.sqrt((abs(windows - coming) ** 2).sum(axis=0) / windows.var(axis=1).sum())

    total = distance(speed) + 0.3 * distance(np.exp(1j * np.radians(direction)))
    total += 0.7 * distance(low) + 0.2 * distance(np.exp(2j * np.pi * np.arange(480) / 24), [0])
    assert analogs(known[[hour]], known[past], config).tolist() == [sorted(total.argsort()[:5])]


def test_analogs_learn_a_bias_that_depends_on_the_wind():
    past_ms, each = np.linspace(0, 20, 2400), np.ones(2400)
    history = WindHistory(hourly(past_ms), 1.2 * past_ms, 0 * each, 0.2 * past_ms, -10 * each)
    for forecast_m_s in (5.0, 15.0):
        speed_m_s, direction_deg = ensemble(tomorrow(forecast_m_s), history, ForecastConfig())
        assert speed_m_s.mean() == pytest.approx(1.2 * forecast_m_s, abs=0.01)
        assert direction_deg == pytest.approx(350)


def test_without_history_the_spread_is_the_assumed_one():
    history = WindHistory(*np.empty((5, 0)))
    speed_m_s, _ = ensemble(tomorrow(9.0), history, ForecastConfig(error_ms=1.5))
    assert percentiles(speed_m_s)[0] == pytest.approx(norm.ppf(LEVELS, 9, 1.5))


@given(st.lists(st.floats(0, 50), min_size=1, max_size=200), st.floats(0.01, 0.99))
def test_percentiles_are_numpys(members, level):
    found = percentiles(np.array([members]))
    assert found[0] == pytest.approx(np.quantile(members, LEVELS, method="weibull"), abs=1e-9)
    assert quantile(found, level)[0] == pytest.approx(np.interp(level, LEVELS, found[0]), abs=1e-9)


def test_scores_of_a_true_normal_forecast_are_the_closed_forms():
    outcome = norm.ppf((np.arange(2000) + 0.5) / 2000, 3, 2)
    forecast = np.tile(norm.ppf(LEVELS, 3, 2), (2000, 1))
    assert pinball(forecast, outcome) == pytest.approx(2 * norm.pdf(norm.ppf(LEVELS)), abs=1e-3)
    assert crps(forecast, outcome) == pytest.approx(2 / np.sqrt(np.pi), rel=1e-3)
    assert observed_share(forecast, outcome) == pytest.approx(LEVELS, abs=1e-3)
    # A plant that is often idle is forecast no less reliably for that.
    assert observed_share(forecast.clip(2), outcome.clip(2)) == pytest.approx(LEVELS, abs=0.01)


@pytest.mark.parametrize("name", METHODS)
def test_each_method_is_reliable_and_those_that_use_the_weather_are_near_the_best(name):
    random = np.random.default_rng(1)
    speed = 8 + 3 * np.sin(np.arange(4000) / 17) + random.normal(0, 0.1, 4000)
    known, outcome = hourly(speed), speed + random.normal(0, 0.5, 4000)
    method = train(name, known[:3000], outcome[:3000], MethodsConfig(trees=50), Streams(0))
    forecast = method(known[3000:])
    assert observed_share(forecast, outcome[3000:]) == pytest.approx(LEVELS, abs=0.05)
    assert (crps(forecast, outcome[3000:]) < 1.15 * 0.5 / np.sqrt(np.pi)) == (name != "climatology")


def test_the_trader_can_use_each_method(run):
    def error_mw(name):
        result = run("days=3", f"forecast={name}", "forecast.history_days=60", "forecast.trees=30")
        assert result.energy_award.max() > 0
        hourly_mw = result.available_power.values.reshape(-1, 12).mean(axis=1)
        return float(abs(hourly_mw - result.forecast_mean).mean())

    climatology, analog, forest = map(error_mw, METHODS)
    assert analog != forest
    assert max(analog, forest) < 0.8 * climatology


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


@pytest.mark.parametrize("speed_m_s", [20.0, 24.0, 26.0, 30.0, 45.0])
def test_a_perfect_forecast_foresees_a_storms_shutdown(run, series_file, speed_m_s):
    wind = series_file(wind_speed=speed_m_s, wind_direction=180.0)
    result = run(f"data.wind={wind}", "forecast.error_ms=0")
    assert abs(result.forecast_mean.mean() - result.available_power.mean()) < 5


def test_intensities_that_end_early_do_not_cut_the_forecasts_history(run, series_file):
    def forecast_mw(**columns):
        wind = series_file(hours=(-400, 30), wind_speed=9.0, wind_direction=180.0, **columns)
        return run(f"data.wind={wind}").forecast_mean

    early = forecast_mw(turbulence_intensity=lambda h: np.where(h < -390, 0.1, np.nan))
    assert early.equals(forecast_mw())
