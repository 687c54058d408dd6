"""A turbine's power and thrust curves: their checks, their two ends, and generic stand-ins."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agents.assets.wind.files.columns import LARGEST_KW
from agents.assets.wind.files.reading import Reading
from cosim.errors import InputError

STANDARD_DENSITY_KG_M3 = 1.225
GENERIC_CUT_IN_M_S, GENERIC_CUT_OUT_M_S = 3.0, 25.0
GENERIC_POWER_COEFFICIENT, GENERIC_THRUST = 0.45, 0.8  # assumed, for a pitch-regulated turbine
EDGE_M_S = 0.001  # the width of the step at cut-in or cut-out
_LOWEST_RATED_M_S, _LOWEST_CUT_OUT_M_S = 9.0, 18.0
_PEAK_WIDTH_M_S = 0.03  # wider than a step of the plant's tabulated curves

Place = Callable[[int], str]  # names the file and the row of a curve's point, for messages


@dataclass(frozen=True)
class TurbineType:
    """A model of turbine as its file gives it. A size that the file does not give is NaN."""

    name: str  # the file's path, or the name in FLORIS's library
    form: str  # the file's format in words, for `inspect`
    speed_m_s: np.ndarray
    power_kw: np.ndarray
    thrust: np.ndarray  # the thrust coefficient; NaN where the file has none
    diameter_m: float = np.nan
    hub_height_m: float = np.nan
    air_density_kg_m3: float = STANDARD_DENSITY_KG_M3  # at which the curves hold
    is_thrust_generic: bool = False
    floris: dict[str, Any] | None = None  # the whole definition, if the file is FLORIS's own

    @property
    def rated_kw(self) -> float:
        """The maximum of the power curve."""
        return float(self.power_kw.max())


def wind_power_kw(speed_m_s: Any, diameter_m: float, density_kg_m3: float) -> Any:
    """Return the kinetic power of the wind that passes through a rotor's area."""
    return 0.5 * density_kg_m3 * np.pi / 4 * diameter_m**2 * speed_m_s**3 / 1e3


def check_curve(turbine: TurbineType, place: Place) -> None:
    """Refuse curves that no turbine has, naming the first point that is wrong."""
    speed, power, thrust = turbine.speed_m_s, turbine.power_kw, turbine.thrust

    def refuse(is_wrong: np.ndarray, text: str) -> None:
        if is_wrong.any():
            n = int(is_wrong.argmax())
            values = {"v": f"{speed[n]:g} m/s", "p": f"{power[n]:,.7g} kW", "ct": f"{thrust[n]:g}"}
            raise InputError(f"{place(n)}: {text.format(**values)}")

    refuse(~np.isfinite(speed + power), "it lacks a wind speed or a power. Give both.")
    if len(speed) < 3 or power.max() <= 0:
        raise InputError(f"{turbine.name} has no curve. Give power at three wind speeds or more.")
    if not 0.8 <= turbine.air_density_kg_m3 <= 1.5:
        density = f"{turbine.air_density_kg_m3:g}"
        raise InputError(f"{turbine.name}: an air density of {density} is impossible. Give kg/m3.")
    refuse((speed < 0) | (speed > 100), "a wind speed of {v} is impossible. Correct it.")
    refuse(
        np.r_[False, np.diff(speed) < 0],
        "{v} is out of order: it follows a higher wind speed. Correct it, or sort the rows.",
    )
    is_step = (power[1:] <= 0) | (power[:-1] <= 0)  # as at a cut-out: 25, 3000 and then 25, 0
    refuse(
        np.r_[False, (np.diff(speed) == 0) & (np.diff(power) != 0) & ~is_step],
        "{v} stands twice, with two powers. Keep one.",
    )
    refuse(
        power > LARGEST_KW,
        "no turbine makes {p}. If the power is in W or in kW, say so, as in a header `power (W)`.",
    )
    refuse(
        (power > 0) & (speed > 40),
        "no turbine runs at {v}. Give m/s, or name the unit, as in a header `wind speed (mph)`.",
    )
    before, after = np.maximum.accumulate(power), np.maximum.accumulate(power[::-1])[::-1]
    is_spike = (power > 1.3 * np.sort(power)[-2]) & np.r_[power[1:] > 0, False]
    refuse(is_spike, "{p} at {v} is far above the rest of the curve. Correct it.")
    is_dip = np.minimum(before, after) - power > 0.15 * power.max()
    refuse(
        is_dip | ((speed < 15) & (before - power > 0.5 * power.max())),
        "{p} at {v} is out of order: the power is far higher at a lower speed. Correct it.",
    )
    refuse(
        (power > 0) & ((thrust < 0) | (thrust > 2.5)),
        "a thrust coefficient of {ct} is impossible. Give Ct, which is about 0.8 in light wind.",
    )


