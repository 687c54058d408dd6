from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from agents.assets.wind.files.curve import generic_thrust
from agents.assets.wind.files.farm import Given, lone_type
from agents.assets.wind.files.reading import Reading
from agents.assets.wind.files.turbine_file import read_turbine
from agents.assets.wind.fleet import _working_range
from agents.assets.wind.plant import CURVE_SPEEDS_M_S, PlantConfig, load_plant
from cosim.cli import main
from cosim.config.compose import configure
from cosim.config.inputs import input_files
from cosim.errors import InputError

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

SPEEDS = np.array([3.0, 4, 6, 8, 10, 12, 13, 20, 25])
POWERS = np.array([20.0, 90, 370, 890, 1600, 1950, 2000, 2000, 2000])
THRUSTS = np.array([0.85, 0.82, 0.8, 0.8, 0.7, 0.42, 0.32, 0.09, 0.05])


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


CURVE = table("wind speed (m/s),power (kW),Ct", SPEEDS, POWERS, THRUSTS)


def read(text, name="curve.csv", rotor_m=90.0, hub_m=80.0):
    Path(name).write_text(text, "utf-8")
    return lone_type(Given(str(name), rotor_m, hub_m), reading := Reading()), " ".join(
        reading.notes
    )


def plant_of(text, name="curve.csv"):
    Path(name).write_text(text, "utf-8")
    return load_plant(PlantConfig(1, 2, turbine=name, rotor_diameter_m=90, hub_height_m=80))


def assert_is_the_curve(turbine):
    inside_m_s = SPEEDS.clip(3.00001, 24.99999)
    for ours, theirs in ((turbine.power_kw, POWERS), (turbine.thrust, THRUSTS)):
        assert np.interp(inside_m_s, turbine.speed_m_s, ours) == pytest.approx(theirs, rel=1e-4)


def wtg(*densities, cut_out=25):
    tables = [
        f'<PerformanceTable AirDensity="{density}"><StartStopStrategy LowSpeedCutIn="3" '
        f'HighSpeedCutOut="{cut_out}"/><DataTable>'
        + "".join(
            f'<DataPoint WindSpeed="{v}" PowerOutput="{1e3 * p * (1 if density > 1.1 else 0.9)}" '
            f'ThrustCoEfficient="{ct}"/>'
            for v, p, ct in zip(SPEEDS, POWERS, THRUSTS, strict=True)
        )
        + "</DataTable></PerformanceTable>"
        for density in densities
    ]
    return (
        '<?xml version="1.0"?><WindTurbineGenerator RotorDiameter="90"><SuggestedHeights>'
        f"<Height>78</Height></SuggestedHeights>{''.join(tables)}</WindTurbineGenerator>"
    )


@pytest.mark.parametrize(
    "text",
    [
        CURVE,
        table("ws,power_mw,thrust_coefficient", SPEEDS, POWERS / 1e3, THRUSTS),
        table("Wind Speed,Power (K W),Ct", SPEEDS, POWERS, THRUSTS),
        table("v,P [W],c_t", SPEEDS, POWERS * 1e3, THRUSTS),
        *(table("speed,power,thrust", SPEEDS, POWERS * k, THRUSTS) for k in (1e-3, 1, 1e3)),
        table("Wind (mph),kW,Ct (%)", SPEEDS / 0.44704, POWERS, THRUSTS * 100),
        table("Acme A-90\n\nWind,Power,Ct\nm/s,kW,-", SPEEDS[::-1], POWERS[::-1], THRUSTS[::-1]),
        table("Speed,Cp,Power,Thrust [kN],Ct", SPEEDS, THRUSTS / 2, POWERS, POWERS / 7, THRUSTS),
        table("v,Power 1.1,Power 1.225,Ct", SPEEDS, POWERS * 0.9, POWERS, THRUSTS),
        CURVE.replace(",", ";").replace(".", ",").replace("2000,0", "2.000"),
        CURVE.replace("\n", "\n0,0,0\n", 1) + "\n25,0,0\n26,,\n",
    ],
    ids=lambda text: text[:25],
)
def test_a_table_is_read_however_it_is_written(text):
    assert_is_the_curve(read(text)[0])


def test_a_workbook_may_have_thrust_on_a_sheet_of_its_own():
    book = openpyxl.Workbook()
    for label, values in (("Ct", THRUSTS), ("Power (kW)", POWERS)):
        sheet = book.create_sheet()
        for row in (
            ["Air density: 1.18 kg/m³"],
            ["Wind speed", label],
            *zip(SPEEDS, values, strict=True),
        ):
            sheet.append(row)
    book.save("curve.xlsx")
    assert_is_the_curve(turbine := read_turbine("plant.turbine", "curve.xlsx", Reading()))
    assert turbine.air_density_kg_m3 == 1.18


