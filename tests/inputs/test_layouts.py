import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod, Transformer

from agents.assets.wind.files.farm import Given, layout_types
from agents.assets.wind.files.layout import layout_files, read_layout
from agents.assets.wind.files.reading import Reading
from agents.assets.wind.plant import PlantConfig, load_plant
from agents.assets.wind.wake_table import WakeConfig, wake_notes
from cosim.cli import main
from cosim.errors import InputError

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

GEOD = Geod(ellps="WGS84")
LONGITUDES, LATITUDES = [-101.5, -101.49, -101.483], [32.5, 32.503, 32.512]
CURVE = "wind speed (m/s),power (kW),Ct\n3,0,0.8\n5,200,0.8\n8,900,0.8\n13,2000,0.4\n25,2000,0.05\n"
USWTDB = """case_id,t_state,p_name,p_cap,t_manu,t_model,t_cap,t_hh,t_rd,t_ttlh,xlong,ylat
3000001,TX,Mesa I,4.3,Acme,A-90,2000,80,90,125,-101.5,32.5
3000002,TX,Mesa I,4.3,Acme,A-108,2300,95,108,149,-101.49,32.503
3000003,TX,Mesa II,2,Acme,A-90,2000,-9999,90,,-101.483,32.512
3000004,IA,Prairie,2,Acme,A-90,2000,80,90,125,-94.2,42.1
"""


def written(text, name="layout.csv"):
    Path(name).write_text(text, "utf-8")
    return Path(name)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def read(text, name="layout.csv", crs=None, project=None, turbine=None, rotor_m=None, hub_m=None):
    """The layout, its turbines' types and the notes, as a run has them before it calls FLORIS."""
    layout = read_layout(written(text, name), crs, project, reading := Reading())
    return layout, layout_types(layout, Given(turbine, rotor_m, hub_m), reading), reading.notes


def assert_true_to_the_earth(layout, longitudes=LONGITUDES, latitudes=LATITUDES):
    for i in range(1, len(longitudes)):
        bearing_deg, _, length_m = GEOD.inv(
            longitudes[0], latitudes[0], longitudes[i], latitudes[i]
        )
        east_m, north_m = layout.x_m[i] - layout.x_m[0], layout.y_m[i] - layout.y_m[0]
        assert np.hypot(east_m, north_m) == pytest.approx(length_m, abs=0.1)
        assert abs((np.degrees(np.arctan2(east_m, north_m)) - bearing_deg + 180) % 360 - 180) < 0.2


def on_grid(crs):
    return Transformer.from_crs(4326, crs, always_xy=True).transform(LONGITUDES, LATITUDES)


@settings(max_examples=25)
@given(
    st.floats(-70, 70), st.floats(-180, 180), st.lists(st.floats(0, 360), min_size=1, max_size=5)
)
def test_degrees_keep_their_distances_and_bearings_anywhere(
    tmp_path_factory, north, east, bearings
):
    places = [GEOD.fwd(east, north, b, 900.0 * n)[:2] for n, b in enumerate([0, *bearings])]
    longitudes, latitudes = zip(*places, strict=True)
    path = tmp_path_factory.mktemp("layout") / "layout.csv"
    layout, *_ = read(table("lon,lat", longitudes, latitudes), path, crs="EPSG:4326")
    assert_true_to_the_earth(layout, longitudes, latitudes)


@pytest.mark.parametrize(
    "text",
    [
        table("Latitude (°N),Longitude (°E)", LATITUDES, LONGITUDES),
        table("Latitude (N),Longitude (W)", LATITUDES, np.negative(LONGITUDES)),
        table("LAT_WGS84,LONG_WGS84", LATITUDES, np.add(LONGITUDES, 360)),
        table("x,y", LONGITUDES, LATITUDES),
        table("x,y,lat,lon", [0, 0, 0], [0, 0, 0], LATITUDES, LONGITUDES),
        "Site plan\n\nLat;Lon\n32,5;-101,5\n32,503;-101,49\n32,512;-101,483\n",
        "id,lat,lon\nA,32°30'N,101°30'W\nB,32° 30' 10.8″ N,101.49 W\nC,N 32 30 43.2,W 101 28 58.8",
        table("Easting,Northing,UTM zone", *on_grid(32614), ["14S"] * 3),
        table("X (EPSG:32614),Y (EPSG:32614)", *on_grid(32614)),
    ],
)
def test_a_table_that_tells_where_it_is_needs_no_key(text):
    layout, _, notes = read(text)
    assert_true_to_the_earth(layout)
    assert "layout.csv: the plant is at 32.503 N, 101.490 W, in North America." in notes


