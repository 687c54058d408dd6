"""Check that a turbine's rotor, tower and power fit each other, and its neighbours."""

import numpy as np

from agents.assets.wind.files.columns import FOOT_M
from agents.assets.wind.files.curve import TurbineType, wind_power_kw
from agents.assets.wind.files.layout import Layout
from agents.assets.wind.files.reading import Reading
from cosim.errors import InputError

BETZ_LIMIT = 16 / 27
_LARGEST_ROTOR_M, _TALLEST_HUB_M = 350.0, 200.0
# Real turbines have about 150 to 600 W of rating for each square metre of rotor.
_LEAST_W_M2, _MOST_W_M2 = 90.0, 1200.0
_SAME_PLACE_M = 5.0
_WIDE_SPACING_D = 9.0
_IN_METRES = "Give metres, or put (ft) in the column's header."


def check_rotor(place: str, diameter_m: float, rated_kw: float) -> None:
    """Refuse a rotor that is too large for any turbine or for its rating, which may be NaN."""
    as_feet = f"In feet it would be {diameter_m * FOOT_M:.0f} m. {_IN_METRES}"
    if diameter_m <= 0:
        raise InputError(f"{place}: a rotor of {diameter_m:g} m is impossible. Correct it.")
    if diameter_m > _LARGEST_ROTOR_M:
        raise InputError(f"{place}: no turbine has a rotor of {diameter_m:g} m. {as_feet}")
    if (density_w_m2 := _specific_power_w_m2(rated_kw, diameter_m)) < _LEAST_W_M2:
        is_feet = density_w_m2 / FOOT_M**2 > _LEAST_W_M2
        raise InputError(
            f"{place}: a rotor of {diameter_m:g} m is too large for {rated_kw:,g} kW. "
            + (as_feet if is_feet else "Check the unit of the power: W, kW or MW.")
        )


def check_rating(place: str, diameter_m: float, rated_kw: float) -> None:
    """Refuse a rating for which no generic curve can be made with this rotor."""
    check_rotor(place, diameter_m, rated_kw)
    if _specific_power_w_m2(rated_kw, diameter_m) > _MOST_W_M2:
        raise InputError(
            f"{place}: {rated_kw:,g} kW is too much for a rotor of {diameter_m:g} m. Give one "
            "turbine's rating, with its unit in the header, and the rotor's diameter."
        )


def power_coefficients(turbine: TurbineType, diameter_m: float) -> np.ndarray:
    """Return the power coefficient at each point, or 0 where rounding of a small power rules it."""
    speed_m_s = np.maximum(turbine.speed_m_s, 0.1)
    wind_kw = wind_power_kw(speed_m_s, diameter_m, turbine.air_density_kg_m3)
    return np.where(turbine.power_kw > 0.1 * turbine.rated_kw, turbine.power_kw / wind_kw, 0.0)


def check_curve_fits(place: str, turbine: TurbineType, diameter_m: float) -> None:
    """Refuse a power curve that a rotor of this diameter cannot have."""
    check_rotor(place, diameter_m, turbine.rated_kw)
    shares = power_coefficients(turbine, diameter_m)
    if shares[n := shares.argmax()] > BETZ_LIMIT:
        raise InputError(
            f"{place}: {turbine.power_kw[n]:,g} kW at {turbine.speed_m_s[n]:g} m/s is "
            f"{shares[n]:.0%} of the wind's power through a rotor of {diameter_m:g} m, and the "
            f"Betz limit is {BETZ_LIMIT:.0%}. Check the diameter and the curve's units. If this "
            "is another model's curve, name each model's file in the layout's column `type`."
        )


def check_hub(place: str, hub_height_m: float, diameter_m: float) -> None:
    """Refuse a hub height that is only plausible in feet, or too low for the rotor."""
    if hub_height_m > np.fmax(_TALLEST_HUB_M, 0.8 * min(diameter_m, _LARGEST_ROTOR_M)):
        raise InputError(
            f"{place}: a hub height of {hub_height_m:g} m is too high. In feet it would be "
            f"{hub_height_m * FOOT_M:.0f} m. Give metres above the ground, or put (ft) in the "
            "column's header."
        )
    if hub_height_m <= diameter_m / 2:
        raise InputError(
            f"{place}: a rotor of {diameter_m:g} m on a hub at {hub_height_m:g} m would strike the "
            "ground. Check both, and that they are in metres, not feet."
        )


def nearest_m(layout: Layout) -> np.ndarray:
    """Return each turbine's distance to its nearest neighbour."""
    return layout.distances_m().min(axis=1)


def check_places(layout: Layout) -> None:
    """Refuse two turbines in one place."""
    if (
        np.median(spacing_m := nearest_m(layout)) < 20
        and spacing_m.min() > 0
        and not layout.site_deg
    ):
        raise InputError(
            f"{layout.name}: its turbines are about {np.median(spacing_m):.2g} m apart, so their "
            "rotors overlap. Give x and y in metres, or name their unit, as in a header `x (km)`."
        )
    for i, j in np.argwhere(np.tril(layout.distances_m() < _SAME_PLACE_M)):
        raise InputError(
            f"{layout.places[i]}: {layout.called(i)} is in the same place as {layout.called(j)}. "
            "Remove one, or correct its position."
        )


def check_spacing(layout: Layout, diameter_m: np.ndarray, reading: Reading) -> None:
    """Refuse rotors that overlap, and warn of a spacing that suggests positions in feet."""
    distances_m = layout.distances_m()
    for i, j in np.argwhere(np.tril(distances_m < (diameter_m + diameter_m[:, None]) / 2)):
        raise InputError(
            f"{layout.places[i]}: {layout.called(i)} is {distances_m[i, j]:.0f} m from "
            f"{layout.called(j)}, so their rotors of {diameter_m[i]:g} and {diameter_m[j]:g} m "
            "overlap. Correct a position or the rotor's diameter."
        )
    spacing_d = np.median(nearest_m(layout) / diameter_m)
    if layout.is_unit_assumed and _WIDE_SPACING_D < spacing_d < np.inf:
        doubt = (
            f"x and y have no unit. In metres the turbines are {spacing_d:.0f} rotor diameters "
            f"apart, which is unusually far, and in feet {spacing_d * FOOT_M:.1f}. "
            "Put (m) or (ft) in their headers."
        )
        if layout.has_feet:
            raise InputError(f"{layout.name}: its heights or rotors are in feet, but {doubt}")
        reading.note(layout.name, f"{doubt} They are read as metres.")


def _specific_power_w_m2(rated_kw: float, diameter_m: float) -> float:
    return 1e3 * rated_kw / (np.pi / 4 * diameter_m**2)
