"""What the CF conventions ask of a result, in memory and on disk."""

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
    import netCDF4
    from xarray.backends import NetCDF4DataStore

    usual = netCDF4.get_chunk_cache()
    netCDF4.set_chunk_cache(0)  # it would hold a second copy of the whole result
    try:
        # `to_netcdf` keeps the record dimensions in a set, so its bytes vary with the process.
        with uninterrupted(), NetCDF4DataStore.open(str(path), mode="w") as store:
            result.dump_to_store(store, **_netcdf_options(result))
    finally:
        netCDF4.set_chunk_cache(*usual)


def _netcdf_options(result: "xarray.Dataset") -> dict[str, Any]:
    """Time may come before another dimension only as a record dimension, which needs chunks."""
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
            options["chunksizes"] = [_chunk(size) for size in variable.shape]
        encoding[name] = options
    return {"encoding": encoding, "unlimited_dims": records}


def _chunk(size: int) -> int:
    """Equal chunks, since the last takes its whole room however little it holds."""
    return ceil(size / ceil(size / _CHUNK_ROWS)) if size else 1
