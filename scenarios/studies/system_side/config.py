"""The keys of the studies from the system's side."""

from dataclasses import dataclass, field

from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.reserve_risk import METHODS, TAILS
from agents.assets.wind.turbine import TurbineConfig
from agents.assets.wind.wake_table import WakeConfig
from cosim.config.keys import key, path_key
from cosim.data.config import DataConfig, LoadDataConfig
from cosim.data.sources import paths_of
from cosim.results.file import locate
from grid.system.units import FuelConfig
from scenarios.finance.economics import EconomicsConfig
from scenarios.schema import ScenarioConfig
from scenarios.system_load import SizeConfig


@dataclass
class ReserveConfig(ScenarioConfig):
    data: DataConfig = field(default_factory=DataConfig)
    start: str = key("2019-01-01", "first day of wind and prices")
    days: int | None = key(None, "unset: to the end of that year", 14, 36_600)
    timezone: str = key("America/Chicago", "the market's clock")
    method: str = key("delta", "the way to hold reserve", choices=METHODS)
    tail: str = key("paper", "which hours the CVaR averages: the best, or the worst", choices=TAILS)
    confidence: float = key(0.8, "the paper's beta", 0.01, 0.99)
    request_mw: float | None = key(
        None, "unset: the paper's 3.84, or half of the most that is possible if less", 0, 1e4
    )
    pay: str = key("tariff", "for energy: fixed, or day-ahead prices", choices=("tariff", "spot"))
    tariff_per_mwh: float | None = key(None, "unset: the mean day-ahead price", 0.01, 1e4)
    losses: bool = key(True, "whether the optimiser knows of the feeder's losses")
    feeder_loads: bool = key(False, "whether the feeder carries its standard loads too")
    correlation: float = key(0.9, "between the winds of any two nodes (assumed)", 0, 1)
    windiest_share: float = key(1.0, "of the hours, in which alone reserve is held", 0.05, 1)
    seen_hours: int = key(720, "the most that the optimiser is given", 24, 100_000)


@dataclass
class PlanningDataConfig(LoadDataConfig):
    units: str | None = path_key("the system's generating units; unset: RTS-79's", reads=paths_of)
    result: str | None = path_key(
        "a market run, whose output takes the place of the wind's model",
        reads=lambda path: [locate(path)],
    )


@dataclass
class ArrayConfig:
    sites: int = key(5, "over which the array spreads the same wind power", 2, 100)
    span_km: float = key(500.0, "between the two that are furthest apart", 1, 10_000)


@dataclass
class PlanningConfig(ScenarioConfig):
    data: PlanningDataConfig = field(default_factory=PlanningDataConfig)
    system: SizeConfig = field(default_factory=SizeConfig)
    plant: PlantConfig = field(default_factory=PlantConfig)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    array: ArrayConfig = field(default_factory=ArrayConfig)
    start: str | None = key(None, "first day; unset: data.result's, data.load's, or 2019-01-01")
    days: int | None = key(None, "unset: to the end of that file, or else of the year", 1, 36_600)
    timezone: str = key("America/Chicago", "the system's clock, unless data.result has one")
    mean_wind_ms: float | None = key(None, "to which the wind is scaled; unset: its own", 1, 20)
    turbine_outage_rate: float = key(0.03, "share of the time that one is out (assumed)", 0, 0.99)
    states: int = key(41, "levels of output of a multi-state unit", 2, 201)


@dataclass
class AdequacyConfig(PlanningConfig):
    target_h: float | None = key(
        None, "loss of load to which the system is first brought; unset: as it is", 1e-6, 4000
    )


@dataclass
class ExpansionDataConfig(PlanningDataConfig):
    candidates: str | None = path_key("units that may be built; unset: three", reads=paths_of)


@dataclass
class ExpansionConfig(PlanningConfig):
    data: ExpansionDataConfig = field(default_factory=ExpansionDataConfig)
    fuel: FuelConfig = field(default_factory=FuelConfig)
    target_h: float = key(2.4, "the most loss of load in any year", 1e-6, 8784)
    years: int = key(15, "of the horizon", 1, 60)
    growth: float = key(0.025, "of the load, per year", -0.1, 0.3)
    most_mw: float | None = key(None, "that may be built in all; unset: ample", 0, 1e6)
    most_yearly_mw: float | None = key(None, "that may be built in one year", 0, 1e6)
    unserved_per_mwh: float = key(9000.0, "cost of lost load", 0, 1e6)
    discount_rate: float = key(EconomicsConfig.discount_rate, "real, per year (assumed)", 0, 1)
    life_years: int = key(EconomicsConfig.life_years, "of new plant and wind (assumed)", 1, 100)
    wind_cost_per_kw: float = key(EconomicsConfig.wind_cost_per_kw, "capital cost", 0, 1e6)
    wind_running_per_kw_year: float = key(
        EconomicsConfig.wind_running_per_kw_year, "its running cost", 0, 1e6
    )
