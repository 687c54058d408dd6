"""The wind plant's layout, turbine curves and rotor geometry, as read from FLORIS."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from agents.assets.wind import floris_plant
from agents.assets.wind.files.library import LIBRARY
from agents.assets.wind.floris_file import read_floris_file
from cosim.config.keys import in_place_of, key, path_key
from cosim.errors import InputError, cause_of
from cosim.jit.cache import Arrays, cached, digest
from cosim.machine.files import fingerprint

CURVE_STEP_M_S, CURVE_SPEEDS_M_S = floris_plant.CURVE_STEP_M_S, floris_plant.CURVE_SPEEDS_M_S
_NOT_WITH_FLORIS_FILE = ("layout", "turbine", "rotor_diameter_m", "hub_height_m")


# The readers load pandas, so they are imported only where a file is given.
def _layout_files(path: Path) -> list[Path]:
    from agents.assets.wind.files.layout import layout_files

    return layout_files(path)


def _turbine_files(path: Path) -> list[Path]:
    from agents.assets.wind.files.turbine_file import turbine_files

    return turbine_files(path)


@dataclass
class PlantConfig:
    """The `plant.*` keys: a layout and its turbines, or a FLORIS input file."""

    rows: int = key(2, "number of east-west rows of turbines; 0: a site without turbines", 0, 30)
    columns: int = key(5, "number of turbines in each row", 1, 30)
    spacing_d: float = key(
        5.0, "distance between neighbouring turbines, in rotor diameters", 1, 100
    )
    floris_file: str | None = path_key(
        "FLORIS input file, in place of `plant.rows`, `plant.columns` and `plant.spacing_d`",
        reads=lambda path: read_floris_file(path)[1],
    )
    rated_mw: float | None = key(
        None,
        "each turbine's rating, which scales its power curve, not its rotor; unset: its own",
        0.01,
        100,
    )
    capacity_mw: float | None = key(
        None, "rating of the plant whose record `data.wind_power` is; unset: its peak", 0.001, 1e5
    )
    layout: str | None = in_place_of(
        "rows",
        path_key(
            "file of the turbines' positions, in place of `plant.rows`, `plant.columns` and "
            "`plant.spacing_d`: a table, GeoJSON or windIO",
            reads=_layout_files,
        ),
    )
    turbine: str | None = path_key(
        f"file of a power curve, or one of {', '.join(LIBRARY)}; unset: the layout's own, or "
        "else the NREL 5 MW",
        words=LIBRARY,
        reads=_turbine_files,
    )
    rotor_diameter_m: float | None = key(
        None, "rotor diameter, where neither the layout nor the turbine's file gives it", 1, 1000
    )
    hub_height_m: float | None = key(
        None, "hub height, where the layout does not give it; unset: the turbine's own", 1, 1000
    )
    crs: str | None = key(
        None, "map grid of the layout's x and y, such as EPSG:32614 or the UTM zone 14N"
    )
    project: str | None = key(
        None, "project to take from a layout that holds several; `*` stands for any text"
    )

    def turbines(self) -> int:
        """Return the number of turbines, without loading FLORIS."""
        if self.floris_file is None and self.layout is None:
            return self.rows * self.columns
        with suppress(Exception):  # the run will say what is wrong with the file
            if self.floris_file is not None:
                return len(read_floris_file(Path(self.floris_file))[0]["farm"]["layout_x"])
            from agents.assets.wind.files.layout import count_turbines

            return count_turbines(Path(str(self.layout)), self.project)
        return max(self.rows * self.columns, 1)  # a bad file must not pass for an empty site


@dataclass(frozen=True)
class Plant:
    """The fixed description of a wind plant. Each array has a row for each turbine."""

    x_m: np.ndarray  # east
    y_m: np.ndarray  # north
    hub_height_m: np.ndarray
    diameter_m: np.ndarray
    power_curve_mw: np.ndarray  # over the rotor's mean wind speed, each CURVE_STEP_M_S from 0
    thrust_curve: np.ndarray
    yaw_exponent: np.ndarray  # a yawed rotor's power falls as cos(yaw) to this exponent
    point_across_m: np.ndarray  # FLORIS's points on the rotor, from its hub
    point_up_m: np.ndarray
    point_weight: np.ndarray  # each point's part in the cube of the rotor's speed, shear included
    wind_height_m: float  # where the wind record applies
    air_density_kg_m3: float  # at which the power curves hold
    floris: dict[str, Any]  # the wake model's parameters, and the rotor that its table is made for
    floris_input: dict[str, Any]  # the whole FLORIS input, and a hash of the files that it names
    notes: list[str]
    source: str  # the names and SHA-256 of the user's files, if there are any
    is_from_floris_file: bool = False
    names: tuple[str, ...] = ()  # from the layout file; a name is empty where that gives none
    site_deg: tuple[float, float] | None = None  # latitude and longitude, if the layout tells them

    @property
    def rated_mw(self) -> np.ndarray:
        """Each turbine's rated power: the maximum of its power curve."""
        return self.power_curve_mw.max(axis=1)

    def __len__(self) -> int:
        return len(self.x_m)


