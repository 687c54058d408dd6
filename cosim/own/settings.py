"""The arguments of a user's class, as config keys beside its `_target_`."""

import inspect
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import Field, dataclass
from pathlib import Path
from typing import Any, ClassVar, get_args

import yaml

from cosim.errors import InputError
from cosim.files import expanded, fingerprint, read_input
from cosim.keys import OWN_MEANING, Pluggable, key, path_key, typed_as, walk
from cosim.own import contract
from cosim.own.code import find_class

OWN = "own"  # the option of each group that stands for a user's class
_WORDS = {int: "a whole number", float: "a number", bool: "true or false"}
_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}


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
    files: list[Path]
    arguments: dict[str, tuple[type, Any]]  # a kind and a value
    was_used: bool = False

    def load(self) -> type:
        self.was_used, base = True, getattr(contract, self.base)
        return find_class(f"{self.section}._target_", self.target, Path(self.folder), base)[0]

    def keywords(self) -> dict[str, Any]:
        return {
            name: Path(value) if kind is Path and value else value
            for name, (kind, value) in self.arguments.items()
        }

    def declared(self) -> Iterator[tuple[str, Field[Any], Any]]:
        meaning = f"{OWN_MEANING} {self.target}"
        for name, (kind, value) in self.arguments.items():
            declared = path_key(meaning) if kind is Path else key(None, meaning)
            declared.name, declared.type = name, kind
            yield name, declared, value

    def sources(self) -> dict[str, str]:
        """As a result's attributes name them."""
        paths = [value for value in self.keywords().values() if isinstance(value, Path)]
        files = [file for file in (*self.files, *paths) if file.is_file()]
        prints = [fingerprint(file, read_input(self.section, file)) for file in files]
        return {f"source_{self.section.replace('.', '_')}": "\n".join(prints) or self.target}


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
    target = settings[f"{section}._target_"]
    found, files = find_class(f"{section}._target_", target, folder, getattr(contract, config.BASE))
    ours = {name for name, _, _ in walk(config)}
    arguments = {}
    for parameter in _parameters(found):
        name, kind = f"{section}.{parameter.name}", _kind(parameter)
        if parameter.name in ("name", "own", "_target_"):
            raise InputError(f"{target} has an argument `{parameter.name}`. Rename it.")
        if name in settings:
            value = _value(name, settings.pop(name), kind, homes.get(name, Path()))
        elif parameter.default is parameter.empty:
            raise InputError(f"{target} needs its argument {parameter.name}. Give {name}=VALUE.")
        elif _is_plain(parameter.default):
            value = _value(name, typed_as(parameter.default), kind, folder)
        else:
            continue
        arguments[parameter.name] = kind, value
        if parameter.name in ours and config.SHARES_KEYS:
            settings[name] = typed_as(value)
    for name in stale - {f"{section}.{name}" for name in ours}:
        if name.startswith(f"{section}."):
            settings.pop(name, None)
    return OwnClass(section, target, config.BASE, str(folder), files, arguments)


def _parameters(found: type) -> list[inspect.Parameter]:
    signature = inspect.signature(found)
    with suppress(Exception):  # an annotation may name what only a type checker imports
        signature = inspect.signature(found, eval_str=True)
    return [
        parameter
        for parameter in signature.parameters.values()
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    ]


def _kind(parameter: inspect.Parameter) -> type:
    """`object` where the text must decide. So an unannotated `gain=2` can be set to 0.5."""
    kinds = {*get_args(parameter.annotation)} - {type(None)} or {parameter.annotation}
    if getattr(parameter.annotation, "__origin__", None) in (list, tuple):
        return object
    if parameter.annotation is parameter.empty and type(parameter.default) is not int:
        kinds = {Path if isinstance(parameter.default, Path) else type(parameter.default)}
    return next((kind for kind in (Path, str, float, int, bool) if kind in kinds), object)


def _is_plain(value: Any) -> bool:
    """Whether a result's config can hold it."""
    if type(value) is list:
        return all(type(item) in (bool, int, float, str) for item in value)
    return value is None or type(value) in (bool, int, float, str) or isinstance(value, Path)


def _value(name: str, text: str | None, kind: type, home: Path) -> Any:
    if text == "":
        return "" if kind is str else None
    if text is None or kind is str:
        return text
    if kind is Path:
        return str((home / expanded(text)).resolve())
    for each in (int, float, bool) if kind is object else (kind,):
        with suppress(ValueError, KeyError):
            return _BOOLEANS[text.lower()] if each is bool else each(text)
    if kind is not object:
        several = ", or sweep over several with -m" * ("," in text)
        raise InputError(f"{name}={text} is impossible. Give {_WORDS[kind]}{several}.")
    with suppress(yaml.YAMLError, ValueError):
        if type(listed := yaml.safe_load(text)) is list and _is_plain(listed):
            return [_value(name, typed_as(item), object, home) for item in listed]
    if "," in text and all(_value(name, part, object, home) != part for part in text.split(",")):
        raise InputError(f"{name}={text} has several values. Sweep with -m, or write [{text}].")
    return text
