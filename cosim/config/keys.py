"""Declaring a config key once: its default, its meaning and the values that it may take."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from math import inf, isfinite
from pathlib import Path
from typing import Any, ClassVar, get_args

from cosim.errors import InputError, nearest
from cosim.machine.files import absolute

TYPE_WORDS: dict[Any, str] = {int: "a whole number", float: "a number", bool: "true or false"}
_UNITS = {
    "per_kw_year": "USD/kW/year",
    "per_kwh": "USD/kWh",
    "per_kw": "USD/kW",
    "eur_per_mwh": "EUR/MWh",
    "eur": "EUR",
    "per_mwh": "USD/MWh",
    "per_mmbtu": "USD/MMBtu",
    "per_mw_h": "USD/MW/h",
    "mileage_price": "USD/MW",
    "mw_per_min": "MW min-1",
    "per_min": "min-1",
    "mvar_per_s": "Mvar/s",
    "deg_per_s": "degree s-1",
    "per_s": "s-1",
    "per_day": "day-1",
    "rad_s": "rad s-1",
    "mwh": "MWh",
    "mw": "MW",
    "mva": "MVA",
    "mvar": "Mvar",
    "kv": "kV",
    "hz": "Hz",
    "km": "km",
    "deg": "degree",
    "pu": "pu",
    "d": "rotor diameters",
    "ms": "m s-1",
    "m": "m",
    "s": "s",
    "min": "min",
    "(h|hours?)": "h",
    "days": "day",
    "years": "year",
}


def key(
    default: Any, meaning: str, low: float = -inf, high: float = inf, choices: tuple[str, ...] = ()
) -> Any:
    """A dataclass field. Numbers must lie from `low` to `high`, both included."""
    limits = {"meaning": meaning, "low": low, "high": high, "choices": choices}
    return field(default=default, metadata=limits)


def path_key(
    meaning: str,
    words: tuple[str, ...] = (),
    reads: Callable[[Path], list[Path]] = lambda path: [path],
) -> Any:
    """A field that names a file or folder, unless it is one of `words`.

    `reads` gives every file that a run may read because of it.
    """
    metadata = {**key(None, meaning).metadata, "path_unless": words, "reads": reads}
    return field(default=None, metadata=metadata)


@dataclass(kw_only=True)
class Pluggable:
    """A section of the config whose part can be played by a user's class."""

    BASE: ClassVar[str]  # the class of `cosim` that theirs derives from
    SHARES_KEYS: ClassVar[bool] = True  # the section's keys still count, so a namesake sets both

    _target_: str | None = key(None, "your own class, as `module.Class`")
    own: Any = None  # that class and its arguments, once it is found


def _is_path(declared: Field[Any], value: Any) -> bool:
    return "reads" in declared.metadata and value not in (None, *declared.metadata["path_unless"])


def resolved(declared: Field[Any], value: Any, home: Path | None = None) -> Any:
    """A path is made absolute, and any other value left as it is."""
    if not _is_path(declared, value):
        return value
    return str(absolute(value, home))


def input_files(config: Any) -> list[Path]:
    files = [file for _, part in pluggable(config) if part.own for file in part.own.files]
    for _, declared, value in walk(config):
        if _is_path(declared, value):
            try:
                files += declared.metadata["reads"](Path(value))
            except Exception:  # the run will say what is wrong with it
                files.append(Path(value))
    return files


def kind_of(declared: Field[Any]) -> Any:
    """The type of a key's values, when it is set."""
    return next(iter(get_args(declared.type)), declared.type)


def key_unit(name: str) -> str:
    """Names carry their units."""
    return next((unit for end, unit in _UNITS.items() if re.search(f"(^|[._]){end}$", name)), "1")


def walk(config: Any, prefix: str = "") -> Iterator[tuple[str, Field[Any], Any]]:
    """The dotted name, declaration and value of every key in a tree of dataclasses."""
    own = getattr(config, "own", None)
    for declared in fields(config):
        name, value = declared.name, getattr(config, declared.name)
        if declared.metadata and not (own and name in own.arguments and not config.SHARES_KEYS):
            yield prefix + name, declared, value
        for branch, section in _sections(name, value):
            yield from walk(section, f"{prefix}{branch}.")
    if own:
        yield from ((prefix + name, declared, value) for name, declared, value in own.declared())


def _sections(name: str, value: Any) -> list[tuple[str, Any]]:
    """A field is a key, a section, or a mapping of sections that the user names."""
    if isinstance(value, dict):
        return [(f"{name}.{entry}", section) for entry, section in value.items()]
    return [(name, value)] if is_dataclass(value) and name != "own" else []


def pluggable(config: Any) -> list[tuple[str, Pluggable]]:
    return [
        (name, section)
        for declared in fields(config)
        for name, section in _sections(declared.name, getattr(config, declared.name))
        if isinstance(section, Pluggable)
    ]


def settable(config: Any) -> list[tuple[str, Field[Any], Any]]:
    """As `walk`, without the keys that choosing a scenario or an option sets."""
    return [entry for entry in walk(config) if entry[1].name != "name" and entry[0] != "_target_"]


def flattened(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The values of nested mappings, by their dotted names."""
    values: dict[str, Any] = {}
    for name, value in tree.items():
        is_branch = isinstance(value, dict)
        values |= flattened(value, f"{prefix}{name}.") if is_branch else {f"{prefix}{name}": value}
    return values


def typed_as(value: Any) -> str | None:
    """Text that is read back as this value."""
    return None if value is None else json.dumps(value) if type(value) is list else str(value)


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
