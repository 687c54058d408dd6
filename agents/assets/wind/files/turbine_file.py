"""Read a turbine from FLORIS's library, or from a file of FLORIS, WAsP or windIO, or a table."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from agents.assets.wind.files.curve import (
    STANDARD_DENSITY_KG_M3,
    TurbineType,
    check_curve,
    completed,
    wind_power_kw,
)
from agents.assets.wind.files.curve_table import table_turbine
from agents.assets.wind.files.library import LIBRARY
from agents.assets.wind.files.reading import Reading, is_yaml, opening
from cosim.data.sources import File
from cosim.data.table import simplified
from cosim.errors import InputError, cause_of, nearest


def library_name(text: str) -> str | None:
    """Return the name in FLORIS's library that `text` spells in any case, or None."""
    return next((name for name in LIBRARY if simplified(name) == simplified(text)), None)


def read_turbine(key: str, given: str, reading: Reading) -> TurbineType:
    """Read the turbine that `given` names: one of FLORIS's library, or a file."""
    path = Path(given)
    if given in LIBRARY or (not path.exists() and library_name(path.name)):
        return _library_turbine(str(library_name(path.name)))
    if not path.exists() and not path.suffix:
        raise InputError(
            f"{key}: {path.name} is no turbine of FLORIS's library, and there is no file {path}. "
            + nearest(path.name, LIBRARY)
        )
    if is_yaml(path):
        tree = reading.yaml(key, path)
        if isinstance(tree, dict) and "performance" in tree:
            return windio_turbine(given, tree, reading)
        return _floris_turbine(given, "a FLORIS turbine", tree)
    file = reading.file(key, path)
    if opening(file) == b"<":
        return _wasp_turbine(file, reading)
    return table_turbine(key, file, reading)


def turbine_files(path: Path) -> list[Path]:
    """Return every file that a turbine's file uses, itself included."""
    read_turbine("plant.turbine", str(path), reading := Reading())
    return [*reading.contents]


@contextmanager
def expecting(name: str, what: str) -> Iterator[None]:
    """Turn the errors of picking values from a file of another shape into an `InputError`."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, SyntaxError, RecursionError) as e:
        cause = f"it has no {e}" if isinstance(e, KeyError) else cause_of(e)
        raise InputError(
            f"{name} cannot be read as {what}: {cause}. Correct it, or give another format of "
            "docs/turbines.md."
        ) from e


def _library_turbine(name: str) -> TurbineType:
    spec = find_spec("floris")  # which finds the package without importing it
    path = Path(str(spec and spec.origin)).with_name("turbine_library") / f"{name}.yaml"
    return _floris_turbine(name, "FLORIS's library", Reading().yaml("plant.turbine", path))


def _floris_turbine(name: str, form: str, tree: Any) -> TurbineType:
    """Check a FLORIS turbine. It is passed on as it is, so that it runs as it does in FLORIS."""
    with expecting(name, "a turbine of FLORIS 4 or of windIO's plant schema"):
        table = dict(tree)["power_thrust_table"]
        if "power_thrust_data_file" in table:
            raise ValueError("its curves depend on more than the wind speed")
        curves = [table[column] for column in ("wind_speed", "power", "thrust_coefficient")]
        if len(set(map(len, curves))) > 1:
            raise ValueError("its speeds, powers and thrust coefficients differ in number")
        speed_m_s, power_kw, thrust = np.array(curves, float)
        turbine = TurbineType(
            name,
            form,
            speed_m_s,
            power_kw,
            thrust,
            float(tree["rotor_diameter"]),
            float(tree["hub_height"]),
            float(table["ref_air_density"]),
            floris=tree,
        )
    check_curve(turbine, lambda n: f"{name}, point {n + 1}")
    return turbine


def _wasp_turbine(file: File, reading: Reading) -> TurbineType:
    """Read WAsP's .wtg, whose power is in W, at the air density nearest to the standard one."""
    with expecting(file.name, "a WAsP turbine (.wtg)"):
        root = ElementTree.fromstring(file.content.lstrip(b" \t\r\n"))
        if not (tables := root.findall(".//{*}PerformanceTable")):
            raise KeyError("PerformanceTable")
        densities = np.array([t.get("AirDensity", STANDARD_DENSITY_KG_M3) for t in tables], float)
        chosen = int(abs(densities - STANDARD_DENSITY_KG_M3).argmin())
        points = [
            (p.attrib["WindSpeed"], p.attrib["PowerOutput"], p.get("ThrustCoEfficient", "nan"))
            for p in tables[chosen].findall(".//{*}DataPoint")
        ]
        speed_m_s, power_w, thrust = np.array(points, float).reshape(-1, 3).T
        for strategy in tables[chosen].findall("{*}StartStopStrategy"):
            low_m_s = float(strategy.get("LowSpeedCutIn", 0))
            high_m_s = float(strategy.get("HighSpeedCutOut", 0)) or np.inf
            speed_m_s, power_w, thrust = _between(low_m_s, high_m_s, speed_m_s, power_w, thrust)
        turbine = TurbineType(
            file.name,
            f"a WAsP turbine, {root.get('Description', 'with no description')}",
            speed_m_s,
            power_w / 1e3,
            thrust,
            float(root.get("RotorDiameter", "nan")),
            float(root.findtext(".//{*}SuggestedHeights/{*}Height") or "nan"),
            float(densities[chosen]),
        )
    if len(tables) > 1:
        reading.note(
            file.name,
            f"of its {len(tables)} tables, number {chosen + 1} is used, for an air density of "
            f"{densities[chosen]:g} kg/m3.",
        )
    return completed(turbine, lambda n: f"{file.name}, point {n + 1}", reading)


def _between(
    low_m_s: float, high_m_s: float, speed_m_s: np.ndarray, power: np.ndarray, thrust: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut curves to a stated cut-in and cut-out. Curves that end sooner keep their last power."""
    if len(speed_m_s) < 2 or (np.diff(speed_m_s) <= 0).any():  # left to `check_curve`
        return speed_m_s, power, thrust
    high_m_s = high_m_s if high_m_s < np.inf else speed_m_s[-1]
    kept_m_s = np.unique(np.r_[speed_m_s, high_m_s].clip(low_m_s, high_m_s))
    beyond = (speed_m_s[-1] / np.maximum(kept_m_s, speed_m_s[-1])) ** 3
    power, thrust = (np.interp(kept_m_s, speed_m_s, curve) for curve in (power, thrust))
    return np.r_[kept_m_s, high_m_s], np.r_[power, 0], np.r_[thrust * beyond, 0]


def windio_turbine(name: str, tree: Any, reading: Reading) -> TurbineType:
    """Read a turbine of windIO's plant schema, which gives power in W in one of three ways."""

    def curve(symbol: str) -> np.ndarray:
        part = given[f"{symbol}_curve"]
        pair = part[f"{symbol}_wind_speeds"], part[f"{symbol}_values"]
        if len(pair[0]) != len(pair[1]):
            raise ValueError(f"the speeds and the values of its {symbol}_curve differ in number")
        return np.array(pair, float)

    with expecting(name, "a windIO turbine"):
        given, diameter_m = tree["performance"], float(tree["rotor_diameter"])
        rated_w = float(given.get("rated_power", np.inf))
        low_m_s = float(given.get("cutin_wind_speed", 0))
        high_m_s = float(given.get("cutout_wind_speed", np.inf))
        if "power_curve" in given:
            speed_m_s, power_w = curve("power")
        elif "Cp_curve" in given:
            speed_m_s, share = curve("Cp")
            wind_w = 1e3 * wind_power_kw(speed_m_s, diameter_m, STANDARD_DENSITY_KG_M3)
            power_w = (wind_w * share * float(given.get("generator_efficiency", 1))).clip(
                0, rated_w
            )
        else:  # the cubic curve of the IEA Wind Task 37 case studies
            rising = np.linspace(0, 1, 61)
            rated_m_s = float(given["rated_wind_speed"])
            rising_m_s = low_m_s + rising * (rated_m_s - float(given["cutin_wind_speed"]))
            speed_m_s = np.r_[rising_m_s, np.linspace(rated_m_s, high_m_s, 41)[1:]]
            power_w = float(given["rated_power"]) * np.r_[rising**3, np.ones(40)]
        thrust = np.interp(speed_m_s, *curve("Ct")) if "Ct_curve" in given else speed_m_s * np.nan
        if "cutout_wind_speed" in given:
            speed_m_s, power_w, thrust = _between(low_m_s, high_m_s, speed_m_s, power_w, thrust)
        hub_m = float(tree.get("hub_height", "nan"))
    form = "a windIO turbine"
    turbine = TurbineType(name, form, speed_m_s, power_w / 1e3, thrust, diameter_m, hub_m)
    return completed(turbine, lambda n: f"{name}, point {n + 1}", reading)
