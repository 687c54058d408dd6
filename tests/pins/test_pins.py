"""Today's code gives the results that are stored here. `cases.py` says how to renew one."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(__file__).parent
CASES = runpy.run_path(str(FOLDER / "cases.py"))


@pytest.mark.usefixtures("cases_run_here")
@pytest.mark.parametrize("name", CASES["NAMES"])
def test_a_result_is_as_it_was_pinned(name):
    """A result may gain variables, but it may not lose or change one."""
    pinned, result = dict(np.load(FOLDER / f"{name}.npz")), CASES["result_of"](name)
    about = json.loads(pinned.pop("about_this_pin").item())
    layout = CASES["layout_of"](result)
    assert {variable: layout.get(variable) for variable in pinned} == about["layout"]
    for variable, expected in pinned.items():
        found = CASES["values_of"](result.variables[variable])
        if expected.dtype.kind == "f":
            # Rounding differs between processors in proportion to a series' largest value.
            scale = np.abs(expected[np.isfinite(expected)]).max(initial=1)
            np.testing.assert_allclose(found, expected, 0, 1e-6 * scale, err_msg=variable)
        else:
            np.testing.assert_array_equal(found, expected, err_msg=variable)
