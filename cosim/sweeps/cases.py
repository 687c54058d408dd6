"""A sweep's cases: each one's config, and the name by which its result is known again."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from pathlib import Path

from omegaconf import DictConfig

from cosim.config.compose import as_yaml, composed
from cosim.config.inputs import input_files
from cosim.config.keys import Config
from cosim.config.values import shown
from cosim.errors import InputError
from cosim.jit.cache import digest
from cosim.machine.packages import source_files
from cosim.results.file import RESULT, opened
from cosim.sweeps.request import Request

_FOLDER = "cases"
_MARK_LENGTH = 16


@dataclass
class Case:
    """One combination of the swept keys' values."""

    values: dict[str, str | None]  # of the swept keys, as typed
    config: Config = None  # None if those values are impossible
    failure: str = ""  # why it has no result
    inputs: tuple[str, ...] = ()  # the hashes of its input files when the sweep began
    interpolations: dict[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The swept keys with their values, as they would be typed."""
        return " ".join(f"{name}={shown(value)}" for name, value in self.values.items())

    @property
    def file(self) -> Path:
        """The path of the case's result."""
        return Path(self.config.out, RESULT)

    def is_done(self) -> bool:
        """Say whether a readable result of this very config is already there."""
        with suppress(InputError), opened(self.file) as result:
            return result.attrs["config"] == as_yaml(self.config)
        return False


def file_hash(path: Path) -> str:
    """Return a file's path with its SHA-256, or with a word that says it is unreadable."""
    with suppress(OSError), path.open("rb") as file:
        return f"{path} {hashlib.file_digest(file, 'sha256').hexdigest()}"
    return f"{path} unreadable"


def cases_of(asked: Request) -> tuple[list[Case], DictConfig]:
    """Compose each case's config. Return the cases, and Hydra's own settings for the sweep.

    An impossible value fails only its own cases. A mistake that leaves none stops the sweep.
    """
    cases = [
        Case(dict(zip(asked.axes, values, strict=True))) for values in product(*asked.axes.values())
    ]
    for case in cases:
        try:
            case.config, case.interpolations, tree = composed(
                asked.fixed | case.values, asked.command
            )
        except InputError as error:
            case.failure = str(error)
    if all(case.failure for case in cases):
        lines = dict.fromkeys(line for case in cases[:3] for line in case.failure.split("\n"))
        raise InputError("\n".join(lines))
    if len({case.config._target_.rpartition(".")[0] for case in cases if case.config}) > 1:
        raise InputError("Those scenarios give different kinds of result. Sweep each by itself.")
    if len({case.config.out for case in cases if case.config}) > 1:
        raise InputError(
            "out depends on a swept key, but a sweep has one folder, in which it names each case's "
            "own. Leave that key out of out= or hydra.sweep.dir=."
        )
    return cases, tree.hydra


def place(cases: list[Case], out: Path) -> None:
    """Give each case its folder, which is marked with a hash of its config, inputs and program.

    A case that differs in any of them thus neither reuses nor replaces an earlier one.
    """
    hashed = cache(file_hash)
    program = digest([file.read_bytes() for file in source_files()])
    folders = {folder.name[-_MARK_LENGTH:]: folder for folder in (out / _FOLDER).glob("*")}
    for case in cases:
        case.inputs = tuple(map(hashed, input_files(case.config)))
        mark = digest(as_yaml(case.config), case.inputs, program)[:_MARK_LENGTH]
        words = [f"{name}={Path(shown(value)).name}" for name, value in case.values.items()]
        name = re.sub(r"[^\w.=-]", "_", "_".join(words), flags=re.ASCII)[:100]
        folder = folders.setdefault(mark, out / _FOLDER / f"{name}_{mark}")
        case.config = replace(case.config, out=str(folder), overwrite=True)