@pytest.mark.parametrize(
    ("code", "crs", "header"),
    [(32614, "14N", "easting,northing"), (2276, "2276", "x,y"), (2276, "EPSG:2276", "x_ft,y_ft")],
)
def test_a_named_map_grid_is_turned_to_true_north(code, crs, header):
    assert_true_to_the_earth(read(table(header, *on_grid(code)), crs=crs)[0])


def test_a_map_grid_without_a_name_is_taken_as_it_is_and_says_so():
    east_m, north_m = on_grid(32614)
    layout, _, notes = read(table("easting,northing", east_m, north_m))
    assert np.diff([layout.x_m, layout.y_m]) == pytest.approx(np.diff([east_m, north_m]))
    assert "grid north is taken as true north" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "x,y,hub height\n0,0,91.44\n609.6,304.8,91.44",
        "X [ft],Y [ft],HubHeightFt\n0,0,300\n2000,1000,300",
        "x,y,hub\nkm,km,ft\n0,0,300\n0.6096,0.3048,300",
        "x,y,hub\n0,0,300 ft\n609.6,304.8,91.44 m",
        "# x  y  hub\n  0.0    0.0  91.44\n609.6  304.8  91.44",
    ],
)
def test_units_are_converted(text):
    layout, types, _ = read(text)
    assert [layout.x_m[1], layout.y_m[1], types[1].hub_height_m] == pytest.approx(
        [609.6, 304.8, 91.44]
    )


def test_a_workbook_keeps_names_as_text_and_leaves_out_the_mast():
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Positions")
    for row in (["ID", "X", "Y"], [7, 0, 0], ["007", 600, 0], ["Met mast", 610, 0], ["NA", 0, 600]):
        sheet.append(row)
    book.save("layout.xlsx")
    assert read_layout(Path("layout.xlsx"), None, None, Reading()).names == ["7", "007", "NA"]


def test_the_turbine_database_gives_a_project_generic_curves_of_its_own_sizes():
    layout, types, notes = read(USWTDB, project="mesa*", hub_m=85.0)
    assert_true_to_the_earth(layout)
    sizes = [(each.rated_kw, each.diameter_m, each.hub_height_m) for each in types]
    assert sizes == [(2000, 90, 80), (2300, 108, 95), (2000, 90, 85)]
    assert sum("runs on a generic one" in note for note in notes) == 2
    assert PlantConfig(layout="layout.csv", project="Mesa I;Prairie").turbines() == 3


