"""The layers of a config: an earlier result's keys, scenario files given by path, and a command.

cosim reads these itself, because Hydra would refuse an unquoted path, take `10:30` for a number,
and lose the folder from which a file's paths count.
"""

import os
import re
from collections.abc import Mapping
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from cosim.config.keys import flattened
from cosim.config.text_yaml import read_text_yaml
from cosim.config.values import as_text
from cosim.errors import InputError, nearest
from cosim.machine.files import expanded

MAIN_SCENARIO = "ercot_2019"
OWN = "own"  # the option of a group that stands for a user's class
NO_EQUALS = " "  # marks a word without `=`, so that it is reported with the other mistakes
PACKAGED = Path(str(resources.files("scenarios.conf")))


class Setting(NamedTuple):
    """The value given for a key, or the option chosen in a group, and where it was given."""

    text: str | None = None
    file: Path | None = None  # the scenario file that holds it
    home: Path | None = None  # the folder from which a path counts, if not the current one
    is_optional: bool = False  # it is no mistake if nothing takes it


Settings = dict[str, Setting]


@cache
def options() -> dict[str, list[str]]:
    """Return the packaged options of each config group. The scenarios are the first group."""
    groups: dict[str, list[str]] = {"scenario": []}
    for file in sorted(PACKAGED.glob("*/*.yaml")):
        groups.setdefault(file.parent.name, []).append(file.stem)
    return groups


def setting(word: str) -> tuple[str, str | None]:
    """Split `key=value`, without any plus sign or quotes. Hydra's own keys keep theirs."""
    name, equals, value = word.partition("=")
    if not equals:
        return word + NO_EQUALS, None
    if re.match(r"\+*hydra\.(?!\w+\.dir$)", name):
        return name, value
    if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"":
        return name.lstrip("+"), value[1:-1]
    return name.lstrip("+"), None if value.lower() == "null" else value


def choices_by_name(settings: Settings) -> Settings:
    """Turn each `name` of a whole config into the choice of the option that it stands for."""
    groups = {f"{group}.name": group for group in options()} | {"name": "scenario"}
    return {
        groups.get(name, name): setting._replace(is_optional=name in groups)
        for name, setting in settings.items()
    }


def stored_layer(stored: Mapping[str, Any]) -> Settings:
    """Return the settings that repeat an earlier result's config."""
    settings = {
        name: Setting(as_text(value))
        for name, value in flattened(stored).items()
        # A file from elsewhere must not choose what code is run, and the scenario's name finds it.
        if name not in ("code_dir", "_target_") and (name, value) != ("out", None)
    }
    return choices_by_name(settings)


def layers_of(
    typed: Mapping[str, str | None], stored: Settings, scenarios: list[str]
) -> list[Settings]:
    """Return the layers of the scenario file that a command names, if any, and then its words."""
    last, name = {key: Setting(text) for key, text in typed.items()}, str(typed.get("scenario"))
    if name in scenarios or not (path := _file(name, Path())):
        if name.lower().endswith((".yaml", ".yml")) and "," not in name:
            raise InputError(f"scenario={name}: there is no such file. Check the path.")
        return [last]
    del last["scenario"]
    files = _file_layers(path)
    # Classes are looked for beside the last file that names one, or else beside this one.
    homes = [s.home for layer in files for key, s in layer.items() if key.endswith("._target_")]
    code_dir = Setting(".", path, [path.parent, *homes][-1])
    usual = {"scenario": stored.get("scenario", Setting(MAIN_SCENARIO)), "code_dir": code_dir}
    return [usual, *files, last]


def _file(name: str, folder: Path) -> Path | None:
    """Return the YAML file that a name stands for, with or without its suffix."""
    paths = (f"{folder / expanded(name)}{end}" for end in ("", ".yaml", ".yml"))
    found = (p for p in paths if p.lower().endswith((".yaml", ".yml")) and os.path.isfile(p))  # noqa: PTH113 (never raises)
    return next((Path(path).resolve() for path in found), None)


def _file_layers(path: Path, children: tuple[Path, ...] = ()) -> list[Settings]:
    """Return the layers of a scenario file in the order of its `defaults`, its parents' included.

    `children` are the files that extend this one.
    """
    if path in children:
        raise InputError(f"{path} extends itself, by way of {children[-1].name}. Remove that.")
    tree, here = read_text_yaml(path), Setting(None, path, path.parent)
    if {"name", "_target_"} <= tree.keys():
        raise InputError(f"{path} is a whole config, as --cfg prints one. Give it with --config.")
    defaults = _take_defaults(tree)
    keys = {name: here._replace(text=as_text(value)) for name, value in flattened(tree).items()}
    layers = []
    for group, written in defaults:
        bare = (written or "").rpartition("/")[2].removesuffix(".yaml")
        if group != "scenario":
            keys.setdefault(group, here._replace(text=bare or None))
        elif written == "_self_":
            layers.append(keys)
        elif bare in options()["scenario"]:
            layers.append({"scenario": Setting(bare)})
        elif parent := _file(str(written), path.parent) or _file(bare, path.parent):
            layers += _file_layers(parent, (*children, path))
        else:
            known = [*options()["scenario"], *(file.stem for file in path.parent.glob("*.y*ml"))]
            raise InputError(f"{path} extends {written}, which is unknown. {nearest(bare, known)}")
    for group, choice in keys.items():
        if f"{group}._target_" in keys and choice.text != OWN:
            raise InputError(
                f"{path} has both {group}: {choice.text} and {group}._target_. Keep one. "
                f"Your class starts from the default keys of {group}, which you can set."
            )
    return layers


def _take_defaults(tree: dict[str, Any]) -> list[tuple[str, str | None]]:
    """Take a file's `defaults` out, as groups with their options. A bare name is a scenario."""
    entries = tree.pop("defaults", None) or []
    entries = entries if isinstance(entries, list) else [entries]
    if "scenario" in tree:
        entries.append(tree.pop("scenario"))
    if "_self_" not in entries:
        entries.append("_self_")
    return [
        (re.sub(r"^(override|optional)?[ /]*", "", group), option and str(option).split("@")[0])
        for entry in entries
        for group, option in (entry if isinstance(entry, dict) else {"scenario": entry}).items()
    ]


def merged(layers: list[Settings], folder_key: str) -> Settings:
    """Lay each layer over those before it. `folder_key` is Hydra's name for `out`.

    Naming a user's class chooses the option `own`, and frees the keys of the class before it.
    """
    settings: Settings = {}
    for layer in layers:
        for key in (key for key in layer if key.endswith("._target_")):
            section, target = key.removesuffix("._target_"), layer[key].text
            if settings.get(key, Setting()).text not in (None, target):
                for name in (name for name in settings if name.startswith(f"{section}.")):
                    settings[name] = settings[name]._replace(is_optional=True)
            if target and section in options():
                settings[section] = Setting(OWN, is_optional=True)
            elif settings.get(section, Setting()).text == OWN:
                del settings[section]
        if folder_key in layer:
            settings["out"] = Setting(layer[folder_key].text)
        settings |= layer
    return settings
