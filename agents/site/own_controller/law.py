"""What a user's controller is shown in each step, and how compiled code calls it."""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from agents.assets.wind.turbine_state import TurbineState
from agents.messages import Band
from agents.records import MeanWind
from cosim.jit.compiled import step_function
from cosim.jit.records import Record, Records
from cosim.kernel.clock import STEPS_PER_INTERVAL

BY_TURBINE = 4  # the number of fields of `Now` that have a value for each turbine


class Seen(Record):
    """The fields of `Now` that hold one number, in the same order."""

    time_ms: int
    is_free: bool
    setpoint_mw: float
    wanted_mw: float
    poc_mw: float
    stored_mwh: float
    direction_deg: float


class Law(NamedTuple):
    """A user's controller as compiled code sees it: its address, attributes and observations.

    The observations of a whole interval are kept, so that a failure can be replayed in Python.
    """

    function: int  # the address of the compiled step, or 0 if there is none
    first_ms: int
    step_ms: int
    rated_mw: np.ndarray
    seen: Records[Seen]  # by step
    turbines: np.ndarray  # by step, quantity and turbine
    memory: np.ndarray  # the bytes of the controller's attributes


def law(rated_mw: np.ndarray, first_ms: int, step_ms: int) -> Law:
    """Return a `Law` with empty observations and no compiled function."""
    turbines = np.zeros((STEPS_PER_INTERVAL, BY_TURBINE, len(rated_mw)))
    seen = Seen.array(STEPS_PER_INTERVAL)
    return Law(0, first_ms, step_ms, np.array(rated_mw), seen, turbines, np.zeros(0, np.uint8))


NO_LAW = law(np.zeros(0), 0, 0)


@step_function
def observe(
    law: Law,
    step: int,
    turbines: Records[TurbineState],
    wind: MeanWind,
    band: Band,
    wanted_mw: float,
    poc_mw: float,
    stored_mwh: float,
) -> None:
    """Store in `law` the values that the user's controller is shown as `Now` in this step.

    If the plant has no ceiling, the set point shown is its rated power, so that no controller has
    to handle infinity.
    """
    seen, rows = law.seen[step % STEPS_PER_INTERVAL], law.turbines[step % STEPS_PER_INTERVAL]
    top_mw = 0.0
    for i in range(len(turbines)):
        rows[0, i], rows[1, i] = turbines[i].power_mw, turbines[i].available_mw
        rows[2, i], rows[3, i] = turbines[i].wind_m_s, law.rated_mw[i]
        top_mw += law.rated_mw[i]
    seen.time_ms, seen.is_free = law.first_ms + step * law.step_ms, wanted_mw == np.inf
    seen.setpoint_mw = top_mw if seen.is_free else band.ceiling_mw
    seen.wanted_mw = top_mw if seen.is_free else wanted_mw
    seen.poc_mw, seen.stored_mwh, seen.direction_deg = poc_mw, stored_mwh, wind.direction_deg


@intrinsic
def _call_address(_: Any, address: Any, pointers: Any) -> Any:
    """Call the C function at `address`, with a tuple of addresses as its pointer arguments."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        from llvmlite import ir

        others = [builder.extract_value(arguments[1], i) for i in range(len(pointers))]
        pointer = context.get_value_type(types.voidptr)
        kind = ir.FunctionType(ir.IntType(32), [pointer] * len(others))
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(function, [builder.inttoptr(other, pointer) for other in others])

    return types.int32(address, pointers), generate


@step_function
def call(law: Law, step: int, reference_mw: np.ndarray) -> bool:
    """Call the user's compiled `step` to fill `reference_mw`, and say whether it succeeded.

    The call goes by address, so that the engine is compiled only once for all controllers.
    """
    row = step % STEPS_PER_INTERVAL
    seen, turbines = law.seen[row:].ctypes.data, law.turbines[row].ctypes.data
    memory, references = law.memory.ctypes.data, reference_mw.ctypes.data
    return _call_address(law.function, (memory, seen, turbines, references)) == 0
