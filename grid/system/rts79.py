"""The IEEE Reliability Test System of 1979 (IEEE Trans. PAS-98, no. 6), from its tables."""

import numpy as np

from grid.system.units import Units

NAME = "IEEE RTS-79"
PEAK_MW = 2850.0
UNITS = (
    Units("12 MW oil steam", 12, 5, 0.02, "oil", 12.0),
    Units("20 MW oil turbine", 20, 4, 0.10, "oil", 14.5),
    Units("50 MW hydro", 50, 6, 0.01, "hydro", 0.0),
    Units("76 MW coal", 76, 4, 0.02, "coal", 12.0),
    Units("100 MW oil steam", 100, 3, 0.04, "oil", 10.0),
    Units("155 MW coal", 155, 4, 0.04, "coal", 9.7),
    Units("197 MW oil steam", 197, 3, 0.05, "oil", 9.6),
    Units("350 MW coal", 350, 1, 0.08, "coal", 9.5),
    Units("400 MW nuclear", 400, 2, 0.12, "nuclear", 10.0),
)
# Ramp rates by unit size (MW). These and the heat rates above are assumed: they are not verified
# against the tables.
RAMP_MW_PER_MIN = {12: 1, 20: 3, 50: 10, 76: 2, 100: 7, 155: 3, 197: 3, 350: 4, 400: 20}

# Weekly peaks are in per cent of the year's peak, daily peaks in per cent of the week's, and hourly
# loads in per cent of the day's.
_WEEKS = (
    *(86.2, 90.0, 87.8, 83.4, 88.0, 84.1, 83.2, 80.6, 74.0, 73.7, 71.5, 72.7, 70.4),
    *(75.0, 72.1, 80.0, 75.4, 83.7, 87.0, 88.0, 85.6, 81.1, 90.0, 88.7, 89.6, 86.1),
    *(75.5, 81.6, 80.1, 88.0, 72.2, 77.6, 80.0, 72.9, 72.6, 70.5, 78.0, 69.5, 72.4),
    *(72.4, 74.3, 74.4, 80.0, 88.1, 88.5, 90.9, 94.0, 89.0, 94.2, 97.0, 100.0, 95.2),
)
_DAYS = (93, 100, 98, 96, 94, 77, 75)
_WEEKDAY_AND_WEEKEND = {
    "winter": (
        "67 63 60 59 59 60 74 86 95 96 96 95 95 95 93 94 99 100 100 96 91 83 73 63",
        "78 72 68 66 64 65 66 70 80 88 90 91 90 88 87 87 91 100 99 97 94 92 87 81",
    ),
    "summer": (
        "64 60 58 56 56 58 64 76 87 95 99 100 99 100 100 97 96 96 93 92 92 93 87 72",
        "74 70 66 65 64 62 62 66 81 86 91 93 93 92 91 91 92 94 95 95 100 93 88 80",
    ),
    "between": (
        "63 62 60 58 59 65 72 85 95 99 100 99 93 92 90 88 90 92 96 98 96 90 80 70",
        "75 73 69 66 65 65 68 74 83 89 92 94 91 90 90 86 85 88 92 100 97 95 90 85",
    ),
}
_SEASONS = ["winter"] * 8 + ["between"] * 9 + ["summer"] * 13 + ["between"] * 13 + ["winter"] * 9


def load_mw() -> np.ndarray:
    """Return the test system's load in each of the 8,736 hours of its 52 weeks."""
    hours = np.array(
        [
            [_WEEKDAY_AND_WEEKEND[season][day >= 5].split() for day in range(7)]
            for season in _SEASONS
        ],
        float,
    )
    return (PEAK_MW * np.outer(_WEEKS, _DAYS)[:, :, None] * hours / 1e6).ravel()
