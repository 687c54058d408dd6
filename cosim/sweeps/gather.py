"""The dataset of `sweep.nc`: the cases' figures, over a dimension for each swept key."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import Field
from pathlib import Path
from typing import Any

import numpy as np
import xarray
import yaml

from cosim.config.compose import as_yaml
from cosim.config.keys import flattened, is_path, walk
from cosim.config.values import kind_of, shown
from cosim.kernel.recorder import Variable
from cosim.machine.files import absolute
from cosim.results.file import format_attributes, opened
from cosim.results.sweep_variables import OF_A_SWEEP, OK
from cosim.sweeps.cases import Case
from cosim.sweeps.key_units import key_unit
from cosim.sweeps.request import Axes

_LEFT_IN_THE_CASE = ("turbine", "year", "sample", "route", "message")
_MOST_NOTES = 12


def gather(axes: Axes, cases: list[Case], out: Path) -> xarray.Dataset:
    """Return the dataset of a sweep, whose `cases` are in the order of the axes' product."""
    dims, shape = [name.replace(".", "_") for name in axes], [len(axis) for axis in axes.values()]
    figures = {n: _figures(case.file) for n, case in enumerate(cases) if not case.failure}
    aligned = xarray.align(*figures.values(), join="outer") if figures else [xarray.Dataset()]
    sweep = xarray.Dataset(coords=aligned[0].coords)
    # Users' agents can give some cases figures that others lack.
    for name in dict.fromkeys(name for one in aligned for name in one.data_vars):
        have = {n: one[name] for n, one in zip(figures, aligned, strict=True) if name in one}
        first = next(iter(have.values()))
        values = np.full((len(cases), *first.shape), np.nan)
        values[list(have)] = [one.values for one in have.values()]
        sweep[name] = (*dims, *first.dims), values.reshape([*shape, *first.shape]), first.attrs
    texts = {
        "status": [f"failed: {case.failure}" if case.failure else OK for case in cases],
        "case_file": [
            "" if case.failure else case.file.relative_to(out).as_posix() for case in cases
        ],
    }
    for name, cells in texts.items():
        sweep[name] = dims, np.reshape(cells, shape), OF_A_SWEEP[name].attributes()

    configs = [case.config for case in cases if case.config]
    declared = {name: field for config in configs for name, field, _ in walk(config)}
    for dim, (name, typed) in zip(dims, axes.items(), strict=True):
        sweep = sweep.assign_coords({dim: _coordinate(dim, name, typed, declared.get(name))})
        if sweep[dim].dtype.kind in "if":
            sweep = sweep.sortby(dim).drop_duplicates(dim)
    again = {
        name: [_to_store(declared.get(name), value) for value in typed]
        for name, typed in axes.items()
    }
    common = _common([yaml.safe_load(as_yaml(config)) for config in configs])
    # A key that follows a swept one is not among the common keys, and a rerun needs its rule.
    following = {name: text for case in cases for name, text in case.interpolations.items()}
    for name in [*axes, *flattened(common), *following.keys() - declared.keys()]:
        following.pop(name, None)
    names = ", ".join(dict.fromkeys(config.name for config in configs))
    sweep.attrs = {
        **format_attributes(yaml.safe_dump(common, sort_keys=False, allow_unicode=True)),
        "sweep": yaml.safe_dump(again, sort_keys=False, allow_unicode=True),
        "title": f"{names}: a sweep{' over ' * bool(axes)}{', '.join(axes)}"
        + _shared_setting([one.title for one in figures.values()]),
        **_described({cases[n].label: one.attrs for n, one in figures.items()}),
    }
    if following:
        sweep.attrs["sweep_interpolations"] = yaml.safe_dump(following, allow_unicode=True)
    return sweep


def _to_store(declared: Field[Any] | None, value: str | None) -> str | None:
    """Return a swept value with its path made absolute, so that a rerun finds it from anywhere."""
    is_file = declared and is_path(declared, value) and "${" not in str(value)
    return str(absolute(str(value))) if is_file else value


def _figures(path: Path) -> xarray.Dataset:
    with opened(path) as result:
        times = [dim for dim in result.dims if result[dim].dtype.kind == "M"]
        kept = result.drop_dims([*times, *_LEFT_IN_THE_CASE], errors="ignore")
        numeric = [name for name, one in kept.data_vars.items() if one.dtype.kind in "fi"]
        return kept[numeric].load().drop_encoding()


def _coordinate(
    dim: str, name: str, typed: list[str | None], declared: Field[Any] | None
) -> tuple[str, np.ndarray, dict[str, str]]:
    """Return a swept key's coordinate: numbers, or text if any value is not a number."""
    meaning = declared.metadata["meaning"].replace("`", "") if declared else "option"
    values = np.array([shown(value) for value in typed])
    if declared and (kind := kind_of(declared)) in (int, float, object):
        with suppress(ValueError, OverflowError):
            if np.isfinite(numbers := values.astype(int if kind is int else float)).all():
                values = numbers
    variable = Variable((dim,), key_unit(name), f"{name}: {meaning}")
    return dim, values, variable.attributes() | {"key": name}


def _common(trees: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the keys on which all these configs agree."""
    common = {}
    for name, first in trees[0].items():
        if all(name in tree for tree in trees):
            if isinstance(first, dict):
                common[name] = _common([tree[name] for tree in trees])
            elif all(tree[name] == first for tree in trees):
                common[name] = first
    return common


def _shared_setting(titles: list[str]) -> str:
    """Return what all the cases' titles say, such as the dates."""
    parts = [title.partition(": ")[2].split(", ") for title in titles] or [[]]
    shared = ", ".join(part for part in parts[0] if all(part in other for other in parts))
    return f" ({shared})" * bool(shared)


def _described(cases: dict[str, dict[str, str]]) -> dict[str, str]:
    """Return the cases' sources and warnings as attributes, with a line for each distinct one."""
    lines: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for label, attributes in cases.items():
        for name, text in attributes.items():
            if name in ("engine", "stand_ins", "notes") or name.startswith("source_"):
                for line in text.splitlines():
                    lines[name][line].append(label)

    def qualified(note: str, labels: list[str]) -> str:
        if len(labels) == len(cases):
            return note
        return f"For {labels[0]}{f' and {len(labels) - 1} more' * (len(labels) > 1)}: {note}"

    by_reach = sorted(lines.pop("notes", {}).items(), key=lambda entry: -len(entry[1]))
    notes = [qualified(*entry) for entry in by_reach[:_MOST_NOTES]]
    notes += ["More notes are in the cases' own files."] * (len(by_reach) > _MOST_NOTES)
    return {name: "\n".join(found) for name, found in lines.items()} | {"notes": "\n".join(notes)}
