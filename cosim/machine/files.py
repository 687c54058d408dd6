"""Read input files, fingerprint their content, and write files atomically."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from cosim.errors import InputError
from cosim.machine import limits


def expanded(path: str | os.PathLike[str]) -> Path:
    """Expand ~ to the home folder. Unlike `Path.expanduser`, this never raises."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def absolute(path: str, home: Path | None = None) -> Path:
    """Resolve a path, taking a relative one from `home` or else from the current folder."""
    return ((home or Path()) / expanded(path)).resolve()


def read_input(name: str, path: Path) -> bytes:
    """Read a file within the size limit. `name` is the config key that errors blame."""
    try:
        with path.open("rb") as file:
            check_size(name, path, size := os.fstat(file.fileno()).st_size)
            pieces = [file.read(size)]
            while piece := file.read(2**20):  # a pipe states no size
                pieces.append(piece)
                check_size(name, path, size := size + len(piece))
        return b"".join(pieces)
    except OSError as error:
        raise InputError(
            f"{name}: cannot read {path}: {error.strerror}. Check the path."
        ) from error


def check_size(name: str, path: Path, size_bytes: int) -> None:
    """Refuse an input that is larger than `limits.INPUT_BYTES`."""
    if size_bytes > limits.INPUT_BYTES:
        raise InputError(
            f"{name}: {path} is larger than the limit of {limits.INPUT_BYTES / 1e9:g} GB. "
            "Give only the places and dates that the run needs."
        )


def fingerprint(path: Path, content: bytes) -> str:
    """Return the file's name and the SHA-256 of `content`, which identify an input in results."""
    return f"{path.name} sha256:{hashlib.sha256(content).hexdigest()}"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which replaces `path` if the block succeeds."""
    scratch = path.with_name(f".{uuid4().hex}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
