"""A sweep's figures over its seeds."""

import warnings
from typing import TYPE_CHECKING

from cosim.errors import InputError
from cosim.results.sweep_variables import OK

if TYPE_CHECKING:
    import xarray

_BEYOND_ALL = 1e200  # infinity would spoil the interpolation between its neighbours too


def spread(sweep: "xarray.Dataset") -> "xarray.Dataset":
    """P50 and P90 of each figure of a sweep over `seed`, along a new dimension `exceedance`.

    P90 is the value that 90% of the seeds exceed. For a loss, a cost or an error, it is the
    value that 90% stay below. Failed cases are left out. A payback that never comes, or an IRR that
    does not exist, counts as the worst of all, and is NaN where it reaches P50 or P90.
    """
    import xarray

    if not isinstance(sweep, xarray.Dataset) or "seed" not in sweep.dims or "status" not in sweep:
        raise InputError("A spread needs the dataset of a sweep over seed, as with seed=0,1,2,3,4.")
    figures = {}
    for name, figure in sweep.data_vars.items():
        if figure.dtype.kind == "f":
            is_lower_better = figure.attrs.get("better") == "lower" or "adverse" in figure.attrs
            worst = _BEYOND_ALL if is_lower_better else -_BEYOND_ALL
            ran = figure.fillna(worst).where(sweep.status == OK)
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # all failed
                both = ran.quantile([0.5, 0.9 if is_lower_better else 0.1], "seed")
            both = both.where(abs(both) < _BEYOND_ALL**0.5).assign_attrs(figure.attrs)
            figures[name] = both.drop_vars("quantile").rename(quantile="exceedance")
    return xarray.Dataset(figures, {"exceedance": ["P50", "P90"]}, sweep.attrs)
