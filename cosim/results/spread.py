"""The P50 and P90 of a sweep's figures over its seeds."""

import warnings
from typing import TYPE_CHECKING

from cosim.errors import InputError
from cosim.results.sweep_variables import OK

if TYPE_CHECKING:
    import xarray

_BEYOND_ALL = 1e200  # the worst outcome; finite, since interpolating with infinity gives NaN


def spread(sweep: "xarray.Dataset") -> "xarray.Dataset":
    """Return the P50 and P90 of each figure of a sweep, over its seeds.

    P50 is the median. P90 is the value that 90% of the seeds exceed or, for a loss, a cost or an
    error, the value that 90% stay below. Both are interpolated linearly between seeds.

    Failed cases are left out. A payback that never comes, or an internal rate of return that does
    not exist, counts as the worst outcome, and gives NaN where it reaches the P50 or P90.

    Parameters
    ----------
    sweep : xarray.Dataset
        A sweep over ``seed``, and perhaps other keys, from `cosim.sweep` or `cosim.open`.

    Returns
    -------
    xarray.Dataset
        Each floating-point variable of the sweep, in its own unit. The dimension ``seed`` is
        replaced by ``exceedance``, whose labels are ``"P50"`` and ``"P90"``.

    Raises
    ------
    InputError
        If `sweep` is not the dataset of a sweep over ``seed``.

    Examples
    --------
    >>> sweep = cosim.sweep("ercot_2019", {"days": 1, "seed": [0, 1], "workers": 1})
    >>> levels = cosim.spread(sweep)
    >>> levels.exceedance.values.tolist()
    ['P50', 'P90']
    >>> p90_usd = float(levels.revenue.sel(exceedance="P90"))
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
                levels = ran.quantile([0.5, 0.9 if is_lower_better else 0.1], "seed")
            levels = levels.where(abs(levels) < _BEYOND_ALL**0.5).assign_attrs(figure.attrs)
            figures[name] = levels.drop_vars("quantile").rename(quantile="exceedance")
    return xarray.Dataset(figures, {"exceedance": ["P50", "P90"]}, sweep.attrs)
