"""What a finished run adds to its series: totals, where the inputs came from, and warnings."""

import numpy as np

from agents.forecast.weather import EMULATED
from agents.links import faulty_links
from agents.market.settlement import Cash
from agents.wind.plant import Plant
from agents.wind.wake_table import wake_notes
from cosim.clock import INTERVALS_PER_HOUR, Calendar
from cosim.data.config import DataConfig
from cosim.data.inputs import Inputs
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.fetch import routes
from cosim.recorder import Recorder
from scenarios.schema import ConnectedConfig, MarketConfig, ScenarioConfig, SiteConfig

_ENERGY_ITEMS = ("day_ahead_energy", "real_time_energy", "deviation_charge")
_REGULATION_ITEMS = ("regulation_up", "regulation_down", "mileage", "performance_charge")
_REAL_DATA = (
    "For real figures, download ERCOT's prices and the wind with python -m cosim fetch ercot_{}, "
    "or give data.dir=FOLDER with day_ahead, real_time, ancillary and wind files of your own. "
    "See docs/inputs.md."
)
_GUSTS = (
    " The offers allow for the day-ahead forecast's error, not for gusts: "
    "try real_time.margin=0.15, or a lower offer.regulation_share."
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
) -> dict[str, str]:
    """`kinds` are the inputs that were used. `span` names the time covered, if not whole days."""
    sources, notes, stand_ins = provenance(config.data, calendar, inputs, kinds)
    if not inputs.wind_forecast and "day_ahead" in kinds:
        notes.append(_EMULATED_FORECAST)
    notes += wake_notes(plant, config.wake)
    span = span or calendar_span(calendar)
    return plant_attributes(config, plant, span, sources | run.sources, notes + run.notes) | {
        "engine": run.engine,
        "stand_ins": stand_ins,
    }


def calendar_span(calendar: Calendar) -> str:
    return f"{calendar.days[0].date} to {calendar.days[-1].date}"


def provenance(
    data: DataConfig, calendar: Calendar, inputs: Inputs, kinds: tuple[str, ...]
) -> tuple[dict[str, str], list[str], str]:
    """The source of each input that was used, the notes on them, and the warnings."""
    if_absent = {"wind_forecast": EMULATED, "agc": SYNTHETIC}
    given = {kind: series for kind in kinds if (series := getattr(inputs, kind))}
    sources = {kind: given[kind].source if kind in given else if_absent[kind] for kind in kinds}
    notes = [note for series in given.values() for note in series.notes]
    if data.weibull_k != DataConfig.weibull_k and sources.get("wind") != SYNTHETIC:
        notes.append("data.weibull_k shapes only the synthetic wind, so it changed nothing here.")
    stand_ins = _stand_ins({kind: sources[kind] for kind in given}, calendar)
    return sources, notes, "\n".join(filter(None, [stand_ins, inputs.wind.warning]))


def plant_attributes(
    config: ConnectedConfig, plant: Plant, subject: str, sources: dict[str, str], notes: list[str]
) -> dict[str, str]:
    battery_mw, battery_mwh = config.battery.size
    battery = f"{battery_mw:g} MW / {battery_mwh:g} MWh" if battery_mw else "no"
    subject += f", {plant.rated_mw.sum():g} MW of wind, {battery} battery"
    return description(config, subject, plant, sources, notes)


def description(
    config: ScenarioConfig,
    subject: str,
    plant: Plant | None,
    sources: dict[str, str],
    notes: list[str],
    *warnings: str,
) -> dict[str, str]:
    """A result's attributes. `warnings` head the summary, each with a label like `SYNTHETIC:`."""
    if plant is not None:
        sources = sources | ({"plant": plant.source} if plant.source else {})
        notes = notes + plant.notes
    return {
        "title": f"{config.name}: {subject}",
        **{f"source_{kind}": source for kind, source in sources.items()},
        "notes": "\n".join(dict.fromkeys(notes)),
        "stand_ins": "\n".join(filter(None, warnings)),
    }


