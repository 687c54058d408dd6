"""The keys of the forecasts."""

from dataclasses import dataclass

from cosim.keys import key


@dataclass
class ForecastConfig:
    members: int = key(40, "past hours in the analog ensemble", 2, 1000)
    history_days: int = key(365, "how far back it looks for them", 1, 365)
    error_ms: float = key(
        1.9, "spread of the emulated weather model's error; also assumed without history", 0, 10
    )
    error_memory_h: float = key(6.0, "time constant of that error", 0.1, 240)