def completed(turbine: TurbineType, place: Place, reading: Reading) -> TurbineType:
    """Check a file's curves, and return them with a cut-in, a cut-out and a thrust coefficient."""
    check_curve(turbine, place)
    if (turbine.power_kw < 0).any():
        reading.note(turbine.name, "negative power, a turbine's own use in a calm, is read as 0.")
    speed, power = _working_part(turbine, reading)
    is_known = np.isfinite(turbine.thrust) & (
        (turbine.power_kw > 0) | (turbine.speed_m_s < speed[1])
    )
    if is_generic := (turbine.thrust[is_known] > 0).sum() < 2:
        reading.note(
            turbine.name,
            "it has no thrust coefficient, so its wakes come from a generic one, derived from its "
            "power. Add a column Ct for the maker's.",
        )
        # Thrust falls steeply where power is flat, and so where a table may have few rows.
        rated_m_s = speed[(power >= 0.95 * power.max()).argmax()]
        fine = np.union1d(speed, np.arange(np.ceil(rated_m_s), speed[-1]))
        speed, power = fine, np.interp(fine, speed, power)
        thrust = generic_thrust(speed, power)
    else:
        known_m_s = turbine.speed_m_s[is_known]
        thrust = np.interp(speed, known_m_s, turbine.thrust[is_known])
        thrust *= (known_m_s[-1] / np.maximum(speed, known_m_s[-1])) ** 3  # as at constant power
    return replace(
        turbine,
        speed_m_s=np.r_[speed[0] - EDGE_M_S, speed, speed[-1] + EDGE_M_S],
        power_kw=np.r_[0, power, 0],
        thrust=np.r_[0, thrust, 0],
        is_thrust_generic=bool(is_generic),
    )


def _working_part(turbine: TurbineType, reading: Reading) -> tuple[np.ndarray, np.ndarray]:
    """Return the speeds and powers from cut-in to cut-out, which is the last speed with power."""
    speed, power = turbine.speed_m_s, turbine.power_kw.clip(0)
    idle, peak = np.flatnonzero(power == 0), power.argmax()
    first, end = idle[idle < peak].max(initial=-1) + 1, idle[idle > peak].min(initial=len(power))
    # Power rises from the last row of 0, unless that row only anchors the table, as 0, 0 does.
    if first and speed[first - 1] < speed[first]:
        is_anchor = speed[first - 1] < 2 and speed[first] - speed[first - 1] > 1
        first -= not is_anchor
    has_cut_out = end < len(power)
    speed, kept = np.unique(speed[first:end], return_index=True)
    power = power[first:end][kept]
    if speed[-1] < _LOWEST_RATED_M_S or len(speed) < 2 or speed[0] > 7:
        raise InputError(
            f"{turbine.name} has power only from {speed[0]:g} to {speed[-1]:g} m/s. Give the whole "
            "curve, from cut-in to cut-out, in m/s."
        )
    if not has_cut_out and speed[-1] < _LOWEST_CUT_OUT_M_S:
        reading.note(
            turbine.name,
            f"it ends at {speed[-1]:g} m/s. Its last power is held up to a generic cut-out at "
            f"{GENERIC_CUT_OUT_M_S:g} m/s. Add rows up to the real one.",
        )
        speed, power = np.r_[speed, GENERIC_CUT_OUT_M_S], np.r_[power, power[-1]]
    elif not has_cut_out and speed[-1].round(1) < GENERIC_CUT_OUT_M_S:
        reading.note(turbine.name, f"it ends at {speed[-1]:g} m/s, which is taken as the cut-out.")
    peak = power.argmax()
    if (power == power[peak]).sum() == 1 and speed[peak] - speed[peak - 1] > _PEAK_WIDTH_M_S:
        # The sharp peak of a measured curve must not fall between two tabulated speeds.
        speed = np.insert(speed, peak, speed[peak] - _PEAK_WIDTH_M_S)
        power = np.insert(power, peak, power[peak])
    return speed, power


def generic_thrust(speed_m_s: np.ndarray, power_kw: np.ndarray) -> np.ndarray:
    """Estimate the thrust coefficient from a power curve, by momentum theory.

    It is `GENERIC_THRUST` up to the speed of the best power coefficient. Above that, the induction
    a falls so that 4a(1 - a)^2 follows the power coefficient, and the thrust is 4a(1 - a).
    """
    efficiency = power_kw / np.maximum(speed_m_s, 1.0) ** 3
    best = np.where(power_kw > 0.1 * power_kw.max(), efficiency, 0).argmax()
    induction = np.linspace(0, (1 - np.sqrt(1 - GENERIC_THRUST)) / 2, 200)
    ideal = induction * (1 - induction) ** 2
    share = np.where(speed_m_s <= speed_m_s[best], 1.0, efficiency / efficiency[best])
    return np.interp(share, ideal / ideal[-1], 4 * induction * (1 - induction))


def generic_turbine(name: str, rated_kw: float, diameter_m: float) -> TurbineType:
    """Return a stand-in for a turbine of which only the rating and the rotor are known.

    Power follows `GENERIC_POWER_COEFFICIENT`, and bends into the rating along a parabola that
    joins from 75% to 125% of it.
    """
    speed_m_s = np.arange(GENERIC_CUT_IN_M_S, GENERIC_CUT_OUT_M_S + 0.1, 0.25)
    wind_kw = wind_power_kw(speed_m_s, diameter_m, STANDARD_DENSITY_KG_M3)
    share = np.minimum(GENERIC_POWER_COEFFICIENT * wind_kw / rated_kw, 1.25)
    power_kw = rated_kw * (share - (share - 0.75).clip(0) ** 2)
    turbine = TurbineType(name, "generic", speed_m_s, power_kw, speed_m_s * np.nan, diameter_m)
    return completed(turbine, lambda _: name, Reading())
