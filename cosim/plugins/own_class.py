"""A user's class as a config holds it, and what a run needs to use it and to account for it."""

import sys
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from cosim.machine.files import fingerprint, read_input
from cosim.plugins.arguments import Parameter, parameters_of
from cosim.plugins.classes import find_class, module_of
from cosim.plugins.modules import afresh, local_modules


@dataclass
class OwnClass:
    """Where a user's class is, and its arguments. It is plain data, so workers can be sent it."""

    section: str
    target: str  # `module.Class`
    base: str  # the name of the class in `cosim` that it derives from
    folder: str
    modules: dict[str, Path]  # its own module, and those that it imports from that folder
    files: list[Path]  # the files of those modules, or that of an installed module
    arguments: dict[str, tuple[type, Any]] = field(default_factory=dict)  # a type and a value
    source: str = ""  # once it has been loaded: its files' names and SHA-256

    def load(self) -> type:
        """Import the class, and record in `source` which files it came from."""
        paths = [value for value in self.keywords().values() if isinstance(value, Path)]
        files = [file for file in (*self.files, *paths) if file.is_file()]
        prints = [fingerprint(file, read_input(self.section, file)) for file in files]
        self.source, base = "\n".join(prints) or self.target, resolve_name(f"cosim:{self.base}")
        return find_class(f"{self.section}._target_", self.target, Path(self.folder), base)

    def keywords(self) -> dict[str, Any]:
        """Return the keyword arguments for the class's `__init__`."""
        return {
            name: Path(value) if kind is Path and value else value
            for name, (kind, value) in self.arguments.items()
        }


def inspected(
    section: str, target: str, base: str, folder: Path
) -> tuple[OwnClass, dict[str, Parameter]]:
    """Find the class that a section names. Return it without arguments, and its parameters."""
    modules = local_modules(module_of(key := f"{section}._target_", target), folder)
    contents = tuple((name, read_input(section, file)) for name, file in modules.items())
    # A sweep asks for each of its cases, and importing can be slow.
    inspect = _inspect if modules else _inspect.__wrapped__
    parameters, installed = inspect(key, target, folder, base, contents)
    files = list(modules.values()) or installed
    return OwnClass(section, target, base, str(folder), modules, files), parameters


@lru_cache(16)
def _inspect(
    key: str, target: str, folder: Path, base: str, contents: tuple[tuple[str, bytes], ...]
) -> tuple[dict[str, Parameter], list[Path]]:
    """Return the class's parameters, and its module's file if it has one."""
    with afresh(dict(contents), folder):
        found = find_class(key, target, folder, resolve_name(f"cosim:{base}"))
        file = getattr(sys.modules[found.__module__], "__file__", None)
        return parameters_of(found, target), [Path(file)] if file else []
