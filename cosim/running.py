"""One run, from its config to its result. The command, the Python API and sweeps all use it."""

from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from cosim.config.compose import as_yaml
from cosim.config.sections import own_attributes, own_modules
from cosim.kernel.agent import OnDay
from cosim.machine.memory import check_memory
from cosim.results.file import check_destination, format_attributes, write_result
from cosim.results.plot import plot

if TYPE_CHECKING:
    import xarray


def scenario_module(config: Any) -> ModuleType:
    """It has the scenario's function, its `sections` for the summary, and perhaps `draw`."""
    return import_module(config._target_.rpartition(".")[0])


def sweep_module(name: str) -> ModuleType:
    """Return the scenarios' module that makes a sweep's `summary` or its `page`."""
    return import_module(f"scenarios.sweeps.{name}")


def simulate(config: Any, on_day: OnDay) -> "xarray.Dataset":
    from threadpoolctl import threadpool_limits

    check_memory(config.memory_mb())
    function = getattr(scenario_module(config), config._target_.rpartition(".")[2])
    # A sum's rounding must not depend on the number of cores.
    with threadpool_limits(1), own_modules(config):
        result = function(config, on_day)
    result.attrs = format_attributes(as_yaml(config)) | own_attributes(config, result.attrs)
    return result


def simulate_and_save(config: Any, on_day: OnDay) -> tuple["xarray.Dataset", list[Path]]:
    """Also gives the paths of the result file and of a study's plot."""
    draw = getattr(scenario_module(config), "draw", None)
    check_destination(config.out, config.overwrite, bool(draw))
    result = simulate(config, on_day)
    png = plot(result, draw) if draw else None
    return result, write_result(result, png, config.out, config.overwrite)
