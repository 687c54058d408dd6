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

# The last three ask for what cosim does anyway.
_OF_ANY_COMMAND = r"run\.dir|job\.(name|config\.|chdir=[Ff]alse)|output_subdir=null|\w+_logging="
_OF_A_SWEEP = r"sweep\.dir|launcher[.=]"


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
    words = _hydra_words(settings, is_sweep, mistakes)
    words += [f"hydra.searchpath=[{quoted(f'file://{folder}')}]"] * bool(folder)
    given = {}
    for group in list(settings):
        added = [file.stem for file in sorted((folder / group).glob("*.yaml"))] if folder else []
        if known := [*options().get(group, ()), *added]:
            if (text := (choice := settings.pop(group)).text) in known:
                given[group] = choice
            elif text or group in options():
                remedy = f"Give one option{or_sweep(text)}." if or_sweep(text) else ""
                remedy = remedy or nearest(text or "", known)
                mistakes.append(f"{group}={shown(text)} is unknown. {remedy}")
                mistakes.raise_if(group == "scenario")
    chosen = {group: str(choice.text) for group, choice in given.items()}
    words += [f"+{group}={quoted(chosen[group])}" for group in given if group not in options()]
    composer = _composed.__wrapped__ if folder else _composed  # a user's files may have changed
    if not (scenario := chosen.get("scenario") or composer(*words)[1].runtime.choices.scenario):
        mistakes.append(f"Name a scenario, as in +scenario={MAIN_SCENARIO}.")
        mistakes.raise_if(True)
    for group in [group for group in given if group in options()]:
        if group in ("scenario", *groups_of(scenario)):
            words.append(f"{group}={quoted(chosen[group])}")
        elif chosen.pop(group) and not given[group].is_optional:
            mistakes.append(f"{scenario} has no choice of {group}. Leave {group}= out.")
    for group in groups_of(scenario):
        if choice_by_name := settings.pop(f"{group}.name", None):
            mistakes.append(f"{group}.name is not for setting. Give {group}={choice_by_name.text}.")
    found, hydra = composer(*words)
    return Options(chosen | {"scenario": scenario}, found, tuple(words), hydra)


def _hydra_words(settings: Settings, is_sweep: bool, mistakes: Mistakes) -> list[str]:
    """Take Hydra's own keys out as overrides. Its folders stay, since they stand for `out`."""
    words = []
    for name in [name for name in settings if re.match(r"\+*hydra[./]", name)]:
        text, file, *_ = settings[name] if name.endswith(".dir") else settings.pop(name)
        value = json.dumps(text, ensure_ascii=False) if file and "[" not in str(text) else text
        rest = f"{name}={shown(text)}".lstrip("+")[len("hydra.") :]
        if file and re.match(_OF_A_SWEEP, rest) and not is_sweep:
            continue
        if re.match(_OF_A_SWEEP, rest) and not is_sweep:
            mistakes.append(f"{name} has no use in one run. Only a sweep (-m) takes it.")
        elif not re.match(f"{_OF_ANY_COMMAND}|{_OF_A_SWEEP}", rest) or (
            is_sweep and name == "hydra.run.dir" and not file
        ):
            mistakes.append(
                f"{name} has no use here. Of Hydra's own keys, a run takes hydra.run.dir, and a "
                "sweep hydra.sweep.dir, hydra/launcher and hydra.launcher.*."
            )
        elif not name.endswith(".dir"):
            words.append(f"{'++' * bool(file and '/' not in name)}{name}={value}")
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
