"""A user's scenario file: a packaged scenario, with some of its options and keys changed."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from cosim.config.keys import flattened
from cosim.errors import InputError, cause_of, nearest
from cosim.machine.files import expanded, read_input

_SUFFIXES = (".yaml", ".yml")


def scenario_file(name: str, packaged: Collection[str]) -> Path | None:
    """The file that `scenario=` names, with or without its suffix."""
    if name in packaged:
        return None
    for suffix in ("", *_SUFFIXES):
        if os.path.isfile(path := expanded(name + suffix)) and path.suffix.lower() in _SUFFIXES:  # noqa: PTH113 (never raises)
            return path.resolve()
    if name.lower().endswith(_SUFFIXES) and "," not in name:
        raise InputError(f"scenario={name}: there is no such file. Check the path.")
    return None


def read_scenario(path: Path, packaged: Collection[str], usual: str) -> dict[str, str | None]:
    """Its values as they would be typed. `usual` is extended unless it names another."""
    tree = _tree(path)
    if "name" in tree:
        raise InputError(f"{path}: name is not for setting. Choose a scenario under defaults.")
    settings: dict[str, Any] = {"scenario": usual, "code_dir": "."}
    defaults = tree.pop("defaults", None) or []
    for entry in defaults if isinstance(defaults, list) else [defaults]:
        choices = entry if isinstance(entry, dict) else {} if entry == "_self_" else {"": entry}
        for group, option in choices.items():
            name = group.removeprefix("override").strip(" /") or "scenario"
            settings[name] = str(option).rpartition("/")[2].removesuffix(".yaml")
    settings |= flattened(tree)
    for group in filter(lambda name: f"{name}._target_" in settings, settings):
        if settings[group] != "own":
            raise InputError(
                f"{path} has both {group}: {settings[group]} and {group}._target_. Keep one. "
                f"Your class starts from the default keys of {group}, which you can set."
            )
    if (base := str(settings["scenario"])) not in packaged:
        raise InputError(f"{path} extends {base}, which is unknown. {nearest(base, packaged)}")
    return {name: _text(value) for name, value in settings.items()}


class _Loader(yaml.BaseLoader):
    """Keeps each value as text, as on the command line: YAML would make 10:30 a number."""

    def construct_scalar(self, node: Any) -> Any:
        is_null = node.style is None and node.value.lower() in ("", "~", "null")
        return None if is_null else node.value

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        names = [name.value for name, _ in node.value]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise yaml.YAMLError(f"{twice} is given twice")
        return {str(name): value for name, value in super().construct_mapping(node, deep).items()}


def _tree(path: Path) -> dict[str, Any]:
    try:
        tree = yaml.load(read_input("scenario", path), _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        cause = cause_of(getattr(error, "problem", None) or error)
        raise InputError(
            f"{where} is not YAML: {cause}. Save it as UTF-8, and indent with spaces."
        ) from error
    if not tree or not isinstance(tree, dict):
        raise InputError(f"{path} holds no keys. Write each as `key: value`, with that space.")
    return tree


def _text(value: Any) -> str | None:
    if not isinstance(value, list):
        return value
    return yaml.safe_dump(value, default_flow_style=True, width=2**30, allow_unicode=True).strip()
