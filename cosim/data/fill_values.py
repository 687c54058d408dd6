"""Detect fill values: the codes that loggers write for missing data, such as -999.

The test depends on what is known of the quantity. Wind has a physically possible range, power has a
peak, and for pairs of forecasts and outcomes not even the unit is known.
"""

import re

import numpy as np

_CODES = (1, 9, 99, 100, 999, 1000, 7999, 8888)  # either sign; any from 9990 up counts too
_LIKE_A_SPEED = (99, 99.9, 99.99, 100)
_POWER_CODES = r"-?(9{3,}(\.9+)?|3276[78]|65535)"
_NINES = (99, 999, 9999, 99_999, 999_999)
_OUTLIER_RATIO = 1.5  # a code is this many times beyond the most extreme other value


def is_fill(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """Mark the values that are a common fill code and lie outside the range `low` to `high`."""
    digits = np.trunc(abs(values))
    return (np.isin(digits, _CODES) | (digits >= 9990)) & ((values < low) | (values > high))


def is_speed_fill(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """Mark the fill values among wind speeds.

    Besides what `is_fill` marks, a 99 or 100 that is in range (as in km/h) counts as a fill value
    if it is more than twice its neighbours.
    """
    is_code, is_odd = is_fill(values, low, high), np.isin(values.round(2), _LIKE_A_SPEED)
    if (rest := np.flatnonzero(~is_odd & ~is_code & ~np.isnan(values))).size:
        is_code |= is_odd & (values > 2 * np.interp(np.arange(values.size), rest, values[rest]))
    return is_code


def is_direction_fill(values: np.ndarray) -> np.ndarray:
    """Mark the fill values among wind directions, in degrees.

    -1, -9 and -99 count as real directions only if the record has other negative directions.
    """
    is_signed = (values < 0) & (values > -360) & ~np.isin(np.trunc(values), (-1, -9, -99))
    return is_fill(values, -360 if is_signed.any() else 0, 360)


def without_power_fill(power: np.ndarray, notes: list[str]) -> np.ndarray:
    """Return `power` with its fill values replaced by NaN, and append a note on each code found.

    Only the highest and the lowest value are tested. Either is a fill value if it is a known code
    and lies far beyond all other values.
    """
    for sign in (1, -1):
        distinct = np.unique(sign * power[~np.isnan(power)])
        if distinct.size > 1 and distinct[-1] > _OUTLIER_RATIO * max(distinct[-2], 0):
            mark = sign * distinct[-1]
            if re.fullmatch(_POWER_CODES, f"{mark:.12g}"):
                notes.append(f"{mark:.12g} is taken as a gap, in {np.sum(power == mark):,} rows.")
                power = np.where(power == mark, np.nan, power)
    return power


def may_be_fill(values: np.ndarray) -> np.ndarray:
    """Mark the suspected fill values in a column whose unit is unknown.

    Suspects are codes of nines (99, 999, ...) far from all other values, and any value over ten
    times the 99th percentile in magnitude.
    """
    is_nines = np.isin(np.trunc(abs(values)), _NINES)
    if not (rest := values[~is_nines & ~np.isnan(values)]).size:
        return np.zeros(values.size, bool)
    is_far = (values > _OUTLIER_RATIO * max(rest.max(), 0)) | (
        values < _OUTLIER_RATIO * min(rest.min(), 0)
    )
    usual = np.quantile(abs(rest), 0.99)
    return (is_nines & is_far) | ((abs(values) > 10 * usual) & (usual > 0))
