"""The keys of `price_maker`."""

from dataclasses import dataclass, field

from agents.market.nodal.clearing import ClearingConfig
from cosim.config.keys import key
from cosim.data.config import LoadDataConfig
from grid.system.transmission import TransmissionConfig
from scenarios.schema import RunConfig
from scenarios.system_load import SizeConfig

_DAY_MB = 1.0  # for the prices and flows of a net of the test system's size


@dataclass
class SystemConfig(TransmissionConfig, SizeConfig):
    """The `system.*` keys: the transmission network, its peak load and the amount of wind."""


@dataclass
class PriceMakerConfig(RunConfig):
    """The keys of a market run, plus the power system, its load and its markets' clearing."""

    data: LoadDataConfig = field(default_factory=LoadDataConfig)
    days: int | None = key(31, "market days to run; null: to the end of that year", 1, 36_600)
    system: SystemConfig = field(default_factory=SystemConfig)
    market: ClearingConfig = field(default_factory=ClearingConfig)

    def memory_mb(self) -> float:
        """Return a market run's estimate plus the memory of the nodal prices and flows."""
        return super().memory_mb() + _DAY_MB * (self.days or 366)
