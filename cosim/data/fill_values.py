"""The codes that loggers write where they have no value, such as -999.

How one is told from a measurement depends on what is known of the quantity: wind has a possible
range, power has a peak, and of a forecast's pairs not even the unit is known.
"""

import re

import numpy as np

_CODES = (1, 9, 99, 100, 999, 1000, 7999, 8888)  # of either sign, and all from 9990 on
_LIKE_A_SPEED = (99, 99.9, 99.99, 100)
_OF_POWER = r"-?(9{3,}(\.9+)?|3276[78]|65535)"
_NINES = (99, 999, 9999, 99_999, 999_999)
_FAR = 1.5  # times the furthest of the other values


def is_fill(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """A code outside the possible range."""
    digits = np.trunc(abs(values))
    return (np.isin(digits, _CODES) | (digits >= 9990)) & ((values < low) | (values > high))


def is_speed_fill(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """Also a 99 or 100 that is possible, as in km/h, but over twice its neighbours."""
    is_code, is_odd = is_fill(values, low, high), np.isin(values.round(2), _LIKE_A_SPEED)
    if (rest := np.flatnonzero(~is_odd & ~is_code & ~np.isnan(values))).size:
        is_code |= is_odd & (values > 2 * np.interp(np.arange(values.size), rest, values[rest]))
    return is_code


def is_direction_fill(values: np.ndarray) -> np.ndarray:
    """-1, -9 and -99 are directions only among other negative ones."""
    is_signed = (values < 0) & (values > -360) & ~np.isin(np.trunc(values), (-1, -9, -99))
    return is_fill(values, -360 if is_signed.any() else 0, 360)


def without_power_fill(power: np.ndarray, notes: list[str]) -> np.ndarray:
    """The highest or lowest value is a gap if it is a code, and far beyond all the rest."""
    for sign in (1, -1):
        distinct = np.unique(sign * power[~np.isnan(power)])
        if distinct.size > 1 and distinct[-1] > _FAR * max(distinct[-2], 0):
            mark = sign * distinct[-1]
            if re.fullmatch(_OF_POWER, f"{mark:.12g}"):
                notes.append(f"{mark:.12g} is taken as a gap, in {np.sum(power == mark):,} rows.")
                power = np.where(power == mark, np.nan, power)
    return power


def may_be_fill(values: np.ndarray) -> np.ndarray:
    """In any unit: nines far from all the rest, and whatever is ten times the usual top."""
    is_nines = np.isin(np.trunc(abs(values)), _NINES)
    if not (rest := values[~is_nines & ~np.isnan(values)]).size:
        return np.zeros(values.size, bool)
    is_far = (values > _FAR * max(rest.max(), 0)) | (values < _FAR * min(rest.min(), 0))
    usual = np.quantile(abs(rest), 0.99)
    return (is_nines & is_far) | ((abs(values) > 10 * usual) & (usual > 0))
