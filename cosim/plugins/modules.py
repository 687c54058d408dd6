"""Users' modules. Each run reads them afresh, so that it keeps no state or code from another."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path

from cosim.machine.packages import is_ours


def local_modules(name: str, folder: Path) -> dict[str, Path]:
    """Return the files of a module in `folder`, and of all the modules there that it imports."""
    found: dict[str, Path] = {}
    waiting = [name]
    while waiting:
        if (name := waiting.pop(0)) not in found and (file := _file_of(name, folder)):
            found[name] = file
            waiting += _imports(file, name)
        waiting += filter(None, [name.rpartition(".")[0]])
    return found


def _file_of(name: str, folder: Path) -> Path | None:
    """Return a module's file in the folder, unless one of that name is loaded from elsewhere."""
    place, loaded = folder.joinpath(*name.split(".")), sys.modules.get(name)
    for file in (place / "__init__.py", place.with_suffix(".py")):
        if name != "__main__" and file.is_file() and not is_ours(str(file)):
            return None if loaded and not _is_from(loaded, file) else file
    return None


def _is_from(module: object, file: Path) -> bool:
    return Path(getattr(module, "__file__", None) or "").resolve() == file.resolve()


def _imports(file: Path, name: str) -> Iterator[str]:
    package = name.split(".") if file.stem == "__init__" else name.split(".")[:-1]
    with suppress(OSError, SyntaxError, ValueError):  # importing it will say what is wrong
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                parts = package[: len(package) + 1 - node.level] if node.level else []
                parts += filter(None, [node.module])
                yield from (".".join([*parts, alias.name]) for alias in node.names)


@contextmanager
def afresh(names: Iterable[str], folder: Path) -> Iterator[None]:
    """Import these modules anew within the block, and then give a notebook its own copies back."""
    theirs = {name: sys.modules.pop(name, None) for name in names}
    # Bytecode is stamped to the second, and so can miss an edit.
    would_write, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    path, sys.path = sys.path, [*sys.path, str(folder)]
    invalidate_caches()
    try:
        yield
    finally:
        sys.dont_write_bytecode, sys.path = would_write, path
        for name, module in theirs.items():
            sys.modules.pop(name, None)
            if module:
                sys.modules[name] = module
