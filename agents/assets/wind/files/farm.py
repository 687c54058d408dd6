"""Give each turbine of a layout its curves and sizes, and write them as FLORIS takes them."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents.assets.wind.files import sizes
from agents.assets.wind.files.curve import TurbineType, generic_turbine
from agents.assets.wind.files.layout import Layout
from agents.assets.wind.files.library import DEFAULT_TURBINE
from agents.assets.wind.files.reading import IncompleteError, Reading
from agents.assets.wind.files.turbine_file import read_turbine

_ALIKE = 0.03  # sizes within this share of each other are taken to mean the same turbine
# What a file of curves does not say is taken from FLORIS's NREL 5 MW turbine.
_TIP_SPEED_RATIO, _TILT_DEG, _COSINE_EXPONENT = 8.0, 5.0, 1.88


class Given(NamedTuple):
    """The keys that apply where the files do not say."""

    turbine: str | None
    diameter_m: float | None
    hub_height_m: float | None


def lone_type(given: Given, reading: Reading) -> TurbineType:
    """Return the turbine of a rectangular layout, with its sizes settled and checked."""
    if given.turbine is None and given.diameter_m is not None:
        raise IncompleteError(
            "plant.rotor_diameter_m is the rotor of plant.turbine. Give a power curve there too."
        )
    turbine = read_turbine("plant.turbine", given.turbine or DEFAULT_TURBINE, reading)
    return _sized("plant.turbine", turbine, np.nan, given.hub_height_m or np.nan, given, reading)


def layout_types(layout: Layout, given: Given, reading: Reading) -> list[TurbineType]:
    """Return the type of each turbine of a layout, with its sizes settled and checked.

    Turbines that are alike share one object.
    """
    sizes.check_places(layout)
    for i, place in enumerate(layout.places):
        sizes.check_rotor(place, layout.diameter_m[i], layout.rated_kw[i])
        sizes.check_hub(place, layout.hub_height_m[i], layout.diameter_m[i])
    sizes.check_spacing(layout, layout.diameter_m, reading)
    common = read_turbine("plant.turbine", given.turbine, reading) if given.turbine else None
    if common and all(layout.types):
        reading.note(layout.name, "it gives every turbine's curve, so plant.turbine is not used.")
    numbers = np.column_stack([layout.diameter_m, layout.hub_height_m, layout.rated_kw])
    kinds = [(model, row.tobytes()) for model, row in zip(layout.models, numbers, strict=True)]
    types = {
        kind: _type_of(layout, kinds.index(kind), common, given, reading)
        for kind in dict.fromkeys(kinds)
    }
    sizes.check_spacing(layout, np.array([types[kind].diameter_m for kind in kinds]), reading)
    return [types[kind] for kind in kinds]


def _type_of(
    layout: Layout, i: int, common: TurbineType | None, given: Given, reading: Reading
) -> TurbineType:
    """Choose turbine i's curves: its own, or plant.turbine's, or a stand-in that a note names."""
    place, model, rated_kw = layout.places[i], layout.models[i], layout.rated_kw[i]
    diameter_m, hub_m = layout.diameter_m[i], layout.hub_height_m[i]
    if not (turbine := layout.types[i]):
        hub_m = _first(hub_m, given.hub_height_m)
        turbine = common or _stand_in(layout, i, _first(diameter_m, given.diameter_m), reading)
        if common and model:
            reading.note(layout.name, f"{model} has the curves of {Path(common.name).name}.")
    if abs(turbine.rated_kw / rated_kw - 1) > _ALIKE:
        reading.note(
            layout.name,
            f"it rates {model or 'a turbine'} at {rated_kw:,g} kW, but the run uses the curve of "
            f"{Path(turbine.name).name}, which reaches {turbine.rated_kw:,g} kW.",
        )
    return _sized(place, turbine, diameter_m, hub_m, given, reading)


def _stand_in(layout: Layout, i: int, diameter_m: float, reading: Reading) -> TurbineType:
    place, model, rated_kw = layout.places[i], layout.models[i], layout.rated_kw[i]
    if np.isfinite(rated_kw + diameter_m):
        sizes.check_rating(place, diameter_m, rated_kw)
        reading.note(
            layout.name,
            f"{model or 'a turbine'} has no curve, so it runs on a generic one for {rated_kw:,g} "
            f"kW and a rotor of {diameter_m:g} m. Give the maker's as plant.turbine.",
        )
        return generic_turbine(f"generic {rated_kw:g} kW", rated_kw, diameter_m)
    says_more = np.isfinite([*layout.rated_kw, *layout.diameter_m, diameter_m]).any()
    if says_more or any(layout.models):
        raise IncompleteError(
            f"{place}: there is no power curve for {model or 'this turbine'}. Give one as "
            "plant.turbine=FILE, or name a file or a turbine of FLORIS's library in a column "
            "`type`. For a generic curve, give its rating and its rotor's diameter."
        )
    reading.note(
        layout.name,
        "it names no turbine, so NREL 5 MW turbines stand in. Give yours as plant.turbine.",
    )
    return read_turbine("plant.turbine", DEFAULT_TURBINE, reading)


def _sized(
    place: str, turbine: TurbineType, rotor_m: float, hub_m: float, given: Given, reading: Reading
) -> TurbineType:
    """Settle a turbine's sizes. A rotor belongs to its curves, but a tower belongs to its site."""
    diameter_m = _first(turbine.diameter_m, rotor_m, given.diameter_m)
    hub_height_m = _first(hub_m, turbine.hub_height_m, given.hub_height_m)
    name = Path(turbine.name).name
    if abs((asked_m := _first(rotor_m, given.diameter_m)) / diameter_m - 1) > _ALIKE:
        reading.note(name, f"its own rotor of {diameter_m:g} m is used, not one of {asked_m:g} m.")
    if given.hub_height_m not in (None, hub_height_m):
        reading.note(name, "plant.hub_height_m is not used where a file gives the height.")
    if np.isfinite(diameter_m):
        sizes.check_curve_fits(f"{place}, with {name}", turbine, diameter_m)
    sizes.check_hub(f"{place}, with {name}", hub_height_m, diameter_m)
    needed = {"plant.rotor_diameter_m": diameter_m, "plant.hub_height_m": hub_height_m}
    if missing := [key for key, value in needed.items() if np.isnan(value)]:
        what = " or ".join(key[6:-2].replace("_", " ") for key in missing)
        raise IncompleteError(f"{place}: {name} has no {what}. Give {' and '.join(missing)}.")
    return replace(turbine, diameter_m=diameter_m, hub_height_m=hub_height_m)


