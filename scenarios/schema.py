"""The config keys of the scenarios. The keys of each part are declared beside its model."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from agents.assets.losses import LossesConfig
from agents.assets.solar.config import SolarConfig
from agents.assets.storage.battery import BatteryConfig
from agents.assets.wind.fleet import TurbineConfig
from agents.assets.wind.outages import OutagesConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.steering import SteeringConfig
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig
from agents.links import BusConfig, LogConfig
from agents.market.agc import AgcConfig
from agents.market.real_time import RealTimeConfig
from agents.market.rules.config import RulesConfig
from agents.site.connection.event_file import EventsConfig
from agents.site.control.active import ActiveConfig
from agents.site.control.reactive import ReactiveConfig
from agents.site.control.sharing import SharingConfig
from agents.site.control.turbines import ControllerConfig
from agents.trading.forecast.config import ForecastConfig, MethodsConfig
from agents.trading.offers import OfferConfig
from cosim.config.keys import Pluggable, key, path_key
from cosim.data.config import DataConfig, PairsConfig
from cosim.kernel.clock import DAY_MS, HOUR_MS, INTERVAL_MS, STEP_MS, date_named, zone_named
from grid.code import SHIPPED
from grid.config import GridConfig
from grid.converter import ConverterConfig
from scenarios.finance.economics import EconomicsConfig

_BASE_MB = 800  # a first run, which loads FLORIS and the compiler
VALUE_MB = 3 * 8e-6  # room for three copies of each 8-byte value, since writing copies it


@dataclass
class ScenarioConfig:
    """The keys that every scenario has."""

    _target_: str = key("", "the function that the scenario runs")
    name: str = key("", "name of the scenario, set by `+scenario=`")
    out: str | None = path_key(
        "folder for the result; unset: a new one under `outputs/`", reads=lambda _: []
    )
    overwrite: bool = key(False, "replace a result that is already there")
    workers: int | None = key(
        None, "parallel workers of a sweep; unset: all the cores that memory allows", 1, 4096
    )
    seed: int = key(0, "seed of all random streams", 0)
    code_dir: str | None = path_key(
        "folder of your own classes; unset: your scenario file's, else the current one",
        reads=lambda _: [],
    )

    def memory_mb(self) -> float:
        """Return an estimate of a run's peak memory, by which a sweep chooses how many workers."""
        return _BASE_MB


@dataclass
class ConnectedConfig(ScenarioConfig):
    """The keys of a plant and its battery on their network, enough for a steady-state study."""

    plant: PlantConfig = field(default_factory=PlantConfig)
    battery: BatteryConfig = field(default_factory=BatteryConfig)
    converter: ConverterConfig = field(default_factory=ConverterConfig)
    grid: GridConfig = field(default_factory=GridConfig)


@dataclass
class ControlledConfig(ConnectedConfig):
    """The keys of a connected plant with its dynamics and controls."""

    start: str = key("2019-01-01", "first market day", check=date_named)
    timezone: str = key("America/Chicago", "time zone of the market", check=zone_named)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    controller: ControllerConfig = field(default_factory=ControllerConfig)
    sharing: SharingConfig = field(default_factory=SharingConfig)
    active: ActiveConfig = field(default_factory=ActiveConfig)
    reactive: ReactiveConfig = field(default_factory=ReactiveConfig)


@dataclass
class SiteConfig(ControlledConfig):
    """The keys of a controlled plant with its weather, forecasts, outages and links."""

    engine: str = key(
        "auto",
        "engine for the 4 s steps; `auto` uses the fast `fused` wherever that is exact",
        choices=("auto", "fused", "actors"),
    )
    data: DataConfig = field(default_factory=DataConfig)
    events: EventsConfig = field(default_factory=EventsConfig)
    outages: OutagesConfig = field(default_factory=OutagesConfig)
    losses: LossesConfig = field(default_factory=LossesConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)
    steering: SteeringConfig = field(default_factory=SteeringConfig)
    forecast: ForecastConfig = field(default_factory=ForecastConfig)
    agc: AgcConfig = field(default_factory=AgcConfig)
    bus: BusConfig = field(default_factory=BusConfig)


