"""State that is converted to numba's form once, and then passed to a step function by address.

Otherwise numba takes 15 us at every call to convert a deeply nested tuple of arrays.
"""

from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from cosim.jit.compiled import step_function


@intrinsic
def _store(_: Any, address: Any, state: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        address, state = arguments
        builder.store(state, builder.inttoptr(address, state.type.as_pointer()))
        return context.get_dummy_value()

    return numba.void(address, state), generate


@intrinsic
def unpacked(_: Any, kind: Any, address: Any) -> Any:
    """Return the state of a `Packed` from its `kind` and `address`, inside a step function."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        layout = context.get_value_type(kind.instance_type)
        return builder.load(builder.inttoptr(arguments[1], layout.as_pointer()))

    return kind.instance_type(kind, address), generate


@step_function
def _pack(address: int, state: tuple[Any, ...]) -> None:
    _store(address, state)


class Packed:
    """A tuple of state in numba's form, which a step function reads with `unpacked`.

    The packed form points to the original arrays and records, so Python and compiled code each see
    what the other writes.
    """

    def __init__(self, *state: Any) -> None:
        self.kind, context = numba.typeof(state), cpu_target.target_context
        size = context.get_abi_sizeof(context.get_value_type(self.kind))
        self._kept = state, (memory := np.empty(size, np.uint8))
        self.address = memory.ctypes.data
        _pack(self.address, state)
