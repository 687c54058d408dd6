"""A key's value: reading it from text, checking it, and writing it as text again."""

import re
from contextlib import suppress
from dataclasses import Field
from math import inf, isfinite
from pathlib import Path
from typing import Any, get_args

import yaml

from cosim.config.keys import is_path
from cosim.errors import InputError, nearest
from cosim.machine.files import absolute
from cosim.plugins.arguments import is_plain

_KINDS: dict[Any, str] = {int: "a whole number", float: "a number", bool: "true or false"}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
# More spellings are safe where a key is known to hold a truth value.
_FLAGS = _TRUTH | {"1": True, "y": True, "on": True, "0": False, "n": False, "off": False}


def value_of(name: str, declared: Field[Any], text: str | None, home: Path | None) -> Any:
    """Return the checked value of one of cosim's keys. A relative path counts from `home`."""
    if text is None and type(None) in get_args(declared.type):
        return None
    if text in ("", "???"):
        raise InputError(f"{name}= has no value. Give one, or leave the key out.")
    value, limits = _parsed(name, text, kind_of(declared)), declared.metadata
    if is_path(declared, value):
        value = str(absolute(value, home))
    if re.search("[\ud800-\udfff]", str(value)):
        raise InputError(f"{name}={text!a} has a name that is not UTF-8. Rename it.")
    if limits["choices"] and value not in limits["choices"]:
        raise InputError(f"{name}={value} is unknown. {nearest(value, limits['choices'])}")
    if isinstance(value, int | float) and not (
        limits["low"] <= value <= limits["high"] and (isinstance(value, int) or isfinite(value))
    ):
        remedy = f"Give {allowed(declared) or 'a finite number'} ({limits['meaning']})."
        raise InputError(f"{name}={value} is impossible. {remedy}")
    if limits["check"]:
        limits["check"](name, value)
    return value


def argument_of(name: str, kind: type, text: str | None, home: Path | None) -> Any:
    """Return an argument of a user's class. Where `kind` is `object`, the text decides its type."""
    if text is None or (kind is not str and text in ("", "None")):
        return None
    if kind is not object:
        return str(absolute(text, home)) if kind is Path else _parsed(name, text, kind)
    for each in (int, float, lambda text: _TRUTH[text.lower()]):
        with suppress(ValueError, KeyError):
            return each(text)
    with suppress(yaml.YAMLError, ValueError):
        if type(listed := yaml.safe_load(text)) is list and is_plain(listed):
            return [argument_of(name, kind, as_text(item), home) for item in listed]
    if "," in text and all(argument_of(name, kind, part, home) != part for part in text.split(",")):
        raise InputError(f"{name}={text} has several values. Sweep with -m, or write [{text}].")
    return text


def _parsed(name: str, text: str | None, kind: type) -> Any:
    if text is not None:
        with suppress(ValueError, KeyError):
            return _FLAGS[text.lower()] if kind is bool else kind(text)
    remedy = f"Give {_KINDS.get(kind, 'text')}{or_sweep(text)}."
    raise InputError(f"{name}={shown(text)} is impossible. {remedy}")


def or_sweep(text: str | None) -> str:
    """Return the advice to sweep if the text looks like several values, and else nothing."""
    is_several = re.search(r",|range\(", str(text))
    return ", or sweep over several with -m (in Python, a list)" if is_several else ""


def kind_of(declared: Field[Any]) -> Any:
    """Return the type that a key's value has when it is not null."""
    return next(iter(get_args(declared.type)), declared.type)


def allowed(declared: Field[Any]) -> str:
    """Describe the values that a key may take. The text is empty if only its type limits them."""
    low, high, choices = (declared.metadata[name] for name in ("low", "high", "choices"))
    if choices:
        return ", ".join(choices)
    if high < inf:
        return f"{low:g} to {high:g}"
    return f"{low:g} or more" if low > -inf else ""


def as_text(value: Any) -> str | None:
    """Return text that is read back as exactly this value."""
    if type(value) is list:
        return yaml.safe_dump(value, default_flow_style=True, width=inf, allow_unicode=True).strip()
    return None if value is None else str(value)


def shown(value: Any) -> str:
    """Return a value as people type it in a command, with a float rounded to six digits."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def literal(value: Any) -> Any:
    """Escape `${` in text, so that OmegaConf does not take it for an interpolation."""
    if isinstance(value, list):
        return [literal(item) for item in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value