def rules_notes(
    config: MarketConfig, recorder: Recorder, *, has_recorded_prices: bool
) -> list[str]:
    rules, market, notes = config.rules, config.data.market.upper(), []
    if has_recorded_prices and not rules.own and rules.name.upper() != market:
        notes.append(
            f"{rules.name.upper()}'s rules ran on {market}'s prices (data.market). This shows what "
            "the rules do, not what the plant would earn in either market."
        )
    if rules.mileage_price:
        paid = "ERCOT pays no mileage, whatever" if rules.name == "ercot" else "Mileage is paid at"
        notes.append(f"{paid} the set price: rules.mileage_price={rules.mileage_price:g}.")
    if (recorder["regulating_score"] < rules.target).any():
        is_ours = not any(part.own for part in (config.controller, config.offer, rules))
        advice = _GUSTS * (is_ours and not faulty_links(config.bus))
        notes.append(f"The regulating target was missed.{advice}")
    return notes


def add_totals(recorder: Recorder, config: MarketConfig, plant: Plant, bound: float) -> None:
    def energy_mwh(name: str) -> float:
        return recorder[name].sum() / INTERVALS_PER_HOUR

    _, capacity_mwh = config.battery.size
    drawn_mwh = energy_mwh("battery_discharge_power") / config.battery.efficiency
    cash = dict(zip(recorder.coordinates["item"], recorder["cash"].sum(axis=0), strict=True))
    sold_mw = np.repeat(recorder["reg_up_award"] + recorder["reg_down_award"], INTERVALS_PER_HOUR)
    error_mw = recorder["tracking_rmse"][sold_mw > 0]
    scored = recorder["scored_intervals"]
    mean_score = recorder["score"] @ scored / scored.sum() if scored.any() else np.nan
    totals = {
        "turbine_x": plant.x_m,
        "turbine_y": plant.y_m,
        "turbine_rated_power": plant.rated_mw,
        "revenue": recorder["cash"].sum(),
        "energy_revenue": sum(cash[item] for item in _ENERGY_ITEMS),
        "regulation_revenue": sum(cash[item] for item in _REGULATION_ITEMS),
        "revenue_bound": bound,
        "captured_share": sum(cash[item] for item in Cash._fields) / bound if bound > 0.5 else 0.0,
        "energy": energy_mwh("poc_power"),
        "available_energy": energy_mwh("available_power"),
        "wake_loss": energy_mwh("unwaked_power") - energy_mwh("available_power"),
        "curtailed_energy": energy_mwh("available_power") - energy_mwh("wind_power"),
        "electrical_loss": energy_mwh("loss_power"),
        "battery_initial_energy": config.battery.initial_charge * capacity_mwh,
        "battery_cycles": drawn_mwh / capacity_mwh if capacity_mwh else 0.0,
        "regulating_rmse": np.sqrt(np.mean(error_mw**2)) if error_mw.size else np.nan,
        "mean_score": mean_score,
        "score_margin": mean_score - config.rules.target,
        "stops": recorder["turbine_stops"].sum(),
        "months_failed": (1 - recorder["month_passed"]).sum(),
    }
    recorder.fill(**totals)


def _stand_ins(sources: dict[str, str], calendar: Calendar) -> str:
    kinds = [kind for kind, source in sources.items() if source == SYNTHETIC]
    if not kinds:
        return ""
    warning = f"SYNTHETIC: {', '.join(kinds)}. This is a seeded stand-in shaped like 2019."
    if (year := calendar.days[0].date.year) != 2019:
        warning += f" None of {year}'s storms or prices is in it."
    if "day_ahead" in sources and len(kinds) < len(sources):
        warning += " It shares no weather with your files, which tends to flatter revenue."
    real_data = _REAL_DATA.format(year if year in routes.years() else 2019)
    return f"{warning} {real_data if 'day_ahead' in sources else _REAL_WIND}"
