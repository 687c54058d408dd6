"""A user's controller and trader, written against the first release. Do not modernise them."""

import numba
import numpy as np

import cosim


class Share(cosim.Controller):
    def __init__(self, gain_per_s=0.02):
        self.gain = gain_per_s * self.plant.step_s
        self.trim_mw = 0.0

    @numba.njit
    def step(self, now):
        error_mw = now.wanted_mw - now.power_mw.sum()
        self.trim_mw = 0.0 if now.is_free else min(self.trim_mw + self.gain * error_mw, 0.5)
        share = now.available_mw / max(now.available_mw.sum(), 1e-6)
        return share * (now.wanted_mw + self.trim_mw)


class Cautious(cosim.OfferStrategy):
    cash_items = ("fee",)

    def __init__(self, level=0.3):
        self.level = level
        self.variables = {"sure_power": cosim.Variable("MW", "the 10th percentile", "hour")}

    def day_ahead(self, tomorrow):
        sure_mw = tomorrow.quantile_mw(0.1)
        self.record("sure_power", sure_mw, tomorrow.day.start_ms)
        self.pay("fee", -25.0, tomorrow.day.start_ms)
        regulation_mw = np.minimum(2.0, sure_mw / 2)
        energy_mw = np.maximum(tomorrow.quantile_mw(self.level) - regulation_mw, 0)
        return cosim.Offer(energy_mw, up_mw=regulation_mw, down_mw=regulation_mw, least_price=0.0)

    def real_time(self, now):
        return self.plant.battery_mw if now.last_price > 1.2 * now.day_ahead_price else None
