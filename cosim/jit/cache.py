"""Arrays that are slow to make, kept in the user's cache folder under a hash of their inputs."""

import hashlib
import inspect
import json
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from cosim.machine.files import atomic
from cosim.machine.packages import VERSION

Arrays = dict[str, np.ndarray]
_LONGEST_BUILD_S = 600


def cache_folder() -> Path:
    """Return the folder `COSIM_CACHE_DIR` if that is set, or else the user's cache folder."""
    return Path(os.environ.get("COSIM_CACHE_DIR") or platformdirs.user_cache_dir("cosim"))


def digest(*parts: Any) -> str:
    """Return a short hash of the JSON form of `parts`, for use as a cache key."""
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:24]


def cached(
    build: Callable[..., Arrays],
    *inputs: Any,
    libraries: tuple[str, ...],
    sources: Iterable[Path] = (),
) -> Arrays:
    """Return `build(*inputs)`, from the cache if it is there.

    The arrays are rebuilt when anything in their key changes: the inputs, the module of `build`,
    the files in `sources`, or the version of cosim or of one of the `libraries`. The inputs must be
    plain data that JSON can hold. A damaged or read-only cache costs only time.
    """
    code = [file.read_bytes() for file in (Path(inspect.getfile(build)), *sorted(sources))]
    key = digest(inputs, code, VERSION, [version(library) for library in libraries])
    path = cache_folder() / f"{build.__name__.strip('_')}-{key}.npz"
    if (arrays := _load(path)) is None:
        with _locked(path):
            if (arrays := _load(path)) is None:
                arrays = build(*inputs)
                with suppress(OSError), atomic(path) as scratch, scratch.open("wb") as file:
                    np.savez(file, **arrays)  # type: ignore[arg-type]
    return arrays


def _load(path: Path) -> Arrays | None:
    with suppress(Exception), np.load(path) as stored:  # damage raises many kinds of error
        return dict(stored)
    return None


def _locked(path: Path) -> ExitStack:
    """Lock a cache file, if the file system allows, so that other processes wait for its build."""
    from filelock import FileLock

    held = ExitStack()
    with suppress(OSError, NotImplementedError):
        path.parent.mkdir(parents=True, exist_ok=True)
        held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LONGEST_BUILD_S))
    return held
