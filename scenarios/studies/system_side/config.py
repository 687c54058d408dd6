"""The keys of `reserve_allocation`, `adequacy` and `expansion`."""

from dataclasses import dataclass, field

from agents.assets.wind.fleet import TurbineConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.reserve_risk import METHODS, TAILS
from agents.assets.wind.wake_table import WakeConfig
from cosim.config.keys import key, path_key
from cosim.data.config import DataConfig, LoadDataConfig
from cosim.data.sources import paths_of
from cosim.kernel.clock import date_named, zone_named
from cosim.results.file import locate
from grid.system.units import FuelConfig
from scenarios.finance.economics import EconomicsConfig
from scenarios.schema import ScenarioConfig
from scenarios.system_load import SizeConfig


@dataclass
class ReserveConfig(ScenarioConfig):
    """The keys of `reserve_allocation`, after Díaz et al. (2017)."""

    data: DataConfig = field(default_factory=DataConfig)
    start: str = key("2019-01-01", "first day of wind and prices", check=date_named)
    days: int | None = key(
        None, "days of wind and prices; unset: to the end of the first day's year", 14, 36_600
    )
    timezone: str = key("America/Chicago", "time zone of the market", check=zone_named)
    method: str = key(
        "delta", "method by which a turbine is curtailed to hold reserve", choices=METHODS
    )
    tail: str = key(
        "paper",
        "hours that the CVaR averages: the best (`paper`) or the worst (`cautious`)",
        choices=TAILS,
    )
    confidence: float = key(
        0.8, "confidence level of the VaR and CVaR: the paper's beta", 0.01, 0.99
    )
    request_mw: float | None = key(
        None,
        "reserve requested; unset: the paper's 3.84, or half of the most possible if less",
        0,
        1e4,
    )
    pay: str = key(
        "tariff",
        "price paid for energy: a fixed `tariff`, or day-ahead `spot` prices",
        choices=("tariff", "spot"),
    )
    tariff_per_mwh: float | None = key(
        None, "fixed tariff for energy; unset: the mean day-ahead price", 0.01, 1e4
    )
    losses: bool = key(True, "whether the optimiser knows of the feeder's losses")
    feeder_loads: bool = key(False, "whether the feeder carries its standard loads too")
    correlation: float = key(0.9, "correlation between the winds of any two nodes (assumed)", 0, 1)
    windiest_share: float = key(
        1.0, "share of the hours, windiest first, in which reserve is held", 0.05, 1
    )
    seen_hours: int = key(720, "largest number of hours that the optimiser is given", 24, 100_000)


@dataclass
class PlanningDataConfig(LoadDataConfig):
    """The `data.*` keys of a planning study: wind, load, generating units, and a market run."""

    units: str | None = path_key(
        "file of the system's generating units; unset: RTS-79's", reads=paths_of
    )
    result: str | None = path_key(
        "result of a market run, whose output takes the place of the wind model",
        reads=lambda path: [locate(path)],
    )


@dataclass
class ArrayConfig:
    """The `array.*` keys. An array is the same wind capacity spread over distant sites."""

    sites: int = key(
        5, "number of sites over which the array spreads the same wind capacity", 2, 100
    )
    span_km: float = key(500.0, "distance between the array's two furthest sites", 1, 10_000)


@dataclass
class PlanningConfig(ScenarioConfig):
    """The keys that `adequacy` and `expansion` share."""

    data: PlanningDataConfig = field(default_factory=PlanningDataConfig)
    system: SizeConfig = field(default_factory=SizeConfig)
    plant: PlantConfig = field(default_factory=PlantConfig)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    array: ArrayConfig = field(default_factory=ArrayConfig)
    start: str | None = key(
        None, "first day; unset: data.result's, data.load's, or 2019-01-01", check=date_named
    )
    days: int | None = key(
        None,
        "days to study; unset: to the end of data.result or data.load, or else of the year",
        1,
        36_600,
    )
    timezone: str = key(
        "America/Chicago", "time zone of the system, unless data.result has one", check=zone_named
    )
    mean_wind_ms: float | None = key(
        None, "mean speed to which the wind is scaled; unset: not scaled", 1, 20
    )
    turbine_outage_rate: float = key(
        0.03, "share of the time that a turbine is on outage (assumed)", 0, 0.99
    )
    states: int = key(41, "number of output levels in the multi-state model of the wind", 2, 201)


@dataclass
class AdequacyConfig(PlanningConfig):
    """The keys of `adequacy`."""

    target_h: float | None = key(
        None,
        "yearly loss of load to which the system is first brought; unset: left as it is",
        1e-6,
        4000,
    )


@dataclass
class ExpansionDataConfig(PlanningDataConfig):
    """The `data.*` keys of `expansion`, which add the units that may be built."""

    candidates: str | None = path_key(
        "file of the units that may be built; unset: three built-in kinds", reads=paths_of
    )


@dataclass
class ExpansionConfig(PlanningConfig):
    """The keys of `expansion`: its horizon, reliability target, build limits and costs."""

    data: ExpansionDataConfig = field(default_factory=ExpansionDataConfig)
    fuel: FuelConfig = field(default_factory=FuelConfig)
    target_h: float = key(2.4, "most expected loss of load that is allowed in any year", 1e-6, 8784)
    years: int = key(15, "length of the planning horizon", 1, 60)
    growth: float = key(0.025, "growth of the load, per year", -0.1, 0.3)
    most_mw: float | None = key(
        None, "most capacity that may be built in all; unset: ample", 0, 1e6
    )
    most_yearly_mw: float | None = key(
        None, "most capacity that may be built in one year; unset: no limit", 0, 1e6
    )
    unserved_per_mwh: float = key(9000.0, "cost of lost load", 0, 1e6)
    discount_rate: float = key(
        EconomicsConfig.discount_rate, "real discount rate, per year (assumed)", 0, 1
    )
    life_years: int = key(
        EconomicsConfig.life_years, "life of new units and of the wind plant (assumed)", 1, 100
    )
    wind_cost_per_kw: float = key(
        EconomicsConfig.wind_cost_per_kw, "capital cost of the wind plant", 0, 1e6
    )
    wind_running_per_kw_year: float = key(
        EconomicsConfig.wind_running_per_kw_year, "yearly operating cost of the wind plant", 0, 1e6
    )