@pytest.mark.parametrize("label", ["Cp", "Thrust [kN]", "Thrust"])
def test_a_force_or_a_power_coefficient_is_not_taken_for_the_thrust_coefficient(label):
    values = THRUSTS / 2 if label == "Cp" else POWERS / 7
    turbine, notes = read(table(f"speed,power (kW),{label}", SPEEDS, POWERS, values))
    assert "generic" in notes
    assert np.interp(6, turbine.speed_m_s, turbine.thrust) == pytest.approx(0.8)


@pytest.mark.parametrize("name", ["nrel_5MW", "iea_10MW", "iea_15MW"])
def test_the_generic_thrust_is_near_that_of_reference_turbines(name):
    turbine = read_turbine("plant.turbine", name, Reading())
    is_compared = (turbine.speed_m_s >= 7) & (turbine.power_kw > 0)
    errors = generic_thrust(turbine.speed_m_s, turbine.power_kw) - turbine.thrust
    assert abs(errors[is_compared]).max() < 0.1


@pytest.mark.parametrize(
    ("text", "cut_in_m_s", "cut_out_m_s", "rated_mw"),
    [
        (CURVE, 3, 25, 2),
        (CURVE + "\n30,0,0", 3, 25, 2),
        (
            "v,kW\n1,0.4\n2,-5\n2.5,-4\n3,20\n8,890\n13,1990\n17.51,2012\n21.45,1995",
            2.5,
            21.45,
            2.012,
        ),
        ("v,kW\n0,0\n4,90\n8,890\n13,2000\n15,2000", 4, 25, 2),
    ],
    ids=["no zeros", "a far zero", "measured", "ends at rated"],
)
def test_the_plant_has_the_curves_cut_in_cut_out_and_rating(
    text, cut_in_m_s, cut_out_m_s, rated_mw
):
    plant = plant_of(text)
    curve_mw = plant.power_curve_mw[0]
    assert _working_range(curve_mw) == pytest.approx((cut_in_m_s, cut_out_m_s), abs=0.03)
    assert plant.rated_mw == pytest.approx([rated_mw] * 2, rel=1e-9)
    assert (curve_mw.min(), plant.x_m[1], plant.wind_height_m) == (0, 450, 80)


@given(st.floats(2, 4.5), st.floats(18, 34), st.floats(1200, 3500), st.sampled_from([1e-3, 1, 1e3]))
def test_any_curve_keeps_its_ends_and_its_rating(tmp_path_factory, low, high, rated_kw, per_kw):
    speeds = np.linspace(low, high, 30)
    text = table("speed,power", speeds, np.minimum(1.7 * speeds**3, rated_kw) * per_kw)
    turbine, _ = read(text, tmp_path_factory.mktemp("curve") / "curve.csv")
    curve_kw = np.interp(CURVE_SPEEDS_M_S, turbine.speed_m_s, turbine.power_kw)
    assert _working_range(curve_kw) == pytest.approx((low, high), abs=0.03)
    assert curve_kw.max() == pytest.approx(rated_kw)
    assert 0 <= turbine.thrust.min() <= turbine.thrust.max() <= 0.8001


def test_wasp_gives_the_table_nearest_to_standard_air_and_floris_corrects_it():
    turbine, notes = read(wtg(1.0, 1.2, 1.3), "a.wtg", None, None)
    assert_is_the_curve(turbine)
    assert (turbine.diameter_m, turbine.hub_height_m, "1.2 kg/m3" in notes) == (90, 78, True)
    plant = plant_of(wtg(1.0, 1.2, 1.3, cut_out=22), "a.wtg")
    expected_kw = np.interp(7 * (1.225 / 1.2) ** (1 / 3), SPEEDS, POWERS)
    assert 1e3 * np.interp(7, CURVE_SPEEDS_M_S, plant.power_curve_mw[0]) == pytest.approx(
        expected_kw
    )
    assert _working_range(plant.power_curve_mw[0])[1] == pytest.approx(22, abs=0.2)
    assert plant.hub_height_m[0] == 80


def test_the_librarys_turbine_by_name_or_as_a_file_is_the_default_one():
    tree = read_turbine("plant.turbine", "nrel_5MW", Reading()).floris
    Path("mine.yaml").write_text(yaml.safe_dump(tree))
    default = load_plant(PlantConfig(1, 2))
    for name in ("nrel_5MW", "mine.yaml"):
        plant = load_plant(PlantConfig(1, 2, turbine=name))
        for field in ("x_m", "power_curve_mw", "thrust_curve", "point_weight", "floris"):
            assert np.array_equal(getattr(plant, field), getattr(default, field))
    Path("mine.yaml").write_text(yaml.safe_dump(tree | {"operation_model": "unheard-of"}))
    with pytest.raises(InputError, match=r"FLORIS cannot use mine\.yaml"):
        load_plant(PlantConfig(1, 2, turbine="mine.yaml"))


