"""A user's class in the config: its `_target_`, and its arguments as keys beside that."""

import inspect
import sys
from collections.abc import Iterator
from dataclasses import Field, dataclass
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, ClassVar

from cosim.config.arguments import is_plain, kind_taken, parameters_of, value_of
from cosim.config.keys import Pluggable, key, path_key, typed_as, walk
from cosim.errors import InputError
from cosim.machine.files import fingerprint, read_input
from cosim.plugins.classes import find_class, module_of
from cosim.plugins.modules import afresh, local_modules

OWN = "own"  # the option of each group that stands for a user's class


@dataclass
class AgentConfig(Pluggable):
    BASE: ClassVar[str] = "Agent"


@dataclass
class OwnClass:
    """Plain data, which a sweep can hand to its workers."""

    section: str
    target: str
    base: str
    folder: str
    modules: dict[str, Path]  # its own, and those that it imports from that folder
    files: list[Path]  # theirs, or that of an installed module
    arguments: dict[str, tuple[type, Any]]  # a kind and a value
    source: str = ""  # once it has run: its files' names and SHA-256

    def load(self) -> type:
        paths = [value for value in self.keywords().values() if isinstance(value, Path)]
        files = [file for file in (*self.files, *paths) if file.is_file()]
        prints = [fingerprint(file, read_input(self.section, file)) for file in files]
        self.source, base = "\n".join(prints) or self.target, resolve_name(f"cosim:{self.base}")
        return find_class(f"{self.section}._target_", self.target, Path(self.folder), base)

    def keywords(self) -> dict[str, Any]:
        return {
            name: Path(value) if kind is Path and value else value
            for name, (kind, value) in self.arguments.items()
        }

    def declared(self) -> Iterator[tuple[str, Field[Any], Any]]:
        meaning = f"argument of {self.target}"
        for name, (kind, value) in self.arguments.items():
            declared = path_key(meaning) if kind is Path else key(None, meaning)
            declared.name, declared.type = name, kind
            yield name, declared, value


def own_class(
    section: str,
    config: Pluggable,
    settings: dict[str, Any],
    folder: Path,
    homes: dict[str, Path],
    stale: set[str],
) -> OwnClass:
    """Takes the class's keys out of `settings`, and those `stale` ones that it does not know.

    A path is relative to its key's entry in `homes`, if it has one.
    """
    target = settings[target_key := f"{section}._target_"]
    modules = local_modules(module_of(target_key, target), folder)
    contents = tuple((name, read_input(section, file)) for name, file in modules.items())
    # A sweep asks for each of its cases, and importing can be slow.
    inspected = _inspected if modules else _inspected.__wrapped__
    parameters, inherited, file = inspected(target_key, target, folder, config.BASE, contents)
    files = list(modules.values()) or file
    ours = {name for name, _, _ in walk(config)}
    arguments = {}
    for parameter in parameters:
        name, kind = f"{section}.{parameter.name}", kind_taken(parameter)
        if parameter.name in ("name", "own", "_target_"):
            raise InputError(f"{target} has an argument `{parameter.name}`. Rename it.")
        if name in settings:
            value = value_of(name, settings.pop(name), kind, homes.get(name))
        elif parameter.default is parameter.empty:
            raise InputError(f"{target} needs its argument {parameter.name}. Give {name}=VALUE.")
        elif parameter.name in inherited:
            continue
        elif is_plain(parameter.default):
            value = value_of(name, typed_as(parameter.default), kind, folder)
        else:
            continue
        arguments[parameter.name] = kind, value
        if parameter.name in ours and config.SHARES_KEYS:
            settings[name] = typed_as(value)
    for name in stale - {f"{section}.{name}" for name in ours}:
        if name.startswith(f"{section}."):
            settings.pop(name, None)
    return OwnClass(section, target, config.BASE, str(folder), modules, files, arguments)


@lru_cache(16)
def _inspected(
    name: str, target: str, folder: Path, base: str, contents: tuple[tuple[str, bytes], ...]
) -> tuple[list[inspect.Parameter], set[str], list[Path]]:
    """The class's parameters, which of them it inherits, and its module's file if it has one."""
    with afresh(dict(contents), folder):
        found = find_class(name, target, folder, resolve_name(f"cosim:{base}"))
        file = getattr(sys.modules[found.__module__], "__file__", None)
        return *parameters_of(found), [Path(file)] if file else []
