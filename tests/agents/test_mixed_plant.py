import numpy as np
import pytest
from floris import FlorisModel
from floris.turbine_library import build_cosine_loss_turbine_dict

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.steering import SteeringConfig, steering
from agents.assets.wind.turbine import settle
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig, wake_table
from agents.assets.wind.wakes import mean_winds, wake_field

# By file: rating (kW), rotor (m) and two hub heights (m).
TYPES = {"a.csv": (2000, 90, 80, 95), "b.csv": (3400, 130, 110, 95), "c.csv": (5600, 162, 125, 149)}
SPEEDS_M_S = np.arange(3, 25.1, 0.5)


def curves(rated_kw, rotor_m):
    free_kw = 0.45 * 0.6125e-3 * np.pi / 4 * rotor_m**2 * SPEEDS_M_S**3
    power_kw = np.minimum(free_kw, rated_kw)
    return power_kw, (0.9 - rotor_m / 1200) * (power_kw / free_kw) ** 1.1


def mixed_plant(folder, columns, rows):
    """Our plant from files, and FLORIS's from the same numbers without any of our code."""
    random, count = np.random.default_rng(7), columns * rows
    row, column = np.divmod(np.arange(count), columns)
    x_m, y_m = (np.array([620 * column, 700 * row]) + random.uniform(-130, 130, (2, count))).round(
        1
    )
    lines, definitions = ["x,y,type,rotor diameter,hub height"], []
    for i in range(count):
        name = [*TYPES][i % 3]
        rated_kw, rotor_m, *hubs_m = TYPES[name]
        hub_m, (power_kw, thrust) = hubs_m[i // 3 % 2], curves(rated_kw, rotor_m)
        table = np.column_stack([SPEEDS_M_S, power_kw, thrust])
        np.savetxt(folder / name, table, delimiter=",", header="speed,power (kW),Ct")
        lines.append(f"{x_m[i]},{y_m[i]},{name},{rotor_m},{hub_m}")
        data = {"wind_speed": SPEEDS_M_S, "power": power_kw, "thrust_coefficient": thrust}
        definitions.append(
            build_cosine_loss_turbine_dict(data, f"t{i}", hub_height=hub_m, rotor_diameter=rotor_m)
        )
    (folder / "layout.csv").write_text("\n".join(lines))
    plant = load_plant(PlantConfig(layout=str(folder / "layout.csv")))
    config = FlorisModel.get_defaults()
    config["farm"].update(layout_x=x_m, layout_y=y_m, turbine_type=definitions)
    config["flow_field"]["reference_wind_height"] = plant.wind_height_m
    for switch in ("secondary_steering", "yaw_added_recovery", "transverse_velocities"):
        config["wake"][f"enable_{switch}"] = False
    return plant, FlorisModel(config)


def errors_against_floris(plant, model, directions_deg, speeds_m_s, intensity):
    """Steady plant power less FLORIS's, over rated, by direction and speed."""
    speed_m_s, direction_deg = (grid.ravel() for grid in np.meshgrid(speeds_m_s, directions_deg))
    intensities = np.full(speed_m_s.size, intensity)
    model.set(
        wind_speeds=speed_m_s, wind_directions=direction_deg, turbulence_intensities=intensities
    )
    model.run()
    field = wake_field(plant, wake_table(plant.floris, WakeConfig()), 4.0, np.inf)
    turbines = fleet(plant, field, TurbineConfig())
    ours_mw = [settle(turbines, mean_winds(speeds_m_s, each, intensity)) for each in directions_deg]
    floris_mw = model.get_farm_power().reshape(len(directions_deg), -1) / 1e6
    return (ours_mw - floris_mw) / plant.rated_mw.sum()


@pytest.mark.parametrize("intensity", [0.06, 0.14])
def test_steady_power_of_a_mixed_irregular_plant_matches_floris(intensity, tmp_path):
    plant, model = mixed_plant(tmp_path, 5, 4)
    assert len({*zip(plant.diameter_m, plant.hub_height_m, strict=True)}) == 6
    speeds_m_s = np.array([4.0, 6, 8, 9, 10, 11, 12, 14, 22])
    errors = errors_against_floris(plant, model, np.arange(0.0, 360, 5), speeds_m_s, intensity)
    assert abs(errors).max() < 0.005


def test_floris_can_steer_a_mixed_plant_from_its_stored_input(tmp_path):
    (tmp_path / "a.csv").write_text("speed,kW\n3,0\n5,200\n8,900\n13,2000\n25,2000")
    (tmp_path / "layout.csv").write_text("x,y,type\n0,0,a.csv\n500,0,nrel_5MW\n1000,0,a.csv")
    keys = {"layout": str(tmp_path / "layout.csv"), "rotor_diameter_m": 90, "hub_height_m": 80}
    plant = load_plant(PlantConfig(**keys))
    assert plant.rated_mw == pytest.approx([2, 5, 2])
    found = steering(SteeringConfig(enabled=True), plant, WakeConfig(), TurbulenceConfig())
    assert abs(found.offsets_deg).max() > 5
