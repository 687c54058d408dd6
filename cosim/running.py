"""One run, from its config to its result. The command, the Python API and sweeps all use it."""

from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import TYPE_CHECKING, Any

from cosim.config.compose import as_yaml
from cosim.config.inputs import missing_files
from cosim.config.keys import Config, pluggable
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.machine.memory import check_memory
from cosim.plugins.modules import afresh
from cosim.results.file import check_destination, format_attributes, write_result
from cosim.results.plot import plot

if TYPE_CHECKING:
    import xarray


def scenario_module(config: Config) -> ModuleType:
    """Return the module of the scenario's function.

    It also has `sections` for the summary, and either `draw` for a plot or `page` for a report.
    """
    return import_module(config._target_.rpartition(".")[0])


def sweep_module(name: str) -> ModuleType:
    """Return the scenarios' module that makes a sweep's `summary` or its `page`."""
    return import_module(f"scenarios.sweeps.{name}")


def simulate(config: Config, on_day: OnDay) -> "xarray.Dataset":
    """Run the scenario, and return its result. `on_day` is told of the progress."""
    from threadpoolctl import threadpool_limits

    check_memory(config.memory_mb())
    function = resolve_name(config._target_)
    try:
        # A sum's rounding must not depend on the number of cores.
        with threadpool_limits(1), _users_modules(config):
            result = function(config, on_day)
    except InputError as error:
        others = [text for key, text in missing_files(config).items() if key not in str(error)]
        error.args = ("\n".join([str(error), *others]),)
        raise
    result.attrs = format_attributes(as_yaml(config)) | _with_classes(config, result.attrs)
    return result


def simulate_and_save(config: Config, on_day: OnDay) -> tuple["xarray.Dataset", list[Path]]:
    """Run the scenario and write its result. Return it, and the paths of its file and plot."""
    draw = getattr(scenario_module(config), "draw", None)
    check_destination(config.out, config.overwrite, bool(draw))
    result = simulate(config, on_day)
    png = plot(result, draw) if draw else None
    return result, write_result(result, png, config.out, config.overwrite)


def _users_modules(config: Config) -> AbstractContextManager[None]:
    """Import users' modules afresh during a run, unless a class shares them with a notebook."""
    classes = [section.own for _, section in pluggable(config) if section.own]
    if not classes:
        return nullcontext()
    is_shared = any(own.target.startswith("__main__.") for own in classes)
    names = {name for own in classes for name in own.modules if not is_shared}
    return afresh(names, Path(config.code_dir))


def _with_classes(config: Config, attributes: dict[str, Any]) -> dict[str, Any]:
    """Add to a result's attributes the users' classes that ran, and a note on any that did not."""
    used, notes, sources = [], attributes.get("notes", "").splitlines(), dict[str, str]()
    for name, section in pluggable(config):
        if section.own and section.own.source:
            used.append(f", {name.rpartition('.')[2]} {section.own.target}")
            sources[f"source_{name.replace('.', '_')}"] = section.own.source
        elif section._target_:
            why = f"{config.name} has no use for it"
            if not section.own:
                why = f"{name}={section.name} was chosen"  # type: ignore[attr-defined]
            notes.append(f"{section._target_} did not run: {why}.")
    changed = {"title": attributes["title"] + "".join(used)}
    return attributes | sources | changed | ({"notes": "\n".join(notes)} if notes else {})
