"""The functions with which a Python program runs scenarios, opens results and reports on them."""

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
    """Run a scenario once, and return its result.

    Parameters
    ----------
    scenario : str, path or xarray.Dataset
        The name of a packaged scenario, the path of a scenario file, or an earlier result whose
        config is to be run again.
    overrides : mapping or list of str, optional
        The options and keys to change, either as a mapping such as `{"days": 7}`, or as words of a
        command such as `["days=7"]`. `python -m cosim list` shows them. Nothing is written to disk
        unless `out` is among them.

    Returns
    -------
    xarray.Dataset
        The same dataset as `result.nc` holds. Each variable has `units` and a `long_name`.

    Raises
    ------
    InputError
        If the config or an input file has a mistake, or a class of yours fails.

    Examples
    --------
    >>> result = cosim.run("ercot_2019", {"days": 1, "battery.energy_mwh": 8})
    >>> result.poc_power.sizes["time"], result.poc_power.units
    (288, 'MW')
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
    """Run a scenario for every combination of several keys' values, and gather the totals.

    Parameters
    ----------
    scenario : str, path or xarray.Dataset
        As for `run`. An earlier sweep brings its swept values too.
    overrides : mapping or list of str, optional
        As for `run`, except that a key with several values is swept, as in `{"seed": range(5)}` or
        `["seed=0,1"]`. The results go into the folder `out`, or else a new one under `outputs`.
        Cases that are already finished there are not run again.

    Returns
    -------
    xarray.Dataset
        The same dataset as `sweep.nc` holds. Each swept key is a dimension, with underscores for
        its dots. A case that failed has NaN totals and its cause in `status`, and draws a warning.

    Raises
    ------
    InputError
        If a mistake leaves no case that can run.

    Examples
    --------
    >>> sizes = cosim.sweep("ercot_2019", {"days": 1, "battery.energy_mwh": [0, 8], "workers": 1})
    >>> sizes.revenue.dims
    ('battery_energy_mwh',)
    """
    earlier, entries = _start(scenario, overrides)
    asked = request(entries, Command(earlier.settings, is_sweep=True), earlier.axes)
    result = read_result(run_sweep(asked, lambda _: None))
    _warn(earlier.changed_inputs(result.attrs), *(f"Failed: {why}" for why in failures(result)))
    return result


def environment(task: str = "yaw", overrides: Overrides = None) -> "gymnasium.Env[Any, Any]":
    """Create a Gymnasium environment in which a learner makes the plant follow a set point.

    Parameters
    ----------
    task : {"yaw", "power"}
        Whether the actions set the turbines' yaw angles or their power references.
    overrides : mapping or list of str, optional
        Keys of the scenario `rl_yaw`, given as for `run`.

    Returns
    -------
    gymnasium.Env
        The environment. docs/learning.md defines its observations, actions and reward.

    Examples
    --------
    >>> env = cosim.environment("power")
    >>> observation, info = env.reset(seed=0)
    >>> observation, reward, terminated, truncated, info = env.step(env.action_space.sample())
    """
    _, entries = _start("rl_yaw", overrides)
    words = [entry for entry in entries if isinstance(entry, str)]
    if len(words) < len(entries):
        raise InputError("An environment takes one value for each key.")
    config = configure(words)
    return scenario_module(config).environment(config, task, words[1:])


def open(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Read a result file of this release or of any earlier one.

    Parameters
    ----------
    path : str or path
        A `result.nc` or a `sweep.nc`, or the folder that holds one.

    Returns
    -------
    xarray.Dataset
        The whole result, in memory. The file is not kept open.

    Examples
    --------
    >>> written = cosim.run("ercot_2019", {"days": 1, "out": "outputs/one_day"})
    >>> bool(cosim.open("outputs/one_day").revenue == written.revenue)
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"A {type(path).__name__} is not a path. Give that of a result or its folder."
        )
    return read_result(locate(path))


def report(
    result: xarray.Dataset | str | os.PathLike[str], path: str | os.PathLike[str] | None = None
) -> Path:
    """Write the report of a run, a study or a sweep, as one HTML file that needs no network.

    Parameters
    ----------
    result : xarray.Dataset, str or path
        The result, or the path of its file or folder.
    path : str or path, optional
        The `.html` file to write. By default it goes beside the result's file, so a result that has
        no file needs a path.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> cosim.report(cosim.run("ercot_2019", {"days": 1}), "one_day.html").name
    'one_day.html'
    """
    from cosim.reports.page import write_report

    check_packages()
    if not isinstance(result, xarray.Dataset):
        result = open(result)
    elif not path and not _is_its_file(result):
        raise InputError("This result has no file, or differs from it. Give the report a path.")
    if not path:
        return write_report(result, Path(result.encoding["source"]).with_suffix(".html"))
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is not a name for a report. Give one that ends in .html.")
    return write_report(result, Path(path).expanduser())


def _is_its_file(result: xarray.Dataset) -> bool:
    """Say whether a dataset is the whole of the file that it came from.

    A selection remembers that file too, and its report must not replace the report of the whole.
    """
    file = Path(result.encoding.get("source", ""))
    return file.is_file() and result.identical(read_result(file))


def _start(
    scenario: Scenario, overrides: Overrides
) -> tuple[Earlier, list[str | tuple[str, list[str | None]]]]:
    """Return the earlier result to start from, if there is one, and the settings to lay over it."""
    check_packages()
    if isinstance(scenario, xarray.Dataset):
        return earlier_of(scenario.attrs, "That dataset"), list(_entries(overrides))
    if str(scenario).endswith(".nc"):
        raise InputError(f"{scenario} is a result, not a scenario. Pass cosim.open(path) instead.")
    return Earlier({}, {}), [f"scenario={scenario}", *_entries(overrides)]


def _entries(
    overrides: Overrides, prefix: str = ""
) -> Iterator[str | tuple[str, list[str | None]]]:
    """Yield each single value as a quoted `key=value` word, and each list with its key."""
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
