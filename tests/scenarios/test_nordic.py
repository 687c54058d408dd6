import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.market.nordic import imbalance_cost, risk_price, self_consistent_risk_price
from cosim.cli import main

NORDIC = "scenario=nordic_regulating"


def test_the_thesiss_inputs_give_its_price_of_risk():
    assert risk_price(65, 137 / 365, 1 / 20, 2500, 190_000) == pytest.approx(0.113931, abs=5e-7)


@given(st.lists(st.floats(-5, 5), min_size=1, max_size=40), st.floats(0, 1))
def test_the_settled_price_is_the_lowest_that_covers_the_hours_that_pay(surplus, per_event):
    price = self_consistent_risk_price(surplus := np.array(surplus), per_event)
    assert price >= per_event * np.sum(surplus > price) - 1e-12
    lower = price - 1e-6
    assert lower < 0 or lower < per_event * np.sum(surplus > lower)


def test_an_imbalance_costs_only_when_it_adds_to_the_systems():
    up, down = np.array([40, 40, 30, 30]), np.array([30, 30, 25, 25])
    assert imbalance_cost(np.array([-2, 2, -2, 2]), np.array(30), up, down).tolist() == [
        20,
        0,
        0,
        10,
    ]


@pytest.fixture(scope="module")
def day(series_file):
    """50 MW all day at a spot of 30. The down price is 5 for 3 hours, and the up price 50 for 6."""
    regulating = series_file(
        reg_up=lambda h: np.where((h >= 12) & (h < 18), 50, 30),
        reg_down=lambda h: np.where((h >= 2) & (h < 5), 5, 30),
    )
    return (
        *(NORDIC, "start=2019-01-01", "days=1", "timezone=America/Chicago"),
        *("turbulence=none", "forecast.error_ms=0", f"data.ancillary={regulating}"),
        f"data.wind={series_file(wind_speed=20.0, wind_direction=0.0)}",
        f"data.day_ahead={series_file(price=30.0)}",
    )


def test_a_day_comes_out_as_worked_out_on_paper(run, day):
    result = run(*day, "tariff_eur_per_mwh=70")
    risk = 3 * 125 / 1200
    expected = {
        "risk_price": risk,
        "down_bid": 30 - 16 - risk - 1.5,
        "down_hours": 3,
        "down_gain": 3 * (40 * (25 - 16) - 125),
        "thesis_down_gain": 705,
        "curtailed_risk_price": 125 / 40,
        "up_bid": 31.5 + risk,
        "held_up_bid": 4 * (47.5 + risk) - 16,
        "held_up_gain": 6 * 66 - 24 * 46,
        "hindsight_up_gain": 6 * 20,
        "early_compensation": 86,
        "revenue": 1200 * 46 + 705,
    }
    for name, value in expected.items():
        assert result[name].values == pytest.approx(value), name
    assert result.late_compensation.values[1:3].tolist() == [86, 61]


def test_hours_that_clear_equation_7_but_not_their_own_risk_add_nothing(run, day):
    result = run(*day, "stop_cost_eur=8000")
    assert (result.down_hours, result.down_gain) == (3, 0)
    assert result.thesis_down_gain == pytest.approx(3 * (360 - 400))


def test_prices_of_capacity_are_refused(day, series_file, capsys, in_an_empty_folder):
    assert main([*day, f"data.ancillary={series_file(reg_up=8.0, reg_down=4.0)}"]) == 2
    assert "not of capacity" in capsys.readouterr().err


def test_2016_in_se4_pays_in_the_hours_that_its_files_show(run, real_data):
    def column(name, header_rows, n):
        table = pd.read_csv(
            real_data / "nordic" / name, skiprows=header_rows, header=None, decimal=","
        )
        return table[n].dropna().to_numpy()

    spot = column("elspot-prices_2016_hourly_eur.csv", 3, 6)
    down = column("regulating-prices_2016_hourly_eur.csv", 4, 19)
    result = run(NORDIC, f"data.dir={real_data / 'nordic'}")
    assert (
        result.down_hours == np.sum(spot - down > 16 + float(result.risk_price) + 0.05 * spot) > 100
    )
    assert float(result.risk_price * result.energy) == pytest.approx(
        125 * int(result.down_hours), rel=0.01
    )
    assert "USD" not in result.notes
    assert result.source_wind == "synthetic"
