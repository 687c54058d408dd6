"""Reading a site's assets from a market run's result, of this release or of an earlier one."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray


def has(result: "xarray.Dataset", *names: str) -> bool:
    """Say whether the result has these variables as cosim's own.

    A file of an earlier release lacks some, and a user's agent may have recorded one in its place.
    """
    return all(name in result and "recorded_by" not in result[name].attrs for name in names)


def rated_mw(result: "xarray.Dataset") -> dict[str, float]:
    """Return the rated power of each asset that the site has, by name."""
    if not has(result, "asset_rated_power"):
        return {"wind": float(result.turbine_rated_power.sum())}
    sizes_mw = result.asset_rated_power.to_series()
    return sizes_mw[sizes_mw > 0].to_dict()


def generation_mw(result: "xarray.Dataset") -> float:
    """Return the rated power of wind and solar together, or else that of the battery alone."""
    sizes_mw = rated_mw(result)
    return sizes_mw.get("wind", 0.0) + sizes_mw.get("solar", 0.0) or sizes_mw["battery"]


def available_mw(result: "xarray.Dataset") -> "xarray.DataArray":
    """Return the uncurtailed power of wind and solar together, in each 5-minute interval."""
    has_solar = has(result, "solar_available_power")
    return result.available_power + (result.solar_available_power if has_solar else 0.0)
