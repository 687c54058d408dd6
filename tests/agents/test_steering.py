import numpy as np
import pytest
import yaml
from floris import FlorisModel

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.steering import Steering, SteeringConfig, steering
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig, wake_table
from agents.assets.wind.wakes import mean_winds, wake_field
from agents.assets.wind.yaw_table import with_yaw


def steered_fleet(plant, wake, steered):
    table = with_yaw(wake_table(plant.floris, wake), plant.floris, wake)
    return fleet(plant, wake_field(plant, table, 4.0), TurbineConfig(), steered)


def fixed(offsets_deg, deadband_deg=0.0):
    return Steering(np.tile(np.array(offsets_deg, float), (144, 1, 1)), 0.3, deadband_deg, 0.0)


def blow(turbines, wind, steps, is_steering=True):
    """The turbines after each step."""
    count, states = len(turbines.turbines), []
    free_m_s, reference_mw = np.full(count, wind["speed_m_s"][0]), np.full(count, np.inf)
    for step in steps:
        wind["is_fresh"] = step % 15 == 0
        step_fleet(turbines, step, wind[0], free_m_s, reference_mw, is_steering)
        states.append(turbines.turbines.copy())
    return np.array(states)


def floris_mw(plant, name, winds, yaw_deg):
    """FLORIS's own model, set up without any of our code."""
    config = FlorisModel.get_defaults()
    for switch in ("secondary_steering", "yaw_added_recovery", "transverse_velocities"):
        config["wake"][f"enable_{switch}"] = name == "gch"
    if name == "jensen":
        config["wake"]["model_strings"].update(velocity_model="jensen", deflection_model="jimenez")
        config["wake"]["wake_velocity_parameters"]["jensen"]["we"] = 0.075
    model = FlorisModel(config)
    model.set(layout_x=plant.x_m, layout_y=plant.y_m)
    model.set(
        wind_speeds=winds["speed_m_s"].copy(),
        wind_directions=winds["direction_deg"].copy(),
        turbulence_intensities=winds["intensity"].copy(),
        yaw_angles=np.array(yaw_deg),
    )
    model.run()
    return model.get_farm_power() / 1e6


def errors_against_floris(plant, name, cases=30, optimised=None):
    """Steady steered power less FLORIS's, over rated, in winds nearly along a row."""
    random, wake = np.random.default_rng(2), WakeConfig(name, 0.075 if name == "jensen" else None)
    along_deg = (random.choice([0, 90, 180, 270], cases) + random.normal(0, 5, cases)) % 360
    winds = mean_winds(random.uniform(5, 15, cases), along_deg, random.uniform(0.05, 0.18, cases))
    ours_mw, yaw_deg = [], []
    for n in range(cases):
        offsets = optimised or fixed(random.uniform(-30, 30, len(plant)))
        turbines = steered_fleet(plant, wake, offsets)
        settle(turbines, winds[n : n + 1])
        state = blow(turbines, winds[n : n + 1], range(150))[-1]
        ours_mw.append(state["power_mw"].sum())
        yaw_deg.append(state["yaw_deg"])
    return (ours_mw - floris_mw(plant, name, winds, yaw_deg)) / plant.rated_mw.sum()


@pytest.mark.parametrize("layout", [(2, 5, 5.0), (1, 6, 4.0)])
@pytest.mark.parametrize("name", ["gauss", "jensen", "gch"])
def test_steady_power_at_any_yaw_is_within_1_percent_of_floris(layout, name):
    assert abs(errors_against_floris(load_plant(PlantConfig(*layout)), name)).max() < 0.01


def test_by_floris_itself_the_offsets_gain_along_a_row_and_never_lose():
    plant, calm = load_plant(PlantConfig(1, 3)), TurbulenceConfig(intensity=0.06)
    offsets_deg = steering(SteeringConfig(True, 20), plant, WakeConfig(), calm).offsets_deg
    sector, speed = (x.ravel() for x in np.mgrid[:144:2, 4:21:4])
    winds = mean_winds(speed.astype(float), 2.5 * sector, 0.06)
    steered, plain = (
        floris_mw(plant, "gauss", winds, k * offsets_deg[sector, speed]) for k in (1, 0)
    )
    assert (steered >= plain).all()
    assert (steered / plain)[(sector == 110) & (speed == 8)] > 1.05
    assert abs(offsets_deg).max() == 20
    assert not offsets_deg[0].any()  # across the row
    assert not offsets_deg[:, 20].any()  # every turbine has its rated power


def test_what_differs_from_floris_is_noted_and_veer_reaches_no_optimiser(tmp_path):
    config = FlorisModel.get_defaults()
    config["flow_field"]["wind_veer"] = 10.0
    config["solver"]["type"] = "turbine_cubature_grid"
    (path := tmp_path / "veer.yaml").write_text(yaml.safe_dump(config))
    plant = load_plant(PlantConfig(floris_file=str(path)))
    assert "veer is left out" in plant.notes[0]
    assert "cubic mean" in plant.notes[1]
    assert plant.floris_input["config"]["flow_field"]["wind_veer"] == 0


@pytest.fixture
def pair():
    def pair(offset_deg, deadband_deg=0.0):
        plant, wind = load_plant(PlantConfig(1, 2, 8.0)), mean_winds(np.array([8.0]), 273.0, 0.06)
        facing = steered_fleet(plant, WakeConfig(), fixed([0, 0]))
        settle(facing, wind)
        return facing._replace(steering=fixed([offset_deg, 0], deadband_deg)), wind

    return pair


def test_a_turbine_yaws_at_its_rate_and_its_wake_turns_a_journey_later(pair):
    turbines, wind = pair(24.0)
    before_ms = turbines.turbines["wind_m_s"][1]
    states = blow(turbines, wind, range(150))
    assert states["yaw_deg"][:, 0] == pytest.approx(np.minimum(1.2 * np.arange(1, 151), 24))
    gain_m_s = states["wind_m_s"][:, 1] - before_ms
    journey_s = 8 * 125.88 * np.cos(np.radians(3)) / 8
    assert 0 <= 4 * np.argmax(abs(gain_m_s) > 1e-6) - journey_s <= 4
    assert gain_m_s[-1] > 0.5
    assert 4 * np.argmax(gain_m_s > 0.9 * gain_m_s[-1]) < journey_s + 24 / 0.3 + 15


def test_an_offset_within_the_dead_band_is_ignored_but_a_turbine_always_returns(pair):
    assert not blow(*pair(3.0, 4.0), range(20))["yaw_deg"].any()
    turbines, wind = pair(5.0, 4.0)
    assert blow(turbines, wind, range(20))["yaw_deg"][-1, 0] == 5
    assert blow(turbines, wind, range(20, 40), is_steering=False)["yaw_deg"][-1, 0] == 0