@pytest.mark.parametrize("code", [None, 32614])
def test_geojson_points_are_turbines(code):
    points = zip(*(on_grid(code) if code else (LONGITUDES, LATITUDES)), strict=True)
    shapes = [{"type": "Point", "coordinates": [*point, 700]} for point in points]
    shapes.append({"type": "LineString", "coordinates": [[0, 0], [1, 1]]})
    own = {"name": "01", "type": "iea_10MW", "hub_height": 125}
    tree = {
        "type": "FeatureCollection",
        "features": [{"geometry": s, "properties": own} for s in shapes],
    }
    tree["crs"] = code and {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    layout, types, _ = read(json.dumps(tree), "layout.geojson")
    assert_true_to_the_earth(layout)
    assert (layout.names[0], types[0].diameter_m, types[0].hub_height_m) == ("01", 198, 125)


def test_windio_brings_its_own_turbines_through_includes():
    thrust = "Ct_curve: {Ct_values: [0.8, 0.8, 0.1], Ct_wind_speeds: [3, 10, 25]}"
    speeds = "rated_wind_speed: 11, cutin_wind_speed: 3, cutout_wind_speed: 24"
    power = "power_curve: {power_values: [0, 9e5, 2e6, 2e6], power_wind_speeds: [3, 8, 13, 25]}"
    share = "Cp_curve: {Cp_values: [0.4, 0.4, 0.4, 0.4], Cp_wind_speeds: [3, 8, 13, 25]}"
    kinds = (f"rated_power: 3000000, {speeds}", power, f"rated_power: 2.5e6, {share}")
    for n, kind in enumerate(kinds):
        sizes = f"hub_height: {90 + n}\nrotor_diameter: 110"
        written(f"{sizes}\nperformance: {{{kind}, {thrust}}}", f"{n}.yaml")
    written(
        "layouts:\n- coordinates: {x: [0, 500, 1000], y: [0, 0, 90]}\n  turbine_types: [2, 0, 1]\n"
        "  turbine_identifiers: [010, 011, T3]\nturbine_types:\n"
        + "".join(f"  {n}: !include {n}.yaml\n" for n in range(3)),
        "farm.yaml",
    )
    layout, types, _ = read("site: !include absent.nc\nwind_farm: !include farm.yaml", "all.yaml")
    assert layout.names == ["010", "011", "T3"]
    assert [(t.rated_kw, t.hub_height_m) for t in types] == [(2500, 92), (3000, 90), (2000, 91)]
    at_8_kw = [np.interp(8, each.speed_m_s, each.power_kw) for each in types]
    by_hand_kw = [0.4 * 0.6125 * np.pi * 55**2 * 0.512, 3000 * (5 / 8) ** 3, 900]
    assert at_8_kw == pytest.approx(by_hand_kw, rel=1e-3)
    names = [path.name for path in layout_files(Path("all.yaml"))]
    assert sorted(names) == ["0.yaml", "1.yaml", "2.yaml", "all.yaml", "farm.yaml"]


def test_a_type_is_a_library_name_or_a_file_or_else_takes_the_common_curve():
    written(CURVE, "A-90.csv"), written(CURVE.replace("2000", "2100"), "common.csv")
    text = "x,y,type\n0,0,IEA 10MW\n900,0,A-90.csv\n0,900,A-90\n900,900,MM92"
    _, types, notes = read(text, turbine="common.csv", rotor_m=92.0, hub_m=80.0)
    assert [round(each.rated_kw, -2) for each in types] == [10_000, 2000, 2000, 2100]
    assert [each.hub_height_m for each in types] == [119, 80, 80, 80]
    assert "layout.csv: MM92 has the curves of common.csv." in notes
    assert layout_files(Path("layout.csv")) == [Path("layout.csv"), Path("A-90.csv")]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("lat,lon", LONGITUDES, LATITUDES), {}, "row 2: latitude -101.5.*swapped"),
        (table("x,y", LATITUDES, LONGITUDES), {}, "swapped"),
        ("lat,lon\n5.58,48.45\n5.59,48.46", {}, "swapped.*48.455 N, 5.585 E, in Europe"),
        ("lat,lon\n-78.1,42.5\n-78.11,42.51", {}, "swapped.*North America"),
        ("lat,lon\n10.1E,52.5N\n10.2E,52.5N", {}, "row 2: 52.5N stands under lon"),
        ("lat,lon\n32.5,-101.5\n32.51,101.5\n32.52,-101.5", {}, "row 3: .* km from the middle"),
        (table("lat,lon", *on_grid(32614)), {}, "head the columns x and y"),
        (table("y,x", *on_grid(32614)), {}, "northing and easting, swapped"),
        (table("y,x", *on_grid(32614)), {"crs": "14N"}, "row 2: .* outside the area"),
        (table("x,y", *on_grid(32614)), {"crs": "Texas"}, "Texas, is unknown"),
        ("id,x,y\nA,0,0\nB,600,0\nC,0,0", {}, r"row 4: C \(row 4\) is in the same place as A"),
        ("id,x,y\nA,0,0\n#2,600,0", {}, "row 3: #2 may be a name, or may mark a comment"),
        ("lat,lon\n32.5,-101\nN 32.6,W 101", {}, "row 3 looks like a footnote"),
        ("x,y\n0,0\n100,0", {}, "row 3: .* 100 m from .* overlap"),
        ("x,y\n0,0\n0.6,0\n1.2,0", {}, r"0.6 m apart.*x \(km\)"),
        ("x,y\n0,0\n600,", {}, "row 3: it has no position"),
        ("x,y\n0,0\n600,north", {}, "row 3: 'north' under y is not a number"),
        ("x,y,hub\n0,0,262", {}, "row 2: .* In feet it would be 80 m"),
        ("x,y,hub,rotor,kW\n0,0,150,269,2050", {}, "row 2: .* In feet it would be 82 m"),
        ("x,y,hub (ft)\n0,0,300\n2000,0,300", {}, "in feet, but x and y have no unit"),
        ("x,y,hub\n0,0,40", {}, "strike the ground"),
        ("x,y,model\n0,0,MM82", {}, "row 2: there is no power curve for MM82"),
        ("x,y,rating\n0,0,2050", {}, "no power curve"),
        ("x,y,type\n0,0,lost.wtg", {}, "row 2: there is no turbine file lost.wtg"),
        (USWTDB, {}, "3 projects: Mesa I, Mesa II, Prairie. Choose with plant.project"),
        (USWTDB, {"project": "Prarie"}, "Did you mean Prairie"),
        (table("x,y", range(0, 90_100, 100), [0] * 901), {}, "901 turbines; the limit is 900"),
        ("0,0\n600,0", {}, "no table .* header"),
        ("", {}, "is empty"),
        ('{"type": "FeatureCollection", "features": [', {}, "cannot be read as GeoJSON"),
        ("farm: {layout_x: [0]}", {"name": "a.yaml"}, "Give it as plant.floris_file"),
        ("layouts: !include a.yaml", {"name": "a.yaml"}, "includes itself"),
        ("layouts: {coordinates: {x: [0, 1], y: [0]}}", {"name": "a.yaml"}, "2 of x, 1 of y"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_layout_is_refused_with_its_cause(text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rows": 0}, "this scenario needs turbines"),
        ({"floris_file": "layout.csv"}, "positions as plant.layout"),
        ({"floris_file": "a.yaml", "layout": "layout.csv"}, "has its own layout and turbines"),
        ({"floris_file": "a.yaml", "turbine": "iea_10MW"}, "plant.turbine cannot both"),
        ({"rotor_diameter_m": 90.0}, "Give a power curve"),
    ],
)
def test_keys_that_give_no_plant_are_refused(keys, message):
    written("x,y\n0,0\n600,0")
    with pytest.raises(InputError, match=message):
        load_plant(PlantConfig(**keys))


