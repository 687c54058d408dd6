import numpy as np
import pytest

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.wake_table import WakeConfig, wake_table
from agents.assets.wind.wakes import mean_winds, wake_field
from agents.messages import Band
from agents.site.control.sharing import SharingConfig, sharing
from agents.site.control.turbines import ControllerConfig, controller, step_controller


def settled_row(count, speed_m_s):
    plant = load_plant(PlantConfig(1, count))
    row = fleet(
        plant, wake_field(plant, wake_table(plant.floris, WakeConfig()), 4.0), TurbineConfig()
    )
    settle(row, mean_winds(np.array([speed_m_s]), 270.0, 0.08))
    return row


def blow(row, step, speed_m_s, reference_mw):
    wind = mean_winds(np.array([speed_m_s]), 270.0, 0.08)
    wind["is_fresh"] = step % 15 == 0
    return step_fleet(
        row, step, wind[0], np.full(len(reference_mw), speed_m_s), reference_mw, False
    )


def test_a_reference_step_gives_the_second_order_closed_form():
    turbine = settled_row(1, 15.0)
    power_mw = [blow(turbine, step, 15.0, np.array([2.0])) for step in range(10)]
    omega, zeta, t = 0.6, 0.7, 4.0 * np.arange(1, 11)
    ringing = omega * np.sqrt(1 - zeta**2)
    decay = np.exp(-zeta * omega * t) * (
        np.cos(ringing * t) + zeta * omega / ringing * np.sin(ringing * t)
    )
    assert power_mw == pytest.approx(2 + 3 * decay, abs=1e-9)


def test_the_same_wind_runs_a_turbine_or_not_by_where_it_came_from():
    turbine = settled_row(1, 20.0)

    def runs_in(speed_m_s):
        power_mw = [blow(turbine, step, speed_m_s, np.array([np.inf])) for step in range(600)]
        return power_mw[-1] > 0, bool(turbine.turbines["idle"][0])

    assert [runs_in(speed)[0] for speed in (24.0, 27.0, 24.0, 21.0, 24.0)] == [1, 0, 0, 1, 1]
    assert [runs_in(speed)[1] for speed in (2.8, 2.0, 2.8, 3.5)] == [0, 1, 1, 0]


def follow(name, speeds_m_s, setpoint_mw):
    row, law = settled_row(5, speeds_m_s[0]), controller(ControllerConfig(name), 25.0, 4.0)
    reference_mw, power_mw = np.zeros(5), []
    rule = sharing(SharingConfig(), load_plant(PlantConfig(1, 5)))
    for step, speed_m_s in enumerate(speeds_m_s):
        step_controller(
            law,
            rule,
            row.turbines,
            mean_winds(np.array([speed_m_s]), 270.0, 0.08)[0],
            Band(setpoint_mw, setpoint_mw, np.inf, True, 0.0),
            0.0,
            0.0,
            reference_mw,
        )
        power_mw.append(blow(row, step, speed_m_s, reference_mw))
    return np.array(power_mw)


def test_only_the_closed_loop_makes_up_for_waked_turbines():
    wppc, uncoordinated, pmc = (
        follow(name, [9.0] * 600, 6.0)[-1] for name in ("wppc", "uncoordinated", "pmc")
    )
    assert wppc == pytest.approx(6.0, abs=1e-3)
    assert uncoordinated < 5.9
    assert pmc > 6.1


def test_a_long_lull_winds_nothing_up():
    short, long = (
        follow("wppc", [14.0] * 100 + [5.0] * lull + [14.0] * 100, 15.0)[-100:]
        for lull in (150, 5400)
    )
    assert long.max() == pytest.approx(short.max(), abs=0.2)
    assert long.max() < 1.1 * 15
    assert long[15:] == pytest.approx(15, abs=0.3)
