"""Writes reference.md from the declarations of the keys and the result's variables."""

from itertools import groupby
from pathlib import Path

from cosim.compose import configure, options
from cosim.keys import allowed, settable, shown
from cosim.results.variables import VARIABLES

_OPENING = """\
# Reference

Made by `make docs` from the declarations in the code.

## Scenarios and options

| Setting | Meaning |
|---|---|"""

_KEYS = """
## Keys

Give any of them as `key=value`. A value is taken as typed, and `null` unsets a key. A threshold
marked assumed is not verified against ERCOT's own documents.

| Key | Default | Allowed | Meaning |
|---|---|---|---|"""

_RESULT = """
## `result.nc`

One flat NetCDF-4 file for `xarray.open_dataset`. Times are UTC and mark the start of their
interval. Power is the interval's mean. [Results](results.md) has the attributes and the formulas.
"""


def reference() -> str:
    lines = [_OPENING]
    for group, choices in options().items():
        lines += [f"| `{group}={option}` | {meaning} |" for option, meaning in choices.items()]
    lines.append(_KEYS)
    for name, declared, value in settable(configure(["scenario=ercot_2019"])):
        meaning = declared.metadata["meaning"].replace("*", r"\*")
        lines.append(f"| `{name}` | {shown(value)} | {allowed(declared)} | {meaning} |")
    lines.append(_RESULT)
    for dims, variables in groupby(VARIABLES.items(), lambda entry: entry[1].dims):
        heading = f"Over {', '.join(f'`{dim}`' for dim in dims)}" if dims else "Totals"
        lines += [f"| {heading} | Unit | Meaning |", "|---|---|---|"]
        lines += [f"| `{name}` | {units} | {meaning} |" for name, (_, units, meaning) in variables]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
