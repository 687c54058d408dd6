"""Checking the values that a user's method returns."""

import numpy as np
from numpy.typing import ArrayLike

from cosim.errors import InputError


def hourly_values(name: str, value: ArrayLike, hours: int, low: float, high: float) -> np.ndarray:
    """Check a field that a user's method returned, and give it one value for each hour.

    `value` is one number or has one for each hour, and must lie from `low` to `high`. `name` is the
    field's name, for the error message.
    """
    values = np.array(value, float)
    if values.shape not in ((), (hours,)):
        raise InputError(
            f"{name} has the shape {values.shape}, and there are {hours} hours. "
            "Give one value, or one for each hour."
        )
    values = np.full(hours, values)
    if (wrong := np.flatnonzero(~((low - 1e-9 <= values) & (values <= high + 1e-9)))).size:
        raise InputError(
            f"{name} is {values[wrong[0]]:g} in hour {wrong[0]}. Give {low:g} to {high:g}."
        )
    return values.clip(low, high)
