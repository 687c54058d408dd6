"""A plant controller that shares the set point out in proportion to each turbine's wind."""

from typing import Any

import numba
import numpy as np

import cosim


class Proportional(cosim.Controller):
    def __init__(self, gain_per_s: float = 0.05) -> None:
        self.gain = gain_per_s * self.plant.step_s
        self.trim_mw = 0.0

    @numba.njit  # without this line it is plain Python, and needs the slow engine
    def step(self, now: Any) -> np.ndarray:
        available_mw = now.available_mw.sum()
        if now.wanted_mw >= available_mw:  # the wind has no more, so the trim must not wind up
            self.trim_mw = 0.0
            return now.rated_mw
        self.trim_mw += self.gain * (now.wanted_mw - now.power_mw.sum())
        self.trim_mw = max(self.trim_mw, -max(now.wanted_mw, 0.0))
        return now.available_mw * (now.wanted_mw + self.trim_mw) / max(available_mw, 1e-6)
