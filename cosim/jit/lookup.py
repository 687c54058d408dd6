"""Linear interpolation in tables with uniform axes, for step functions."""

import numpy as np

from cosim.jit.compiled import step_function


@step_function
def unsigned(index: int) -> int:
    """An index that is known not to be negative, in a form that spares each look-up the test."""
    return index & 0x7FFFFFFF


@step_function
def locate(share: float, nodes: int) -> tuple[int, float]:
    """The node below `share` (0 to 1) on a uniform axis, and the part of the way to the next."""
    position = min(max(share, 0.0), 1.0) * (nodes - 1)
    node = min(int(position), nodes - 2)
    return unsigned(node), position - node


@step_function
def lerp(values: np.ndarray, node: int, part: float) -> float:
    low, high = values[node], values[node + 1]
    return low + part * (high - low)
