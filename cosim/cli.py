"""The command line."""

import argparse
import errno
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from cosim.errors import OUT_OF_MEMORY, InputError, printable
from cosim.machine.files import absolute
from cosim.machine.packages import VERSION, check_packages
from cosim.machine.signals import stops_as_exceptions

if TYPE_CHECKING:
    import xarray

    from cosim.config.compose import Command
    from cosim.config.folder import Folder
    from cosim.sweeps.request import Axes

_OBJECTS_PER_COLLECTION = 100_000
_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_EXAMPLES = """\
examples:
  python -m cosim +scenario=ercot_2019                   a year on synthetic data
  python -m cosim init FOLDER                            a project file of your own to start from
  python -m cosim fetch ercot_2019                       download real prices and wind
  python -m cosim inspect prices.csv --as day_ahead      how a file of yours is understood
  python -m cosim +scenario=ercot_2019 data.dir=FOLDER   a year on your prices and wind
  python -m cosim +scenario=ercot_2019 start=2019-08-13 days=1 battery.energy_mwh=8 wake=jensen
  python -m cosim +scenario=agc_hour                     a study, with a plot
  python -m cosim -m +scenario=ercot_2019 battery.energy_mwh=0,8,16,32 wake.k=0.04,0.075
  python -m cosim report outputs/RUN/sweep.nc            a run, sweep or study as one HTML file
  python -m cosim --config outputs/RUN/result.nc seed=1  an earlier run again, with a change
  python -m cosim +scenario=ercot_2019 --cfg job         the whole config, with no run
  python -m cosim list                                   scenarios, options and the main keys
  python -m cosim list grid_code                         the keys of that scenario
"""


