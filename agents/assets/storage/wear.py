"""How much of its cells' life a battery uses up, and when they are renewed."""

import numpy as np
import rainflow


def cycle_wear(charge: np.ndarray, cycle_life: float, depth_exponent: float) -> float:
    """Share of the cells' life that a series of states of charge (0 to 1) takes.

    Cycles are counted by rainflow (ASTM E1049). One of depth d takes d**exponent / cycle_life.
    """
    cycles = rainflow.extract_cycles(charge.tolist())
    return sum(count * depth**depth_exponent for depth, _, count, _, _ in cycles) / cycle_life


def renewals(cell_life_years: float, project_years: int) -> np.ndarray:
    """Sets of cells bought at the end of each year, from year 0 on. The first set is not counted.

    The last is bought only for as much of its life as the project uses, and a purchase within a
    year is shared between that year's two ends. So a slightly shorter life costs slightly more,
    and a sweep's curve has no steps.
    """
    dates = np.arange(cell_life_years, project_years, cell_life_years)
    sets = np.minimum((project_years - dates) / cell_life_years, 1)
    years, late = np.divmod(dates, 1)
    bought = np.zeros(project_years + 2)
    np.add.at(bought, years.astype(int), sets * (1 - late))
    np.add.at(bought, years.astype(int) + 1, sets * late)
    return bought[:-1]
