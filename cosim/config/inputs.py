"""The input files that a config names."""

import os
from pathlib import Path

from cosim.config.keys import Config, is_path, pluggable, walk


def input_files(config: Config) -> list[Path]:
    """Return every file that a run may read, the code of users' classes included."""
    code = [file for _, part in pluggable(config) if part.own for file in part.own.files]
    return [*code, *(file for files in _files_by_key(config).values() for file in files)]


def missing_files(config: Config) -> dict[str, str]:
    """Return a message for each key whose file is not there."""
    return {
        name: f"{name}: there is no {files[0]}. Check the path."
        for name, files in _files_by_key(config).items()
        if len(files) == 1 and not os.path.exists(files[0])  # noqa: PTH110 (never raises)
    }


def _files_by_key(config: Config) -> dict[str, list[Path]]:
    found = {}
    for name, declared, value in walk(config):
        if is_path(declared, value):
            try:
                found[name] = declared.metadata["reads"](Path(value))
            except Exception:  # the run will say what is wrong with it
                found[name] = [Path(value)]
    return found
