"""The arguments that a user's class takes, as its `__init__` declares them."""

import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, get_args

from cosim.errors import InputError


class Parameter(NamedTuple):
    """One argument of a user's class, which becomes a config key."""

    kind: type  # `object` where the given text must decide
    is_required: bool
    has_default: bool  # a default of the class's own, which a result's config can hold
    default: Any


def parameters_of(found: type, target: str) -> dict[str, Parameter]:
    """Return a class's parameters. If it takes `**keywords`, add its parents' optional ones."""
    parameters: dict[str, Parameter] = {}
    is_parent = False
    for owner in filter(lambda owner: "__init__" in vars(owner), found.__mro__[:-1]):
        signature = inspect.signature(owner)
        with suppress(Exception):  # an annotation may name what only a type checker imports
            signature = inspect.signature(owner, eval_str=True)
        for name, one in signature.parameters.items():
            is_required = one.default is one.empty
            is_named = one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)
            if is_named and not (is_parent and is_required):
                # The class may pass its parent a value of its own, so that default is not used.
                has_default = not is_parent and is_plain(one.default)
                parameter = Parameter(_kind_of(one), is_required, has_default, one.default)
                parameters.setdefault(name, parameter)
        if not any(one.kind is one.VAR_KEYWORD for one in signature.parameters.values()):
            break
        is_parent = True
    for name in parameters.keys() & {"name", "own", "_target_"}:
        raise InputError(f"{target} has an argument `{name}`. Rename it.")
    return parameters


def _kind_of(parameter: inspect.Parameter) -> type:
    """Return the type to read text as. An unannotated `gain=2` is `object`, so it can be 0.5."""
    kinds = {*get_args(parameter.annotation)} - {type(None)} or {parameter.annotation}
    if getattr(parameter.annotation, "__origin__", None) in (list, tuple):
        return object
    if parameter.annotation is parameter.empty and type(parameter.default) is not int:
        kinds = {Path if isinstance(parameter.default, Path) else type(parameter.default)}
    return next((kind for kind in (Path, str, float, int, bool) if kind in kinds), object)


def is_plain(value: Any) -> bool:
    """Say whether the YAML of a result's config can hold this value."""
    if type(value) is list:
        return all(is_plain(item) and not isinstance(item, Path) for item in value)
    return value is None or type(value) in (bool, int, float, str) or isinstance(value, Path)
