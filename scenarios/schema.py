"""Every config key of a market run. Each part's keys are declared beside its model."""

from dataclasses import dataclass, field

from agents.engines.actors import BusConfig
from agents.forecast.config import ForecastConfig
from agents.market.agc import AgcConfig
from agents.market.ercot import RulesConfig
from agents.market.offers import OfferConfig
from agents.market.real_time import RealTimeConfig
from agents.storage.battery import BatteryConfig
from agents.wind.control import ControllerConfig
from agents.wind.plant import PlantConfig
from agents.wind.turbine import TurbineConfig
from agents.wind.turbulence import TurbulenceConfig
from agents.wind.wake_table import WakeConfig
from cosim.data.config import DataConfig
from cosim.keys import key, path_key
from grid.collector import GridConfig


@dataclass
class TraceConfig:
    start: str | None = key(None, "date or time, local unless it has an offset; unset: `start`")
    hours: float = key(24.0, "length of the window that is kept at every step", 0, 8784)


@dataclass
class RunConfig:
    _target_: str = key("", "the function that the scenario runs")
    name: str = key("", "set by `+scenario=`")
    out: str | None = path_key("folder for the result; unset: a new one under `outputs/`")
    overwrite: bool = key(False, "replace a result that is already there")
    start: str = key("2019-01-01", "first market day")
    days: int | None = key(None, "market days to run; unset: to the end of that year", 1, 36_600)
    timezone: str = key("America/Chicago", "the market's clock")
    seed: int = key(0, "of all random streams", 0)
    engine: str = key(
        "auto", "`auto` fuses where that is exact", choices=("auto", "fused", "actors")
    )
    data: DataConfig = field(default_factory=DataConfig)
    plant: PlantConfig = field(default_factory=PlantConfig)
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)
    controller: ControllerConfig = field(default_factory=ControllerConfig)
    battery: BatteryConfig = field(default_factory=BatteryConfig)
    forecast: ForecastConfig = field(default_factory=ForecastConfig)
    offer: OfferConfig = field(default_factory=OfferConfig)
    real_time: RealTimeConfig = field(default_factory=RealTimeConfig)
    agc: AgcConfig = field(default_factory=AgcConfig)
    rules: RulesConfig = field(default_factory=RulesConfig)
    grid: GridConfig = field(default_factory=GridConfig)
    bus: BusConfig = field(default_factory=BusConfig)
    trace: TraceConfig = field(default_factory=TraceConfig)
