"""Generating units: those that stand, and those that may be built."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from cosim.config.keys import key
from cosim.errors import InputError


@dataclass
class FuelConfig:
    oil_per_mmbtu: float = key(12.0, "price (assumed)", 0, 1000)
    gas_per_mmbtu: float = key(4.0, "price (assumed)", 0, 1000)
    coal_per_mmbtu: float = key(2.2, "price (assumed)", 0, 1000)
    nuclear_per_mmbtu: float = key(0.7, "price (assumed)", 0, 1000)

    def prices(self) -> dict[str, float]:
        return {one.name.partition("_")[0]: getattr(self, one.name) for one in fields(self)}


class Units(NamedTuple):
    """Some units that are all alike. A figure that is not known is NaN."""

    name: str
    size_mw: float
    number: float  # of a candidate: the most that may be built
    outage_rate: float
    fuel: str = "other"
    heat_rate: float = np.nan  # MMBtu per MWh
    cost_per_mwh: float = np.nan  # fuel included
    capital_per_kw: float = np.nan
    fixed_per_kw_year: float = 0.0
    first_year: float = 1  # of a horizon, from and to which a unit is scheduled to stand
    last_year: float = np.inf
    block: int = 1  # of a candidate: how many are built together

    def in_year(self, year: int) -> "Units":
        return self._replace(number=self.number * (self.first_year <= year <= self.last_year))


# Round figures for new plant in the 2020s, all assumed.
CANDIDATES = (
    Units("gas turbine", 100, np.inf, 0.05, "gas", 9.7, np.nan, 1000, 15),
    Units("combined cycle", 300, np.inf, 0.05, "gas", 6.4, np.nan, 1400, 30),
    Units("new nuclear", 400, np.inf, 0.06, "nuclear", 10.4, np.nan, 7500, 150),
)


def capacity_mw(units: list[Units]) -> float:
    return sum(kind.size_mw * kind.number for kind in units)


def priced(units: list[Units], fuel: FuelConfig, name: str) -> list[Units]:
    """With a running cost for each: its own, or else that of its fuel."""
    prices, found = fuel.prices(), []
    for kind in units:
        burnt = 0.0 if kind.fuel == "hydro" else kind.heat_rate * prices.get(kind.fuel, np.nan)
        if np.isnan(cost := burnt if np.isnan(kind.cost_per_mwh) else kind.cost_per_mwh):
            raise InputError(
                f"{name}: {kind.name}, whose fuel is {kind.fuel}, has no running cost. Give it "
                f"cost_per_mwh, or heat_rate and a fuel of {', '.join(prices)}, or the fuel hydro."
            )
        found.append(kind._replace(cost_per_mwh=cost))
    return found
