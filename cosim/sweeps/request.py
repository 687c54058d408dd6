"""What a sweep is asked to do: the keys that vary, those that do not, and where it runs."""

import os
import re
from collections.abc import Iterable, Mapping
from itertools import islice
from math import isclose, prod
from typing import Any, NamedTuple

from cosim.config.compose import Settings, options, setting
from cosim.config.keys import typed_as
from cosim.errors import InputError

Axes = dict[str, list[str | None]]
_MOST_CASES = 10_000
_WHOLE_SWEEP = ("out", "overwrite", "workers")
_VALUE = re.compile(r"""\s*('[^']*'|"[^"]*"|[^,]*?)\s*(?:,|$)""")


class Request(NamedTuple):
    axes: Axes
    fixed: Settings
    launcher: list[str]  # Hydra's own words, if the cases are to run as a cluster's jobs
    stored: Mapping[str, Any]  # an earlier result's config, under all the rest


def request(
    given: Iterable[str | tuple[str, list[str | None]]],
    stored: Mapping[str, Any],
    stored_axes: Axes,
) -> Request:
    """Each entry is a word of a command, or a key with the values to sweep it over."""
    axes, fixed, launcher = dict(stored_axes), {}, []
    for entry in given:
        if isinstance(entry, tuple):
            name, values = entry
        elif entry.lstrip("+").startswith("hydra"):
            launcher.append(entry)
            continue
        else:
            name, value = setting(entry)
            if (listed := _listed(name, entry.partition("=")[2])) is None:
                fixed[name] = value
                axes.pop(name, None)
                continue
            values = listed
        if not values or name in _WHOLE_SWEEP:
            raise InputError(f"{name} has no values to sweep, or cannot be swept. Give it one.")
        axes[name] = list(dict.fromkeys(values))
        fixed.pop(name, None)
    for name, values in stored_axes.items():  # a file from elsewhere must not choose code
        is_file = name == "scenario" and not {*map(str, values)} <= options()[name].keys()
        if axes.get(name) is values and (is_file or name == "code_dir"):
            again = ",".join(map(str, values))
            raise InputError(f"That sweep ran users' files. If you trust them, add {name}={again}")
    if prod(map(len, axes.values())) > _MOST_CASES:
        raise InputError(f"That is over {_MOST_CASES:,} cases. Sweep fewer values at a time.")
    return Request(axes, fixed, launcher, stored)


def _listed(name: str, text: str) -> list[str | None] | None:
    """The values of a swept key. Quotes keep a comma within a value, as does a path that exists."""
    if name == "out" or os.path.exists(os.path.expanduser(text)):  # noqa: PTH110, PTH111 (never raise)
        return None
    if re.fullmatch(r"(range|choice|glob)\(.*\)", text):
        return _expanded(name, text)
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


def _expanded(name: str, text: str) -> list[str | None]:
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.core.override_parser.types import Glob, QuotedString, RangeSweep
    from hydra.errors import HydraException

    try:
        (override,) = OverridesParser.create().parse_overrides([f"key={text}"])
        if isinstance(pattern := override.value(), Glob):
            return [*pattern.filter([*options().get(name, ())])]
        values: list[Any] = list(islice(override.sweep_iterator(), _MOST_CASES + 1))
    except (HydraException, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name}={text} is not understood. Write it as 0,1,2 or range(0,3)."
        ) from error
    if isinstance(pattern, RangeSweep) and values and isclose(values[-1], pattern.stop or 0):
        values.pop()  # Hydra's rounding can let a range of fractions reach its end
    return [value.text if isinstance(value, QuotedString) else typed_as(value) for value in values]
