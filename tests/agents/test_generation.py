"""Solar and records at 4 s: their means, their clouds and their forecasts."""

from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from agents.assets.profile.asset import Profile
from agents.assets.solar.asset import Solar
from agents.assets.solar.config import SolarConfig
from agents.market.timetable import ISSUED
from cosim.data.series import Series
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.streams import Streams

DAY = Calendar(date(2023, 11, 5), 1, ZoneInfo("America/Chicago")).days[0]  # of 25 hours
HOURS_MS = DAY.start_ms + HOUR_MS * np.arange(-30 * 24, 25)
CLEAR = np.sin(2 * np.pi * (np.arange(len(HOURS_MS)) - 7) / 24).clip(0)


def solar(share, **keys):
    series = Series.regular(HOURS_MS, "", share=share)
    return Solar(SolarConfig(ac_mw=10, **keys), series, Streams(0))


@given(st.sampled_from([5, 10, 60]), arrays(float, 12, elements=st.floats(-0.5, 10)))
def test_a_record_keeps_the_mean_of_every_period_and_its_rating(minutes, pattern_mw):
    starts_ms = np.arange(DAY.start_ms, DAY.end_ms, minutes * 60_000)
    means_mw = np.resize(pattern_mw, len(starts_ms))
    record = Profile(Series.regular(starts_ms, "", power=means_mw), 10.0)
    power_mw = record.available_mw(DAY.steps())
    assert power_mw.reshape(len(means_mw), -1).mean(axis=1) == pytest.approx(means_mw, abs=1e-6)
    assert -0.5 - 1e-6 <= power_mw.min() <= power_mw.max() <= 10 + 1e-6


def test_clouds_swing_a_half_clouded_day_and_keep_its_energy_and_its_nights():
    share = CLEAR * np.where(DAY.start_ms > HOURS_MS, 1.0, 0.5)
    clouded_mw, smooth_mw = (
        solar(share, cloud_swing=swing).available_mw(DAY.steps()).reshape(25, -1)
        for swing in (0.15, 0)
    )
    assert clouded_mw.mean(axis=1) == pytest.approx(10 * share[-25:])
    assert not clouded_mw[share[-25:] == 0].any()
    is_high = CLEAR[-25:] > 0.5
    swings = (clouded_mw - smooth_mw)[is_high] / (10 * CLEAR[-25:][is_high, None])
    assert swings.std() == pytest.approx(0.15, rel=0.25)


def test_a_clear_day_has_no_cloud_swings():
    clouded_mw, smooth_mw = (
        solar(CLEAR, cloud_swing=swing).available_mw(DAY.steps()) for swing in (0.15, 0)
    )
    assert abs(clouded_mw - smooth_mw).max() < 0.1


def test_the_forecast_is_the_same_hour_of_past_days_and_sees_no_future():
    changed = np.where(DAY.eve_ms(ISSUED) < HOURS_MS + HOUR_MS, 0.123, CLEAR)
    members_mw = solar(changed).past_days_mw(DAY)
    assert members_mw == pytest.approx(np.tile(10 * CLEAR[-25:, None], 21))
