"""Linear interpolation in tables with uniform axes, for step functions."""

import numpy as np

from cosim.jit.compiled import step_function


@step_function
def unsigned(index: int) -> int:
    """Mark an index as non-negative, so that numba omits its test for negative indices."""
    return index & 0x7FFFFFFF


@step_function
def locate(share: float, nodes: int) -> tuple[int, float]:
    """Find `share` (0 to 1) on a uniform axis of `nodes` points.

    Return the index of the node below it, and the fraction of the way to the next node.
    """
    position = min(max(share, 0.0), 1.0) * (nodes - 1)
    node = min(int(position), nodes - 2)
    return unsigned(node), position - node


@step_function
def lerp(values: np.ndarray, node: int, part: float) -> float:
    """Interpolate linearly, the fraction `part` of the way from `values[node]` to the next."""
    low, high = values[node], values[node + 1]
    return low + part * (high - low)
