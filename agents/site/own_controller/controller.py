"""A user's plant controller, in plain Python or compiled."""

from collections.abc import Callable
from copy import copy
from typing import Any, NoReturn

import numpy as np
from numba.extending import is_jitted

from agents.plugins.contract import Controller, Now
from agents.plugins.host import Host
from agents.site.own_controller.compiler import attributes_of, compiled
from agents.site.own_controller.law import call, law
from cosim.errors import InputError
from cosim.kernel.clock import STEPS_PER_INTERVAL

_UNREPEATED = "Its compiled step failed, but does not as plain Python. Take @numba.njit away."


class OwnController:
    """The adapter through which either engine calls the `step` of a user's controller."""

    def __init__(self, host: Host, rated_mw: np.ndarray, first_ms: int, step_ms: int) -> None:
        self._host, self.title = host, host.title
        self.law = law(rated_mw, first_ms, step_ms)
        self.is_compiled = is_jitted(type(host.guest).step)
        if self.is_compiled:
            host.call(self._compile)

    def _compile(self) -> None:
        guest = self._host.guest
        if type(guest).run is not Controller.run or guest.variables or guest.cash_items:
            raise InputError(
                "A compiled controller can only step. Take @numba.njit away, or move run(), "
                "variables and cash_items to an agent."
            )
        self._step, values = type(guest).step.py_func, attributes_of(guest) or {"_": np.zeros(())}
        layout = np.dtype([(name, x.dtype, x.shape) for name, x in values.items()], align=True)
        self._function, layout = compiled(self._step, layout, len(self.law.rated_mw))
        self._attributes = np.zeros(1, layout)
        for name, value in values.items():
            self._attributes[name] = value
        self.law = self.law._replace(
            function=self._function.address, memory=self._attributes.view(np.uint8)
        )

    def begin(self, step: int) -> None:
        """Save the controller's attributes, so that `explain` can replay from `step` on.

        A replay can reach only to the end of the step's 5-minute interval.
        """
        self._begun = step, self.law.memory.copy()

    def decide(self, step: int, reference_mw: np.ndarray) -> None:
        """Fill `reference_mw` by calling the user's `step` on what `observe` has stored."""
        if not self.is_compiled:
            reference_mw[:] = self._host.call(self._references, self._host.guest.step, step)
            return
        self.begin(step)
        if not call(self.law, step, reference_mw):
            self.explain(step)

    def _references(self, method: Callable[[Now], Any], step: int) -> np.ndarray:
        row = step % STEPS_PER_INTERVAL
        returned = method(Now(*self.law.seen.item(row), *self.law.turbines[row].copy()))
        count, reference_mw = len(self.law.rated_mw), np.array(returned, float)
        if reference_mw.shape not in ((), (1,), (count,)) or np.isnan(reference_mw).any():
            raise InputError(
                f"Its step returned {returned!r}. Return a number of MW, or one for each of "
                f"the {count} turbines."
            )
        return reference_mw

    def explain(self, failed_step: int) -> NoReturn:
        """Raise an `InputError` that explains why the compiled controller failed.

        Compiled code has no traceback, so the steps since `begin` are replayed in plain Python.
        """
        (first, memory), replica = self._begun, copy(self._host.guest)
        saved = memory.view(self._attributes.dtype)[0]
        for name in saved.dtype.names:
            vars(replica)[name] = saved[name] if saved[name].shape else saved[name].item()
        error: Exception = InputError(_UNREPEATED)
        try:
            with np.errstate(all="ignore"):
                for step in range(first, failed_step + 1):
                    self._references(lambda now: self._step(replica, now), step)
        except Exception as raised:
            error = raised
        time_ms = self.law.first_ms + failed_step * self.law.step_ms
        raise self._host.failed(error, time_ms) from error
