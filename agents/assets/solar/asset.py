"""The solar plant as an asset of the site."""

import numpy as np

from agents.assets.asset import Generation
from agents.assets.solar.clouds import clouded
from agents.assets.solar.config import SolarConfig
from cosim.data.series import Series
from cosim.kernel.streams import Streams


class Solar(Generation):
    """A solar plant at the substation, whose series is its output as a share of its AC rating."""

    input_kind = "solar"

    def __init__(self, config: SolarConfig, share: Series, streams: Streams) -> None:
        super().__init__("solar", config.ac_mw, config.inverter_ratio * config.ac_mw)
        self.series, self.unit_mw = share, config.ac_mw
        self._swing, self._streams = config.cloud_swing, streams

    def _disturbed(self, times_ms: np.ndarray, smooth: np.ndarray) -> np.ndarray:
        return clouded(self.series, times_ms, smooth, self._swing, self._streams)

    def metered(self, available_mw: np.ndarray, power_mva: np.ndarray) -> dict[str, np.ndarray]:
        """Return its power, reactive power and available power, by the names of their variables."""
        return super().metered(available_mw, power_mva) | {"solar_available_power": available_mw}
