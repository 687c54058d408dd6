import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.wake_table import WakeConfig, wake_table
from agents.assets.wind.wakes import mean_winds, wake_field
from agents.messages import Band
from agents.site.control.sharing import RULES, SharingConfig, rows_of, share_out, sharing
from agents.site.control.turbines import ControllerConfig, controller, step_controller


def settled(plant, speed_m_s, from_deg=270.0, **turbine):
    field = wake_field(plant, wake_table(plant.floris, WakeConfig()), 4.0)
    turbines, wind = (
        fleet(plant, field, TurbineConfig(**turbine)),
        mean_winds(np.array([speed_m_s]), from_deg, 0.1),
    )
    settle(turbines, wind)
    return turbines, wind


def blow(turbines, wind, step, reference_mw):
    wind["is_fresh"] = step % 15 == 0
    free_m_s = np.full(len(reference_mw), wind["speed_m_s"][0])
    return step_fleet(turbines, step, wind[0], free_m_s, reference_mw, False)


def follow(plant, turbines, wind, rule, setpoints_mw, name="wppc"):
    """The plant's power after each step, and whether the controller then wanted to steer."""
    law = controller(ControllerConfig(name), float(plant.rated_mw.sum()), 4.0, hold_s=40.0)
    shared, reference_mw, record = sharing(SharingConfig(rule), plant), np.zeros(len(plant)), []
    for step, setpoint_mw in enumerate(setpoints_mw):
        band = Band(float(setpoint_mw), float(setpoint_mw), np.inf, True, 0.0)
        steers = step_controller(
            law, shared, turbines.turbines, wind[0], band, 0.0, 0.0, reference_mw
        )
        record.append((blow(turbines, wind, step, reference_mw), steers))
    return np.transpose(record)


def shares_mw(rule, available_mw, total_mw, speed_m_s=7.0, from_deg=270.0, minimum_mw=0.5):
    """For one row from west to east."""
    plant = load_plant(PlantConfig(1, 4))
    turbines, wind = settled(plant, speed_m_s, from_deg, minimum_share=minimum_mw / 5)
    turbines.turbines["available_mw"], reference_mw = available_mw, np.zeros(4)
    share_out(
        sharing(SharingConfig(rule), plant), turbines.turbines, wind[0], total_mw, reference_mw
    )
    return reference_mw


@pytest.mark.parametrize(
    ("rule", "total_mw", "wind", "expected_mw"),
    [
        ("equal", 9.0, (7.0, 270.0), [3.75, 2.75, 1.75, 0.75]),
        ("equal", 6.5, (7.0, 270.0), [3, 2, 1, 0.5]),
        ("proportional", 8.0, (7.0, 270.0), [3.2, 2.4, 1.6, 0.8]),
        ("front_first", 6.0, (7.0, 270.0), [0.5, 2.5, 2, 1]),
        ("front_first", 9.0, (7.0, 90.0), [4, 3, 1.5, 0.5]),
        ("front_first", 9.0, (7.0, 0.0), [3.75, 2.75, 1.75, 0.75]),
        ("back_first", 9.0, (7.0, 270.0), [4, 3, 1.5, 0.5]),
        ("state_chart", 9.0, (8.0, 270.0), [3, 3, 2, 1]),
        ("state_chart", 9.0, (10.0, 270.0), [4, 3, 1.5, 0.5]),
        ("state_chart", 4.0, (10.0, 270.0), [1.375, 1.125, 0.875, 0.625]),
        ("deep", 6.0, (7.0, 90.0), [0.5, 2.5, 2, 1]),
    ],
)
def test_each_rule_shares_as_worked_out_on_paper(rule, total_mw, wind, expected_mw):
    assert shares_mw(rule, [4, 3, 2, 1], total_mw, *wind) == pytest.approx(expected_mw)


@given(
    st.sampled_from(RULES[1:]),
    st.lists(st.floats(0, 5), min_size=4, max_size=4),
    st.floats(0, 1),
    st.floats(0, 360),
)
def test_shares_add_up_and_lie_between_the_minimum_and_the_wind(rule, available_mw, part, from_deg):
    floors_mw = np.minimum(available_mw, 0.5)
    total_mw = float(floors_mw.sum() + part * (sum(available_mw) - floors_mw.sum()))
    found_mw = shares_mw(rule, available_mw, total_mw, 7.0, from_deg)
    assert found_mw.sum() == pytest.approx(total_mw, abs=1e-7)
    assert (floors_mw - 1e-7 <= found_mw).all()
    assert (found_mw <= np.add(available_mw, 1e-7)).all()


