"""The arguments that a user's class takes, and their values from text."""

import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

import yaml

from cosim.config.keys import TYPE_WORDS, typed_as
from cosim.errors import InputError
from cosim.machine.files import absolute

_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}


def parameters_of(found: type) -> tuple[list[inspect.Parameter], set[str]]:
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


def kind_taken(parameter: inspect.Parameter) -> type:
    """`object` where the text must decide. So an unannotated `gain=2` can be set to 0.5."""
    kinds = {*get_args(parameter.annotation)} - {type(None)} or {parameter.annotation}
    if getattr(parameter.annotation, "__origin__", None) in (list, tuple):
        return object
    if parameter.annotation is parameter.empty and type(parameter.default) is not int:
        kinds = {Path if isinstance(parameter.default, Path) else type(parameter.default)}
    return next((kind for kind in (Path, str, float, int, bool) if kind in kinds), object)


def is_plain(value: Any) -> bool:
    """Whether a result's config can hold it."""
    if type(value) is list:
        return all(is_plain(item) and not isinstance(item, Path) for item in value)
    return value is None or type(value) in (bool, int, float, str) or isinstance(value, Path)


def value_of(name: str, text: str | None, kind: type, home: Path | None) -> Any:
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
        if type(listed := yaml.safe_load(text)) is list and is_plain(listed):
            return [value_of(name, typed_as(item), object, home) for item in listed]
    if "," in text and all(value_of(name, part, object, home) != part for part in text.split(",")):
        raise InputError(f"{name}={text} has several values. Sweep with -m, or write [{text}].")
    return text
