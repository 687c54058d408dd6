"""The command line."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from cosim import __version__
from cosim.errors import InputError

_EXAMPLES = """\
examples:
  python -m cosim +scenario=ercot_2019                   a year on synthetic data
  python -m cosim +scenario=ercot_2019 data.dir=FOLDER   a year on your prices and wind
  python -m cosim +scenario=ercot_2019 start=2019-08-13 days=1 battery.energy_mwh=8 wake=jensen
  python -m cosim +scenario=agc_hour                     a study, with a plot
  python -m cosim --config outputs/RUN/result.nc seed=1  an earlier run again, with a change
  python -m cosim list                                   scenarios, options and keys
"""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m cosim",
        description="Simulate a wind plant and its battery in electricity markets, at 4 s.\n"
        "A run writes result.nc and prints a summary.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("words", nargs="*", metavar="key=value", help="settings, or the word list")
    parser.add_argument("--config", type=Path, metavar="FILE", help="start from a result's config")
    parser.add_argument("--version", action="version", version=f"cosim {__version__}")
    parser.add_argument("-m", "--multirun", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_intermixed_args(arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our products are small: threads only spin
    try:
        _check_packages()
        if given.multirun:
            raise InputError("This version has no sweeps (-m). Run each case with its own out=.")
        if given.words == ["list"]:
            _list()
        else:
            _run(given.words, given.config)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except MemoryError:
        print("Out of memory. Lower days, trace.hours or the number of turbines.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in `list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0


def _check_packages() -> None:
    """Our other packages have common names, which a user's own files can take."""
    home = Path(__file__).resolve().parents[1]
    for name in ("agents", "grid", "scenarios"):
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != home / name:
            raise InputError(
                f"{spec.origin} hides cosim's package `{name}`. "
                "Rename it, run from another folder, or install cosim in a venv of its own."
            )


def _list() -> None:
    from cosim.compose import MAIN_SCENARIO, defaults_of, options, scenario_keys
    from cosim.keys import shown

    groups = options()
    defaults = defaults_of(MAIN_SCENARIO)
    for group, choices in groups.items():
        for option, meaning in choices.items():
            setting = f"{'+' * (group == 'scenario')}{group}={option}"
            print(f"{setting:<38} {meaning}{' (default)' * (defaults.get(group) == option)}")
    for scenario, keys in scenario_keys().items():
        print("" if scenario == MAIN_SCENARIO else f"\n{scenario} adds or changes:")
        for name, declared, value in keys:
            print(f"{f'{name}={shown(value)}':<38} {declared.metadata['meaning'].replace('`', '')}")


def _run(words: list[str], stored: Path | None) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from cosim.compose import as_yaml, configure
    from cosim.results.earlier import Earlier, read_earlier
    from cosim.results.file import check_destination, write_result
    from cosim.results.plot import plot
    from cosim.results.summary import summary

    earlier = read_earlier(stored) if stored else Earlier({}, {})
    config = configure(words, earlier.config)
    # A scenario's module has its function, its `sections` for the summary, and perhaps `draw`.
    module, _, function = config._target_.rpartition(".")
    scenario = import_module(module)
    draw = getattr(scenario, "draw", None)
    check_destination(config.out, config.overwrite, bool(draw))
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Preparing (a first run compiles)", total=None)
        result = getattr(scenario, function)(
            config,
            lambda done, days: bar.update(task, description="Running", completed=done, total=days),
        )
    png = plot(result, draw) if draw else None
    paths = write_result(result, as_yaml(config), png, config.out, config.overwrite)
    text = summary(result, scenario.sections(result)) + "\n"
    text += "".join(
        f"\n{kind}: {path}" for kind, path in zip(("Result", "Plot"), paths, strict=False)
    )
    if changed := earlier.changed_inputs(result.attrs):
        text += f"\nThese inputs differ from those of {stored}: {', '.join(changed)}."
    print(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
