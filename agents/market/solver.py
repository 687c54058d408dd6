"""HiGHS, set up for a programme that is solved again and again from its last basis."""

from typing import Any

import numpy as np


def solver_of(matrix: Any) -> Any:
    """With the constraints of a CSR `matrix`. Costs and bounds are the caller's to set."""
    import highspy

    highs, (rows, columns) = highspy.Highs(), matrix.shape
    for option, value in {"output_flag": False, "presolve": "off", "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.addVars(columns, np.zeros(columns), np.zeros(columns))
    free = np.full(rows, np.inf)
    highs.addRows(rows, -free, free, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs


def refuse_nan(*terms: np.ndarray) -> None:
    """HiGHS would keep the old limit, and with such a cost it may never return."""
    if any(np.isnan(each).any() for each in terms):
        raise ValueError("A cost or a limit of the programme is NaN.")


def is_solved(highs: Any) -> bool:
    """Solve, and say whether there is an optimum."""
    highs.run()
    if (status := highs.getModelStatus().name) == "kOptimal":
        return True
    if status == "kNotset":  # a user's own model has fixed the threads for the whole process
        highs.setOptionValue("threads", 0)
    highs.clearSolver()  # an old basis can be the cause
    highs.run()
    return bool(highs.getModelStatus().name == "kOptimal")
