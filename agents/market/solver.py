"""The HiGHS solver, set up to solve a linear programme repeatedly from its last basis."""

from typing import Any

import numpy as np


def highs_model(matrix: Any) -> Any:
    """Return a HiGHS model whose constraint matrix is the CSR `matrix`.

    The caller must set the costs and the bounds.
    """
    import highspy

    highs, (rows, columns) = highspy.Highs(), matrix.shape
    for option, value in {"output_flag": False, "presolve": "off", "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.addVars(columns, np.zeros(columns), np.zeros(columns))
    free = np.full(rows, np.inf)
    highs.addRows(rows, -free, free, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs


def refuse_nan(*terms: np.ndarray) -> None:
    """Raise ValueError if any cost or bound is NaN.

    Given a NaN bound, HiGHS would keep the old one. Given a NaN cost, it may never return.
    """
    if any(np.isnan(each).any() for each in terms):
        raise ValueError("A cost or a limit of the programme is NaN.")


def is_solved(highs: Any) -> bool:
    """Solve the model and return whether it has an optimum, retrying once from scratch."""
    highs.run()
    if (status := highs.getModelStatus().name) == "kOptimal":
        return True
    if status == "kNotset":  # a user's own model has fixed the threads for the whole process
        highs.setOptionValue("threads", 0)
    highs.clearSolver()  # an old basis can be the cause
    highs.run()
    return bool(highs.getModelStatus().name == "kOptimal")
