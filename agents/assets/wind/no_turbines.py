"""The wind plant of a site that has no turbines."""

import numpy as np

from agents.assets.wind.plant import CURVE_SPEEDS_M_S, Plant
from cosim.data.context import DEFAULT_HEIGHT_M


def no_turbines() -> Plant:
    """Return a plant whose arrays have no rows, without loading FLORIS."""
    values, points = np.zeros(0), np.zeros((0, 1))
    curves = np.zeros((0, len(CURVE_SPEEDS_M_S)))
    return Plant(
        x_m=values,
        y_m=values,
        hub_height_m=values,
        diameter_m=values,
        power_curve_mw=curves,
        thrust_curve=curves,
        yaw_exponent=values,
        point_across_m=points,
        point_up_m=points,
        point_weight=points,
        wind_height_m=DEFAULT_HEIGHT_M,
        air_density_kg_m3=1.225,
        floris={},
        floris_input={},
        notes=[],
        source="",
    )
