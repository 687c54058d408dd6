"""A solar plant at the wind's POC. Its sky is always clear, which flatters it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pvlib

import cosim


class Sunshine(NamedTuple):
    """A topic that other agents may subscribe to."""

    power_mw: float


class Solar(cosim.Agent):
    turn = "dispatch"  # once the interval's price is known

    def __init__(
        self, peak_mw: float = 20.0, latitude: float = 32.4, longitude: float = -100.4
    ) -> None:
        self.peak_mw, self.place = peak_mw, pvlib.location.Location(latitude, longitude, altitude=0)
        self.prices = self.subscribe("RealTimePrice")
        self.cash_items = ["solar_energy"]
        self.variables = {
            "solar_power": cosim.Variable("MW", "solar plant at the POC, under a clear sky"),
            "solar_yield": cosim.Variable("MWh", "its energy", over=None, better="higher"),
        }

    def possible_mw(self, starts_ms: range) -> np.ndarray:
        """Fixed panels that face south, in the middle of each interval, with PVWatts' models."""
        times = pd.to_datetime(np.array(starts_ms) + starts_ms.step // 2, unit="ms", utc=True)
        sun, sky = self.place.get_solarposition(times), self.place.get_clearsky(times)
        plane = pvlib.irradiance.get_total_irradiance(
            25, 180, sun.apparent_zenith, sun.azimuth, sky.dni, sky.ghi, sky.dhi
        ).poa_global
        cells_c = pvlib.temperature.faiman(plane, temp_air=20)
        direct_mw = pvlib.pvsystem.pvwatts_dc(plane, cells_c, 1.2, -0.004)  # per MW of inverter
        return self.peak_mw * pvlib.inverter.pvwatts(direct_mw, 1 / 0.96).to_numpy()

    def run(self) -> Iterator[Any]:
        starts_ms, energy_mwh = self.every(300), 0.0
        for start_ms, possible_mw in zip(starts_ms, self.possible_mw(starts_ms), strict=True):
            yield self.until(start_ms)
            price = self.prices.latest().price
            power_mw = min(possible_mw, self.plant.limit_mw) if price >= 0 else 0.0
            self.export(power_mw)
            self.publish(Sunshine(power_mw))
            self.record("solar_power", power_mw)
            self.pay("solar_energy", power_mw * price / 12)
            energy_mwh += power_mw / 12
        self.record("solar_yield", energy_mwh)
