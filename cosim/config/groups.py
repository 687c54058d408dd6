"""Config groups: checking the options that are chosen, and having Hydra compose them."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import MissingConfigException
from omegaconf import DictConfig, OmegaConf

from cosim.config.keys import flattened
from cosim.config.layers import MAIN_SCENARIO, PACKAGED, Setting, Settings, options
from cosim.config.values import as_text, literal, or_sweep, shown
from cosim.errors import InputError, Mistakes, cause_of, nearest

_OF_A_RUN = r"hydra\.run\.dir"
_OF_A_SWEEP = r"hydra[./](sweep\.dir|launcher[.=])"
# The last three of these ask for what cosim does anyway.
_OF_BOTH = r"hydra[./](job\.(name|config\.|chdir=[Ff]alse)|output_subdir=null|\w+_logging=)"
_WHAT_IS_TAKEN = (
    "Of Hydra's own keys, a run takes hydra.run.dir, and a sweep takes hydra.sweep.dir, "
    "hydra/launcher and hydra.launcher.*."
)


class Options(NamedTuple):
    """The chosen options, and what Hydra made of them."""

    chosen: dict[str, str]  # by group
    settings: Settings  # those that the options' files hold
    overrides: tuple[str, ...]
    hydra: DictConfig


def by_hydra(
    settings: Settings, folder: Path | None, is_sweep: bool, mistakes: Mistakes
) -> Options:
    """Take the options and Hydra's own keys out of `settings`, and compose them.

    `folder` is that of `--config-dir`, which can add options, and groups of the user's own.
    """
    words = _take_hydras_keys(settings, is_sweep, mistakes)
    given = _take_options(settings, folder, mistakes)
    compose_ = _composed.__wrapped__ if folder else _composed  # a user's files may have changed
    if folder:
        words.append(f"hydra.searchpath=[{quoted(f'file://{folder}')}]")
    own_groups = [group for group in given if group not in options()]
    words += [f"+{group}={quoted(str(given[group].text))}" for group in own_groups]
    # A group of the user's own can choose the scenario.
    scenario = given.pop("scenario", Setting()).text or compose_(*words)[1].runtime.choices.scenario
    if not scenario:
        mistakes.stop(f"Name a scenario, as in +scenario={MAIN_SCENARIO}.")
    chosen = {"scenario": scenario}
    for group, choice in given.items():
        if group in groups_of(scenario):
            chosen[group] = choice.text
        elif group in options() and not choice.is_optional:
            mistakes.append(f"{scenario} has no choice of {group}. Leave {group}= out.")
    for group in groups_of(scenario):
        if by_name := settings.pop(f"{group}.name", None):
            mistakes.append(f"{group}.name is not for setting. Give {group}={by_name.text}.")
    words += [f"{group}={quoted(option)}" for group, option in chosen.items()]
    found, hydra = compose_(*words)
    return Options(chosen, found, tuple(words), hydra)


def _take_options(settings: Settings, folder: Path | None, mistakes: Mistakes) -> Settings:
    """Take out the settings that name a group, and return those whose option exists."""
    given = {}
    for group in list(settings):
        added = [file.stem for file in sorted((folder / group).glob("*.yaml"))] if folder else []
        if not (known := [*options().get(group, ()), *added]):
            continue
        choice = settings.pop(group)
        if (text := choice.text) in known:
            given[group] = choice
        elif text or group in options():  # null switches off a group of the user's own
            remedy = nearest(text or "", known)
            if or_sweep(text):
                remedy = f"Give one option{or_sweep(text)}."
            report = mistakes.stop if group == "scenario" else mistakes.append
            report(f"{group}={shown(text)} is unknown. {remedy}")
    return given


def _take_hydras_keys(settings: Settings, is_sweep: bool, mistakes: Mistakes) -> list[str]:
    """Take Hydra's own keys out as overrides. Its folders stay, since they stand for `out`."""
    words = []
    for name in [name for name in settings if re.match(r"\+*hydra[./]", name)]:
        is_folder = name.endswith(".dir")
        text, file, *_ = settings[name] if is_folder else settings.pop(name)
        word = f"{name.lstrip('+')}={shown(text)}"
        if not any(re.match(keys, word) for keys in (_OF_A_RUN, _OF_A_SWEEP, _OF_BOTH)):
            mistakes.append(f"{name} has no use here. {_WHAT_IS_TAKEN}")
        elif re.match(_OF_A_RUN if is_sweep else _OF_A_SWEEP, word):
            if not file:  # a file may serve both a run and a sweep
                only = "one run" if is_sweep else "a sweep (-m)"
                mistakes.append(f"{name} has no use here. Only {only} takes it.")
        elif not is_folder and file and "/" not in name:
            is_list = "[" in str(text)
            words.append(f"++{name}={text if is_list else json.dumps(text, ensure_ascii=False)}")
        elif not is_folder:
            words.append(f"{name}={shown(text)}")
    return words


@cache
def groups_of(scenario: str) -> list[str]:
    """Return the packaged groups that a scenario lets its user choose from."""
    entries = yaml.safe_load((PACKAGED / f"scenario/{scenario}.yaml").read_bytes()).get("defaults")
    return [group.lstrip("/") for entry in entries or () if entry != "_self_" for group in entry]


def quoted(text: str) -> str:
    """Return text as a value of an override that Hydra takes literally."""
    return QuotedString(literal(text), Quote.single).with_quotes()


@contextmanager
def hydra_session() -> Iterator[None]:
    """Set Hydra up for cosim. The Hydra of a program that calls cosim is set aside meanwhile."""
    theirs = GlobalHydra.instance().hydra, HydraConfig.instance().cfg
    GlobalHydra.instance().clear()
    try:
        with initialize_config_dir(str(PACKAGED), "cosim", version_base="1.3"):
            yield
    finally:
        GlobalHydra.instance().hydra, HydraConfig.instance().cfg = theirs


@cache
def _composed(*overrides: str) -> tuple[Settings, DictConfig]:
    try:
        with hydra_session():
            tree = compose("config", list(overrides), return_hydra_config=True)
    except Exception as error:  # a user's file can fail in YAML, in OmegaConf or in Hydra
        if isinstance(error, MissingConfigException) and error.options:
            group, _, option = str(error.missing_cfg_file).rpartition("/")
            remedy = nearest(option, error.options)
            raise InputError(f"{group}={option} is unknown. {remedy}") from error
        cause = re.split(r"Config search path|\s+\w+_type=", str(error.__cause__ or error))[0]
        raise InputError(f"Hydra cannot compose that: {cause_of(cause)}") from error
    plain: Any = OmegaConf.to_container(tree)
    return {
        name: Setting(as_text(value))
        for name, value in flattened(plain).items()
        if not name.startswith("hydra.") or (name.endswith(".dir") and value != "${out}")
    }, tree.hydra
