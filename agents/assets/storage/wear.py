"""Battery degradation: the cell life that cycling uses up, and when the cells are replaced."""

import numpy as np
import rainflow


def cycle_wear(charge: np.ndarray, cycle_life: float, depth_exponent: float) -> float:
    """Return the share of the cells' life that a series of states of charge (0 to 1) uses up.

    Cycles are counted by rainflow (ASTM E1049). A cycle of depth d uses `d**depth_exponent /
    cycle_life`.
    """
    cycles = rainflow.extract_cycles(charge.tolist())
    return sum(count * depth**depth_exponent for depth, _, count, _, _ in cycles) / cycle_life


def renewals(cell_life_years: float, project_years: int) -> np.ndarray:
    """Return the number of replacement sets of cells bought at the end of each year, from year 0.

    The original set is not counted. The last set is bought only for as much of its life as the
    project uses, and a purchase within a year is shared between that year's two ends. So a slightly
    shorter life costs slightly more, and a sweep's curve has no steps.
    """
    dates = np.arange(cell_life_years, project_years, cell_life_years)
    sets = np.minimum((project_years - dates) / cell_life_years, 1)
    years, year_fraction = np.divmod(dates, 1)
    bought = np.zeros(project_years + 2)
    np.add.at(bought, years.astype(int), sets * (1 - year_fraction))
    np.add.at(bought, years.astype(int) + 1, sets * year_fraction)
    return bought[:-1]