def command() -> NoReturn:
    """Run the command as a process of its own, which needs little garbage collection."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    sys.exit(main())


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command, by default that of `sys.argv`, and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our products are small: threads only spin
    try:
        with stops_as_exceptions():
            status = _command(words)
            sys.stdout.flush()
            return status
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except MemoryError:
        print(OUT_OF_MEMORY, file=sys.stderr)
        return 1
    except KeyboardInterrupt as stop:
        print("Interrupted.", file=sys.stderr)
        return 128 + (stop.args[0] if stop.args else signal.SIGINT)
    except BrokenPipeError:  # as in `list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        print(f"Cannot write: {error.strerror}. Free some space.", file=sys.stderr)
        return 2


def _command(words: list[str]) -> int:
    if words[:1] == ["inspect"]:
        from cosim.commands.inspect import inspect

        inspect(words[1:], _say)
        return 0
    if words[:1] == ["init"]:
        from cosim.commands.init import init

        init(words[1:], _say)
        return 0
    if words[:1] == ["fetch"]:
        from cosim.commands.fetch import fetch

        fetch(words[1:], _say)
        return 0
    given = _parser().parse_intermixed_args(words)
    check_packages()
    if given.words[:1] == ["list"]:
        from cosim.commands.listing import listing

        _say(listing(given.words[1:]))
    elif given.words[:1] == ["report"]:
        _report(given.words[1:])
    else:
        return _simulate(given)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m cosim",
        description="Simulate wind, solar and a battery in electricity markets, at 4 s.\n"
        "A run writes result.nc, a sweep sweep.nc, and both print a summary.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "words",
        nargs="*",
        metavar="key=value",
        help="settings; list [SCENARIO]; report FILE; or init, inspect, fetch, which have a --help",
    )
    parser.add_argument("--config", type=Path, metavar="FILE", help="start from a result's config")
    parser.add_argument("--version", action="version", version=f"cosim {VERSION}")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep each key=a,b")
    flags = parser.add_argument_group("Hydra's flags (docs/configuration.md)")
    flags.add_argument(
        "-c", "--cfg", choices=("job", "hydra", "all"), help="print the config, and run nothing"
    )
    flags.add_argument("--resolve", action="store_true", help="with --cfg: resolve each ${...}")
    flags.add_argument("-p", "--package", metavar="SECTION", help="with --cfg: print only this")
    flags.add_argument(
        "-i", "--info", nargs="?", const="all", choices=_INFO, help="print how Hydra composes it"
    )
    flags.add_argument(
        *("-cd", "--config-dir", "-cp", "--config-path"),
        metavar="FOLDER",
        help="look there too for scenarios, options and groups",
    )
    flags.add_argument("-cn", "--config-name", metavar="NAME", help="start from NAME.yaml in there")
    return parser


def _report(files: list[str]) -> None:
    from cosim.api import report

    if len(files) != 1:
        raise InputError("report takes one file, as in: report outputs/RUN/result.nc")
    _say(f"Report: {report(files[0])}")


def _simulate(given: argparse.Namespace) -> int:
    from cosim.config.compose import Command
    from cosim.results.comparison import failures
    from cosim.results.earlier import Earlier, read_earlier

    earlier = read_earlier(given.config) if given.config else Earlier({}, {})
    words, is_sweep = given.words, given.multirun or earlier.is_sweep
    command = Command(earlier.settings, _folder(given), is_sweep)
    if given.cfg or given.info:
        _show(given, words, command, earlier.axes)
        return 0
    if given.resolve or given.package:
        raise InputError("--resolve and --package act on a printed config. Add --cfg job.")
    result = _sweep(words, command, earlier.axes) if command.is_sweep else _run(words, command)
    if changed := earlier.changed_inputs(result.attrs):
        _say(changed)
    if failed := failures(result) if "status" in result else []:
        print("\n".join(f"Failed: {failure}" for failure in failed), file=sys.stderr)
    return 1 if failed else 0


def _folder(given: argparse.Namespace) -> "Folder | None":
    from cosim.config.folder import Folder

    if given.config_name and not given.config_dir:
        raise InputError(
            "--config-name names a file in a folder of yours. Add --config-dir FOLDER."
        )
    if not given.config_dir:
        return None
    if given.config:
        raise InputError(
            "--config brings every key, which leaves nothing for --config-dir to compose. "
            "Give your changes as key=value, or in a file with +scenario=FILE."
        )
    if not os.path.isdir(path := absolute(given.config_dir)):  # noqa: PTH112 (never raises)
        raise InputError(f"--config-dir {path}: there is no such folder. Check the path.")
    return Folder(path, given.config_name and given.config_name.removesuffix(".yaml"))


def _show(given: argparse.Namespace, words: list[str], command: "Command", axes: "Axes") -> None:
    """Print the config of a run, or that of a sweep's first case."""
    from cosim.commands.show_config import config_text, show_info
    from cosim.config.compose import composed
    from cosim.config.layers import setting
    from cosim.sweeps.request import request

    typed, command.resolves = dict(map(setting, words)), given.resolve
    if command.is_sweep:
        asked = request(words, command, axes)
        typed = asked.fixed | {name: values[0] for name, values in asked.axes.items()}
    if given.cfg:
        _say(config_text(composed(typed, command), given.cfg, given.package, given.resolve))
    else:
        show_info(composed(typed, command), given.info)


def _run(words: list[str], command: "Command") -> "xarray.Dataset":
    from cosim.config.compose import composed
    from cosim.config.layers import setting
    from cosim.machine.progress import progress_bar
    from cosim.results.summary import summary
    from cosim.running import scenario_module, simulate_and_save

    config = composed(dict(map(setting, words)), command).config
    with progress_bar() as on_day:
        result, paths = simulate_and_save(config, on_day)
    _say(summary(result, scenario_module(config).sections(result)) + "\n")
    for kind, path in zip(("Result", "Plot"), paths, strict=False):
        _say(f"{kind}: {path}")
    return result


def _sweep(words: list[str], command: "Command", axes: "Axes") -> "xarray.Dataset":
    from cosim.results.file import read_result
    from cosim.results.summary import summary
    from cosim.running import sweep_module
    from cosim.sweeps.request import request
    from cosim.sweeps.sweep import run_sweep

    path = run_sweep(request(words, command, axes), _say)
    sweep = read_result(path)
    _say(f"\n{summary(sweep, sweep_module('summary').sections(sweep))}\n\nResult: {path}")
    return sweep


def _say(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(printable(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)
