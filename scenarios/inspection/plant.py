"""Report how a layout or a turbine file is understood, for the `inspect` command."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents.assets.wind.files import sizes
from agents.assets.wind.files.curve import TurbineType
from agents.assets.wind.files.farm import Given, layout_types, lone_type
from agents.assets.wind.files.layout import read_layout
from agents.assets.wind.files.reading import IncompleteError, Reading
from agents.assets.wind.files.regions import place_text
from agents.assets.wind.files.turbine_file import read_turbine
from agents.assets.wind.plant import PlantConfig
from cosim.data.inspection import laid_out


class Report(NamedTuple):
    """What was understood of a file: facts by topic, notes, and a table with its header."""

    facts: list[tuple[str, str]]
    notes: list[str]
    rows: list[Iterable[Any]]

    def description(self, path: Path, kind: str) -> str:
        """Return the text that `inspect` prints."""
        return laid_out(path, kind, self.facts, self.notes)

    def csv_text(self) -> str:
        """Return the table as CSV. A number that is not known leaves its cell empty."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in self.rows)
        return text.getvalue().removesuffix("\n")


def inspected(path: Path, kind: str, config: PlantConfig) -> Report:
    """Read a file as a `layout` or as a `turbine`, with the other `plant.*` keys as in a run.

    What only a run needs, such as a curve for a layout, is asked for in a note.
    """
    given = Given(config.turbine, config.rotor_diameter_m, config.hub_height_m)
    if kind == "layout":
        report = _layout(path, config, given)
    else:
        report = _turbine(given._replace(turbine=str(path)))
    if config.rated_mw is not None:
        report.notes.append(f"a run scales each curve to plant.rated_mw={config.rated_mw:g}.")
    return report


def _layout(path: Path, config: PlantConfig, given: Given) -> Report:
    layout = read_layout(path, config.crs, config.project, reading := Reading())
    models, rated_kw = layout.models, layout.rated_kw
    hub_m, diameter_m = layout.hub_height_m, layout.diameter_m
    try:
        types = layout_types(layout, given, reading)
    except IncompleteError as error:
        reading.notes.append(f"a run will refuse it: {error}")
    else:
        models = [model or Path(each.name).name for model, each in zip(models, types, strict=True)]
        rated_kw, hub_m, diameter_m = np.transpose(
            [(each.rated_kw, each.hub_height_m, each.diameter_m) for each in types]
        )
    total = f", {rated_kw.sum() / 1e3:,.6g} MW in all" if np.isfinite(rated_kw).all() else ""
    place = place_text(*layout.site_deg) if layout.site_deg else "not known: it has no degrees"
    extent = f"{np.ptp(layout.x_m):,.0f} m east to west, {np.ptp(layout.y_m):,.0f} m north to south"
    facts = [*layout.about.items(), ("place", place), ("turbines", f"{len(models)}{total}")]
    facts.append(("extent", extent))
    if len(models) > 1:
        nearest_m = sizes.nearest_m(layout)
        spacing = f"to the nearest neighbour: least {nearest_m.min():,.0f} m, "
        spacing += f"median {np.median(nearest_m):,.0f} m"
        if np.isfinite(spacing_d := np.median(nearest_m / diameter_m)):
            spacing += f" ({spacing_d:.1f} rotor diameters)"
        facts.append(("spacing", spacing))
    kinds = Counter(
        f"{model or 'unnamed'}: {_size(kw / 1e3, 'MW')}, rotor {_size(rotor, 'm')}, "
        f"hub {_size(hub, 'm')}"
        for model, kw, rotor, hub in zip(models, rated_kw, diameter_m, hub_m, strict=True)
    )
    facts += [("type", f"{count} of {kind}") for kind, count in kinds.items()]
    columns = {
        "name": layout.names,
        "x_m": layout.x_m.round(2),
        "y_m": layout.y_m.round(2),
        "type": models,
        "hub_height_m": hub_m,
        "rotor_diameter_m": diameter_m,
        "rated_mw": rated_kw / 1e3,
    }
    notes = [note for note in reading.notes if not note.endswith(f"the plant is at {place}.")]
    return Report(facts, notes, [columns, *zip(*columns.values(), strict=True)])


def _turbine(given: Given) -> Report:
    turbine = read_turbine("plant.turbine", str(given.turbine), reading := Reading())
    diameter_m = np.nan_to_num(turbine.diameter_m) or given.diameter_m or np.nan
    try:
        lone_type(given, reading)
    except IncompleteError as error:
        reading.notes.append(f"a run needs more, unless its layout gives it: {error}")
    speed_m_s, power_kw = turbine.speed_m_s, turbine.power_kw
    first, last = np.flatnonzero(power_kw > 0)[[0, -1]]
    rated_m_s = speed_m_s[(power_kw >= 0.99 * turbine.rated_kw).argmax()]
    facts = {
        "format": turbine.form,
        "rating": f"{_size(turbine.rated_kw / 1e3, 'MW')}, of which 99% at {rated_m_s:.1f} m/s",
        "cut-in": f"{speed_m_s[max(first - 1, 0)]:.1f} m/s",
        "cut-out": f"{speed_m_s[last]:.1f} m/s",
        "rotor": _size(diameter_m, "m") + _efficiency(turbine, diameter_m),
        "hub height": _size(given.hub_height_m or turbine.hub_height_m, "m"),
        "air density": f"{turbine.air_density_kg_m3:g} kg/m3",
        "thrust": f"{'generic' if turbine.is_thrust_generic else 'from the file'}; "
        f"Ct {np.interp(8, speed_m_s, turbine.thrust):.2f} at 8 m/s",
    }
    rows = zip(speed_m_s, power_kw, turbine.thrust, strict=True)
    header = ("wind_speed", "power_kw", "thrust_coefficient")
    return Report([*facts.items()], reading.notes, [header, *rows])


def _efficiency(turbine: TurbineType, diameter_m: float) -> str:
    if np.isnan(diameter_m):
        return ""
    return f"; best power coefficient {sizes.power_coefficients(turbine, diameter_m).max():.2f}"


def _size(value: float, unit: str) -> str:
    return f"{value:.5g} {unit}" if np.isfinite(value) else "not given"


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.10g}" if np.isfinite(value) else ""
