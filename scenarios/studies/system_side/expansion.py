"""The expansion study: what a growing system must build, with and without wind.

The method is that of Chowdhury (1990), section 4.2.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.recorder import Recorder, along
from grid.system import production
from grid.system.adequacy import NOTHING, Output
from grid.system.expansion import NoPlanError, cheapest_plan
from scenarios.finance.economics import KW_PER_MW
from scenarios.finance.measures import present_value
from scenarios.studies.system_side.config import ExpansionConfig
from scenarios.studies.system_side.expansion_choices import Choices, choices_of, infeasible
from scenarios.studies.system_side.expansion_report import draw, sections
from scenarios.studies.system_side.setting import Wind, described, setting_of, wind_of_run
from scenarios.studies.system_side.wind_model import WindModel

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

VARIABLES = {
    **along(
        net_benefit=(
            "USD",
            "wind_saving of the case hourly, or of plant, less the wind's own costs",
            "higher",
        ),
        wind_break_even=("USD/kW", "break_even_cost of the case hourly, or of plant", "higher"),
        wind_capacity=("MW", "rated power of all the plant's copies"),
    ),
    **along(
        "case",
        case=(
            "1",
            "model of the wind, which is in service from the first year: see docs/system.md",
        ),
        system_cost=("USD", "present value of all costs but the wind's own", "adverse"),
        wind_saving=("USD", "reduction in system_cost from the case base"),
        fuel_saving=("USD", "part of wind_saving that is production cost"),
        displaced_capacity=(
            "MW",
            "reduction in added_capacity from the case base, on average over the years",
        ),
        break_even_cost=("USD/kW", "capital cost at which the wind's costs equal wind_saving"),
        break_even_price=("USD/MWh", "wind_saving over the wind's discounted energy"),
    ),
    **along(
        "year", year=("1", "year of the planning horizon"), peak_load=("MW", "highest hourly load")
    ),
    **along(
        "case",
        "year",
        added_capacity=("MW", "capacity of all new units built so far"),
        least_reserve=("MW", "all units' capacity, without the wind's, less the peak load"),
        most_reserve=("MW", "all units' capacity, without the wind's, less the lowest load"),
        construction_cost=("USD", "capital spent on new units at the start of the year", "adverse"),
        fixed_cost=("USD", "annuity of the new units' capital, plus their upkeep", "adverse"),
        production_cost=("USD", "expected running cost of all units", "adverse"),
        lole_hours=(
            "h",
            "loss of load expectation (LOLE): time with too little capacity",
            "adverse",
        ),
        unserved_energy=("MWh", "expected unserved energy", "adverse"),
    ),
    **along("candidate", candidate=("1", "kind of unit that may be built")),
    **along(
        "case",
        "year",
        "candidate",
        built_capacity=("MW", "capacity of each candidate built so far"),
    ),
    **along("fuel", fuel=("1", "fuel of the generating units")),
    **along(
        "case",
        "year",
        "fuel",
        fuel_energy=("MWh", "expected output of the units that use each fuel"),
    ),
    **along(
        "case",
        "fuel",
        displaced_energy=("MWh", "reduction in fuel_energy from the case base, in the mean year"),
        displaced_fuel=(
            "MMBtu",
            "fuel saved against the case base in the mean year, where heat rates are known",
        ),
    ),
}
_SMALL_WIND = 4  # wind below this many of the smallest block built draws a caution
_METHOD = (
    "Units need no maintenance and have no minimum output, and hydro has no limit "
    "of energy. Dollars are constant. Wind that exceeds the load is spilled."
)


def simulate(config: ExpansionConfig, on_day: OnDay) -> "xarray.Dataset":
    """Find the cheapest expansion plan for each case of wind, and value the wind by its savings."""
    setting = setting_of(config)
    if setting.is_short:
        raise InputError(
            f"A plan needs a whole year of load and wind, and this has {len(setting.load_mw):,} "
            "hours. Give a year in data.result or data.load, and leave start and days out."
        )
    run = setting.run
    wind = wind_of_run(setting, run) if run else WindModel(config, setting).wind("array")
    cases = {"base": NOTHING, **wind.outputs}
    cases.pop("plant_on_call", None)  # offered power, not energy that was produced
    loads_mw = np.outer((1 + config.growth) ** np.arange(config.years), setting.load_mw)
    choices = choices_of(config, setting, loads_mw, list(cases.values()))
    coordinates = {
        "case": list(cases),
        "year": list(range(1, config.years + 1)),
        "candidate": [kind.name for kind in choices.candidates],
        "fuel": sorted({kind.fuel for kind in choices.standing + choices.candidates}),
    }
    result, burnt = Recorder(VARIABLES, coordinates), []  # type: ignore[arg-type]
    for i, case in enumerate(cases):
        own = (each[..., i :: len(cases)] for each in choices.made)
        burnt.append(_plan(result, i, config, choices, production.Production(*own), case))
        on_day(i + 1, len(cases))
    installed_mw = result["added_capacity"] + choices.scheduled_mw
    result.fill(
        least_reserve=installed_mw - loads_mw.max(axis=1),
        most_reserve=installed_mw - loads_mw.min(axis=1),
        peak_load=loads_mw.max(axis=1),
        wind_capacity=wind.rated_mw,
        displaced_fuel=burnt[0] - np.array(burnt),
    )
    _value_wind(result, config, wind, cases, len(setting.load_mw) / setting.years)
    setting.notes.extend([*_cautions(result, choices, wind), _METHOD])
    return result.dataset(described(config, setting, wind))


def _cautions(result: Recorder, choices: Choices, wind: Wind) -> Iterator[str]:
    blocks_mw = choices.of_each("size_mw") * choices.of_each("block")
    if result["added_capacity"].max() + blocks_mw.min() > choices.most_mw > 0:
        yield f"A plan builds all of most_mw={choices.most_mw:.0f}. More may be cheaper."
    built_mw = blocks_mw[result["built_capacity"].any(axis=(0, 1))]
    if built_mw.size and wind.rated_mw < _SMALL_WIND * built_mw.min():
        yield (
            f"The wind is small beside the {built_mw.min():,g} MW that are built at a time, so "
            "what it displaces and its break-even cost are much a matter of luck. Raise "
            "system.copies, give smaller candidates, or sweep growth to see the spread."
        )


def _annuity(config: ExpansionConfig) -> float:
    """Return the capital recovery factor, for payments at the end of each year of life."""
    return 1 / present_value(np.arange(config.life_years + 1) > 0, config.discount_rate)


def _discounts(config: ExpansionConfig) -> np.ndarray:
    return (1 + config.discount_rate) ** -np.arange(1.0, config.years + 1)


def _plan(
    result: Recorder,
    i: int,
    config: ExpansionConfig,
    choices: Choices,
    produced: production.Production,
    case: str,
) -> np.ndarray:
    """Record the cheapest plan of case `i`, and return its mean yearly MMBtu of each fuel."""
    kinds, size_mw = choices.standing + choices.candidates, choices.of_each("size_mw")
    built_kw, capital = KW_PER_MW * choices.mixes * size_mw, choices.of_each("capital_per_kw")
    fixed = built_kw @ (capital * _annuity(config) + choices.of_each("fixed_per_kw_year"))
    running = np.einsum("k,mky->my", [kind.cost_per_mwh for kind in kinds], produced.energy_mwh)
    cost = fixed[:, None] + running + config.unserved_per_mwh * produced.unserved_mwh
    cost = np.where(produced.lole_h <= config.target_h, cost * _discounts(config), np.inf)
    yearly_mw = np.inf if config.most_yearly_mw is None else config.most_yearly_mw
    try:
        plan = cheapest_plan(choices.mixes, size_mw, cost.T, yearly_mw)
    except NoPlanError as error:
        raise infeasible(config, choices, produced.lole_h[:, error.year], error, case) from None

    years = np.arange(config.years)
    of_fuel = np.equal.outer([kind.fuel for kind in kinds], result.coordinates["fuel"])
    energy_mwh = produced.energy_mwh[plan, :, years]
    figures = {
        "system_cost": cost[plan, years].sum(),
        "built_capacity": built_kw[plan] / KW_PER_MW,
        "added_capacity": built_kw[plan].sum(axis=1) / KW_PER_MW,
        "construction_cost": np.diff(built_kw[plan] @ capital, prepend=0),
        "fixed_cost": fixed[plan],
        "production_cost": running[plan, years],
        "lole_hours": produced.lole_h[plan, years],
        "unserved_energy": produced.unserved_mwh[plan, years],
        "fuel_energy": energy_mwh @ of_fuel,
    }
    for name, values in figures.items():
        result[name][i] = values
    burnt = energy_mwh.mean(axis=0) * [kind.heat_rate for kind in kinds]
    return np.where(of_fuel, burnt[:, None], 0).sum(axis=0)


def _value_wind(
    result: Recorder, config: ExpansionConfig, wind: Wind, cases: dict[str, Output], hours: float
) -> None:
    """Record the wind's savings and break-even costs against the case without wind.

    `hours` is the length of a year.
    """

    def below_base(name: str) -> np.ndarray:
        return result[name][0] - result[name]

    discounts, wind_kw = _discounts(config), wind.rated_mw * KW_PER_MW
    saving = below_base("system_cost")
    yearly_per_kw = saving / discounts.sum() / wind_kw
    break_even = (yearly_per_kw - config.wind_running_per_kw_year) / _annuity(config)
    break_even[0] = np.nan
    energy_mwh = np.array([output.mean_mw * hours for output in cases.values()])
    own_per_kw = config.wind_cost_per_kw * _annuity(config) + config.wind_running_per_kw_year
    result.fill(
        wind_saving=saving,
        fuel_saving=below_base("production_cost") @ discounts,
        displaced_capacity=below_base("added_capacity").mean(axis=1),
        displaced_energy=below_base("fuel_energy").mean(axis=1),
        break_even_cost=break_even,
        break_even_price=saving / discounts.sum() / np.where(energy_mwh > 0, energy_mwh, np.nan),
        wind_break_even=break_even[1],
        net_benefit=saving[1] - own_per_kw * wind_kw * discounts.sum(),
    )