def _first(*values: float | None) -> float:
    return next((float(v) for v in values if v is not None and np.isfinite(v)), np.nan)


def wind_height_m(types: list[TurbineType]) -> float:
    """Return the height to which the wind record is scaled: the commonest hub height."""
    return Counter(sorted(turbine.hub_height_m for turbine in types)).most_common(1)[0][0]


def floris_farm(x_m: np.ndarray, y_m: np.ndarray, types: list[TurbineType]) -> dict[str, Any]:
    """Return the `farm` section of a FLORIS input.

    A type is defined where it first stands, and named after that, because FLORIS refuses a
    definition that is repeated.
    """
    names: dict[int, str] = {}
    entries: list[Any] = []
    for turbine in types:
        is_new = id(turbine) not in names
        name = names.setdefault(id(turbine), f"type_{len(names)}")
        entries.append(_definition(name, turbine) if is_new else name)
    entries = entries[:1] if len(names) == 1 else entries
    return {"layout_x": x_m.tolist(), "layout_y": y_m.tolist(), "turbine_type": entries}


def _definition(name: str, turbine: TurbineType) -> dict[str, Any]:
    definition = turbine.floris or {
        "TSR": _TIP_SPEED_RATIO,
        "operation_model": "cosine-loss",
        "power_thrust_table": {
            "ref_air_density": turbine.air_density_kg_m3,
            "ref_tilt": _TILT_DEG,
            "cosine_loss_exponent_yaw": _COSINE_EXPONENT,
            "cosine_loss_exponent_tilt": _COSINE_EXPONENT,
            "wind_speed": turbine.speed_m_s.tolist(),
            "power": turbine.power_kw.tolist(),
            "thrust_coefficient": turbine.thrust.tolist(),
        },
    }
    own = {"hub_height": turbine.hub_height_m, "rotor_diameter": turbine.diameter_m}
    return definition | own | {"turbine_type": name}
