from datetime import date
from zoneinfo import ZoneInfo

import pytest
from scipy.stats import weibull_min

from cosim.data.synthetic import stand_ins
from cosim.kernel.clock import Calendar
from cosim.kernel.streams import Streams


def test_the_weibull_shape_sets_the_spread_of_the_synthetic_wind_and_not_its_mean():
    calendar = Calendar(date(2019, 1, 1), 3650, ZoneInfo("UTC"))
    speeds = {
        k: stand_ins(calendar, Streams(0), k)["wind"].columns["wind_speed"][1] for k in (1.5, 3.0)
    }
    assert speeds[1.5].mean() == pytest.approx(speeds[3.0].mean(), rel=0.02)
    for k, speed_m_s in speeds.items():
        # The seasons and the time of day widen it a little.
        assert weibull_min.fit(speed_m_s, floc=0)[0] == pytest.approx(k, rel=0.15)
