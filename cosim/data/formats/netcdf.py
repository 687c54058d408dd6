"""Read a NetCDF file's time series at one grid point, as a table of text.

The file is read in a child process, because a damaged file can crash or hang the C library.
"""

import pickle
import subprocess
import sys
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.table import TEXT, Table, check_cells, table_of_columns
from cosim.errors import InputError, cause_of
from cosim.machine.child import launch_options, reply_stream

NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
PATIENCE_S = 30.0  # the reader's timeout, plus one second for each MB
_SMALL_BOX_DEG = 1.0
Site = tuple[float | None, float | None]


def netcdf_table(name: str, content: bytes, site_deg: Site, notes: list[str]) -> Table:
    """Read the time series at the grid point nearest `site_deg` (latitude, longitude).

    If no site is given, a grid of up to 1 degree across is read at its centre.
    """
    try:
        reply = subprocess.run(
            **launch_options(__name__),
            input=pickle.dumps((name, content, site_deg)),
            capture_output=True,
            check=True,
            timeout=PATIENCE_S + len(content) / 1e6,
        )
    except subprocess.SubprocessError as error:
        is_slow = isinstance(error, subprocess.TimeoutExpired)
        raise _damaged(name, f"it {'hangs' if is_slow else 'crashes'} the reader") from error
    if isinstance(outcome := pickle.loads(reply.stdout), InputError):
        raise outcome
    columns, found_notes = outcome
    notes += found_notes
    return table_of_columns(name, {k: pd.array(v, TEXT) for k, v in columns.items()}, "NetCDF")


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name} cannot be opened as NetCDF ({cause}). Download it again.")


def _columns(name: str, content: bytes, site_deg: Site) -> tuple[dict[str, np.ndarray], list[str]]:
    """Return the variables that depend on time alone as text columns, and notes on the point."""
    import netCDF4
    import xarray

    store = xarray.backends.NetCDF4DataStore(netCDF4.Dataset("input", memory=content))
    grid, notes = xarray.open_dataset(store, decode_timedelta=False, cache=False), list[str]()
    check_cells(name, max(grid.sizes.values(), default=0), 1)
    time = next((str(dim) for dim in grid.dims if grid[dim].dtype.kind == "M"), None)
    if time is None:
        raise InputError(f"{name} has no axis of dates. Give a series over time.")
    point = _at_point(name, grid, site_deg, notes)
    check_cells(name, sum(values.size for values in point.values()), 1)
    columns = {f"{time} (UTC)": np.datetime_as_string(point[time].values, "ms")}
    for variable, values in point.items():
        if "expver" in values.dims:  # ERA5's final and preliminary hours
            values = values.mean("expver", keep_attrs=True)
        values = values.squeeze([d for d in values.dims if values.sizes[d] == 1 and d != time])
        if values.dims == (time,) and values.dtype.kind in "fiu":
            unit = f" ({values.attrs['units']})" if "units" in values.attrs else ""
            columns[f"{variable}{unit}"] = values.values.astype(str)
    return columns, notes


def _at_point(name: str, grid: Any, site_deg: Site, notes: list[str]) -> Any:
    chosen = []
    for axis, wanted_deg in zip(("latitude", "longitude"), site_deg, strict=True):
        dim = next((dim for dim in (axis, axis[:3]) if dim in grid.dims), None)
        if dim is None or grid.sizes[dim] == 1:
            continue
        points_deg = grid[dim].values
        span = f"{name} spans {axis}s {points_deg.min():g} to {points_deg.max():g}"
        if wanted_deg is None and np.ptp(points_deg) > _SMALL_BOX_DEG:
            raise InputError(f"{span}. Give data.latitude_deg and data.longitude_deg.")
        aim_deg = points_deg.mean() if wanted_deg is None else wanted_deg
        apart_deg = abs((points_deg - aim_deg + 180) % 360 - 180)
        if apart_deg.min() > abs(np.diff(points_deg)).max():
            raise InputError(f"{span}. Give data.{axis}_deg within them, not {wanted_deg:g}.")
        grid = grid.isel({dim: apart_deg.argmin()})
        chosen.append(f"{axis} {points_deg[apart_deg.argmin()]:g}")
    if chosen:
        notes.append(
            f"its point at {', '.join(chosen)} is read (data.latitude_deg, data.longitude_deg)."
        )
    return grid


def _serve() -> None:
    """Answer one pickled request from standard input. This runs in the child process."""
    replies = reply_stream()
    name, content, site_deg = pickle.load(sys.stdin.buffer)
    outcome: object
    try:
        outcome = _columns(name, content, site_deg)
    except InputError as error:
        outcome = error
    except Exception as error:  # a damaged file can raise any type of exception
        outcome = _damaged(name, cause_of(error))
    with replies:
        pickle.dump(outcome, replies)


if __name__ == "__main__":
    _serve()
