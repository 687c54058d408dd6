"""Declaring a config key once: its default, its meaning and the values that it may take."""

from collections.abc import Iterator
from dataclasses import Field, field, fields, is_dataclass
from math import inf, isfinite
from typing import Any

from cosim.errors import InputError, nearest


def key(
    default: Any, meaning: str, low: float = -inf, high: float = inf, choices: tuple[str, ...] = ()
) -> Any:
    """A dataclass field. Numbers must lie from `low` to `high`, both included."""
    limits = {"meaning": meaning, "low": low, "high": high, "choices": choices}
    return field(default=default, metadata=limits)


def path_key(meaning: str, words: tuple[str, ...] = ()) -> Any:
    """A field that names a file or folder, unless it is one of `words`."""
    return field(default=None, metadata={**key(None, meaning).metadata, "path_unless": words})


def walk(config: Any, prefix: str = "") -> Iterator[tuple[str, Field[Any], Any]]:
    """The dotted name, declaration and value of every key in a tree of dataclasses."""
    for declared in fields(config):
        value = getattr(config, declared.name)
        if is_dataclass(value):
            yield from walk(value, f"{prefix}{declared.name}.")
        else:
            yield prefix + declared.name, declared, value


def settable(config: Any) -> list[tuple[str, Field[Any], Any]]:
    """As `walk`, without the keys that choosing a scenario or an option sets."""
    return [entry for entry in walk(config) if entry[1].name not in ("name", "_target_")]


def shown(value: Any) -> str:
    """A value as it is typed in a command."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def allowed(declared: Field[Any]) -> str:
    """The values that a key may take, in words; empty where its type alone limits it."""
    low, high, choices = (declared.metadata[name] for name in ("low", "high", "choices"))
    if choices:
        return ", ".join(choices)
    if high < inf:
        return f"{low:g} to {high:g}"
    return f"{low:g} or more" if low > -inf else ""


def check(config: Any) -> None:
    """Refuse every impossible value at once."""
    mistakes = []
    for name, declared, value in walk(config):
        limits = declared.metadata
        if limits["choices"] and value not in limits["choices"]:
            mistakes.append(f"{name}={value} is unknown. {nearest(value, limits['choices'])}")
        elif isinstance(value, int | float) and not (
            limits["low"] <= value <= limits["high"] and (isinstance(value, int) or isfinite(value))
        ):
            remedy = f"Give {allowed(declared) or 'a finite number'} ({limits['meaning']})."
            mistakes.append(f"{name}={value} is impossible. {remedy}")
    if mistakes:
        raise InputError("\n".join(mistakes))
