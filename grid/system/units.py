"""Generating units, both existing ones and candidates that may be built."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from cosim.config.keys import key
from cosim.errors import InputError


@dataclass
class FuelConfig:
    """The config keys of the fuel prices."""

    oil_per_mmbtu: float = key(12.0, "price of oil (assumed)", 0, 1000)
    gas_per_mmbtu: float = key(4.0, "price of natural gas (assumed)", 0, 1000)
    coal_per_mmbtu: float = key(2.2, "price of coal (assumed)", 0, 1000)
    nuclear_per_mmbtu: float = key(0.7, "price of nuclear fuel (assumed)", 0, 1000)

    def prices(self) -> dict[str, float]:
        """Return the price of each fuel ($/MMBtu), by the fuel's name."""
        return {one.name.partition("_")[0]: getattr(self, one.name) for one in fields(self)}


class Units(NamedTuple):
    """A group of identical generating units. A figure that is not known is NaN."""

    name: str
    size_mw: float
    number: float  # how many exist or, for a candidate, the most that may be built
    outage_rate: float
    fuel: str = "other"
    heat_rate: float = np.nan  # MMBtu per MWh
    cost_per_mwh: float = np.nan  # fuel included
    capital_per_kw: float = np.nan
    fixed_per_kw_year: float = 0.0
    first_year: float = 1  # first year in service, counted from 1 at the horizon's start
    last_year: float = np.inf
    block: int = 1  # for a candidate, how many are built together

    def in_year(self, year: int) -> "Units":
        """Return the group as it is in `year`: with no units outside its years in service."""
        return self._replace(number=self.number * (self.first_year <= year <= self.last_year))


# Round figures for new plant in the 2020s, all assumed.
CANDIDATES = (
    Units("gas turbine", 100, np.inf, 0.05, "gas", 9.7, np.nan, 1000, 15),
    Units("combined cycle", 300, np.inf, 0.05, "gas", 6.4, np.nan, 1400, 30),
    Units("new nuclear", 400, np.inf, 0.06, "nuclear", 10.4, np.nan, 7500, 150),
)


def capacity_mw(units: list[Units]) -> float:
    """Return the total installed capacity of the units."""
    return sum(kind.size_mw * kind.number for kind in units)


def priced(units: list[Units], fuel: FuelConfig, name: str) -> list[Units]:
    """Return the units with a running cost each: the given one, or heat rate times fuel price.

    Hydro with no given cost is free. Any other unit whose cost cannot be found raises an
    `InputError` that cites the config key `name`.
    """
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
