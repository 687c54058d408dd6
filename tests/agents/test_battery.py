import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.storage.battery import (
    BatteryConfig,
    battery,
    charge_room_mw,
    exchange,
    step_battery,
)
from agents.messages import Band
from agents.records import PocState
from grid.losses import LossMap


@given(
    st.lists(st.tuples(st.floats(-10, 10), st.floats(-1, 10)), min_size=1, max_size=60),
    st.floats(0, 1),
    st.booleans(),
)
def test_it_keeps_its_limits_and_makes_no_energy(requests, charge, from_grid):
    config = BatteryConfig(energy_mwh=0.02, initial_charge=charge, grid_charging=from_grid)
    state = battery(config, 4.0)
    for wanted_mw, wind_mw in requests:
        before_mwh = state["energy_mwh"]
        exchange(state, wanted_mw, wind_mw)
        power_mw = state["power_mw"]
        assert 0 <= state["energy_mwh"] <= 0.02
        assert abs(power_mw) <= min(4, abs(wanted_mw))
        assert from_grid or -power_mw <= max(wind_mw, 0)
        drawn_mwh = max(power_mw / 0.92, power_mw * 0.92) / 900
        assert state["energy_mwh"] == pytest.approx(before_mwh - drawn_mwh, abs=2e-9)


def test_a_round_trip_returns_92_percent_squared():
    state = battery(BatteryConfig(initial_charge=0, self_discharge_per_day=0), 4.0)
    energy = []
    for wanted_mw in (-4.0, 4.0):
        powers_mw = [(exchange(state, wanted_mw, 50.0), state["power_mw"])[1] for _ in range(4500)]
        energy.append(np.sum(powers_mw) / 900)
        assert charge_room_mw(state) == pytest.approx(max(wanted_mw, 0), abs=1e-9)
    assert energy == pytest.approx([-16 / 0.92, 16 * 0.92])


def test_it_loses_its_stated_share_in_a_day_at_rest():
    state = battery(BatteryConfig(self_discharge_per_day=0.02), 4.0)
    for _ in range(21_600):
        exchange(state, 0.0, 0.0)
    assert state["energy_mwh"] == pytest.approx(8 * 0.98)


@pytest.mark.parametrize(("wind_mw", "edge_mw"), [(29.0, 30.0), (35.0, 32.0)])
def test_it_brings_the_poc_to_the_edge_of_its_band_after_losses(wind_mw, edge_mw):
    made_mw = np.linspace(0, 50, 65)
    two_percent_mw = 0.02 * np.add.outer(made_mw, np.linspace(-4, 4, 17))
    losses = LossMap(two_percent_mw, 50.0, 4.0, made_mw, 0.98 * made_mw)
    state, poc = battery(BatteryConfig(), 4.0), PocState.one()
    step_battery(state, losses, poc, Band(30.0, 32.0, np.inf, True, 0.0), 0.0, wind_mw, 0.0)
    assert 0.98 * (wind_mw + state["power_mw"]) == pytest.approx(edge_mw, abs=0.002)
