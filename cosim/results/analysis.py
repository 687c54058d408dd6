"""Read the config and the local times from a result."""

from typing import Any

import pandas as pd
import xarray

from cosim.errors import InputError
from cosim.results.earlier import earlier_of


def config_in(result: xarray.Dataset) -> dict[str, Any]:
    """Return the config that a result was run with. Raise `InputError` if it is not a result."""
    if not isinstance(result, xarray.Dataset) or "config" not in result.attrs:
        raise InputError("That is no result. Give what cosim.run or cosim.open returned.")
    return dict(earlier_of(result.attrs, "That result").config)


def local_times(result: xarray.Dataset, dim: str) -> pd.DatetimeIndex:
    """Return the times along `dim`, converted from UTC to the market's time zone."""
    return pd.DatetimeIndex(result[dim].values, tz="UTC").tz_convert(config_in(result)["timezone"])
