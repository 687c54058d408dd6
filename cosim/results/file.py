"""Writing `result.nc`, and a study's plot: where it goes, and its format."""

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
_NAME, _PLOT = "result.nc", "result.png"
_TIME = {"units": "seconds since 1970-01-01 00:00:00+00:00", "calendar": "standard", "dtype": "f8"}


def check_destination(out: str | None, overwrite: bool, has_plot: bool) -> None:
    """Refuse, before the work and without making anything, a place that cannot take the result."""
    folder = Path(out or "outputs")
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        files = [folder / name for name in (_NAME, _PLOT)[: 1 + has_plot] if out is not None]
        taken = [file for file in files if file.exists() and not (overwrite and file.is_file())]
    except OSError as error:
        raise InputError(f"out={folder}: {error.strerror}. Choose another folder.") from error
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(
            f"out={folder}: {existing} is no folder that you can write to. Choose one."
        )
    if taken:
        raise InputError(f"{taken[0]} exists. Choose another out=, or add overwrite=true.")


def write_result(
    result: "xarray.Dataset", config: str, png: bytes | None, out: str | None, overwrite: bool
) -> list[Path]:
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
            check_destination(str(folder), overwrite, bool(png))  # another run may have ended there
            if png:
                with atomic(folder / _PLOT) as picture:
                    picture.write_bytes(png)
    except (OSError, RuntimeError) as error:  # netCDF4 raises the latter on a full disk
        raise InputError(
            f"Cannot write {_NAME} in {out or 'outputs'}: {error}. "
            "Free some space, or choose another out=."
        ) from error
    return [folder / name for name in (_NAME, _PLOT)[: 1 + bool(png)]]


def _new_folder(parent: Path) -> Path:
    stem = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    parent.mkdir(exist_ok=True)
    for n in count(1):
        folder = parent / (stem if n == 1 else f"{stem}_{n}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder
