"""Running and opening from Python."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray

from cosim.config.compose import Command, configure
from cosim.config.layers import setting
from cosim.errors import InputError
from cosim.machine.packages import check_packages
from cosim.machine.progress import progress_bar
from cosim.results.comparison import failures
from cosim.results.earlier import Earlier, earlier_of
from cosim.results.file import locate, read_result
from cosim.running import scenario_module, simulate, simulate_and_save
from cosim.sweeps.request import request
from cosim.sweeps.sweep import run_sweep

if TYPE_CHECKING:
    import gymnasium

Scenario = str | os.PathLike[str] | xarray.Dataset
Overrides = Mapping[str, Any] | Iterable[str] | None


def run(scenario: Scenario, overrides: Overrides = None) -> xarray.Dataset:
    """Run a scenario, given by its name, its file or an earlier result, and return its result.

    `overrides` is a mapping such as `{"days": 7}`, or words as on the command line, such as
    `["days=7"]`. Nothing is written unless it has `out`. A mistake raises `InputError`.
    """
    earlier, entries = _start(scenario, overrides)
    words = [entry for entry in entries if isinstance(entry, str)]
    given = {setting(word)[0] for word in words}
    several = [entry[0] for entry in entries if not isinstance(entry, str)]
    if several := several or [name for name in earlier.axes if name not in given]:
        raise InputError(f"Give one value for {' and '.join(several)}, or use cosim.sweep.")
    config = configure(words, earlier.settings)
    with progress_bar() as on_day:
        if config.out:
            result, paths = simulate_and_save(config, on_day)
            result.encoding["source"] = str(paths[0].resolve())
        else:
            result = simulate(config, on_day)
    _warn(earlier.changed_inputs(result.attrs))
    return result


def sweep(scenario: Scenario, overrides: Overrides = None) -> xarray.Dataset:
    """Run every combination of the keys that have a list of values, and return `sweep.nc`.

    The arguments are those of `run`, as in `{"seed": range(5), "days": 7}` or `["seed=0,1"]`.
    It writes into `out`, or else a new folder under `outputs`, and reuses the cases done there.
    Failed cases show in `status`, and draw a warning.
    """
    earlier, entries = _start(scenario, overrides)
    asked = request(entries, Command(earlier.settings, is_sweep=True), earlier.axes)
    result = read_result(run_sweep(asked, lambda _: None))
    _warn(earlier.changed_inputs(result.attrs), *(f"Failed: {why}" for why in failures(result)))
    return result


def environment(task: str = "yaw", overrides: Overrides = None) -> "gymnasium.Env[Any, Any]":
    """A Gymnasium environment in which the dynamic plant follows a set point by `yaw` or `power`.

    `overrides` are keys of the scenario `rl_yaw`, given as for `run`.
    """
    _, entries = _start("rl_yaw", overrides)
    words = [entry for entry in entries if isinstance(entry, str)]
    if len(words) < len(entries):
        raise InputError("An environment takes one value for each key.")
    config = configure(words)
    return scenario_module(config).environment(config, task, words[1:])


def open(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Read a whole `result.nc` or `sweep.nc`, or the one in a folder. The file is not kept open."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"A {type(path).__name__} is no path. Give that of a result or its folder."
        )
    return read_result(locate(path))


def report(
    result: xarray.Dataset | str | os.PathLike[str], path: str | os.PathLike[str] | None = None
) -> Path:
    """Write the HTML report of a result or its file, by default beside that file."""
    from cosim.reports.page import write_report

    check_packages()
    if not isinstance(result, xarray.Dataset):
        result = open(result)
    elif not path and not _is_its_file(result):
        raise InputError("This result has no file, or differs from it. Give the report a path.")
    if not path:
        return write_report(result, Path(result.encoding["source"]).with_suffix(".html"))
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is no name for a report. Give one that ends in .html.")
    return write_report(result, Path(path).expanduser())


def _is_its_file(result: xarray.Dataset) -> bool:
    """A selection remembers its file too, and must not replace the report of the whole."""
    file = Path(result.encoding.get("source", ""))
    return file.is_file() and result.identical(read_result(file))


def _start(
    scenario: Scenario, overrides: Overrides
) -> tuple[Earlier, list[str | tuple[str, list[str | None]]]]:
    check_packages()
    if isinstance(scenario, xarray.Dataset):
        return earlier_of(scenario.attrs, "That dataset"), list(_entries(overrides))
    if str(scenario).endswith(".nc"):
        raise InputError(f"{scenario} is no scenario's name. Give cosim.open of it.")
    return Earlier({}, {}), [f"scenario={scenario}", *_entries(overrides)]


def _entries(
    overrides: Overrides, prefix: str = ""
) -> Iterator[str | tuple[str, list[str | None]]]:
    """A word for each single value, quoted so that a comma in it stays, and each list as it is."""
    if not isinstance(overrides, Mapping):
        yield from [overrides] if isinstance(overrides, str) else map(str, overrides or ())
        return
    for key, value in overrides.items():
        name = f"{prefix}{key}"
        if isinstance(value, xarray.DataArray | np.ndarray):
            value = np.asarray(value).tolist()
        if isinstance(value, Mapping):
            yield from _entries(value, f"{name}.")
        elif name.lstrip("+").startswith("hydra") and not name.endswith(".dir"):
            yield f"{name}={value}"
        elif isinstance(value, Iterable) and not isinstance(value, str | type):
            yield name, [_text(one) for one in value]
        else:
            yield f"{name}=null" if _text(value) is None else f"{name}='{_text(value)}'"


def _text(value: Any) -> str | None:
    if value is None or str(value) == "null":
        return None
    if isinstance(value, type):
        return f"{value.__module__}.{value.__qualname__}"
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def _warn(*messages: str) -> None:
    for message in filter(None, messages):
        warnings.warn(message, stacklevel=3)
