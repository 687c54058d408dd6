"""From the words of a command to a checked config, by way of Hydra."""

import os
import re
from collections.abc import Mapping
from dataclasses import Field, asdict
from functools import reduce
from importlib import import_module, resources
from pathlib import Path
from typing import Any, get_args

import yaml
from hydra import compose, initialize_config_module
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from cosim.errors import InputError, nearest
from cosim.keys import check, settable, walk

MAIN_SCENARIO = "ercot_2019"
_CONFIG_MODULE = "scenarios.conf"
_TYPE_WORDS: dict[Any, str] = {int: "a whole number", float: "a number", bool: "true or false"}


def options() -> dict[str, dict[str, str]]:
    """Each config group's options, with the first comment of each one's file."""
    folders = [entry for entry in resources.files(_CONFIG_MODULE).iterdir() if entry.is_dir()]
    groups = {
        folder.name: {
            file.name.removesuffix(".yaml"): re.findall(
                r"^# (?!@)(.*)", file.read_text("utf-8"), re.M
            )[0]
            for file in sorted(folder.iterdir(), key=lambda file: file.name)
            if file.name.endswith(".yaml")
        }
        for folder in sorted(folders, key=lambda folder: (folder.name != "scenario", folder.name))
    }
    return {group: choices for group, choices in groups.items() if choices}


def _option_file(group: str, option: str) -> dict[str, Any]:
    return yaml.safe_load((resources.files(_CONFIG_MODULE) / group / f"{option}.yaml").read_bytes())


def defaults_of(scenario: str) -> dict[str, str]:
    """The groups that a scenario lets its user choose from, and its own choice in each."""
    entries = [
        entry for entry in _option_file("scenario", scenario)["defaults"] if isinstance(entry, dict)
    ]
    return {group.lstrip("/"): option for entry in entries for group, option in entry.items()}


def scenario_keys() -> dict[str, list[tuple[str, Field[Any], Any]]]:
    """The main scenario's keys, and what each other one adds to them or changes."""
    keys = {name: settable(configure([f"scenario={name}"])) for name in options()["scenario"]}
    main = keys.pop(MAIN_SCENARIO)
    usual = [(name, value) for name, _, value in main]
    return {MAIN_SCENARIO: main} | {
        scenario: [entry for entry in entries if (entry[0], entry[2]) not in usual]
        for scenario, entries in keys.items()
    }


def configure(words: list[str], stored: Mapping[str, Any] | None = None) -> Any:
    """The schema's dataclass, filled from `key=value` words on top of a `stored` config."""
    groups, typed = options(), dict(map(_setting, words))
    earlier = _stored_settings(stored or {}, groups)
    settings = earlier | typed
    if "scenario" not in settings:
        raise InputError(f"Name a scenario, as in +scenario={MAIN_SCENARIO}.")
    chosen = {group: settings.pop(group) for group in groups if group in settings}
    for group, option in chosen.items():
        if option not in groups[group]:
            raise InputError(f"{group}={option} is unknown. {nearest(str(option), groups[group])}")
    scenario = chosen["scenario"]
    for group in sorted(chosen.keys() - defaults_of(scenario).keys() - {"scenario"}):
        if group in typed:
            raise InputError(f"{scenario} has no choice of {group}. Leave {group}= out.")
        del chosen[group]
    for group, option in chosen.items():
        if group != "scenario" and earlier.get(group, option) in groups[group].keys() - {option}:
            # What the stored option set must not outlive it.
            for name in _option_file(group, option) | _option_file(group, earlier[group]):
                if f"{group}.{name}" not in typed:
                    settings.pop(f"{group}.{name}", None)

    import_module(_CONFIG_MODULE)
    with initialize_config_module(_CONFIG_MODULE, version_base="1.3"):
        tree = compose("config", [f"{group}={option}" for group, option in chosen.items()])
    _set_keys(tree, settings, ["scenario", *defaults_of(scenario)])
    config = OmegaConf.to_object(tree)
    check(config)
    return config


def as_yaml(config: Any) -> str:
    """Enough to run it again. Where the result went is no part of what it is."""
    return yaml.safe_dump(
        asdict(config) | {"out": None, "overwrite": False}, sort_keys=False, allow_unicode=True
    )


def _setting(word: str) -> tuple[str, Any]:
    """Values are taken as typed. Hydra's grammar would refuse many an ordinary path."""
    name, equals, value = word.partition("=")
    if not equals:
        raise InputError(f"{word} is no command and no key=value. See python -m cosim --help.")
    if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"":
        return name.lstrip("+"), value[1:-1]
    return name.lstrip("+"), None if value.lower() == "null" else value


def _stored_settings(
    stored: Mapping[str, Any], groups: Mapping[str, Any], prefix: str = ""
) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for name, value in stored.items():
        if isinstance(value, dict):
            settings |= _stored_settings(value, groups, f"{prefix}{name}.")
        elif name == "name" and (group := prefix.rstrip(".") or "scenario") in groups:
            settings[group] = str(value)
        else:
            settings[f"{prefix}{name}"] = None if value is None else str(value)
    return settings


def _set_keys(tree: DictConfig, settings: dict[str, Any], groups: list[str]) -> None:
    declared = {name: field for name, field, _ in walk(OmegaConf.to_object(tree))}
    mistakes = []
    for name, value in settings.items():
        if name not in declared:
            section = [known for known in declared if known.startswith(f"{name}.")]
            remedy = (
                f"Choose from: {', '.join(section)}."
                if section
                else nearest(name, [*declared, *groups])
            )
            mistakes.append(f"{name} is not a key. {remedy}")
        elif name.endswith(".name") and name.removesuffix(".name") in groups:
            mistakes.append(
                f"{name} is not for setting. Give {name.removesuffix('.name')}={value}."
            )
        elif name == "_target_" and value != tree._target_:
            mistakes.append("_target_ belongs to the scenario. Choose one with +scenario=.")
        elif value == "":
            mistakes.append(f"{name}= has no value. Give one, or leave the key out.")
        else:
            limits = declared[name].metadata
            if "path_unless" in limits and value not in (None, *limits["path_unless"]):
                value = str(Path(os.path.expanduser(value)).resolve())  # noqa: PTH111 (never raises)
            try:
                OmegaConf.update(tree, name, value and _literal(value))
                reduce(getattr, name.split("."), tree)
            except OmegaConfBaseException:
                kind = declared[name].type
                wanted = _TYPE_WORDS.get(next(iter(get_args(kind)), kind), "text")
                mistakes.append(f"{name}={value} is impossible. Give {wanted}.")
    if mistakes:
        raise InputError("\n".join(mistakes))


def _literal(text: str) -> str:
    """Keep OmegaConf from reading a user's text as an interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
