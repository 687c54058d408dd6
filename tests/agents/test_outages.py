from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from scipy.stats import binom

from agents.assets.wind.outages import Outages, OutagesConfig
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.streams import Streams

CALENDAR = Calendar(date(2019, 1, 1), 3000, ZoneInfo("UTC"))
HOURS_MS = np.array(CALENDAR.every(HOUR_MS))


def outages(**config):
    return Outages(OutagesConfig(**config), np.full(10, 5.0), CALENDAR, Streams(0))


def test_turbines_are_out_as_often_and_as_long_as_asked_whatever_the_period():
    chance = outages(rate=0.05, repair_h=24)
    is_out = chance.actual(HOURS_MS)
    assert is_out.mean() == pytest.approx(0.05, rel=0.1)
    assert is_out.sum() / (is_out[1:] & ~is_out[:-1]).sum() == pytest.approx(24, rel=0.1)
    assert np.array_equal(chance.actual(HOURS_MS[5000:5500]), is_out[5000:5500])


def test_the_forecast_of_a_repair_is_what_happens():
    chance = outages(rate=0.05, repair_h=24)
    is_out = chance.actual(HOURS_MS)
    still_out = is_out[24:][is_out[:-24]].mean()
    shares = chance.expected(np.ones(10, bool), HOURS_MS[0], HOURS_MS[[24, 999]])
    assert 1 - shares[0].mean() == pytest.approx(still_out, abs=0.03)
    assert np.mean(shares[1] > 0.99) == pytest.approx(binom.pmf(0, 10, 0.05), abs=0.04)


@pytest.mark.parametrize("announced", [True, False])
def test_an_outage_takes_its_turbines_power_and_only_an_announced_one_is_foreseen(
    run, steady, announced
):
    event = "outages.turbines=0-2, 7", "outages.start=2019-01-01T06:00", "outages.hours=3"
    result = run(
        *steady(speed=20.0), "forecast.error_ms=0", *event, f"outages.announced={announced}"
    )
    assert np.flatnonzero(result.turbines_out).tolist() == [6, 7, 8]
    assert np.flatnonzero(result.turbine_power[7 * 12] == 0).tolist() == [0, 1, 2, 7]
    assert result.available_power.values[[71, 84, 120]] == pytest.approx([50, 30, 50])
    assert result.forecast_mean.values[[5, 7, 9]] == pytest.approx(
        [50, 30 if announced else 50, 50]
    )


def test_a_stopped_turbine_sheds_no_wake(run, steady):
    speed_m_s = run(*steady(), "outages.turbines=0").trace_turbine_wind_speed[-1].values
    assert speed_m_s[1] == pytest.approx(speed_m_s[0])
    assert speed_m_s[6] < speed_m_s[5] - 1
