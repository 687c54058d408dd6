"""A wind plant's production record as an asset of the site."""

import numpy as np

from agents.assets.asset import Generation
from cosim.data.series import Series
from cosim.kernel.recorder import Variable, along

_INVERTER_RATIO = 1.1  # MVA per MW, assumed: a record says nothing of reactive power


class Profile(Generation):
    """A record of a wind plant's power, which is played back in place of turbines.

    A meter's record is net of that plant's wakes, outages and cables, so it feeds the point of
    connection directly.
    """

    input_kind = "wind_power"

    def __init__(self, power_mw: Series, rated_mw: float) -> None:
        super().__init__("wind", rated_mw, _INVERTER_RATIO * rated_mw, is_at_poc=True)
        self.series = power_mw

    def variables(self) -> dict[str, Variable]:
        """Return the variable of its trace, since that of the turbines is empty."""
        return along("step", trace_wind_power=("MW", "power of the production record"))

    def metered(self, available_mw: np.ndarray, power_mva: np.ndarray) -> dict[str, np.ndarray]:
        """Return its powers under the names of the turbines' variables. It has no wakes."""
        available = dict.fromkeys(("available_power", "unwaked_power"), available_mw)
        return super().metered(available_mw, power_mva) | available
