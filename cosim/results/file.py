"""Writing `result.nc`: where it goes, and its format."""

import os
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from cosim import __version__
from cosim.errors import InputError
from cosim.files import atomic

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1
_NAME = "result.nc"
_TIME = {"units": "seconds since 1970-01-01 00:00:00+00:00", "calendar": "standard", "dtype": "f8"}


def check_destination(out: str | None, overwrite: bool) -> None:
    """Refuse, before the work and without making anything, a place that cannot take the result."""
    folder = Path(out or "outputs")
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        is_taken = out is not None and (folder / _NAME).exists()
    except OSError as error:
        raise InputError(f"out={folder}: {error.strerror}. Choose another folder.") from error
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(
            f"out={folder}: {existing} is no folder that you can write to. Choose one."
        )
    if is_taken and not (overwrite and (folder / _NAME).is_file()):
        raise InputError(f"{folder / _NAME} exists. Choose another out=, or add overwrite=true.")


def write_result(result: "xarray.Dataset", config: str, out: str | None, overwrite: bool) -> Path:
    """The file holds no time of writing, so the same run always gives the same bytes."""
    result.attrs = {
        "Conventions": "CF-1.11",
        "format_version": FORMAT_VERSION,
        "cosim_version": __version__,
        "config": config,
        **result.attrs,
    }
    encoding = {
        name: {"_FillValue": None, **(_TIME if values.dtype.kind == "M" else {})}
        for name, values in result.variables.items()
    }
    try:
        folder = Path(out) if out else _new_folder(Path("outputs"))
        folder.mkdir(parents=True, exist_ok=True)
        with atomic(folder / _NAME) as scratch:
            result.to_netcdf(scratch, engine="netcdf4", encoding=encoding)
            check_destination(str(folder), overwrite)  # another run may have ended there meanwhile
    except (OSError, RuntimeError) as error:  # netCDF4 raises the latter on a full disk
        raise InputError(
            f"Cannot write {_NAME} in {out or 'outputs'}: {error}. "
            "Free some space, or choose another out=."
        ) from error
    return folder / _NAME


def _new_folder(parent: Path) -> Path:
    stem = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    parent.mkdir(exist_ok=True)
    for n in count(1):
        folder = parent / (stem if n == 1 else f"{stem}_{n}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder
