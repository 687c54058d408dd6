"""Step functions: the numba code that both engines call at each step, and its cache."""

import inspect
import os
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from enum import EnumType
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.serialize import dumps
from numba.extending import _Intrinsic, is_jitted

from cosim.jit.cache import cache_folder, digest

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _text_digest(file: str) -> str:
    return digest(Path(file).read_text(encoding="utf-8"))


def _is_constant(value: Any) -> bool:
    """Say whether numba would compile this global into the code as numbers."""
    return isinstance(value, int | float) or (
        isinstance(value, tuple) and all(map(_is_constant, value))
    )


def _is_named_tuple(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields")


def _sources(function: Callable[..., Any], found: dict[str, Any]) -> dict[str, Any]:
    """Collect in `found` all that a function's machine code depends on, by module, and return it.

    This is the text, constants, enums and named tuples of the function's module, and in turn of
    every module whose step functions it imports.
    """
    if function.__module__ not in found:
        names = function.__globals__
        found[function.__module__] = [
            _text_digest(inspect.getfile(function)),
            {name: value for name, value in names.items() if _is_constant(value)},
            {name: list(value) for name, value in names.items() if isinstance(value, EnumType)},
            {name: value._fields for name, value in names.items() if _is_named_tuple(value)},
        ]
        for value in names.values():
            if is_jitted(value):
                _sources(value.py_func, found)
            elif isinstance(value, _Intrinsic):
                _sources(value.__wrapped__, found)
    return found


class _CheckedFiles:
    """A wrapper that adds a checksum to numba's cache files.

    Without one, numba would run damaged machine code. The key is stored too, since two processes
    can give the same file name to different code.
    """

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def load(self, key: Any) -> Any:
        """Return the code cached under `key`, or None if it is missing or damaged."""
        with suppress(Exception):
            checksum, content = self._files.load(key)
            if checksum == zlib.crc32(content) and (stored := pickle.loads(content))[0] == key:
                return stored[1]
        return None

    def save(self, key: Any, code: Any) -> None:
        """Cache `code` under `key` with its checksum, unless the folder cannot be written."""
        content = dumps((key, code))
        with suppress(OSError):
            try:
                self._files.save(key, (zlib.crc32(content), content))
            except Exception:  # numba's index file is damaged
                self.flush()
                self._files.save(key, (zlib.crc32(content), content))


def step_function(function: Function) -> Function:
    """Compile a function that allocates nothing, and cache the machine code.

    numba's own cache misses an edit to a function that is called from another file, so each
    version of the sources gets a cache folder of its own.
    """
    # Without numba's runtime, passing arrays costs no reference counting.
    compiled = numba.njit(
        function, error_model="numpy", fastmath={"contract"}, _nrt=False, forceinline=True
    )
    folder = cache_folder() / "compiled" / digest(_text_digest(__file__), _sources(function, {}))
    users_folder = numba.config.CACHE_DIR
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if is_jitted(compiled) and os.access(folder, os.W_OK):
            numba.config.CACHE_DIR = str(folder)
            compiled.enable_caching()
            compiled._cache._cache_file = _CheckedFiles(compiled._cache._cache_file)
    numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)


def specialised(function: Function, *examples: Any) -> Function:
    """Compile a step function for the types of `examples`, and return it without type checks.

    The result must be called with arguments of exactly those types. Checking the types of a deeply
    nested tuple would take numba 40 us a call.
    """
    if not is_jitted(function):
        return function
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, examples))))
