"""Reading a YAML file whose values stay text, as they would on a command line."""

from pathlib import Path
from typing import Any

import yaml

from cosim.errors import InputError, cause_of
from cosim.machine.files import read_input


class _TextLoader(yaml.BaseLoader):
    """A loader that knows only text and null, and refuses a key that is given twice."""

    def construct_scalar(self, node: Any) -> Any:
        is_null = node.style is None and node.value.lower() in ("", "~", "null")
        return None if is_null else node.value

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        names = [name.value for name, _ in node.value]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise yaml.YAMLError(f"{twice} is given twice")
        return {str(name): value for name, value in super().construct_mapping(node, deep).items()}


def read_text_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a scenario file."""
    try:
        tree = yaml.load(read_input("scenario", path), _TextLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        cause = cause_of(getattr(error, "problem", None) or error)
        raise InputError(
            f"{where} is not YAML: {cause}. Save it as UTF-8, indent with spaces, and put quotes "
            "around any ${...} that stands within braces."
        ) from error
    if not tree or not isinstance(tree, dict):
        raise InputError(f"{path} holds no keys. Write each as `key: value`, with that space.")
    return tree
