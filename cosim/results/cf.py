"""Write a result as a NetCDF file that follows the Climate and Forecast (CF) conventions."""

from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosim.machine.signals import uninterrupted

if TYPE_CHECKING:
    import xarray

CONVENTIONS = "CF-1.11"
_TIME = {"units": "seconds since 1970-01-01 00:00:00+00:00", "calendar": "standard", "dtype": "f8"}
_CHUNK_ROWS = 16_384


def write_netcdf(result: "xarray.Dataset", path: Path) -> None:
    """Write a result to `path`, such that the same result always gives the same bytes."""
    import netCDF4
    from xarray.backends import NetCDF4DataStore

    previous_cache = netCDF4.get_chunk_cache()
    netCDF4.set_chunk_cache(0)  # the cache would hold a second copy of the whole result
    try:
        # `to_netcdf` keeps the record dimensions in a set, so its bytes vary with the process.
        with uninterrupted(), NetCDF4DataStore.open(str(path), mode="w") as store:
            result.dump_to_store(store, **_netcdf_options(result))
    finally:
        netCDF4.set_chunk_cache(*previous_cache)


def _netcdf_options(result: "xarray.Dataset") -> dict[str, Any]:
    """Return the encoding of each variable, and the record (unlimited) dimensions.

    CF lets time come before another dimension only if it is a record dimension, and variables along
    one must be chunked.
    """
    records = [str(dim) for dim in result.dims if result[dim].dtype.kind == "M"]
    encoding: dict[Any, dict[str, Any]] = {}
    for name, variable in result.variables.items():
        options: dict[str, Any] = {}
        if name in result.coords:
            options["_FillValue"] = None
        if variable.dtype.kind == "M":
            options |= _TIME
        elif variable.dtype.kind in "OU":
            options |= {"dtype": "S1", "char_dim_name": f"{name}_length"}
        if set(variable.dims) & set(records):
            options["chunksizes"] = [_chunk_length(size) for size in variable.shape]
        encoding[name] = options
    return {"encoding": encoding, "unlimited_dims": records}


def _chunk_length(size: int) -> int:
    """Return a length that splits `size` evenly, since a part-filled chunk takes its full space."""
    return ceil(size / ceil(size / _CHUNK_ROWS)) if size else 1
