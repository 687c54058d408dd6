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
    return Path(os.environ.get("COSIM_CACHE_DIR") or platformdirs.user_cache_dir("cosim"))


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:24]


def cached(
    build: Callable[..., Arrays],
    *inputs: Any,
    libraries: tuple[str, ...],
    sources: Iterable[Path] = (),
) -> Arrays:
    """`build(*inputs)`, made again when the inputs, the libraries, its module or `sources` change.

    The inputs must be plain data, as JSON holds. A damaged or read-only cache costs only time.
    """
    code = [file.read_bytes() for file in (Path(inspect.getfile(build)), *sorted(sources))]
    key = digest(inputs, code, VERSION, [version(library) for library in libraries])
    path = cache_folder() / f"{build.__name__.strip('_')}-{key}.npz"
    if (arrays := _load(path)) is None:
        with _alone(path):
            if (arrays := _load(path)) is None:
                arrays = build(*inputs)
                with suppress(OSError), atomic(path) as scratch, scratch.open("wb") as file:
                    np.savez(file, allow_pickle=False, **arrays)
    return arrays


def _load(path: Path) -> Arrays | None:
    with suppress(Exception), np.load(path) as stored:  # damage shows in many ways
        return dict(stored)
    return None


def _alone(path: Path) -> ExitStack:
    """Makes other processes wait for these arrays, where the file system can lock."""
    from filelock import FileLock

    held = ExitStack()
    with suppress(OSError, NotImplementedError):
        path.parent.mkdir(parents=True, exist_ok=True)
        held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LONGEST_BUILD_S))
    return held
