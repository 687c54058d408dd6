"""Checking the values that a user's method returns."""

import numpy as np
from numpy.typing import ArrayLike

from cosim.errors import InputError


def hourly_values(name: str, value: ArrayLike, hours: int, low: float, high: float) -> np.ndarray:
    """A field of what a user's method returned."""
    values = np.array(value, float)
    if values.shape not in ((), (hours,)):
        raise InputError(
            f"{name} has the shape {values.shape}, and this day has {hours} hours. "
            "Give one value, or one for each hour."
        )
    values = np.full(hours, values)
    if (wrong := np.flatnonzero(~((low - 1e-9 <= values) & (values <= high + 1e-9)))).size:
        raise InputError(
            f"{name} is {values[wrong[0]]:g} in hour {wrong[0]}. Give {low:g} to {high:g}."
        )
    return values.clip(low, high)