def test_only_rows_of_zero_mean_a_site_without_turbines():
    written("x,y\n0,0\n600,0"), written("nonsense", "bad.csv")
    counts = [PlantConfig(0, layout=name).turbines() for name in (None, "layout.csv", "bad.csv")]
    assert counts == [0, 2, 1]


def test_a_plant_follows_its_files_and_a_warm_load_imports_no_heavy_library():
    written(table("name,lat,lon,type", "ABC", LATITUDES, LONGITUDES, ["a.csv"] * 3))
    config, plants = PlantConfig(0, layout="layout.csv", rotor_diameter_m=90, hub_height_m=80), []
    for curve in (CURVE, CURVE.replace("2000", "2100")):
        written(curve, "a.csv")
        plants.append(load_plant(config))
    assert [plant.rated_mw.sum() for plant in plants] == pytest.approx([6.0, 6.3])
    assert plants[0].source.startswith("layout.csv, a.csv sha256:")
    assert plants[0].source != plants[1].source
    assert plants[0].names == ("A", "B", "C")
    assert wake_notes(plants[0], WakeConfig("jensen")) == []
    code = f"import sys; from agents.assets.wind.plant import *; load_plant({config!r})\n"
    code += "assert not {'floris', 'pyproj'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_inspect_says_where_the_plant_is_and_its_csv_is_a_layout(capsys):
    written(table("name,lat,lon,model", ['"A, 1"', "02", "C"], LATITUDES, LONGITUDES, ["MM82"] * 3))
    words = ["inspect", "layout.csv", "--as", "layout"]
    assert main(words) == 0
    shown = capsys.readouterr().out
    assert "32.503 N, 101.490 W, in North America" in shown
    assert "a run will refuse it" in shown
    assert main([*words, "--csv", "plant.turbine=iea_10MW"]) == 0
    again = read_layout(written(capsys.readouterr().out), None, None, Reading())
    assert_true_to_the_earth(again)
    assert (again.names, again.diameter_m[0]) == (["A, 1", "02", "C"], 198)


@pytest.mark.parametrize(
    ("site", "count", "nearest_m"),
    [("horns_rev", 80, 560), ("lillgrund", 48, 307), ("la_haute_borne", 4, 429)],
)
def test_real_layouts_are_read(real_data, site, count, nearest_m):
    layout = read_layout(real_data / "plants" / site / "layout.csv", None, None, Reading())
    assert len(layout.x_m) == count
    assert np.median(layout.distances_m().min(axis=1)) == pytest.approx(nearest_m, abs=1)
