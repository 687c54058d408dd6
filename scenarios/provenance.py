"""The attributes of a result: its title, where its inputs came from, and its warnings."""

from collections.abc import Sequence

from agents.assets.asset import Asset, generation_in
from agents.assets.wind.plant import Plant
from agents.assets.wind.wake_table import wake_notes
from agents.trading.forecast.weather import EMULATED
from cosim.data.config import DataConfig
from cosim.data.inputs import Inputs
from cosim.data.series import Series
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.fetch import routes
from cosim.kernel.clock import Calendar
from cosim.kernel.recorder import Recorder
from scenarios.schema import ConnectedConfig, ScenarioConfig, SiteConfig

_REAL_DATA = (
    "For real figures, download ERCOT's prices and the wind with python -m cosim fetch ercot_{}, "
    "or give data.dir=FOLDER with day_ahead, real_time, ancillary and wind files of your own. "
    "See docs/inputs.md."
)
_REAL_WIND = "For real figures give data.wind=FILE. See docs/inputs.md."
_EMULATED_FORECAST = (
    "The weather forecast is emulated. Its luck in a few hours of very high prices moves revenue, "
    "so try several values of seed."
)


def attributes(
    config: SiteConfig,
    calendar: Calendar,
    inputs: Inputs,
    plant: Plant,
    run: Recorder,
    kinds: tuple[str, ...] = Inputs._fields,
    span: str = "",
    assets: Sequence[Asset] = (),
) -> dict[str, str]:
    """Return the result attributes of a simulation of the plant in its weather.

    `kinds` names the inputs that were used. `span` describes the time covered, if that is not the
    calendar's whole days. `assets` are those beside the turbines and the battery.
    """
    records = {asset.input_kind: asset.series for asset in generation_in(assets)}
    sources, notes, stand_ins = provenance(config.data, calendar, inputs, kinds, records)
    if not inputs.wind_forecast and {"day_ahead", "wind"} <= {*kinds}:
        notes.append(_EMULATED_FORECAST)
    notes += wake_notes(plant, config.wake) if len(plant) else []
    span = span or calendar_span(calendar)
    return plant_attributes(
        config, plant, span, sources | run.sources, notes + run.notes, assets
    ) | {
        "engine": run.engine,
        "stand_ins": stand_ins,
    }


def calendar_span(calendar: Calendar) -> str:
    """Return the calendar's first and last dates, as text for a title."""
    return f"{calendar.days[0].date} to {calendar.days[-1].date}"


def provenance(
    data: DataConfig,
    calendar: Calendar,
    inputs: Inputs,
    kinds: tuple[str, ...],
    records: dict[str, Series] | None = None,
) -> tuple[dict[str, str], list[str], str]:
    """Return the source of each input in `kinds` and `records`, their notes and their warnings."""
    if_absent = {"wind_forecast": EMULATED, "agc": SYNTHETIC}
    given = {kind: series for kind in kinds if (series := getattr(inputs, kind))}
    given |= records or {}
    sources = {
        kind: given[kind].source if kind in given else if_absent[kind] for kind in (*kinds, *given)
    }
    notes = [note for series in given.values() for note in series.notes]
    if data.weibull_k != DataConfig.weibull_k and sources.get("wind") != SYNTHETIC:
        notes.append("data.weibull_k shapes only the synthetic wind, so it changed nothing here.")
    stand_ins = _stand_ins({kind: sources[kind] for kind in given}, calendar)
    warnings = [series.warning for kind, series in given.items() if kind != "wind_forecast"]
    return sources, notes, "\n".join(filter(None, [stand_ins, *warnings]))


def plant_attributes(
    config: ConnectedConfig,
    plant: Plant,
    subject: str,
    sources: dict[str, str],
    notes: list[str],
    assets: Sequence[Asset] = (),
) -> dict[str, str]:
    """Return a result's attributes, with the size of each asset added to the title."""
    battery_mw, battery_mwh = config.battery.nameplate
    battery = f"{battery_mw:g} MW / {battery_mwh:g} MWh" if battery_mw else "no"
    sizes_mw = {"wind": plant.rated_mw.sum()} | {asset.name: asset.rated_mw for asset in assets}
    subject += "".join(f", {mw:g} MW of {name}" for name, mw in sizes_mw.items() if mw)
    subject += f", {battery} battery"
    return description(config, subject, plant, sources, notes)


def description(
    config: ScenarioConfig,
    subject: str,
    plant: Plant | None,
    sources: dict[str, str],
    notes: list[str],
    *warnings: str,
) -> dict[str, str]:
    """Return a result's attributes: its title, sources, notes and warnings.

    `warnings` head the summary, and each starts with a label such as `SYNTHETIC:`.
    """
    if plant is not None:
        sources = sources | ({"plant": plant.source} if plant.source else {})
        notes = notes + plant.notes
    return {
        "title": f"{config.name}: {subject}",
        **{f"source_{kind}": source for kind, source in sources.items()},
        "notes": "\n".join(dict.fromkeys(notes)),
        "stand_ins": "\n".join(filter(None, warnings)),
    }


def _stand_ins(sources: dict[str, str], calendar: Calendar) -> str:
    """Return the warning that names the synthetic inputs, or "" if there are none."""
    kinds = [kind for kind, source in sources.items() if source == SYNTHETIC]
    if not kinds:
        return ""
    warning = f"SYNTHETIC: {', '.join(kinds)}. This is a seeded stand-in shaped like 2019."
    if (year := calendar.days[0].date.year) != 2019:
        warning += f" None of {year}'s storms or prices is in it."
    if "day_ahead" in sources and len(kinds) < len(sources):
        warning += " It shares no weather with your files, which tends to flatter revenue."
    if kinds == ["solar"]:
        return f"{warning} For real figures give data.solar=FILE. See docs/solar_and_records.md."
    real_data = _REAL_DATA.format(year if year in routes.years() else 2019)
    if "wind" not in sources:
        real_data = real_data.replace("real_time, ancillary and wind", "real_time and ancillary")
    return f"{warning} {real_data if 'day_ahead' in sources else _REAL_WIND}"
