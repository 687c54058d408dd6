"""The linear programme that shares a site's assets among energy and regulation, hour by hour.

Its "wind" is all generation together. Any other asset adds `Terms` of its own.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from agents.assets.storage.battery import BatteryConfig
from agents.market.limits import NO_LIMITS, Limits
from agents.market.rules.config import RulesConfig
from agents.market.solver import highs_model, is_solved, refuse_nan
from agents.plugins.asset_contract import Terms
from agents.trading.added_terms import BEFORE, Added, joined
from cosim.errors import InputError

# An unmet award costs this multiple of the highest price, so that defaulting never pays.
_UNMET_PENALTY_FACTOR = 10
_LEAST_PRICE = 100.0
_NO_PAY = np.zeros((2, 1))
_NO_TERMS: Mapping[str, Terms] = MappingProxyType({})
Row = tuple[float, dict[str, ArrayLike], float]


class Plan(NamedTuple):
    """The programme's variables, by hour. Powers are as scheduled, before regulation is called."""

    wind_mw: np.ndarray
    wind_up_mw: np.ndarray
    wind_down_mw: np.ndarray
    charge_mw: np.ndarray
    discharge_mw: np.ndarray
    battery_up_mw: np.ndarray
    battery_down_mw: np.ndarray
    unmet_up_mw: np.ndarray
    unmet_down_mw: np.ndarray
    stored_mwh: np.ndarray  # at the hour's end


class Outlook(NamedTuple):
    """The programme's hourly inputs: wind, prices, regulation already sold and regulation pay."""

    wind_mw: np.ndarray
    price: np.ndarray  # of energy at the POC, with any subsidy
    held_mw: np.ndarray  # regulation up and down that is already sold; NaN in hours not yet sold
    firm_mw: np.ndarray | float = np.inf  # the wind that regulation may count on
    wind_regulation_mw: np.ndarray | float = np.inf  # the most that the wind offers each way
    battery_pay: np.ndarray = _NO_PAY  # pay per MW of the battery's regulation up and down
    wind_pay: np.ndarray = _NO_PAY  # pay for the wind's regulation, less the cost of its risks

    def then(self, later: "Outlook") -> "Outlook":
        """Return an outlook of these hours followed by the hours of `later`."""
        parts = ([field * np.ones(len(part.price)) for field in part] for part in (self, later))
        return Outlook(*map(np.hstack, zip(*parts, strict=True)))


class Solution(NamedTuple):
    """The optimal plan, its objective value in dollars, and the marginal value of stored energy."""

    plan: Plan
    gain: float
    stored_value: np.ndarray  # by hour: what one more MWh in the battery would be worth
    assets_mw: np.ndarray  # by asset that added terms, and hour: its power toward the grid


