"""What a sweep is asked to do: the keys that vary, those that do not, and where it runs."""

import os
import re
from collections.abc import Iterable
from itertools import islice
from math import isclose, prod
from typing import Any, NamedTuple

from cosim.config.compose import Command
from cosim.config.layers import options, setting
from cosim.config.values import as_text
from cosim.errors import InputError

Axes = dict[str, list[str | None]]
_MOST_CASES = 10_000
_WHOLE_SWEEP = ("out", "overwrite", "workers")
# One value of several. A comma within quotes or within an interpolation does not end it.
_VALUE = re.compile(r"""\s*('[^']*'|"[^"]*"|(?:\$\{(?:[^{}]|\{[^{}]*\})*+\}|[^,])*?)\s*(?:,|$)""")


class Request(NamedTuple):
    """The values of a sweep's swept keys, its other settings, and what all its cases start from."""

    axes: Axes
    fixed: dict[str, str | None]
    command: Command


def request(
    given: Iterable[str | tuple[str, list[str | None]]], command: Command, stored_axes: Axes
) -> Request:
    """Sort a sweep's settings. Each is a word of a command, or a key with its list of values."""
    axes, fixed = dict(stored_axes), {}
    for entry in given:
        if isinstance(entry, tuple):
            name, values = entry
        else:
            name, value = setting(entry)
            if (listed := _listed(name, entry.partition("=")[2], command)) is None:
                fixed[name] = value
                axes.pop(name, None)
                continue
            values = listed
        if not values or name in _WHOLE_SWEEP:
            raise InputError(f"{name} has no values to sweep, or cannot be swept. Give it one.")
        axes[name] = list(dict.fromkeys(values))
        fixed.pop(name, None)
    for name, values in stored_axes.items():  # a file from elsewhere must not choose code
        is_file = name == "scenario" and not {*map(str, values)} <= {*options()[name]}
        if axes.get(name) is values and (is_file or name == "code_dir"):
            again = ",".join(map(str, values))
            raise InputError(f"That sweep ran users' files. If you trust them, add {name}={again}")
    if prod(map(len, axes.values())) > _MOST_CASES:
        raise InputError(f"That is over {_MOST_CASES:,} cases. Sweep fewer values at a time.")
    return Request(axes, fixed, command)


def _listed(name: str, text: str, command: Command) -> list[str | None] | None:
    """Return a swept key's values, or None for a single value, such as a path that exists."""
    is_single = name == "out" or name.lstrip("+").startswith("hydra")
    if is_single or os.path.exists(os.path.expanduser(text)):  # noqa: PTH110, PTH111 (never raise)
        return None
    if re.fullmatch(r"(range|choice|glob)\(.*\)", text):
        return _expanded(name, text, command.options.get(name, []))
    if re.fullmatch(r"\[[^][]*,[^][]*\]", text):
        raise InputError(
            f"{name}={text} has brackets. To sweep, write {name}={text[1:-1]}. "
            f"For one list, write \"{name}='{text}'\"."
        )
    parts = _VALUE.findall(text)[:-1] + [""] * text.endswith(",")
    if len(parts) < 2:
        return None
    if "" in parts:
        raise InputError(f"{name}={text} has an empty value. Put no space after a comma.")
    return [setting(f"{name}={part}")[1] for part in parts]


def _expanded(name: str, text: str, known: list[str]) -> list[str | None]:
    """Have Hydra expand `range(...)`, `choice(...)` or `glob(...)`."""
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.core.override_parser.types import Glob, QuotedString, RangeSweep
    from hydra.errors import HydraException

    try:
        (override,) = OverridesParser.create().parse_overrides([f"key={text}"])
        if isinstance(pattern := override.value(), Glob):
            return [*pattern.filter(known)]
        values: list[Any] = list(islice(override.sweep_iterator(), _MOST_CASES + 1))
    except (HydraException, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name}={text} is not understood. Write it as 0,1,2 or range(0,3)."
        ) from error
    if isinstance(pattern, RangeSweep) and values and isclose(values[-1], pattern.stop or 0):
        values.pop()  # Hydra's rounding can let a range of fractions reach its end
    return [value.text if isinstance(value, QuotedString) else as_text(value) for value in values]
