"""Declaring a config key once: its default, its meaning and the values that it may take.

A config is a tree of dataclasses. To add a key, add a field made by `key` or `path_key` to the
dataclass beside the model that reads it. The checks, `list` and the reference follow from that.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from math import inf
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

from cosim.plugins.own_class import OwnClass

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")  # that a user may give; NetCDF and CF take it
Config: TypeAlias = Any  # a scenario's dataclass, whose keys the framework cannot know


def key(
    default: Any,
    meaning: str,
    low: float = -inf,
    high: float = inf,
    choices: tuple[str, ...] = (),
    check: Callable[[str, str], object] | None = None,
) -> Any:
    """Declare a key as a dataclass field. Numbers must lie from `low` to `high`, both included.

    `check` is called with the key's name and its text, and raises `InputError` if that is invalid.
    """
    limits = {"meaning": meaning, "low": low, "high": high, "choices": choices, "check": check}
    return field(default=default, metadata=limits)


def path_key(
    meaning: str,
    words: tuple[str, ...] = (),
    reads: Callable[[Path], list[Path]] = lambda path: [path],
) -> Any:
    """Declare a key that names a file or folder, unless its value is one of `words`.

    `reads` returns every file that a run may read because of that path.
    """
    metadata = {**key(None, meaning).metadata, "path_unless": words, "reads": reads}
    return field(default=None, metadata=metadata)


def in_place_of(name: str, declared: Any) -> Any:
    """Mark a key as one that, when set, takes the place of the key `name` in its section.

    A command that gives only `name` unsets it, so that a scenario file cannot hide what is typed.
    """
    return field(default=declared.default, metadata={**declared.metadata, "in_place_of": name})


@dataclass(kw_only=True)
class Pluggable:
    """A section of the config whose part can be played by a user's class."""

    BASE: ClassVar[str]  # the name of the class in `cosim` that the user's derives from
    SHARES_KEYS: ClassVar[bool] = True  # an argument named like one of these keys sets it too

    _target_: str | None = key(None, "your own class, as `module.Class`")
    own: OwnClass | None = None  # that class and its arguments, once it is found


def sections(config: Config, prefix: str = "") -> Iterator[tuple[str, Config]]:
    """Yield the config and each section in it, those that users name included.

    Each comes with the prefix of its keys, such as `battery.`, which is empty for the config.
    """
    yield prefix, config
    for name, value in vars(config).items():
        named = {f"{name}.{k}": v for k, v in value.items()} if type(value) is dict else {}
        for branch, section in (named or {name: value}).items():
            if is_dataclass(section) and name != "own":
                yield from sections(section, f"{prefix}{branch}.")


def pluggable(config: Config) -> list[tuple[str, Pluggable]]:
    """Return the sections that can hold a user's class, with their names."""
    return [(prefix[:-1], part) for prefix, part in sections(config) if isinstance(part, Pluggable)]


def walk(config: Config) -> Iterator[tuple[str, Field[Any], Any]]:
    """Yield the dotted name, declaration and value of each key, and of users' classes' too."""
    for prefix, part in sections(config):
        own = getattr(part, "own", None)
        taken = own.arguments if own and not part.SHARES_KEYS else {}
        for declared in fields(part):
            if declared.metadata and declared.name not in taken:
                yield prefix + declared.name, declared, getattr(part, declared.name)
        for name, (kind, value) in own.arguments.items() if own else ():
            meaning = f"argument of {part._target_}"
            declared = path_key(meaning) if kind is Path else key(None, meaning)
            declared.name, declared.type = name, kind
            yield prefix + name, declared, value


def settable(config: Config) -> list[tuple[str, Field[Any], Any]]:
    """Return what `walk` yields, without the keys that choosing a scenario or an option sets."""
    return [entry for entry in walk(config) if entry[1].name != "name" and entry[0] != "_target_"]


def is_path(declared: Field[Any], value: Any) -> bool:
    """Say whether this value of this key names a file or a folder."""
    return "reads" in declared.metadata and value not in (None, *declared.metadata["path_unless"])


def flattened(tree: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """Return the values of nested mappings by their dotted names."""
    values: dict[str, Any] = {}
    for name, value in tree.items():
        is_branch = isinstance(value, dict)
        values |= flattened(value, f"{prefix}{name}.") if is_branch else {f"{prefix}{name}": value}
    return values


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return nested mappings from dotted names. A name that is also a section's is left out."""
    tree: dict[str, Any] = {}
    for name, value in values.items():
        *branches, leaf = name.split(".")
        node = tree
        for branch in branches:
            if not isinstance(node.get(branch), dict):
                node[branch] = {}
            node = node[branch]
        node.setdefault(leaf, value)
    return tree
