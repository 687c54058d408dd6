"""The `inspect` command."""

import argparse
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from cosim.config.keys import Config
from cosim.data.config import DEFAULT_HUB, KINDS, PROFILES
from cosim.errors import InputError, nearest, printable
from cosim.machine.files import expanded
from cosim.machine.packages import check_packages

# The scenarios read the profiles and these kinds, and this package may not import the scenarios.
_PLANT_FILES = ("layout", "turbine")
_KINDS = (*KINDS, "pairs", "frequency", *PROFILES, *_PLANT_FILES)


def inspect(words: list[str], say: Callable[[str], None]) -> None:
    """Print how the input file that the command's words name is understood."""
    given = _parser().parse_intermixed_args(words)
    if given.kind not in _KINDS:
        raise InputError(f"--as {given.kind} is unknown. {nearest(given.kind, _KINDS)}")
    if given.height is not None and not 1 <= given.height <= 1000:
        raise InputError(f"--height {given.height:g} is impossible. Give 1 to 1000 (metres).")
    check_packages()
    from cosim.config.compose import configure
    from cosim.config.layers import MAIN_SCENARIO
    from cosim.data.context import DEFAULT_HEIGHT_M, Context
    from cosim.data.inspection import csv_lines, description, inspected
    from cosim.kernel.clock import zone_named

    zone_id, keys = None, given.keys
    if given.kind == "pairs":
        zone_id, keys = configure(["scenario=forecast_skill", *keys]).data.zone_id, []
    config = configure([f"scenario={MAIN_SCENARIO}", *keys])
    path = expanded(given.file)
    if given.kind in _PLANT_FILES:
        _inspect_plant(path, given, config, say)
        return
    config.data.hub = given.hub or config.data.hub
    zone = zone_named("timezone", given.timezone or config.timezone)
    context = Context.of(given.kind, config.data, zone, given.height or DEFAULT_HEIGHT_M)
    told = context._replace(is_local=bool(given.timezone))
    if given.kind in PROFILES:
        series = import_module("scenarios.inspection.series").inspected(path, config, told)
    else:
        series = inspected(path, told, zone_id)
    if given.timezone and series.about.get("zone") == f"{zone} (assumed)":
        series.notes.append(f"for a run to read it so, give data.{given.kind}_timezone={zone}.")
    if given.csv:
        for lines in csv_lines(series, given.kind):
            print(lines)
        for note in series.notes:
            print(printable(note), file=sys.stderr)
    else:
        say(description(series, path, context))


def _inspect_plant(
    path: Path, given: argparse.Namespace, config: Config, say: Callable[[str], None]
) -> None:
    config.plant.hub_height_m = given.height or config.plant.hub_height_m
    report = import_module("scenarios.inspection.plant").inspected(path, given.kind, config.plant)
    if given.csv:
        print(printable(report.csv_text()))
        for note in report.notes:
            print(printable(note), file=sys.stderr)
    else:
        say(report.description(path, given.kind))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m cosim inspect",
        description="Show how an input is understood: layout, zone, convention, step, span, gaps "
        "and range of a series, or the positions and curves of turbines.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", help="a file, a folder or a pattern in quotes")
    parser.add_argument(
        "keys",
        nargs="*",
        default=[],
        metavar="KEY=VALUE",
        help="data.* and plant.* keys, as in a run",
    )
    parser.add_argument("--as", dest="kind", required=True, metavar="KIND", help=", ".join(_KINDS))
    parser.add_argument(
        "--csv", action="store_true", help="print what was read, with gaps unfilled"
    )
    parser.add_argument("--hub", help=f"settlement point or price area (default {DEFAULT_HUB})")
    parser.add_argument("--height", type=float, metavar="M", help="of the hub (default 90)")
    parser.add_argument(
        "--timezone",
        metavar="ZONE",
        help="of the market, and of times that show no other (default America/Chicago)",
    )
    return parser
