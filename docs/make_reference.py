"""Writes reference.md from the declarations of the keys and the result's variables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import Field
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

from cosim.commands.listing import meaning_of
from cosim.config.compose import configure
from cosim.config.keys import settable
from cosim.config.layers import MAIN_SCENARIO, options
from cosim.config.values import allowed, shown
from cosim.kernel.message_log import MESSAGES
from cosim.kernel.recorder import Variable
from cosim.results.sweep_variables import OF_A_SWEEP
from scenarios.finance.variables import ECONOMICS
from scenarios.market.variables import VARIABLES

_OPENING = """\
# Reference

Made by `make docs` from the declarations in the code.

## Scenarios and options

| Setting | Meaning |
|---|---|"""

_KEYS = """
## Keys

Give any of them as `key=value`, or `key=null` to unset an optional one.
[Configuration](configuration.md) explains the other ways. A threshold marked assumed is not
verified against the operator's own documents. `rules=` changes some defaults, as [Rules](rules.md)
shows.

| Key | Default | Allowed | Meaning |
|---|---|---|---|"""

_RESULT = """
## `result.nc`

One flat NetCDF-4 file for `xarray.open_dataset`. Times are UTC and mark the start of their
interval. Power is the interval's mean. [Results](results.md) has the attributes and the formulas.
"""

_SWEEP = """\
## `sweep.nc`

It has the totals of its cases, or the tables of its studies, and these.
"""


def _variables(declared: Mapping[str, Variable], undimensioned: str = "Totals") -> Iterator[str]:
    for dims, variables in groupby(declared.items(), lambda entry: entry[1].dims):
        heading = f"Over {', '.join(f'`{dim}`' for dim in dims)}" if dims else undimensioned
        yield from (f"| {heading} | Unit | Meaning |", "|---|---|---|")
        yield from (
            f"| `{name}` | {units} | {meaning} |" for name, (_, units, meaning, *_) in variables
        )
        yield ""


def _scenario_keys() -> dict[str, list[tuple[str, Field[Any], Any]]]:
    """The main scenario's keys, and what each other one adds to them or changes."""
    keys = {name: settable(configure([f"scenario={name}"])) for name in options()["scenario"]}
    main = keys.pop(MAIN_SCENARIO)
    usual = [(name, value) for name, _, value in main]
    return {MAIN_SCENARIO: main} | {
        scenario: [entry for entry in entries if (entry[0], entry[2]) not in usual]
        for scenario, entries in keys.items()
    }


def reference() -> str:
    lines = [_OPENING]
    for group, choices in options().items():
        lines += [f"| `{group}={option}` | {meaning_of(group, option)} |" for option in choices]
    lines.append(_KEYS)
    for scenario, keys in _scenario_keys().items():
        if scenario != MAIN_SCENARIO:
            lines += [
                "",
                f"| `{scenario}` adds or changes | Default | Allowed | Meaning |",
                "|---|---|---|---|",
            ]
        for name, declared, value in keys:
            meaning = declared.metadata["meaning"].replace("*", r"\*")
            lines.append(f"| `{name}` | {shown(value)} | {allowed(declared)} | {meaning} |")
    lines += [_RESULT, *_variables(VARIABLES), "### Economics", "", *_variables(ECONOMICS)]
    lines += ["### With `log.enabled=true`", "", *_variables(MESSAGES)]
    studies = defaultdict(list)
    for scenario in options()["scenario"]:
        studies[configure([f"scenario={scenario}"])._target_.rpartition(".")[0]].append(scenario)
    for module, scenarios in studies.items():
        if MAIN_SCENARIO not in scenarios:
            lines += [f"### Of {' and '.join(f'`{name}`' for name in scenarios)}", ""]
            lines += _variables(import_module(module).VARIABLES)
    return "\n".join([*lines, _SWEEP, *_variables(OF_A_SWEEP, "Over the swept keys")])


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
