"""Compiling a user's `step` method. Its `self` becomes a record of the instance's attributes."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir

from agents.plugins.contract import Now
from agents.site.own_controller.law import BY_TURBINE, Seen
from cosim.errors import InputError

_CANNOT = (
    "numba cannot compile its step. There, self has only the numbers and arrays that __init__ "
    "gave it, and an array changes in place: self.x[:] = ... Mend it, or take @numba.njit away."
)
_UNLIKE_RETURNS = (
    "numba gives no cause. If it returns an array of self in one place and another array "
    "elsewhere, return copies: return self.x.copy()"
)
_COLOURS = re.compile(r"\x1b\[[\d;]*m")
_BY_TURBINE = [np.zeros(1)] * BY_TURBINE
_NOW = Now(0, False, 0.0, 0.0, 0.0, 0.0, 0.0, *_BY_TURBINE)


def attributes_of(guest: Any) -> dict[str, np.ndarray]:
    """Return the numeric attributes of a user's object and of its classes, each as an array."""
    found = {}
    for owner in (*reversed(type(guest).__mro__), guest):
        for name, value in vars(owner).items():
            is_list = type(value) in (list, tuple) and all(np.isscalar(item) for item in value)
            if is_list or isinstance(value, int | float | np.generic | np.ndarray):
                array = np.asarray(value)
                if type(value) is list and array.dtype.kind in "biu":
                    array = array.astype(float)  # a list of integers may later be given floats
                if array.dtype.kind in "biuf" and array.size and not name.startswith("__"):
                    found[name] = array
    return found


@lru_cache(1)
def compiled(step: Callable[..., Any], layout: np.dtype, count: int) -> tuple[Any, np.dtype]:
    """Compile a user's `step` into a C function for `count` turbines.

    `layout` is the dtype of the record that stands for `self`. Return the function and the final
    layout, in which any integer attribute that `step` assigns a float to has become a float.
    """
    jitted, usual = numba.njit(step), numba.config.BOUNDSCHECK
    numba.config.BOUNDSCHECK = True  # for the functions that it calls too
    try:
        while True:
            signature = numba.from_dtype(layout), numba.typeof(_NOW)
            jitted.compile(signature)
            if not (cut := _truncated(jitted.overloads[signature].type_annotation, signature[0])):
                break
            kinds = [(name, "f8" if name in cut else layout[name]) for name in layout.names or ()]
            layout = np.dtype(kinds, align=True)
    except Exception as error:  # numba refuses code with many kinds of exception
        cause = f"It has no self.{error.args[0]}." if type(error) is KeyError else str(error)
        cause = cause or _UNLIKE_RETURNS  # for which numba has a bare assertion
        raise InputError(f"{_CANNOT}\n{_COLOURS.sub('', cause).strip()}") from None
    finally:
        numba.config.BOUNDSCHECK = usual
    returned = jitted.overloads[signature].signature.return_type
    if not isinstance(returned, types.Array | types.Float | types.Integer | types.List):
        raise InputError(f"Its step returns {returned}. Always return a number or an array of MW.")
    return _as_c_function(jitted, layout, count), layout


def _truncated(typed: Any, record: Any) -> set[str]:
    """Name the integer or boolean attributes to which the compiled code assigns a float.

    These would be truncated, as an integral would be after `self.integral = 0` in `__init__`.
    """
    if not hasattr(typed, "typemap"):  # a function from numba's cache
        return set()
    helpers = [
        kind.dispatcher for kind in typed.typemap.values() if isinstance(kind, types.Dispatcher)
    ]
    versions = [one for each in helpers for kinds, one in each.overloads.items() if record in kinds]
    further = [one.type_annotation for one in versions if one.type_annotation is not typed]
    return {name for each in further for name in _truncated(each, record)} | {
        statement.attr
        for block in typed.blocks.values()
        for statement in block.find_insts(ir.SetAttr)
        if typed.typemap[statement.target.name] == record
        and isinstance(typed.typemap[statement.value.name], types.Float)
        and record.dtype[statement.attr].kind in "biu"
    }


def _as_c_function(step: Any, layout: np.dtype, count: int) -> Any:
    """Wrap a compiled `step` in a C function that returns 0, or 1 on an exception or a NaN."""
    pointers = map(
        types.CPointer, map(numba.from_dtype, (layout, Seen.dtype, *[np.dtype("f8")] * 2))
    )

    @numba.njit
    def decide(memory: Any, seen: Any, turbines: Any, references: Any) -> bool:
        s, rows = numba.carray(seen, 1)[0], numba.carray(turbines, (BY_TURBINE, count)).copy()
        now = Now(
            *(s.time_ms, s.is_free, s.setpoint_mw, s.wanted_mw, s.poc_mw, s.stored_mwh),
            *(s.direction_deg, rows[0], rows[1], rows[2], rows[3]),
        )
        reference_mw = numba.carray(references, count)
        reference_mw[:] = step(numba.carray(memory, 1)[0], now)
        total_mw = 0.0
        for each_mw in reference_mw:
            total_mw += abs(each_mw)
        return not np.isnan(total_mw)

    @numba.cfunc(types.int32(*pointers))
    def guarded(memory: Any, seen: Any, turbines: Any, references: Any) -> int:
        try:
            return 0 if decide(memory, seen, turbines, references) else 1
        except Exception:
            return 1

    return guarded
