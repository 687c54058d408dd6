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
from cosim.machine.packages import VERSION, check_packages
from cosim.machine.signals import stops_as_exceptions

if TYPE_CHECKING:
    import xarray

    from cosim.results.earlier import Earlier

_OBJECTS_PER_COLLECTION = 100_000
_EXAMPLES = """\
examples:
  python -m cosim +scenario=ercot_2019                   a year on synthetic data
  python -m cosim fetch ercot_2019                       download real prices and wind
  python -m cosim inspect prices.csv --as day_ahead      how a file of yours is understood
  python -m cosim +scenario=ercot_2019 data.dir=FOLDER   a year on your prices and wind
  python -m cosim +scenario=ercot_2019 start=2019-08-13 days=1 battery.energy_mwh=8 wake=jensen
  python -m cosim +scenario=agc_hour                     a study, with a plot
  python -m cosim -m +scenario=ercot_2019 battery.energy_mwh=0,8,16,32 wake.k=0.04,0.075
  python -m cosim report outputs/RUN/sweep.nc            a run, sweep or study as one HTML file
  python -m cosim --config outputs/RUN/result.nc seed=1  an earlier run again, with a change
  python -m cosim list                                   scenarios, options and the main keys
  python -m cosim list grid_code                         the keys of that scenario
"""


def command() -> NoReturn:
    """As a process of its own, which can spare itself most of Python's search for garbage."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    sys.exit(main())


def main(arguments: Sequence[str] | None = None) -> int:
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
    if words[:1] == ["fetch"]:
        from cosim.commands.fetch import fetch

        fetch(words[1:], _say)
        return 0
    given = _parser().parse_intermixed_args(words)
    check_packages()
    if given.words[:1] == ["list"]:
        from cosim.config.listing import catalogue

        _say(catalogue(given.words[1:]))
    elif given.words[:1] == ["report"]:
        _report(given.words[1:])
    else:
        return _simulate(given.words, given.config, given.multirun)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m cosim",
        description="Simulate a wind plant and its battery in electricity markets, at 4 s.\n"
        "A run writes result.nc, a sweep sweep.nc, and both print a summary.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "words",
        nargs="*",
        metavar="key=value",
        help="settings; list [SCENARIO]; report FILE; or inspect or fetch, which have a --help",
    )
    parser.add_argument("--config", type=Path, metavar="FILE", help="start from a result's config")
    parser.add_argument("--version", action="version", version=f"cosim {VERSION}")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep each key=a,b")
    return parser


def _report(files: list[str]) -> None:
    from cosim.api import report

    if len(files) != 1:
        raise InputError("report takes one file, as in: report outputs/RUN/result.nc")
    _say(f"Report: {report(files[0])}")


def _simulate(words: list[str], stored: Path | None, is_sweep: bool) -> int:
    from cosim.results.comparison import failures
    from cosim.results.earlier import Earlier, read_earlier

    earlier = read_earlier(stored) if stored else Earlier({}, {})
    result = (_sweep if is_sweep or earlier.is_sweep else _run)(words, earlier)
    if changed := earlier.changed_inputs(result.attrs):
        _say(changed)
    if failed := failures(result) if "status" in result else []:
        print("\n".join(f"Failed: {failure}" for failure in failed), file=sys.stderr)
    return 1 if failed else 0


def _run(words: list[str], earlier: "Earlier") -> "xarray.Dataset":
    from cosim.config.compose import configure
    from cosim.machine.progress import progress_bar
    from cosim.results.summary import summary
    from cosim.running import scenario_module, simulate_and_save

    config = configure(words, earlier.config)
    with progress_bar() as on_day:
        result, paths = simulate_and_save(config, on_day)
    _say(summary(result, scenario_module(config).sections(result)) + "\n")
    for kind, path in zip(("Result", "Plot"), paths, strict=False):
        _say(f"{kind}: {path}")
    return result


def _sweep(words: list[str], earlier: "Earlier") -> "xarray.Dataset":
    from cosim.results.file import read_result
    from cosim.results.summary import summary
    from cosim.running import sweep_module
    from cosim.sweeps.request import request
    from cosim.sweeps.sweep import run_sweep

    path = run_sweep(request(words, earlier.config, earlier.axes), _say)
    sweep = read_result(path)
    _say(f"\n{summary(sweep, sweep_module('summary').sections(sweep))}\n\nResult: {path}")
    return sweep


def _say(text: str) -> None:
    encoding = sys.stdout.encoding
    print(printable(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)
