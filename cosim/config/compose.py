"""From the words of a command to a checked config, by way of Hydra."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import cache, reduce
from importlib import import_module, resources
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import yaml
from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException, ValidationError

from cosim.config.keys import (
    TYPE_WORDS,
    check,
    flattened,
    kind_of,
    resolved,
    shown,
    typed_as,
    walk,
)
from cosim.config.scenario_file import read_scenario, scenario_file
from cosim.config.sections import add_named_sections, layered, own_classes, plug_in
from cosim.errors import InputError, nearest

Settings = dict[str, str | None]  # values as typed, by key
MAIN_SCENARIO = "ercot_2019"
_CONFIG_MODULE = "scenarios.conf"
_NO_FLAG = re.compile(r"-\d+|[2-9]|\d\d+")


@cache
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


@cache
def _option_file(group: str, option: str) -> dict[str, Any]:
    return yaml.safe_load((resources.files(_CONFIG_MODULE) / group / f"{option}.yaml").read_bytes())


def defaults_of(scenario: str) -> dict[str, str]:
    """The groups that a scenario lets its user choose from, and its own choice in each."""
    entries = [
        entry for entry in _option_file("scenario", scenario)["defaults"] if isinstance(entry, dict)
    ]
    return {group.lstrip("/"): option for entry in entries for group, option in entry.items()}


def configure(words: list[str], stored: Mapping[str, Any] | None = None) -> Any:
    """The schema's dataclass, filled from `key=value` words on top of a `stored` config."""
    return config_of(dict(map(setting, words)), stored)


def config_of(typed: Settings, stored: Mapping[str, Any] | None) -> Any:
    """What is typed lies over a scenario file, and that over what is stored."""
    groups = options()
    earlier = _stored_settings(stored or {}, groups)
    path = scenario_file(str(typed.get("scenario")), groups["scenario"])
    filed = read_scenario(path, groups["scenario"], MAIN_SCENARIO) if path else {}
    typed = {name: value for name, value in typed.items() if not (path and name == "scenario")}
    homes = dict.fromkeys(filed.keys() - typed.keys(), path.parent) if path else {}
    settings, stale = layered(earlier, filed, typed)
    chosen = _choices(settings, filed | typed, earlier)
    choices = (f"{group}={option}" for group, option in chosen.items())
    tree = deepcopy(_composed(chosen["scenario"], *choices))
    unset = add_named_sections(tree, settings)
    found = own_classes(unset, settings, chosen, homes, stale)
    theirs = [f"{section}.{name}" for section, own in found.items() for name in own.arguments]
    offered = ["scenario", *defaults_of(str(chosen["scenario"]))]
    _set_keys(tree, unset, settings, offered, theirs, homes)
    config = OmegaConf.to_object(tree)
    check(config)
    plug_in(config, found)
    return config


def _choices(settings: Settings, given: Settings, earlier: Settings) -> Settings:
    """Takes the option of each group out of `settings`."""
    groups = options()
    if "scenario" not in settings:
        raise InputError(f"Name a scenario, as in +scenario={MAIN_SCENARIO}.")
    if earlier.get("scenario", settings["scenario"]) != settings["scenario"]:
        raise InputError(
            f"The earlier result has every key of {earlier['scenario']}, and cannot become "
            f"{settings['scenario']}. Leave scenario= out, or start without that result."
        )
    chosen = {group: settings.pop(group) for group in groups if group in settings}
    for group, option in chosen.items():
        if option not in groups[group]:
            remedy = nearest(option or "", groups[group])
            if "," in str(option):
                remedy = f"Give one option{_or_sweep(option)}."
            raise InputError(f"{group}={shown(option)} is unknown. {remedy}")
    scenario = str(chosen["scenario"])
    for group in sorted(chosen.keys() - defaults_of(scenario).keys() - {"scenario"}):
        if group in given:
            raise InputError(f"{scenario} has no choice of {group}. Leave {group}= out.")
        del chosen[group]
    for group, option in chosen.items():
        if group != "scenario" and earlier.get(group, option) in groups[group].keys() - {option}:
            # What the stored option set must not outlive it.
            for name in _option_file(group, option) | _option_file(group, earlier[group]):
                if f"{group}.{name}" not in given:
                    settings.pop(f"{group}.{name}", None)
    return chosen


