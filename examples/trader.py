"""A trader that sells what is likely to be there, and cycles the battery on price."""

from typing import Any

import numpy as np

import cosim


class Cautious(cosim.OfferStrategy):
    def __init__(self, level: float = 0.3, regulation_mw: float = 3.0) -> None:
        self.level, self.regulation_mw = level, regulation_mw
        self.variables = {"sure_power": cosim.Variable("MW", "wind that 9 days in 10 beat", "hour")}

    def day_ahead(self, tomorrow: Any) -> cosim.Offer:
        sure_mw = tomorrow.quantile_mw(0.1)
        self.record("sure_power", sure_mw, tomorrow.day.start_ms)
        pays = tomorrow.up_price + tomorrow.down_price > tomorrow.energy_price / 2
        regulation_mw = np.minimum(self.regulation_mw, sure_mw / 2) * pays
        energy_mw = np.maximum(tomorrow.quantile_mw(self.level) - regulation_mw, 0)
        return cosim.Offer(energy_mw, regulation_mw, regulation_mw, least_price=0.0)

    def real_time(self, now: Any) -> float | None:
        if now.last_price > 2 * max(now.day_ahead_price, 10):
            return self.plant.battery_mw
        return -self.plant.battery_mw if now.last_price < 0 else None
