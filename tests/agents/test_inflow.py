from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from scipy.signal import welch

from agents.assets.wind.inflow import Inflow
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.turbulence import TurbulenceConfig
from cosim.data.series import Series
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, Calendar
from cosim.kernel.streams import Streams

DAYS = Calendar(date(2019, 1, 1), 10, ZoneInfo("UTC"))
HOURS_MS = np.arange(DAYS.start_ms, DAYS.end_ms + 1, HOUR_MS)


def gusty(speed_m_s, times_ms=HOURS_MS, calendar=DAYS, **config):
    """The wind at the mast and at two turbines 20 D apart along it."""
    speed_m_s, westerly = speed_m_s + 0 * times_ms, np.full(len(times_ms), 270.0)
    record = Series.regular(times_ms, "test", wind_speed=speed_m_s, wind_direction=westerly)
    plant = load_plant(PlantConfig(1, 2, 20.0))
    inflow = Inflow(record, plant, TurbulenceConfig(**config), Streams(0))
    return np.hstack([np.vstack(inflow.on(day)[1:]) for day in calendar.days])


def test_every_hours_mean_is_the_records():
    record_ms = np.random.default_rng(0).uniform(5, 15, len(HOURS_MS))
    for place in gusty(record_ms):
        hourly_ms = place.reshape(-1, 900).mean(axis=1)
        assert hourly_ms == pytest.approx((record_ms[1:] + record_ms[:-1]) / 2, abs=0.01)


def test_the_intensity_is_the_one_asked_for():
    blocks = gusty(10.0, intensity=0.1).reshape(-1, 150)
    assert np.sqrt(blocks.var(axis=1).mean()) == pytest.approx(1.0, rel=0.03)


def test_fast_gusts_have_kaimals_spectrum():
    frequency_hz, density = welch(gusty(10.0, intensity=0.1)[0], fs=0.25, nperseg=256)
    ratio = (density * (1 + 6 * frequency_hz * 34.02) ** (5 / 3))[5:-2]
    assert ratio / ratio.mean() == pytest.approx(1, abs=0.15)


def test_the_slow_band_travels_with_the_wind():
    _, west, east = gusty(8.4, intensity=0.1).reshape(3, -1, 15).mean(axis=2)
    correlation = [np.corrcoef(west, np.roll(east, -minutes))[0, 1] for minutes in range(-10, 11)]
    assert np.argmax(correlation) - 10 == 5  # 2,518 m at 8.4 m/s


def test_a_fine_record_gets_only_the_gusts_that_it_cannot_hold():
    minutes_ms = np.arange(DAYS.start_ms, DAYS.end_ms + 1, MINUTE_MS)
    (frequency_hz, fine), (_, hourly) = (
        welch(gusty(10.0, times_ms, intensity=0.1)[0], fs=0.25, nperseg=256)
        for times_ms in (minutes_ms, HOURS_MS)
    )
    assert (fine / hourly)[frequency_hz > 1 / 90] == pytest.approx(1, abs=0.02)
    assert (fine / hourly)[frequency_hz < 1 / 180].max() < 0.02


def test_a_ten_minute_record_keeps_its_ten_minute_means():
    times_ms = np.arange(DAYS.start_ms, DAYS.end_ms + 1, 10 * MINUTE_MS)
    assert gusty(9.0, times_ms).reshape(-1, 150).mean(axis=1) == pytest.approx(9, abs=1e-4)


@pytest.mark.parametrize("year", ["2016", "2017"])
def test_hourly_means_of_the_fitted_mast_get_its_variability_back(real_data, year):
    path = real_data / "wind/mast_windographer.txt"
    mast = pd.read_csv(
        path, sep="\t", skiprows=12, index_col=0, parse_dates=True, encoding="latin1"
    )
    mast = mast.asfreq("10min").loc[year]
    hourly = mast.Spd80mN.resample("h").mean().dropna()
    first, last = hourly.index[[0, -1]].date
    calendar = Calendar(first, (last - first).days, ZoneInfo("UTC"))
    times_ms = hourly.index.as_unit("ms").asi8 + HOUR_MS // 2
    blocks = gusty(hourly.to_numpy(), times_ms, calendar)[0].reshape(-1, 150)
    index = pd.date_range(first, periods=len(blocks), freq="10min")
    ours = pd.DataFrame({"mean": blocks.mean(axis=1), "std": blocks.std(axis=1)}, index)
    ours = ours.reindex(mast.index).where(mast.Spd80mN.notna())

    def figures(mean, std):
        return np.sqrt((mean.diff() ** 2).mean()), (std / mean)[mean > 4].mean()

    expected = figures(mast.Spd80mN, mast.Spd80mNStd)
    assert figures(ours["mean"], ours["std"]) == pytest.approx(expected, rel=0.2)