@contextmanager
def hydra_session() -> Iterator[None]:
    """Sets aside, meanwhile, the Hydra of a program that calls us."""
    theirs = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize_config_module(_CONFIG_MODULE, version_base="1.3"):
            yield
    finally:
        GlobalHydra.instance().hydra = theirs


@cache
def _composed(scenario: str, *choices: str) -> DictConfig:
    schema = _option_file("scenario", scenario)["defaults"][0].lstrip("/")
    node = resolve_name(import_module(_CONFIG_MODULE).SCHEMAS[schema])
    ConfigStore.instance().store(name=schema, node=node, package="_global_")
    with hydra_session():
        return compose("config", list(choices))


def as_yaml(config: Any) -> str:
    """Enough to run it again. Where and how the result was made is no part of what it is."""
    keys: dict[str, Any] = {}
    for name, _, value in walk(config):
        *branches, leaf = name.split(".")
        reduce(lambda tree, branch: tree.setdefault(branch, {}), branches, keys)[leaf] = value
    keys |= {"out": None, "overwrite": False, "workers": None}
    return yaml.safe_dump(keys, sort_keys=False, allow_unicode=True)


def setting(word: str) -> tuple[str, str | None]:
    """Values are taken as typed. Hydra's grammar would refuse many an ordinary path."""
    name, equals, value = word.partition("=")
    if not equals:
        raise InputError(f"{word} is no command and no key=value. See python -m cosim --help.")
    if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"":
        return name.lstrip("+"), value[1:-1]
    return name.lstrip("+"), None if value.lower() == "null" else value


def _stored_settings(stored: Mapping[str, Any], groups: Mapping[str, Any]) -> dict[str, Any]:
    names = {f"{group}.name": group for group in groups} | {"name": "scenario"}
    settings = {names.get(name, name): typed_as(value) for name, value in flattened(stored).items()}
    # A file from elsewhere must not choose what code is run.
    settings.pop("code_dir", None)
    settings.pop("_target_", None)
    return settings


def _set_keys(
    tree: DictConfig,
    unset: Any,
    settings: dict[str, Any],
    groups: list[str],
    theirs: list[str],
    homes: dict[str, Path],
) -> None:
    """`theirs` are the keys of users' classes, and `homes` the folders of keys from a file."""
    declared = {name: field for name, field, _ in walk(unset)}
    mistakes = []
    for name, value in settings.items():
        if name.startswith("hydra"):
            mistakes.append(f"{name} is not a key. Only a sweep (-m) takes Hydra's launcher.")
        elif name not in declared:
            section = [known for known in declared if known.startswith(f"{name}.")]
            remedy = (
                f"Choose from: {', '.join(section)}."
                if section
                else nearest(
                    name, [*(k for k in declared if not k.endswith(".name")), *theirs, *groups]
                )
            )
            mistakes.append(
                f"{name}{', in the scenario file,' * (name in homes)} is not a key. {remedy}"
            )
        elif name.endswith(".name") and name.removesuffix(".name") in groups:
            mistakes.append(
                f"{name} is not for setting. Give {name.removesuffix('.name')}={value}."
            )
        elif name == "_target_" and value != tree._target_:
            mistakes.append("_target_ belongs to the scenario. Choose one with +scenario=.")
        elif value == "":
            mistakes.append(f"{name}= has no value. Give one, or leave the key out.")
        else:
            typed, value = value, resolved(declared[name], value, homes.get(name))
            if re.search("[\ud800-\udfff]", str(value)):
                mistakes.append(f"{name}={typed!a} has a name that is not UTF-8. Rename it.")
                continue
            try:
                if kind_of(declared[name]) is bool and _NO_FLAG.fullmatch(value or ""):
                    raise ValidationError  # OmegaConf would take any number but 0 for true
                OmegaConf.update(tree, name, value and literal(value))
                reduce(getattr, name.split("."), tree)
            except OmegaConfBaseException:
                wanted = TYPE_WORDS.get(kind_of(declared[name]), "text")
                mistakes.append(f"{name}={value} is impossible. Give {wanted}{_or_sweep(value)}.")
    if mistakes:
        raise InputError("\n".join(mistakes))


def _or_sweep(value: Any) -> str:
    return ", or sweep over several with -m (in Python, a list)" * bool(
        re.search(r",|range\(", str(value))
    )


def literal(text: str) -> str:
    """Keep OmegaConf from reading a user's text as an interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
