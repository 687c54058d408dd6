"""The config keys of the curtailment studies."""

from dataclasses import dataclass, field

from agents.assets.storage.battery import BatteryConfig
from agents.assets.wind.fleet import TurbineConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig
from agents.site.control.sharing import SharingConfig
from agents.site.control.turbines import ControllerConfig
from agents.trading.forecast.config import ForecastConfig
from cosim.config.keys import key
from cosim.data.config import DataConfig, PowerDataConfig
from cosim.kernel.clock import date_named, zone_named
from scenarios.finance.economics import EconomicsConfig
from scenarios.schema import ScenarioConfig


@dataclass
class TurbinesConfig(ScenarioConfig):
    """The keys that the curtailment studies share: turbines and their wind, with no network."""

    plant: PlantConfig = field(default_factory=PlantConfig)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)


@dataclass
class OrderConfig(TurbinesConfig):
    """The keys of the `curtailment_order` study."""

    controller: ControllerConfig = field(default_factory=ControllerConfig)
    sharing: SharingConfig = field(default_factory=SharingConfig)
    wind_from_deg: float = key(0.0, "direction from which the wind meets the dynamic plant", 0, 360)
    hours: int = key(4, "hours of gusty wind in each case on the dynamic plant", 1, 23)


@dataclass
class CostConfig(TurbinesConfig):
    """The keys of the `curtailment_cost` study."""

    data: PowerDataConfig = field(default_factory=PowerDataConfig)
    battery: BatteryConfig = field(default_factory=BatteryConfig)
    economics: EconomicsConfig = field(default_factory=EconomicsConfig)
    start: str | None = key(
        None,
        "first market day; unset: the first of data.power, or else 2019-01-01",
        check=date_named,
    )
    days: int | None = key(
        None,
        "market days to cover; unset: to the end of data.power, or else of the year",
        1,
        36_600,
    )
    timezone: str = key("America/Chicago", "the market's clock", check=zone_named)
    sample_days: int = key(
        30, "days to simulate, spread evenly over the period; Rose and Apt have 60", 1, 36_600
    )
    synthetic_mean_ms: float = key(7.2, "mean speed to which the synthetic wind is scaled", 3, 15)
    estimate_age_s: float = key(1.0, "age of the controller's estimate of available power", 0, 4)
    energy_value_per_mwh: float = key(
        62.0, "value of the energy that is lost to curtailment", 0, 1e4
    )
    subsidy_per_mwh: float = key(
        0.0,
        "subsidy lost with curtailed energy, where that is valued at the day-ahead price",
        0,
        1e4,
    )
    record_rated_mw: float | None = key(
        None,
        "rated power of the plant in data.power; unset: the record's 99.9th percentile",
        0.001,
        1e6,
    )


@dataclass
class NordicConfig(TurbinesConfig):
    """The keys of the `nordic_regulating` study."""

    data: DataConfig = field(default_factory=DataConfig)
    forecast: ForecastConfig = field(default_factory=ForecastConfig)
    start: str = key("2016-01-01", "first market day", check=date_named)
    days: int | None = key(None, "market days to run; unset: to the end of that year", 1, 36_600)
    timezone: str = key("Europe/Stockholm", "the market's clock", check=zone_named)
    certificate_eur_per_mwh: float = key(
        16.0, "price of the green certificate that produced energy earns", 0, 1e4
    )
    tariff_eur_per_mwh: float | None = key(
        None, "feed-in tariff that tops up the spot price in Hedberg's equations 5 and 6", 0, 1e4
    )
    profit_share: float = key(
        0.05, "profit that a bid must make, as a share of the spot price", 0, 1
    )
    stop_chance: float = key(
        0.05, "chance that an hour's curtailment causes a stop that needs a technician", 0, 1
    )
    stop_cost_eur: float = key(2500.0, "cost of a technician's visit after a stop", 0, 1e7)
    bid_share: float = key(
        0.8, "share of the hour's output that is bid for down-regulation", 0.01, 1
    )
