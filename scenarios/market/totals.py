"""The totals of a finished market run, and its notes on the operator's rules."""

import numpy as np

from agents.assets.wind.plant import Plant
from agents.links import faulty_links
from agents.market.settlement import Cash
from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.kernel.recorder import Recorder
from scenarios.schema import MarketConfig

_ENERGY_ITEMS = ("day_ahead_energy", "real_time_energy", "deviation_charge")
_REGULATION_ITEMS = ("regulation_up", "regulation_down", "mileage", "performance_charge")
_GUST_ADVICE = (
    " The offers allow for the day-ahead forecast's error, not for gusts: "
    "try real_time.margin=0.15, or a lower offer.regulation_share."
)


def rules_notes(
    config: MarketConfig, recorder: Recorder, *, has_recorded_prices: bool
) -> list[str]:
    """Return notes on the operator's rules: another market's prices, mileage, a missed target."""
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
        is_built_in = not any(part.own for part in (config.controller, config.offer, rules))
        advice = _GUST_ADVICE * (is_built_in and not faulty_links(config.bus))
        notes.append(f"The regulating target was missed.{advice}")
    return notes


def import_notes(recorder: Recorder, import_limit_mw: float) -> list[str]:
    """Return a note if the site drew more than its import limit, which only its own use can do."""
    excess_mw = -recorder["poc_power"] - 1.01 * import_limit_mw
    if not (count := int((excess_mw > 1e-3).sum())):
        return []
    return [
        f"The site drew up to {-recorder['poc_power'].min():.3g} MW, beyond grid.import_limit_mw, "
        f"in {count:,} intervals. Its transformer and auxiliaries cannot be switched off."
    ]


def add_totals(recorder: Recorder, config: MarketConfig, plant: Plant, bound: float) -> None:
    """Compute a run's totals from its series, and store them with the turbines' layout.

    `bound` is the bound on revenue with hindsight, in dollars.
    """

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