@dataclass
class PeriodConfig(SiteConfig):
    """The keys of a plant that is simulated over whole market days."""

    days: int | None = key(None, "market days to run; unset: to the end of that year", 1, 36_600)

    def memory_mb(self) -> float:
        """Return the base estimate plus the memory of the 5-minute series."""
        values = (self.days or 366) * (DAY_MS // INTERVAL_MS) * (40 + self.plant.turbines())
        return super().memory_mb() + values * VALUE_MB


@dataclass
class MarketConfig(PeriodConfig):
    """The keys of a plant that trades: its offers, the real-time market and the rules."""

    offer: OfferConfig = field(default_factory=OfferConfig)
    real_time: RealTimeConfig = field(default_factory=RealTimeConfig)
    rules: RulesConfig = field(default_factory=RulesConfig)


@dataclass
class TraceConfig:
    """The `trace.*` keys: the window in which the result keeps every 4 s step."""

    start: str | None = key(
        None, "start of the trace: a date or time, local unless it has an offset; unset: `start`"
    )
    hours: float = key(
        24.0, "length of the trace, the window in which every 4 s step is kept", 0, 8784
    )


@dataclass
class AgentConfig(Pluggable):
    """The section `agents.NAME`, which holds one of the user's own agents."""

    BASE: ClassVar[str] = "Agent"


@dataclass
class AssetConfig(Pluggable):
    """The section `assets.NAME`, which holds one of the user's own assets."""

    BASE: ClassVar[str] = "Asset"

    rated_mw: float | None = key(None, "most power that your asset gives or takes", 1e-3, 1e4)
    cost_per_kw: float = key(0.0, "capital cost of your asset", 0, 1e6)
    running_per_kw_year: float = key(0.0, "yearly operating cost of your asset", 0, 1e6)


@dataclass
class RunConfig(MarketConfig):
    """The keys of a full market run, with its solar, trace, economics, log and users' classes."""

    solar: SolarConfig = field(default_factory=SolarConfig)
    assets: dict[str, AssetConfig] = field(default_factory=dict)
    trace: TraceConfig = field(default_factory=TraceConfig)
    economics: EconomicsConfig = field(default_factory=EconomicsConfig)
    log: LogConfig = field(default_factory=LogConfig)
    agents: dict[str, AgentConfig] = field(default_factory=dict)

    def memory_mb(self) -> float:
        """Return the estimate for the period plus the memory of the trace."""
        hours = min(self.trace.hours, 24 * (self.days or 366))
        values = hours * (HOUR_MS // STEP_MS) * (7 + 3 * self.plant.turbines())
        return super().memory_mb() + values * VALUE_MB


@dataclass
class TrackingConfig(SiteConfig):
    """The keys of a study that scores how well the plant tracks a set point for some hours."""

    first_hour: int = key(5, "hours from the start of the day to the first scored hour", 0, 24)
    hours: int = key(1, "number of hours that are scored", 1, 168)
    warm_up_min: int = key(
        15, "time for which the plant follows its set point before scoring starts", 0, 1440
    )


@dataclass
class AgcHourConfig(TrackingConfig):
    """The keys of `agc_hour`, in which the plant follows a regulation signal."""

    regulation_mw: float = key(4.0, "regulation capacity held in each direction", 0, 1e4)


@dataclass
class FirmnessConfig(PeriodConfig):
    """The keys of the study of how firm a schedule the plant can keep."""

    short_share: float = key(0.1, "share of hours in which the firm schedule may be missed", 0, 1)


@dataclass
class ReactiveCostConfig(PeriodConfig):
    """The keys of the study of what supplying reactive power costs the plant."""

    service_share: float = key(
        0.6, "largest reactive power service that is tried, in Mvar per rated MW", 0.01, 2
    )


def _code_key() -> Any:
    return path_key(f"grid code: {', '.join(SHIPPED)} or a YAML file; unset: {SHIPPED[0]}", SHIPPED)


@dataclass
class PocReactiveConfig(ConnectedConfig):
    """The keys of the studies of reactive power capability at the point of connection."""

    code: str | None = _code_key()


@dataclass
class BenchDataConfig:
    """The one `data.*` key that says what stands on the test bench."""

    wind_power: str | None = path_key(
        "a production record, whose plant is tested as an inverter of `plant.capacity_mw`"
    )


@dataclass
class BenchConfig(ControlledConfig):
    """The keys of a site on the test bench, where the wind is steady and the sun is full."""

    solar: SolarConfig = field(default_factory=SolarConfig)
    data: BenchDataConfig = field(default_factory=BenchDataConfig)
    wind_ms: float = key(16.0, "speed of the steady wind", 0, 40)
    wind_from_deg: float = key(270.0, "direction that the steady wind comes from", 0, 360)


@dataclass
class GridCodeConfig(BenchConfig):
    """The keys of `grid_code`, which runs a grid code's tests on the bench."""

    code: str | None = _code_key()


@dataclass
class GridEventConfig(BenchConfig):
    """The keys of `grid_event`, which plays a script of grid events on the bench."""

    events: EventsConfig = field(default_factory=EventsConfig)
    seconds: float | None = key(
        None, "time to simulate; unset: until 30 s after the last event", 1, 1e6
    )
    step_s: float | None = key(
        None, "time step; unset: 0.01 if the voltage dips, and else 0.1", 0.001, 4
    )


@dataclass
class ForecastSkillConfig(ScenarioConfig):
    """The keys of `forecast_skill`, which scores forecast methods against recorded outcomes."""

    data: PairsConfig = field(default_factory=PairsConfig)
    split: str | None = key(None, "first date that is scored (UTC); unset: the file's middle")
    forecast: MethodsConfig = field(default_factory=MethodsConfig)
