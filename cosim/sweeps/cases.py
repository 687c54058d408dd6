"""A sweep's cases: each one's config, and the name by which its result is known again."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from cosim.config.compose import Settings, as_yaml, config_of
from cosim.config.keys import input_files, shown
from cosim.errors import InputError
from cosim.jit.cache import digest
from cosim.machine.packages import source_files
from cosim.results.file import RESULT, opened
from cosim.sweeps.request import Request

_FOLDER = "cases"
_MARK_LENGTH = 16


@dataclass
class Case:
    values: Settings  # of the swept keys, as typed
    config: Any = None  # none if those values are impossible
    failure: str = ""
    inputs: tuple[str, ...] = ()  # their hashes when the sweep began

    @property
    def label(self) -> str:
        return " ".join(f"{name}={shown(value)}" for name, value in self.values.items())

    @property
    def file(self) -> Path:
        return Path(self.config.out, RESULT)

    def is_done(self) -> bool:
        with suppress(InputError), opened(self.file) as result:
            return result.attrs["config"] == as_yaml(self.config)
        return False


def file_hash(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return f"{path} {hashlib.file_digest(file, 'sha256').hexdigest()}"
    return f"{path} unreadable"


def cases_of(asked: Request) -> list[Case]:
    """An impossible value fails its own cases. A mistake that leaves none stops the sweep."""
    cases = [
        Case(dict(zip(asked.axes, values, strict=True))) for values in product(*asked.axes.values())
    ]
    for case in cases:
        try:
            case.config = config_of(asked.fixed | case.values, asked.stored)
        except InputError as error:
            case.failure = str(error)
    if all(case.failure for case in cases):
        raise InputError(cases[0].failure)
    if len({case.config._target_.rpartition(".")[0] for case in cases if case.config}) > 1:
        raise InputError("Those scenarios give different kinds of result. Sweep each by itself.")
    return cases


def place(cases: list[Case], out: Path) -> None:
    """Give each case its folder, which is marked with a hash of its config, inputs and program.

    So a case that differs in any of them neither reuses nor replaces an earlier one.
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
