"""The keys of the studies of curtailment."""

from dataclasses import dataclass, field

from agents.assets.storage.battery import BatteryConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.turbine import TurbineConfig
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig
from agents.site.control.sharing import SharingConfig
from agents.site.control.turbines import ControllerConfig
from agents.trading.forecast.config import ForecastConfig
from cosim.config.keys import key
from cosim.data.config import DataConfig, PowerDataConfig
from scenarios.finance.economics import EconomicsConfig
from scenarios.schema import ScenarioConfig


@dataclass
class TurbinesConfig(ScenarioConfig):
    """The turbines in their wind, with no network."""

    plant: PlantConfig = field(default_factory=PlantConfig)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)


@dataclass
class OrderConfig(TurbinesConfig):
    controller: ControllerConfig = field(default_factory=ControllerConfig)
    sharing: SharingConfig = field(default_factory=SharingConfig)
    wind_from_deg: float = key(0.0, "the wind's direction at the dynamic plant", 0, 360)
    hours: int = key(4, "of gusty wind in each of its cases", 1, 23)


@dataclass
class CostConfig(TurbinesConfig):
    data: PowerDataConfig = field(default_factory=PowerDataConfig)
    battery: BatteryConfig = field(default_factory=BatteryConfig)
    economics: EconomicsConfig = field(default_factory=EconomicsConfig)
    start: str | None = key(None, "first market day; unset: data.power's, or else 2019-01-01")
    days: int | None = key(None, "unset: to the end of data.power, or else of the year", 1, 36_600)
    timezone: str = key("America/Chicago", "the market's clock")
    sample_days: int = key(30, "simulated, spread evenly over those; the paper has 60", 1, 36_600)
    synthetic_mean_ms: float = key(7.2, "to which the synthetic wind is scaled", 3, 15)
    estimate_age_s: float = key(1.0, "of the available power that the controller knows", 0, 4)
    energy_value_per_mwh: float = key(62.0, "of energy that is given up", 0, 1e4)
    subsidy_per_mwh: float = key(0.0, "lost too, where energy has the hour's own price", 0, 1e4)
    record_rated_mw: float | None = key(
        None, "of the plant of data.power; unset: its 99.9th percentile", 0.001, 1e6
    )


@dataclass
class NordicConfig(TurbinesConfig):
    data: DataConfig = field(default_factory=DataConfig)
    forecast: ForecastConfig = field(default_factory=ForecastConfig)
    start: str = key("2016-01-01", "first market day")
    days: int | None = key(None, "market days to run; unset: to the end of that year", 1, 36_600)
    timezone: str = key("Europe/Stockholm", "the market's clock")
    certificate_eur_per_mwh: float = key(16.0, "paid for what is produced", 0, 1e4)
    tariff_eur_per_mwh: float | None = key(
        None, "a feed-in tariff, which tops the spot price up in equations 5 and 6", 0, 1e4
    )
    profit_share: float = key(0.05, "of the spot price, that a bid must gain", 0, 1)
    stop_chance: float = key(0.05, "that an hour's curtailment needs a technician", 0, 1)
    stop_cost_eur: float = key(2500.0, "of that visit", 0, 1e7)
    bid_share: float = key(0.8, "of the hour's output, that is bid down", 0.01, 1)
