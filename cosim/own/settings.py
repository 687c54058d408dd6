"""The arguments of a user's class, as config keys beside its `_target_`."""

import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import Field, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, get_args

import yaml

from cosim.errors import InputError
from cosim.files import absolute, fingerprint, read_input
from cosim.keys import TYPE_WORDS, Pluggable, key, path_key, typed_as, walk
from cosim.own import contract
from cosim.own.code import find_class, module_of
from cosim.own.modules import afresh, local_modules

OWN = "own"  # the option of each group that stands for a user's class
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
    modules: dict[str, Path]  # its own, and those that it imports from that folder
    files: list[Path]  # theirs, or that of an installed module
    arguments: dict[str, tuple[type, Any]]  # a kind and a value
    source: str = ""  # once it has run: its files' names and SHA-256

    def load(self) -> type:
        paths = [value for value in self.keywords().values() if isinstance(value, Path)]
        files = [file for file in (*self.files, *paths) if file.is_file()]
        prints = [fingerprint(file, read_input(self.section, file)) for file in files]
        self.source, base = "\n".join(prints) or self.target, getattr(contract, self.base)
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
    target = settings[f"{section}._target_"]
    modules = local_modules(module_of(f"{section}._target_", target), folder)
    contents = tuple((name, read_input(section, file)) for name, file in modules.items())
    # A sweep asks for each of its cases, and importing can be slow.
    inspected = _inspected if modules else _inspected.__wrapped__
    (parameters, inherited), file = inspected(
        f"{section}._target_", target, folder, config.BASE, contents
    )
    files = list(modules.values()) or file
    ours = {name for name, _, _ in walk(config)}
    arguments = {}
    for parameter in parameters:
        name, kind = f"{section}.{parameter.name}", _kind(parameter)
        if parameter.name in ("name", "own", "_target_"):
            raise InputError(f"{target} has an argument `{parameter.name}`. Rename it.")
        if name in settings:
            value = _value(name, settings.pop(name), kind, homes.get(name))
        elif parameter.default is parameter.empty:
            raise InputError(f"{target} needs its argument {parameter.name}. Give {name}=VALUE.")
        elif parameter.name in inherited:
            continue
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
    return OwnClass(section, target, config.BASE, str(folder), modules, files, arguments)


@lru_cache(16)
def _inspected(
    name: str, target: str, folder: Path, base: str, contents: tuple[tuple[str, bytes], ...]
) -> tuple[tuple[list[inspect.Parameter], set[str]], list[Path]]:
    """The class's parameters, and its module's file if it has one."""
    with afresh(dict(contents), folder):
        found = find_class(name, target, folder, getattr(contract, base))
        file = getattr(sys.modules[found.__module__], "__file__", None)
        return _parameters(found), [Path(file)] if file else []


def _parameters(found: type) -> tuple[list[inspect.Parameter], set[str]]:
    """With `**keywords`, its parents' optional ones too, whose defaults it may set itself."""
    parameters: dict[str, inspect.Parameter] = {}
    for owner in filter(lambda owner: "__init__" in vars(owner), found.__mro__[:-1]):
        signature = inspect.signature(owner)
        with suppress(Exception):  # an annotation may name what only a type checker imports
            signature = inspect.signature(owner, eval_str=True)
        is_parent, given = bool(parameters), signature.parameters.values()
        for one in given:
            if not is_parent or one.default is not one.empty:
                parameters.setdefault(one.name, one)
        if not any(one.kind is one.VAR_KEYWORD for one in given):
            break
    named = [p for p in parameters.values() if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return named, parameters.keys() - inspect.signature(found).parameters.keys()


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
        return all(_is_plain(item) and not isinstance(item, Path) for item in value)
    return value is None or type(value) in (bool, int, float, str) or isinstance(value, Path)


def _value(name: str, text: str | None, kind: type, home: Path | None) -> Any:
    if text == "":
        return "" if kind is str else None
    if text is None or kind is str:
        return text
    if text == "None":
        return None
    if kind is Path:
        return str(absolute(text, home))
    for each in (int, float, bool) if kind is object else (kind,):
        with suppress(ValueError, KeyError):
            return _BOOLEANS[text.lower()] if each is bool else each(text)
    if kind is not object:
        several = ", or sweep over several with -m" * ("," in text)
        raise InputError(f"{name}={text} is impossible. Give {TYPE_WORDS[kind]}{several}.")
    with suppress(yaml.YAMLError, ValueError):
        if type(listed := yaml.safe_load(text)) is list and _is_plain(listed):
            return [_value(name, typed_as(item), object, home) for item in listed]
    if "," in text and all(_value(name, part, object, home) != part for part in text.split(",")):
        raise InputError(f"{name}={text} has several values. Sweep with -m, or write [{text}].")
    return text
