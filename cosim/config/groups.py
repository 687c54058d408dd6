"""Config groups: checking the options that are chosen, and having Hydra compose them."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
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

PRIMARY = "cosim"  # the packaged config from which Hydra starts
_OF_A_RUN = r"hydra\.run\.dir"
_OF_A_SWEEP = r"hydra[./](sweep\.dir|launcher[.=])"
# The last three of these ask for what cosim does anyway.
_OF_BOTH = r"hydra[./](job\.(name|config\.|chdir=[Ff]alse)|output_subdir=null|\w+_logging=)"
_WHAT_IS_TAKEN = (
    "Of Hydra's own keys, a run takes hydra.run.dir, and a sweep takes hydra.sweep.dir, "
    "hydra/launcher and hydra.launcher.*."
)


class Tree(NamedTuple):
    """What Hydra was asked to compose, and what came of it."""

    primary: str  # the name of the config that it started from
    overrides: tuple[str, ...]
    settings: Settings
    hydra: DictConfig  # Hydra's own settings, which are shared: copy them before any change


def packaged(given: Settings, words: list[str], mistakes: Mistakes) -> tuple[dict[str, str], Tree]:
    """Compose a packaged scenario. Return those of the `given` options that it has, and its tree.

    `words` are overrides of Hydra's own keys.
    """
    if not (scenario := given.get("scenario", Setting()).text):
        mistakes.stop(f"Name a scenario, as in +scenario={MAIN_SCENARIO}.")
    chosen = {}
    for group, choice in given.items():
        if group in ("scenario", *groups_of(scenario)):
            chosen[group] = str(choice.text)
        elif not choice.is_optional:
            mistakes.append(f"{scenario} has no choice of {group}. Leave {group}= out.")
    choices = (f"{group}={option}" for group, option in chosen.items() if group != "scenario")
    return chosen, _composed_once(PRIMARY, *words, f"+scenario={scenario}", *choices)


def take_options(
    settings: Settings, known: Mapping[str, list[str]], mistakes: Mistakes
) -> Settings:
    """Take out the settings that name one of the `known` groups, and return the valid ones."""
    given, scenario = {}, settings.get("scenario", Setting()).text
    for group in [group for group in settings if group in known]:
        if settings[group].text not in known[group] and _is_plain_key(group, scenario):
            continue
        text = (choice := settings.pop(group)).text
        if text in known[group] or (text is None and group not in options()):
            given[group] = choice
            continue
        remedy = nearest(text or "", known[group])
        if "${" in str(text):
            remedy = "An option is chosen before any ${...} is resolved, so write its name."
        elif or_sweep(text):
            remedy = f"Give one option{or_sweep(text)}."
        report = mistakes.stop if group == "scenario" else mistakes.append
        report(f"{group}={shown(text)} is unknown. {remedy}")
    return given


def _is_plain_key(name: str, scenario: str | None) -> bool:
    """Say whether a scenario's file has a key of a group's name. If none is named, any may."""
    scenarios = [scenario] if scenario in options()["scenario"] else options()["scenario"]
    files = (PACKAGED / f"scenario/{one}.yaml" for one in scenarios)
    return any(name in yaml.safe_load(file.read_bytes()) for file in files)


def take_hydras_keys(settings: Settings, is_sweep: bool, mistakes: Mistakes) -> list[str]:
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
            is_list = re.fullmatch(r"\[[^|]*\]", str(text))  # and not Slurm's [a|b]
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


def hydra_composes(primary: str, *overrides: str) -> Tree:
    """Have Hydra compose a config, and return its values as text, with nothing resolved."""
    try:
        with hydra_session():
            tree = compose(primary, list(overrides), return_hydra_config=True)
    except Exception as error:  # a user's file can fail in YAML, in OmegaConf or in Hydra
        if isinstance(error, MissingConfigException) and error.options:
            group, _, option = str(error.missing_cfg_file).rpartition("/")
            remedy = nearest(option, error.options)
            raise InputError(f"{group}={option} is unknown. {remedy}") from error
        cause = re.split(r"Config search path|\s+\w+_type=", str(error.__cause__ or error))[0]
        raise InputError(f"Hydra cannot compose that: {cause_of(cause)}") from error
    plain: Any = OmegaConf.to_container(tree)
    settings = {
        name: Setting(as_text(value))
        for name, value in flattened(plain).items()
        if not name.startswith("hydra.") or (name.endswith(".dir") and value != "${out}")
    }
    return Tree(primary, overrides, settings, tree.hydra)


_composed_once = cache(hydra_composes)
