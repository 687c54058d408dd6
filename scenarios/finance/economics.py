"""A project's economics over its life, taking every year to be like the simulated run.

Money is real and before tax. The default costs are for 2025 in NREL's Annual Technology Baseline
2024 (moderate case, 2022 dollars), and that of new cells is for 2035.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.assets.storage.wear import cycle_wear, renewals
from cosim.config.keys import key
from cosim.kernel.recorder import Recorder
from scenarios.finance.measures import internal_rate, levelised_cost, payback_years, present_value
from scenarios.finance.variables import BEST_HOURS, ECONOMICS

HOURS_PER_YEAR = 8760
KW_PER_MW = 1000


@dataclass
class EconomicsConfig:
    """The `economics.*` keys: project life, discount rate, costs and battery wear."""

    life_years: int = key(25, "life of the project (assumed)", 1, 100)
    discount_rate: float = key(0.05, "real discount rate, per year (assumed)", 0, 1)
    subsidy_years: float | None = key(
        None, "years for which the subsidy is paid; unset: the project's whole life", 0, 100
    )
    wind_cost_per_kw: float = key(1380.0, "capital cost of the wind plant", 0, 1e6)
    wind_running_per_kw_year: float = key(31.25, "yearly operating cost of the wind plant", 0, 1e6)
    solar_cost_per_kw: float = key(1323.0, "capital cost of the solar plant, per kW of AC", 0, 1e6)
    solar_running_per_kw_year: float = key(21.0, "yearly operating cost of the solar plant", 0, 1e6)
    battery_cost_per_kw: float = key(311.0, "capital cost of the battery's power", 0, 1e6)
    battery_cost_per_kwh: float = key(310.0, "capital cost of the battery's usable energy", 0, 1e6)
    battery_running_share: float = key(
        0.025, "yearly operating cost of the battery, as a share of its capital cost", 0, 1
    )
    renewal_cost_per_kwh: float = key(223.0, "cost of replacing worn-out battery cells", 0, 1e6)
    cycle_life: float = key(
        6000.0, "full cycles that wear the cells out, without calendar ageing (assumed)", 100, 1e9
    )
    depth_exponent: float = key(
        1.5, "exponent of depth of discharge in the wear of one cycle (assumed)", 1, 5
    )
    calendar_life_years: float = key(
        25.0, "life of the cells without any cycling (assumed)", 1, 1000
    )


class Cost(NamedTuple):
    """The size of an asset that is priced by its power alone, and its costs."""

    rated_mw: float
    capital_per_kw: float
    running_per_kw_year: float


def economics(
    run: Recorder, config: EconomicsConfig, battery: BatteryConfig, others: Sequence[Cost]
) -> Recorder:
    """Extend a finished run over the project's life, and return the `ECONOMICS` variables.

    Revenue, energy and battery wear are scaled to a year of 8,760 hours, which then repeats.
    `others` are the costs of all assets but the battery.
    """
    run_years = len(run["cash"]) / HOURS_PER_YEAR
    figures = _wear(run, config, battery, run_years) | _costs(config, battery, others)

    years = np.arange(config.life_years + 1)
    is_running = years > 0
    subsidy_years = config.life_years if config.subsidy_years is None else config.subsidy_years
    subsidy = run["cash"][:, run.coordinates["item"].index("subsidy")].sum()
    unsubsidised = (years - subsidy_years).clip(0, 1)
    income = is_running * (run["revenue"] - unsubsidised * subsidy) / run_years
    costs = np.where(is_running, figures["running_cost"], figures["capital_cost"])
    if capacity_kwh := battery.nameplate[1] * KW_PER_MW:
        cell_sets = renewals(figures["battery_life"], config.life_years)
        costs += cell_sets * capacity_kwh * config.renewal_cost_per_kwh
    cash_flow, rate = income - costs, config.discount_rate

    best_hours_usd = np.sort(run["cash"].sum(axis=1))[-BEST_HOURS:].sum()
    figures |= {
        "annual_revenue": run["revenue"] / run_years,
        "best_hours_revenue": best_hours_usd,
        "best_hours_share": best_hours_usd / run["revenue"] if run["revenue"] > 0 else np.nan,
        "npv": present_value(cash_flow, rate),
        "irr": internal_rate(cash_flow),
        "payback": payback_years(cash_flow),
        "lcoe": levelised_cost(costs, is_running * run["energy"] / run_years, rate),
    }
    project = Recorder(ECONOMICS, {"year": years.tolist()})
    project.fill(cash_flow=cash_flow, **figures)
    project.notes.append(_extrapolation_note(len(run["cash"]), config.life_years))
    return project


def _wear(
    run: Recorder, config: EconomicsConfig, battery: BatteryConfig, run_years: float
) -> dict[str, float]:
    """Return the shares of cell life that the run used, and the life in years at that rate."""
    if not (capacity_mwh := battery.size[1]):
        return {"battery_cycle_wear": 0.0, "battery_calendar_wear": 0.0, "battery_life": np.nan}
    state_of_charge = np.append(run["battery_initial_energy"], run["battery_energy"]) / capacity_mwh
    by_cycles = cycle_wear(state_of_charge, config.cycle_life, config.depth_exponent)
    by_age = run_years / config.calendar_life_years
    return {
        "battery_cycle_wear": by_cycles,
        "battery_calendar_wear": by_age,
        "battery_life": run_years / (by_cycles + by_age),
    }


def _battery_capital(config: EconomicsConfig, battery: BatteryConfig) -> float:
    battery_kw, battery_kwh = (size * KW_PER_MW for size in battery.nameplate)
    return battery_kw * config.battery_cost_per_kw + battery_kwh * config.battery_cost_per_kwh


def standby_cost_per_h(config: EconomicsConfig, battery: BatteryConfig) -> float:
    """Return the hourly payment, in dollars, that repays a battery with only calendar ageing."""
    is_running = np.arange(config.life_years + 1) > 0
    costs = np.where(is_running, config.battery_running_share, 1) * _battery_capital(
        config, battery
    )
    cell_sets = renewals(config.calendar_life_years, config.life_years)
    costs += cell_sets * battery.nameplate[1] * KW_PER_MW * config.renewal_cost_per_kwh
    return levelised_cost(costs, is_running * HOURS_PER_YEAR, config.discount_rate)


def _costs(
    config: EconomicsConfig, battery: BatteryConfig, others: Sequence[Cost]
) -> dict[str, float]:
    capital = sum(one.rated_mw * KW_PER_MW * one.capital_per_kw for one in others)
    running = sum(one.rated_mw * KW_PER_MW * one.running_per_kw_year for one in others)
    storage = _battery_capital(config, battery)
    return {
        "capital_cost": capital + storage,
        "running_cost": running + storage * config.battery_running_share,
    }


def _extrapolation_note(hours: int, life_years: int) -> str:
    if hours < HOURS_PER_YEAR:
        return (
            f"The economics stretch {hours:,} hours over {life_years} years, with their season and "
            "whatever price spikes they had or missed. Run a whole year before you rely on them."
        )
    return (
        f"The economics repeat this run for {life_years} years, so every year inherits its price "
        f"spikes. See how much of the revenue came from its best {BEST_HOURS} hours."
    )
