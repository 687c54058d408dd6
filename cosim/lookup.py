"""Linear interpolation in tables with uniform axes, for step functions."""

import numpy as np

from cosim.compiled import step_function


@step_function
def locate(share: float, nodes: int) -> tuple[int, float]:
    """The node below `share` (0 to 1) on a uniform axis, and the part of the way to the next."""
    position = min(max(share, 0.0), 1.0) * (nodes - 1)
    node = min(int(position), nodes - 2)
    return node, position - node


@step_function
def lerp(values: np.ndarray, node: int, part: float) -> float:
    low, high = values[np.uintp(node)], values[np.uintp(node + 1)]  # unsigned: no wrap-around test
    return low + part * (high - low)