def test_a_sweep_watches_a_turbines_file_but_takes_a_library_name_as_a_word():
    Path("curve.csv").write_text(CURVE)
    for name, files in (("curve.csv", [Path("curve.csv").resolve()]), ("iea_15MW", [])):
        assert input_files(configure(["scenario=agc_hour", f"plant.turbine={name}"])) == files


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("v,power (kW)", SPEEDS, POWERS * 1e3), {}, "row 3: no turbine makes .* in W"),
        (table("v,power (MW)", SPEEDS, POWERS), {}, "no turbine makes"),
        (table("v,power (kW)", SPEEDS, POWERS / 1e3), {}, "Check the unit of the power"),
        (table("v,power (%)", SPEEDS, POWERS / 20), {}, "a share of the rating"),
        (table("v,kW", SPEEDS * 3.6, POWERS), {}, "no turbine runs at 43.2 m/s"),
        (table("v,kW", SPEEDS, POWERS[::-1]), {}, "out of order"),
        (table("v,kW", SPEEDS[:4], POWERS[:4]), {}, "only from 3 to 8 m/s"),
        (table("v,power A,power B", SPEEDS, POWERS, POWERS), {}, "several curves"),
        (table("v,kW,Ct", SPEEDS, POWERS, POWERS / 7), {}, "row 2: a thrust coefficient of 2.8"),
        (table("v,Cp", SPEEDS, THRUSTS / 2), {}, "no table of wind speed and power"),
        (CURVE.replace("12.0,", "1.2,"), {}, "row 7: 1.2 m/s is out of order"),
        (CURVE.replace("12.0,", "10.0,"), {}, "row 7: 10 m/s stands twice"),
        (CURVE.replace("1950", "195"), {}, "row 7: 195 kW at 12 m/s is out of order"),
        (CURVE.replace("20.0,2000", "20.0,20000"), {}, "row 9: .* far above the rest"),
        (CURVE.replace("1950.0", ""), {}, "row 7: it lacks a wind speed or a power"),
        (CURVE, {"rotor_m": 45.0}, "Betz"),
        (CURVE, {"rotor_m": 295.0}, "In feet it would be 90 m"),
        (CURVE, {"hub_m": 262.0}, "In feet it would be 80 m"),
        (CURVE, {"rotor_m": None}, "has no rotor diameter. Give plant.rotor_diameter_m"),
        (wtg(1.225)[:300], {"name": "a.wtg"}, "cannot be read as a WAsP turbine"),
        ("hub_height: 90", {"name": "a.yaml"}, "it has no 'power_thrust_table'"),
        ("a: [", {"name": "a.yaml"}, "not valid YAML"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_turbine_is_refused_with_its_cause(text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


def test_inspect_shows_a_curve_and_its_csv_is_that_curve(capsys):
    Path("curve.csv").write_text(CURVE)
    assert main(["inspect", "curve.csv", "--as", "turbine"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert all(fact in shown for fact in ("rating 2 MW", "cut-in 3.0 m/s", "cut-out 25.0 m/s"))
    assert main(["inspect", "curve.csv", "--as", "turbine", "--csv"]) == 0
    assert_is_the_curve(read(capsys.readouterr().out)[0])
    assert main(["inspect", "curve.csv", "--as", "turbine", "plant.rotor_diameter_m=45"]) == 2
    assert main(["inspect", "iea_16MW", "--as", "turbine"]) == 2
    assert "Did you mean iea_1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "rotor_m", "rated_kw", "is_generic"),
    [
        ("turbines/DOE_GE_1.5MW_77.csv", 77, 1512, True),
        ("turbines/IEA_Reference_3.4MW_130.csv", 130, 3370, False),
        ("turbines/Vestas V112-3.0 MW.wtg", None, 3075, False),
        ("plants/horns_rev/turbine.csv", 80, 2000, False),
        ("plants/lillgrund/turbine.csv", 92.6, 2300, False),
    ],
)
def test_real_curves_are_read(real_data, name, rotor_m, rated_kw, is_generic):
    turbine = lone_type(Given(str(real_data / name), rotor_m, 90.0), Reading())
    assert (round(turbine.rated_kw), turbine.is_thrust_generic) == (rated_kw, is_generic)
