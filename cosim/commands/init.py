"""The `init` command, which writes a project to start from."""

import argparse
import os
import shlex
from collections.abc import Callable
from importlib import resources

from cosim.errors import InputError
from cosim.machine.files import atomic, expanded

_FILES = ("project.yaml", "layout.csv")


def init(words: list[str], say: Callable[[str], None]) -> None:
    """Write the starter project into the folder that the words name, and replace no file."""
    parser = argparse.ArgumentParser(
        prog="python -m cosim init",
        description="Write a commented project file, and a layout of turbines, to start from.",
    )
    parser.add_argument("folder", nargs="?", default=".", help="default: the current folder")
    folder = expanded(parser.parse_args(words).folder)
    if there := [name for name in _FILES if os.path.lexists(folder / name)]:
        raise InputError(f"{folder / there[0]} is there already. Give init another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _FILES:
            with atomic(folder / name) as scratch:
                scratch.write_bytes((resources.files("scenarios") / "starter" / name).read_bytes())
    except OSError as error:
        raise InputError(
            f"Cannot write into {folder}: {error.strerror}. Give init another folder."
        ) from error
    project = folder / _FILES[0]
    say(f"Wrote {project} and {_FILES[1]} beside it. Edit them, or run them as they are:")
    say(f"  python -m cosim {shlex.quote(f'+scenario={project}')}")
