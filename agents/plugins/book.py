"""The variables and cash flows of users' agents, collected until they are added to the result."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from agents.plugins import contract
from cosim.config.keys import NAME
from cosim.errors import InputError, nearest
from cosim.kernel.clock import HOUR_MS, INTERVAL_MS, Calendar
from cosim.kernel.recorder import Recorder, Variable


class Book:
    """The store of all that users' agents record and pay during one run."""

    def __init__(self, calendar: Calendar, traced: range, reserved: Container[str]) -> None:
        """`reserved` holds the names that users may not give to a variable or a cash item."""
        self._reserved = reserved
        self._times = {"time": calendar.every(INTERVAL_MS), "hour": calendar.every(HOUR_MS)}
        self._times["step"] = traced
        self.variables: dict[str, Variable] = {}
        self.cash: dict[str, np.ndarray] = {}
        self.paid: defaultdict[str, float] = defaultdict(float)  # the sum of each agent's payments
        self._sums: dict[str, np.ndarray] = {}  # row 0 has the sums, and row 1 their counts

    def open(self, agent: str, variables: Mapping[str, object], items: Sequence[str]) -> None:
        """Check and register the variables and cash items that one agent declares."""
        if not isinstance(variables, Mapping):
            raise InputError("Write its variables as {name: cosim.Variable(units, meaning)}.")
        for item in [items] if isinstance(items, str) else items:
            self._check_name(item, "cash item")
            self.cash.setdefault(item, np.zeros(len(self._times["hour"])))
        for name, declared in variables.items():
            self._check_name(name, "variable")
            if other := self.variables.get(name):
                raise InputError(
                    f"{other.recorded_by} records {name} too. Build the name from self.name."
                )
            self.variables[name] = self._variable(name, declared)._replace(recorded_by=agent)
            shape = [len(self._times[dim]) for dim in self.variables[name].dims]
            self._sums[name] = np.zeros((2, *shape))

    def _check_name(self, name: str, kind: str) -> None:
        if not NAME.fullmatch(str(name)):
            raise InputError(f"{name!r} is no name for a {kind}. Use letters, digits and _.")
        if name in self._reserved:
            raise InputError(f"cosim uses the name {name} itself. Rename your {kind}.")

    def _variable(self, name: str, declared: object) -> Variable:
        if not isinstance(declared, contract.Variable):
            raise InputError(f"Declare {name} as cosim.Variable(units, meaning).")
        units, meaning, over, better = declared
        if over not in (*self._times, None) or better not in ("", "higher", "lower"):
            raise InputError(
                f'{name}: over is "time", "hour", "step" or None, and better "higher" or "lower".'
            )
        if units == "UTC":
            raise InputError(f"{name} must be a number. Give it another unit, such as ms.")
        return Variable((over,) if over else (), str(units or 1), str(meaning or name), better)

    def record(self, agent: str, name: str, value: ArrayLike, at_ms: int) -> None:
        """Record a value for the period that contains `at_ms`, or an array from that period on.

        Several values in one period are averaged, and values outside the run are dropped. A
        variable without a time dimension keeps its last value.
        """
        if name not in self.variables or self.variables[name].recorded_by != agent:
            raise InputError(f"It has declared no {name}. Add that to its `variables`.")
        values, sums, dims = np.asarray(value, float), self._sums[name], self.variables[name].dims
        if values.ndim > len(dims):
            raise InputError(f"{name} cannot hold the shape {values.shape}. Give one number.")
        if not dims:
            sums[:] = values, 1
            return
        times_ms = self._times[dims[0]]
        rows = int(at_ms - times_ms.start) // times_ms.step + np.arange(values.size)
        is_inside = (rows >= 0) & (rows < len(times_ms))
        sums[0, rows[is_inside]] += values.ravel()[is_inside]
        sums[1, rows[is_inside]] += 1

    def pay(self, agent: str, item: str, amount: float, at_ms: int) -> None:
        """Add `amount` to a cash item, in the hour that contains `at_ms`.

        A payment before or after the run is booked in the run's first or last hour.
        """
        if item not in self.cash:
            remedy = nearest(str(item), self.cash) if self.cash else ""
            raise InputError(f"{item} is not among its `cash_items`. Add it. {remedy}".strip())
        if not isfinite(amount):
            raise InputError(f"The {item} to pay is {amount}. Give a finite number.")
        hour = int(at_ms - self._times["hour"].start) // HOUR_MS
        self.cash[item][min(max(hour, 0), len(self.cash[item]) - 1)] += amount
        self.paid[agent] += amount

    def add_variables(self, run: Recorder) -> None:
        """Add the recorded variables to a finished result, in place of any of the same name."""
        for name, (total, count) in self._sums.items():
            if name in run.variables:
                run.notes.append(f"{name} is your agent's variable, in place of cosim's own.")
                run.remove(name)
            run.add(name, self.variables[name], np.where(count, total, np.nan) / np.fmax(count, 1))

    def add_cash(self, run: Recorder) -> None:
        """Add the cash items to the run's result."""
        if self.cash:
            run.coordinates["item"] = (*run.coordinates["item"], *self.cash)
            cash = np.column_stack([run["cash"], *self.cash.values()])
            run.add("cash", run.variables["cash"], cash)
            run.notes.append(
                f"Revenue and the economics include your {', '.join(self.cash)}. "
                "The bound with hindsight and the capital cost know nothing of it."
            )