class Programme:
    """The linear programme that maximises the plant's earnings over a fixed number of hours.

    Each solve starts from the basis of the previous one.
    """

    def __init__(
        self,
        hours: int,
        battery: BatteryConfig,
        rules: RulesConfig,
        deployed: ArrayLike,
        limits: Limits = NO_LIMITS,
    ) -> None:
        """Keep what the constraints are built from.

        `deployed` is the share of regulation that is called. It is one number, or a row each for up
        and down with a column for each hour.
        """
        self._hours, self._battery, self._limits = hours, battery, limits
        self._sustain_h, self._shape = rules.sustain_h, list[Any]()
        self._one_product = rules.one_product
        self._deployed = np.broadcast_to(deployed, (2, hours))
        self._retention = (1 - battery.self_discharge_per_day) ** (1 / 24)

    def _rows(self, powers: list[str]) -> dict[str, Row]:
        """Return an hour's constraints by name, each as lower bound, coefficients and upper bound.

        `solve` sets the bounds that are NaN here. `before` is the energy stored an hour earlier,
        and `powers` are the columns of the other assets' power.
        """
        (limit_mw, capacity_mwh), sustain_h = self._battery.size, self._sustain_h
        eta, (up, down), inf, nan = self._battery.efficiency, self._deployed, np.inf, np.nan
        from_grid = self._battery.grid_charging
        output = {"wind": 1, "discharge": 1, "charge": -1, "wind_down": -1, "battery_down": -1}
        # Without grid charging, the battery's regulation down needs wind output to absorb.
        beneath = {} if from_grid else {"battery_down": 1}
        flows = {
            "charge": -eta,
            "battery_down": -eta * down,
            "discharge": 1 / eta,
            "battery_up": up / eta,
        }
        for_up, for_down = {"battery_up": -sustain_h / eta}, {"battery_down": sustain_h * eta}
        pairs = {name: {f"{name}_up": 1, f"{name}_down": -1} for name in ("wind", "battery")}
        others, (export_mw, import_mw) = dict.fromkeys(powers, 1), self._limits
        highest = {"wind": 1, "discharge": 1, "charge": -1, "wind_up": 1, "battery_up": 1}
        return {
            "wind": (-inf, {"wind": 1, "wind_up": 1}, nan),
            "wind to shed": (0, {"wind": 1, "wind_down": -1}, inf),
            "firm": (-inf, {"wind_up": 1, "wind_down": 1, **beneath}, nan),
            "lowest output": (-limit_mw * from_grid, output, inf),
            "discharging": (-inf, {"discharge": 1, "battery_up": 1}, limit_mw),
            "charging": (-inf, {"charge": 1, "battery_down": 1}, limit_mw),
            "either way": (-inf, {"charge": 1, "discharge": 1}, limit_mw),
            "balance": (0, {"stored": 1, "before": -self._retention, **flows}, 0),
            "energy at start": (0, {"before": 1, **for_up}, inf),
            "energy at end": (0, {"stored": 1, **for_up}, inf),
            "room at start": (-inf, {"before": 1, **for_down}, capacity_mwh),
            "room at end": (-inf, {"stored": 1, **for_down}, capacity_mwh),
            "up": (nan, {"wind_up": 1, "battery_up": 1, "unmet_up": 1}, nan),
            "down": (nan, {"wind_down": 1, "battery_down": 1, "unmet_down": 1}, nan),
            **{
                f"{name} pair": (nan, pair, nan)
                for name, pair in pairs.items()
                if self._one_product
            },
            **({"export": (-inf, highest | others, export_mw)} if export_mw < inf else {}),
            **({"import": (-import_mw, output | others, inf)} if import_mw < inf else {}),
        }

    def _build_solver(self, added: Added) -> None:
        """Create the solver, with a column per variable and hour, and one per initial state."""
        import highspy
        from scipy.sparse import csr_array

        own, hours = self._rows(added.powers), self._hours
        self._row = {name: i for i, name in enumerate(own)}
        self._low, self._high = (
            np.repeat([[row[side]] for row in own.values()], hours, axis=1) for side in (0, 2)
        )
        rows = [*(row[1] for row in own.values()), *added.factors]
        hour, count = np.arange(hours), len(Plan._fields) * hours + 1
        column = {name.rpartition("_")[0]: i * hours + hour for i, name in enumerate(Plan._fields)}
        column["before"] = np.append(count - 1, column["stored"][:-1])
        for name in added.columns:
            column[name], count = count + hour, count + hours
        for name in added.states:
            column[name + BEFORE], count = np.append(count, column[name][:-1]), count + 1
        self._powers = np.array([column[name] for name in added.powers], int).reshape(-1, hours)
        entries = [
            (np.broadcast_to(factor, hours), i * hours + hour, column[name])
            for i, terms in enumerate(rows)
            for name, factor in terms.items()
        ]
        factors, *places = map(np.concatenate, zip(*entries, strict=True))
        matrix = csr_array((factors.astype(float), places), (len(rows) * hours, count))
        self._columns = np.arange(count, dtype=np.int32)
        self._constraints = np.arange(matrix.shape[0], dtype=np.int32)
        self._highs = highs_model(matrix)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def _gains(self, outlook: Outlook, final_value: float) -> np.ndarray:
        """Return the objective's coefficient for each of the programme's own columns."""
        price, (up, down) = outlook.price, self._deployed
        wear = self._battery.wear_per_mwh
        unmet_penalty = _UNMET_PENALTY_FACTOR * max(abs(price).max(), wear, _LEAST_PRICE)
        gains = Plan(*(table := np.zeros((len(Plan._fields), len(price)))))
        gains.wind_mw[:] = price
        gains.wind_up_mw[:] = outlook.wind_pay[0] + up * price
        gains.wind_down_mw[:] = outlook.wind_pay[1] - down * price
        gains.charge_mw[:] = -price
        gains.discharge_mw[:] = price - wear
        gains.battery_up_mw[:] = outlook.battery_pay[0] + up * (price - wear)
        gains.battery_down_mw[:] = outlook.battery_pay[1] - down * price
        gains.unmet_up_mw[:] = gains.unmet_down_mw[:] = -unmet_penalty
        gains.stored_mwh[-1] = final_value
        return np.append(table, 0.0)

    def _set_bounds(self, outlook: Outlook, stored_mwh: float | None, added: Added) -> None:
        low, high, row, held_mw = self._low, self._high, self._row, outlook.held_mw
        is_open, awards = np.isnan(held_mw[0]), [row["up"], row["down"]]
        high[row["wind"]] = outlook.wind_mw
        high[row["firm"]] = np.where(is_open, outlook.firm_mw, np.inf)
        low[awards], high[awards] = (
            np.where(is_open, 0, held_mw),
            np.where(is_open, np.inf, held_mw),
        )
        if self._one_product:
            pairs = [row["wind pair"], row["battery pair"]]
            high[pairs] = np.where(is_open, 0, np.inf)
            low[pairs] = -high[pairs]
        bounds = np.append(low, added.row_bounds[0]), np.append(high, added.row_bounds[1])
        self._highs.changeRowsBounds(len(self._constraints), self._constraints, *bounds)

        _, capacity_mwh = self._battery.size
        lowest, highest = np.zeros(len(self._columns)), np.full(len(self._columns), np.inf)
        last = len(Plan._fields) * self._hours
        lowest[last + 1 :], highest[last + 1 :], _ = added.column_terms
        most = Plan(*highest[:last].reshape(len(Plan._fields), -1))
        most.wind_up_mw[:] = np.where(is_open, outlook.wind_regulation_mw, np.inf)
        most.wind_down_mw[:] = most.wind_up_mw
        lowest[last], highest[last] = (0, capacity_mwh) if stored_mwh is None else [stored_mwh] * 2
        self._highs.changeColsBounds(len(lowest), self._columns, lowest, highest)

    def solve(
        self,
        outlook: Outlook,
        stored_mwh: float | None,
        final_value: float,
        terms: Mapping[str, Terms] = _NO_TERMS,
    ) -> Solution:
        """Return the best plan for the outlook, starting with `stored_mwh` in the battery.

        If `stored_mwh` is None, the programme chooses the starting energy. Each MWh that is left at
        the end is worth `final_value`. `terms` are those of any other assets, by name.
        """
        hours, added = self._hours, joined(terms, self._hours)
        if (shape := added.shape()) != self._shape:
            self._build_solver(added)
            self._shape = shape
        highs, last = self._highs, len(Plan._fields) * hours
        self._set_bounds(outlook, stored_mwh, added)
        gains = np.append(self._gains(outlook, final_value), added.column_terms[2])
        if added.powers:
            gains[self._powers] += outlook.price
        refuse_nan(gains, outlook.wind_mw)
        highs.changeColsCost(len(self._columns), self._columns, gains)
        if not is_solved(highs):
            status = highs.getModelStatus().name
            if added.powers:
                raise InputError(
                    f"The trader finds no plan for assets.{' and assets.'.join(terms)} ({status}). "
                    "Give terms that can be met within the rating and the connection's limits, "
                    "and bounds for each column that gains."
                )
            raise RuntimeError(f"HiGHS ended with {status}, though doing nothing is feasible.")
        found, first = highs.getSolution(), self._row["balance"] * hours
        values = np.array(found.col_value).round(6) + 0.0  # remove numerical noise
        return Solution(
            Plan(*values[:last].clip(0).reshape(-1, hours)),
            highs.getObjectiveValue(),
            np.array(found.row_dual[first : first + hours]),
            values[self._powers],
        )
