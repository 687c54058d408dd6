"""A reader of FLORIS input files that does not import FLORIS."""

from pathlib import Path
from typing import Any

import yaml

from cosim.errors import InputError
from cosim.machine import limits
from cosim.machine.files import read_input


def read_floris_file(path: Path) -> tuple[dict[str, Any], list[Path]]:
    """Return the content of a FLORIS input file, and the path of every file that it uses.

    The turbine library's path in the content is made absolute.
    """
    files: list[Path] = []
    config = _read_yaml(path, files)
    if (count := len(config["farm"]["layout_x"])) > limits.TURBINES:
        raise InputError(
            f"plant.floris_file: {path} has {count:,} turbines; the limit is {limits.TURBINES}. "
            "Run the plant in parts."
        )
    if name := config["farm"].get("turbine_library_path"):
        folder = (path.parent / name if (path.parent / name).is_dir() else Path(name)).resolve()
        config["farm"]["turbine_library_path"] = str(folder)
        files += [file for file in sorted(folder.iterdir()) if file.suffix in (".yaml", ".csv")]
    return config, files


def _read_yaml(path: Path, files: list[Path]) -> Any:
    class Loader(yaml.SafeLoader):
        pass

    Loader.add_constructor("!include", lambda _, node: _read_yaml(path.parent / node.value, files))
    files.append(path)
    return yaml.load(read_input("plant.floris_file", path), Loader)
