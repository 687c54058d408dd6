"""Every scenario's config keys. Each part's keys are declared beside its model."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from agents.assets.storage.battery import BatteryConfig
from agents.assets.wind.outages import OutagesConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.steering import SteeringConfig
from agents.assets.wind.turbine import TurbineConfig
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
from cosim.kernel.clock import DAY_MS, HOUR_MS, INTERVAL_MS, STEP_MS
from grid.code import SHIPPED
from grid.config import GridConfig
from grid.converter import ConverterConfig
from scenarios.finance.economics import EconomicsConfig

_BASE_MB = 800  # a first run, which holds FLORIS and the compiler
VALUE_MB = 3 * 8e-6  # a result is copied on its way to the file


@dataclass
class ScenarioConfig:
    _target_: str = key("", "the function that the scenario runs")
    name: str = key("", "set by `+scenario=`")
    out: str | None = path_key(
        "folder for the result; unset: a new one under `outputs/`", reads=lambda _: []
    )
    overwrite: bool = key(False, "replace a result that is already there")
    workers: int | None = key(None, "of a sweep; unset: all the cores that memory allows", 1, 4096)
    seed: int = key(0, "of all random streams", 0)
    code_dir: str | None = path_key(
        "folder of your own classes; unset: your scenario file's, else this one", reads=lambda _: []
    )

    def memory_mb(self) -> float:
        """Enough for a run, by which a sweep chooses its number of workers."""
        return _BASE_MB


@dataclass
class ConnectedConfig(ScenarioConfig):
    """The plant on its network."""

    plant: PlantConfig = field(default_factory=PlantConfig)
    battery: BatteryConfig = field(default_factory=BatteryConfig)
    converter: ConverterConfig = field(default_factory=ConverterConfig)
    grid: GridConfig = field(default_factory=GridConfig)


@dataclass
class ControlledConfig(ConnectedConfig):
    """With its dynamics and controls."""

    start: str = key("2019-01-01", "first market day")
    timezone: str = key("America/Chicago", "the market's clock")
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    controller: ControllerConfig = field(default_factory=ControllerConfig)
    sharing: SharingConfig = field(default_factory=SharingConfig)
    active: ActiveConfig = field(default_factory=ActiveConfig)
    reactive: ReactiveConfig = field(default_factory=ReactiveConfig)


@dataclass
class SiteConfig(ControlledConfig):
    """In its weather."""

    engine: str = key(
        "auto", "`auto` fuses where that is exact", choices=("auto", "fused", "actors")
    )
    data: DataConfig = field(default_factory=DataConfig)
    events: EventsConfig = field(default_factory=EventsConfig)
    outages: OutagesConfig = field(default_factory=OutagesConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)
    steering: SteeringConfig = field(default_factory=SteeringConfig)
    forecast: ForecastConfig = field(default_factory=ForecastConfig)
    agc: AgcConfig = field(default_factory=AgcConfig)
    bus: BusConfig = field(default_factory=BusConfig)


@dataclass
class PeriodConfig(SiteConfig):
    days: int | None = key(None, "market days to run; unset: to the end of that year", 1, 36_600)

    def memory_mb(self) -> float:
        values = (self.days or 366) * (DAY_MS // INTERVAL_MS) * (40 + self.plant.turbines())
        return super().memory_mb() + values * VALUE_MB


@dataclass
class MarketConfig(PeriodConfig):
    offer: OfferConfig = field(default_factory=OfferConfig)
    real_time: RealTimeConfig = field(default_factory=RealTimeConfig)
    rules: RulesConfig = field(default_factory=RulesConfig)


@dataclass
class TraceConfig:
    start: str | None = key(None, "date or time, local unless it has an offset; unset: `start`")
    hours: float = key(24.0, "length of the window that is kept at every step", 0, 8784)


@dataclass
class AgentConfig(Pluggable):
    """The section `agents.NAME`, which holds one of the user's own agents."""

    BASE: ClassVar[str] = "Agent"


@dataclass
class RunConfig(MarketConfig):
    trace: TraceConfig = field(default_factory=TraceConfig)
    economics: EconomicsConfig = field(default_factory=EconomicsConfig)
    log: LogConfig = field(default_factory=LogConfig)
    agents: dict[str, AgentConfig] = field(default_factory=dict)

    def memory_mb(self) -> float:
        hours = min(self.trace.hours, 24 * (self.days or 366))
        values = hours * (HOUR_MS // STEP_MS) * (7 + 3 * self.plant.turbines())
        return super().memory_mb() + values * VALUE_MB


@dataclass
class TrackingConfig(SiteConfig):
    first_hour: int = key(5, "hours from the start of the day to the first that is scored", 0, 24)
    hours: int = key(1, "how many are scored", 1, 168)
    warm_up_min: int = key(15, "for which the plant follows before that", 0, 1440)


@dataclass
class AgcHourConfig(TrackingConfig):
    regulation_mw: float = key(4.0, "held in each direction", 0, 1e4)


@dataclass
class FirmnessConfig(PeriodConfig):
    short_share: float = key(0.1, "of hours in which the firm schedule may be missed", 0, 1)


@dataclass
class ReactiveCostConfig(PeriodConfig):
    service_share: float = key(0.6, "largest service that is tried, in Mvar per rated MW", 0.01, 2)


def _code_key() -> Any:
    return path_key(f"{', '.join(SHIPPED)} or a YAML file; unset: {SHIPPED[0]}", SHIPPED)


@dataclass
class PocReactiveConfig(ConnectedConfig):
    code: str | None = _code_key()


@dataclass
class BenchConfig(ControlledConfig):
    wind_ms: float = key(16.0, "the steady wind", 0, 40)
    wind_from_deg: float = key(270.0, "its direction", 0, 360)


@dataclass
class GridCodeConfig(BenchConfig):
    code: str | None = _code_key()


@dataclass
class GridEventConfig(BenchConfig):
    events: EventsConfig = field(default_factory=EventsConfig)
    seconds: float | None = key(None, "to run; unset: until 30 s after the last event", 1, 1e6)
    step_s: float | None = key(None, "unset: 0.01 if the voltage dips, and else 0.1", 0.001, 4)


@dataclass
class ForecastSkillConfig(ScenarioConfig):
    data: PairsConfig = field(default_factory=PairsConfig)
    split: str | None = key(None, "first date that is scored (UTC); unset: the file's middle")
    forecast: MethodsConfig = field(default_factory=MethodsConfig)
