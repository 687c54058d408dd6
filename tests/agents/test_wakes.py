import numpy as np
import pytest
import yaml
from floris import FlorisModel

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.turbine import settle, step_fleet
from agents.assets.wind.wake_table import WakeConfig, wake_table
from agents.assets.wind.wakes import mean_winds, wake_field
from cosim.errors import InputError


def our_fleet(plant, wake):
    return fleet(plant, wake_field(plant, wake_table(plant.floris, wake), 4.0), TurbineConfig())


def advance(turbines, wind, reference_mw, steps):
    """The wind at each rotor and the plant's power after each step."""
    free_m_s, winds_m_s = np.full(len(reference_mw), wind["speed_m_s"][0]), []
    for step in steps:
        wind["is_fresh"] = step % 15 == 0
        power_mw = step_fleet(turbines, step, wind[0], free_m_s, reference_mw, False)
        winds_m_s.append(turbines.turbines["wind_m_s"].copy())
    return np.array(winds_m_s), power_mw


def floris_model(config, wake):
    """FLORIS's own model, set up without any of our code."""
    for switch in ("secondary_steering", "yaw_added_recovery", "transverse_velocities"):
        config["wake"][f"enable_{switch}"] = wake.name == "gch"
    if wake.name == "jensen":
        config["wake"]["model_strings"].update(velocity_model="jensen", deflection_model="jimenez")
    if wake.k:
        config["wake"]["wake_velocity_parameters"]["jensen"]["we"] = wake.k
        config["wake"]["wake_velocity_parameters"]["gauss"].update(ka=0.0, kb=wake.k)
    model = FlorisModel(config)
    model.set_operation_model("simple-derating")
    return model


def errors_against_floris(plant, config, wake, cases=40):
    """Steady plant power less FLORIS's, over rated. Half the winds blow nearly along a row."""
    random = np.random.default_rng(1)
    speed_m_s, intensity = random.uniform(5, 16, cases), random.uniform(0.05, 0.18, cases)
    along_deg = random.choice([0, 90, 180, 270], cases) + random.normal(0, 4, cases)
    direction_deg = np.where(np.arange(cases) % 2, along_deg, random.uniform(0, 360, cases)) % 360
    shape = (cases, len(plant))
    share = np.where(random.random(shape) < 0.5, random.uniform(0.05, 1, shape), 100)
    reference_mw = share * plant.rated_mw

    model = floris_model(config, wake)
    model.set(
        layout_x=plant.x_m,
        layout_y=plant.y_m,
        wind_speeds=speed_m_s,
        wind_directions=direction_deg,
        turbulence_intensities=intensity,
        power_setpoints=reference_mw * 1e6,
    )
    model.run_no_wake() if wake.name == "none" else model.run()

    turbines, ours_mw = our_fleet(plant, wake), []
    for n in range(cases):
        wind = mean_winds(speed_m_s[n : n + 1], direction_deg[n], intensity[n])
        settle(turbines, wind)
        ours_mw.append(advance(turbines, wind, reference_mw[n], range(400))[1])
    return (ours_mw - model.get_farm_power() / 1e6) / plant.rated_mw.sum()


@pytest.mark.parametrize("layout", [(2, 5, 5.0), (1, 2, 4.0), (1, 6, 3.0), (4, 4, 7.0)])
@pytest.mark.parametrize(
    ("name", "k", "tolerance"),
    [
        ("gauss", None, 0.005),
        ("gauss", 0.04, 0.005),  # the tutorial's rate, so that its table is made once
        ("jensen", 0.075, 0.005),
        ("gch", None, 0.01),
        ("none", None, 0.0001),
    ],
)
def test_steady_curtailed_power_matches_floris(layout, name, k, tolerance):
    plant = load_plant(PlantConfig(*layout))
    errors = errors_against_floris(plant, FlorisModel.get_defaults(), WakeConfig(name, k))
    assert abs(errors).max() < tolerance


@pytest.mark.parametrize("types", [["iea_15MW"], ["nrel_5MW", "iea_10MW"] * 3])
def test_an_irregular_plant_from_a_floris_file_matches_floris(types, tmp_path):
    config = FlorisModel.get_defaults()
    config["farm"].update(
        layout_x=[0.0, 1100.0, 2500.0, 200.0, 1400.0, 2300.0],
        layout_y=[0.0, 60.0, -40.0, 1300.0, 1150.0, 1400.0],
        turbine_type=types,
    )
    config["flow_field"].update(air_density=1.15, reference_wind_height=100.0)
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(config))
    plant = load_plant(PlantConfig(floris_file=str(tmp_path / "plant.yaml")))
    assert abs(errors_against_floris(plant, config, WakeConfig())).max() < 0.005


@pytest.mark.parametrize("rule", ["fls", "max"])
def test_a_files_rule_for_combining_wakes_is_followed(rule, tmp_path, capfd):
    config = FlorisModel.get_defaults()
    config["farm"].update(layout_x=[0.0, 600.0, 1200.0, 1800.0], layout_y=[0.0] * 4)
    config["flow_field"]["reference_wind_height"] = 80.0
    config["wake"]["model_strings"]["combination_model"] = rule
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(config))
    plant = load_plant(PlantConfig(floris_file=str(tmp_path / "plant.yaml")))
    assert capfd.readouterr().err == ""
    assert abs(errors_against_floris(plant, config, WakeConfig())).max() < 0.005


@pytest.mark.parametrize("text", ["", "farm: [", "farm: {layout_x: [0]}"])
def test_a_bad_floris_file_is_refused(text, tmp_path):
    (tmp_path / "plant.yaml").write_text(text)
    with pytest.raises(InputError, match=r"FLORIS cannot use .*plant\.yaml"):
        load_plant(PlantConfig(floris_file=str(tmp_path / "plant.yaml")))


@pytest.mark.parametrize(("speed_m_s", "spacing_d"), [(6.0, 5.0), (10.0, 5.0), (8.0, 9.0)])
def test_a_step_upstream_arrives_after_distance_over_speed(speed_m_s, spacing_d):
    plant = load_plant(PlantConfig(1, 2, spacing_d))
    turbines, wind = our_fleet(plant, WakeConfig()), mean_winds(np.array([speed_m_s]), 270.0, 0.08)
    settle(turbines, wind)
    before_ms = turbines.turbines["wind_m_s"][1]
    behind_m_s = advance(turbines, wind, np.array([0.0, np.inf]), range(120))[0][:, 1]
    arrival_s = 4.0 * np.argmax(abs(behind_m_s - before_ms) > 1e-9)
    assert 0 <= arrival_s - plant.x_m[1] / speed_m_s <= 4
    assert behind_m_s[-1] == pytest.approx(turbines.turbines["wind_m_s"][0], rel=1e-4)


def test_wakes_mix_again_within_minutes_of_a_release_though_the_wind_stays():
    turbines = our_fleet(load_plant(PlantConfig()), WakeConfig())
    wind, free_m_s = mean_winds(np.array([8.0]), 270.0, 0.06), np.full(10, 8.0)
    settle(turbines, wind)
    steady_mw = turbines.turbines["power_mw"].sum()
    advance(turbines, wind, np.full(10, 0.4), range(300))
    assert not wind["is_fresh"]
    for step in range(300, 500):
        power_mw = step_fleet(turbines, step, wind[0], free_m_s, np.full(10, np.inf), False)
    assert power_mw == pytest.approx(steady_mw, rel=0.02)