def test_hedbergs_square_has_four_rows_from_the_north_and_seven_from_the_north_east():
    north, east = np.divmod(np.arange(16), 4)
    rows = rows_of(1260.0 * east, 1260.0 * north, np.array([0, 4, 45, 270]))
    assert rows.tolist() == [list(x) for x in (3 - north, 3 - north, 6 - north - east, east)]


@given(st.integers(0, 999), st.floats(0, 360))
def test_on_any_layout_a_later_row_stands_further_downwind(seed, from_deg):
    x_m, y_m = np.random.default_rng(seed).uniform(0, 5000, (2, 12))
    (rows,) = rows_of(x_m, y_m, np.array([from_deg]))
    upwind_m = x_m * np.sin(np.radians(from_deg)) + y_m * np.cos(np.radians(from_deg))
    assert set(np.diff(rows[np.argsort(-upwind_m)])) <= {0, 1}
    assert rows.min() == 0 < rows.max()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("speed_m_s", "minimum_share"), [(7.0, 0.1), (10.0, 0.0), (16.0, 0.2)])
def test_every_rule_meets_each_feasible_set_point_going_down_and_up(rule, speed_m_s, minimum_share):
    plant = load_plant(PlantConfig(2, 3))
    turbines, wind = settled(plant, speed_m_s, minimum_share=minimum_share)
    setpoints_mw = turbines.turbines["power_mw"].sum() * np.array([0.8, 0.4, 0.12, 0, 0.3, 0.95])
    power_mw, _ = follow(plant, turbines, wind, rule, np.repeat(setpoints_mw, 200))
    assert power_mw[199::200] == pytest.approx(setpoints_mw, abs=0.01)
    assert (0 < turbines.turbines["stops"].sum() <= 2 * len(plant)) == bool(minimum_share)


def test_a_turbine_stops_below_its_minimum_and_takes_its_time_to_restart():
    turbine, wind = settled(load_plant(PlantConfig(1, 1)), 15.0, minimum_share=0.1, restart_s=60)
    told_mw = np.repeat([0.5, 0.49, 3, 0, 3], [20, 20, 10, 1, 40])  # one restart is broken off
    power_mw = np.array([blow(turbine, wind, n, np.array([x])) for n, x in enumerate(told_mw)])
    assert power_mw[[19, 39, -1]] == pytest.approx([0.5, 0, 3], abs=1e-6)
    assert 4 * np.argmax(power_mw[51:] > 1e-6) == 60
    assert turbine.turbines["stops"][0] == 1


def test_a_light_wind_below_the_minimum_is_no_stop():
    turbine, wind = settled(load_plant(PlantConfig(1, 1)), 4.5, minimum_share=0.1)
    assert 0 < blow(turbine, wind, 0, np.array([0.5])) < 0.5
    assert turbine.turbines["stops"][0] == 0


def test_equal_shares_stop_waked_turbines_that_the_state_chart_spares():
    plant, stops = load_plant(PlantConfig(1, 4)), {}
    for rule, cut_mw in (("equal", 1.2), ("state_chart", 1.2), ("state_chart", 2.2)):
        turbines, wind = settled(plant, 7.5, minimum_share=0.1)
        follow(plant, turbines, wind, rule, [turbines.turbines["power_mw"].sum() - cut_mw] * 100)
        stops[rule, cut_mw] = turbines.turbines["stops"].tolist()
    assert stops["equal", 1.2] == [0, 1, 1, 0]
    assert stops["state_chart", 1.2] == [0, 0, 0, 0]
    assert stops["state_chart", 2.2] == [0, 0, 1, 1]


@pytest.mark.parametrize("name", ["wppc", "uncoordinated"])
@pytest.mark.parametrize(
    ("setpoint_mw", "steps", "stops"), [(1.8, 14, 0), (1.8, 17, 1), (1.8, 300, 1), (0.9, 1, 3)]
)
def test_a_small_excess_must_last_a_minute_to_stop_a_turbine(name, setpoint_mw, steps, stops):
    plant = load_plant(PlantConfig(1, 4))
    turbines, wind = settled(plant, 15.0, minimum_share=0.1)
    follow(plant, turbines, wind, "incremental", [setpoint_mw] * steps, name)
    assert turbines.turbines["stops"].sum() == stops


def test_steering_is_wanted_only_while_saturated_turbines_fall_short_and_for_its_hold():
    plant = load_plant(PlantConfig(1, 4))
    turbines, wind = settled(plant, 9.0)
    free_mw = turbines.turbines["power_mw"].sum()
    setpoints_mw = free_mw * np.repeat([0.5, 0.8, 1.1, 0.8], 100)
    _, steers = follow(plant, turbines, wind, "incremental", setpoints_mw)
    assert not steers[10:200].any()
    assert steers[280:310].all()
    assert not steers[310:].any()
