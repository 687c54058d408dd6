"""Result files: their folder, the attributes that identify them, and reading them back."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from cosim.errors import InputError
from cosim.machine.files import atomic, expanded
from cosim.machine.packages import VERSION
from cosim.machine.signals import uninterrupted
from cosim.results.cf import CONVENTIONS, write_netcdf

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1
RESULT, SWEEP, _PLOT = "result.nc", "sweep.nc", "result.png"
_TEXT_ATTRIBUTES = re.compile("title|notes|stand_ins|sweep|source_.*")
_REMEDY = f"Give a {RESULT} or a {SWEEP}."


def format_attributes(config: str) -> dict[str, str | int]:
    """Return the attributes that identify a file as a cosim result, with its config.

    The time of writing is left out, so the same run always gives the same bytes.
    """
    return {
        "Conventions": CONVENTIONS,
        "history": f"made by cosim {VERSION}",
        "format_version": FORMAT_VERSION,
        "cosim_version": VERSION,
        "config": config,
    }


def check_folder(out: str | None) -> None:
    """Raise `InputError` if the output folder could not be written. Nothing is created."""
    folder = Path(out or "outputs")
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise InputError(f"out={folder}: {error.strerror}. Choose another folder.") from error
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(
            f"out={folder}: {existing} is no folder that you can write to. Choose one."
        )


def check_destination(out: str | None, overwrite: bool, has_plot: bool) -> None:
    """Raise `InputError` if the folder is unwritable, or has files that may not be replaced."""
    check_folder(out)
    for name in (RESULT, _PLOT)[: 1 + has_plot]:
        if out and (file := Path(out, name)).exists() and not (overwrite and file.is_file()):
            raise InputError(f"{file} exists. Choose another out=, or add overwrite=true.")


@contextmanager
def writing(name: str, out: str | Path | None) -> Iterator[None]:
    """Turn a failure to write `name` in the folder `out` into an `InputError`."""
    try:
        yield
    except (OSError, RuntimeError) as error:  # netCDF4 raises the latter on a full disk
        raise InputError(
            f"Cannot write {name} in {out or 'outputs'}: {error}. "
            "Free some space, or choose another folder."
        ) from error


def write_result(
    result: "xarray.Dataset", png: bytes | None, out: str | None, overwrite: bool
) -> list[Path]:
    """Write `result.nc`, and `result.png` if there is a plot, and return their paths.

    Each file appears whole or not at all.
    """
    with writing(RESULT, out):
        folder = make_folder(out)
        with atomic(folder / RESULT) as scratch:
            write_netcdf(result, scratch)
            check_destination(str(folder), overwrite, bool(png))  # another run may have ended there
            if png:
                with atomic(folder / _PLOT) as picture:
                    picture.write_bytes(png)
    return [folder / name for name in (RESULT, _PLOT)[: 1 + bool(png)]]


def make_folder(out: str | None) -> Path:
    """Create and return `out`, or else a new folder under `outputs` named after the time."""
    if out:
        Path(out).mkdir(parents=True, exist_ok=True)
        return Path(out)
    stem = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    Path("outputs").mkdir(exist_ok=True)
    for n in count(1):
        folder = Path("outputs", stem if n == 1 else f"{stem}_{n}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def locate(path: str | os.PathLike[str]) -> Path:
    """Return the path of a result, given either the file or a folder that has just one."""
    named = expanded(path)
    if not os.path.isdir(named):  # noqa: PTH112 (never raises)
        return named
    found = [named / name for name in (RESULT, SWEEP) if (named / name).exists()]
    if len(found) != 1:
        held = f"both {RESULT} and {SWEEP}" if found else "no result"
        raise InputError(f"The folder {named} has {held}. {_REMEDY}")
    return found[0]


@contextmanager
def opened(path: Path) -> Iterator["xarray.Dataset"]:
    """Open a result lazily, so that its variables are read only when they are used.

    Raise `InputError` if the file is unreadable, is not cosim's, or has a newer format.
    """
    import xarray

    try:
        with (
            uninterrupted(),
            xarray.open_dataset(path, engine="netcdf4", decode_timedelta=False) as result,
        ):
            version = result.attrs.get("format_version")
            texts = {name for name, value in result.attrs.items() if isinstance(value, str)}
            needed = {"cosim_version", "config", *filter(_TEXT_ATTRIBUTES.fullmatch, result.attrs)}
            if not isinstance(version, Integral) or not needed <= texts:
                raise InputError(f"{path} is no result of cosim's. {_REMEDY}")
            if version not in range(1, FORMAT_VERSION + 1):
                raise InputError(
                    f"{path} has format {version}, and cosim {VERSION} reads up to format "
                    f"{FORMAT_VERSION}. Install cosim {result.attrs['cosim_version']} or later."
                )
            yield result
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {cause}. {_REMEDY}") from error


def read_result(path: Path) -> "xarray.Dataset":
    """Read a whole result into memory, and close its file."""
    with opened(path) as result:
        return result.load()