def load_plant(config: PlantConfig) -> Plant:
    """Build the plant that the config describes.

    Turbines from a file keep its order. In a rectangular layout they are numbered row by row, from
    the south-west corner eastward.
    """
    if config.floris_file is not None:
        if clash := [name for name in _NOT_WITH_FLORIS_FILE if getattr(config, name) is not None]:
            raise InputError(
                f"plant.floris_file and plant.{clash[0]} cannot both be given, because a FLORIS "
                "file has its own layout and turbines. Unset one of them."
            )
        plant = _plant_from_floris_file(Path(config.floris_file))
    elif config.layout is None and config.rows == 0:
        raise InputError(
            "plant.rows=0 leaves none, but this scenario needs turbines. Give plant.rows=1 or "
            "more, or plant.layout."
        )
    elif any(getattr(config, name) is not None for name in _NOT_WITH_FLORIS_FILE):
        plant = _plant_from_own_files(config)
    else:
        shape = (config.rows, config.columns, config.spacing_d)
        plant = _plant(cached(floris_plant.describe_grid, *shape, libraries=("floris",)))
    if config.rated_mw is None:
        return plant
    shares = plant.power_curve_mw / plant.rated_mw[:, None]
    return replace(plant, power_curve_mw=shares * config.rated_mw)


def _plant_from_own_files(config: PlantConfig) -> Plant:
    """Load the plant from `plant.layout`, `plant.turbine` or both."""
    from agents.assets.wind.files import farm
    from agents.assets.wind.files.layout import read_layout
    from agents.assets.wind.files.reading import Reading

    given = farm.Given(config.turbine, config.rotor_diameter_m, config.hub_height_m)
    reading, layout = Reading(), None
    if config.layout is None:
        types = [farm.lone_type(given, reading)] * config.turbines()
        row, column = np.divmod(np.arange(len(types)), config.columns)
        x_m, y_m = (index * (config.spacing_d * types[0].diameter_m) for index in (column, row))
    else:
        layout = read_layout(Path(config.layout), config.crs, config.project, reading)
        x_m, y_m, types = layout.x_m, layout.y_m, farm.layout_types(layout, given, reading)
    inputs = farm.floris_farm(x_m, y_m, types), farm.wind_height_m(types)
    try:
        arrays = cached(floris_plant.describe_farm, *inputs, libraries=("floris",))
    except Exception as error:  # FLORIS reports a bad input with many kinds of exception
        if not (own := {each.name for each in types if each.floris} - {*LIBRARY}):
            raise
        raise InputError(
            f"FLORIS cannot use {' or '.join(sorted(own))}: {_cause(error)}\n"
            "Give a turbine file that floris.FlorisModel (version 4) accepts."
        ) from error
    plant = _plant(arrays, reading.source())
    if layout:
        plant = replace(plant, names=tuple(layout.names), site_deg=layout.site_deg)
    return replace(plant, notes=reading.notes + plant.notes)


def _plant_from_floris_file(path: Path) -> Plant:
    """Load the plant from a FLORIS version 4 input file."""
    if not path.is_file():
        raise InputError(f"plant.floris_file: there is no file {path}. Check the path.")
    try:
        config, files = read_floris_file(path)
        contents = digest([file.read_bytes() for file in files])
        arrays = cached(floris_plant.describe, config, contents, libraries=("floris",))
        plant = _plant(arrays, fingerprint(path, path.read_bytes()))
        return replace(plant, is_from_floris_file=True)
    except InputError:
        raise
    except Exception as error:  # FLORIS reports a bad input with many kinds of exception
        if path.suffix.lower() not in (".yaml", ".yml"):
            raise InputError(
                f"plant.floris_file: {path} is not a FLORIS input file, which is YAML. Give a file "
                "of turbines' positions as plant.layout, and a power curve as plant.turbine."
            ) from error
        raise InputError(
            f"plant.floris_file: FLORIS cannot use {path}: {_cause(error)}\n"
            "Give an input file that floris.FlorisModel (version 4) opens. Give a windIO file as "
            "plant.layout, and one turbine's file as plant.turbine."
        ) from error


def _cause(error: Exception) -> str:
    return cause_of(f"it has no {error}" if isinstance(error, KeyError) else error)


def _plant(arrays: Arrays, source: str = "") -> Plant:
    details = json.loads(str(arrays.pop("details")))
    return Plant(**(details | arrays), source=source)
