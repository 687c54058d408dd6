"""Find the usual peak of a record of power, and refuse values that are far from it."""

import numpy as np

from cosim.data.layouts.readings import Readings
from cosim.errors import InputError

_SPIKE = 1.5  # a value over this multiple of the usual peak is refused


def usual_peak(power: np.ndarray) -> float:
    """Return the 99.9th percentile of power: a peak that rare spikes do not affect."""
    return float(np.quantile(power, 0.999, method="lower"))


def check_outliers(readings: Readings, name: str, least_share: float) -> None:
    """Refuse a spike, or a value further below 0 than `least_share` of the usual peak."""
    values_mw = readings.values
    if (peak_mw := usual_peak(values_mw)) <= 0:
        raise InputError(f"{name} is hardly ever above 0. Give it as positive.")
    if (is_odd := (values_mw < -least_share * peak_mw) | (values_mw > _SPIKE * peak_mw)).any():
        raise readings.mistake(
            row := int(is_odd.argmax()),
            f"{values_mw[row]:g} MW is far from the rest, which reach {peak_mw:.4g} MW. "
            "If it is no measurement, leave the cell empty.",
        )
