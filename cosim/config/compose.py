"""From the words of a command to a checked config.

Hydra composes the scenario with its options, the layers go over that, and OmegaConf resolves the
interpolations. Only then do values meet their types, so that all mistakes can be reported at once.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

import yaml
from omegaconf import DictConfig, OmegaConf

from cosim.config.checks import fill
from cosim.config.groups import Options, by_hydra
from cosim.config.interpolation import resolve
from cosim.config.keys import Config, nested, walk
from cosim.config.layers import Settings, layers_of, merged, setting, stored_layer
from cosim.errors import InputError, Mistakes


@dataclass(eq=False)
class Command:
    """What a command has besides its `key=value` words. All cases of a sweep share one."""

    stored: Mapping[str, Any] = field(default_factory=dict)  # an earlier result's config
    config_dir: Path | None = None
    is_sweep: bool = False
    resolves: bool = True  # if not, interpolations stay in the config, which then cannot be run
    clock: DictConfig = field(default_factory=OmegaConf.create)  # it keeps the first `${now:...}`


class Composed(NamedTuple):
    """A checked config, and how it came about."""

    config: Config
    interpolations: dict[str, str]  # by key, as they were written
    overrides: tuple[str, ...]  # those that Hydra was given
    hydra: DictConfig  # Hydra's own settings, which are shared: copy them before any change


def configure(words: Iterable[str], stored: Mapping[str, Any] | None = None) -> Config:
    """Return the scenario's dataclass, filled from `key=value` words over a `stored` config."""
    return composed(dict(map(setting, words)), Command(stored or {})).config


def composed(typed: Mapping[str, str | None], command: Command) -> Composed:
    """Compose and check a config. One `InputError` names all its mistakes, each on a line."""
    mistakes, folder = Mistakes(), command.config_dir
    folder_key = "hydra.sweep.dir" if command.is_sweep else "hydra.run.dir"
    stored = stored_layer(command.stored)
    settings = merged([stored, *layers_of(typed, stored, folder)], folder_key)
    now = by_hydra(settings, folder, command.is_sweep, mistakes)
    if stored.get("scenario"):
        _drop_outdated(settings, stored, now, by_hydra(dict(stored), folder, False, Mistakes()))
    settings = merged([now.settings, settings], folder_key)
    config = resolve_name(now.settings["_schema_"].text or "")(name=now.chosen["scenario"])
    config._target_ = now.settings["_target_"].text
    interpolations = {k: str(s.text) for k, s in settings.items() if "${" in str(s.text)}
    if interpolations and command.resolves:
        resolve(settings, config, now.hydra, typed, command.clock, mistakes)
    used = {name for text in interpolations.values() for name in re.findall(r"\${([\w.]+)}", text)}
    for name in list(settings):
        is_variable = name in used and name not in vars(config)  # one of the user's own
        if is_variable or name.startswith("hydra."):
            settings[name] = settings[name]._replace(is_optional=True)
    fill(config, settings, now.chosen, () if command.resolves else interpolations, mistakes)
    return Composed(config, interpolations, now.overrides, now.hydra)


def _drop_outdated(settings: Settings, stored: Settings, now: Options, then: Options) -> None:
    """Remove the stored values that would hide what a newly chosen option sets."""
    if (earlier := then.chosen["scenario"]) != now.chosen["scenario"]:
        raise InputError(
            f"The earlier result has every key of {earlier}, and cannot become "
            f"{now.chosen['scenario']}. Leave scenario= out, or start without that result."
        )
    for name in now.settings.keys() | then.settings.keys():
        group = name.partition(".")[0]
        is_new = now.chosen.get(group) != then.chosen.get(group)
        is_new |= now.settings.get(name) != then.settings.get(name)
        if is_new and name in stored and settings.get(name) is stored[name]:
            del settings[name]


def as_yaml(config: Config) -> str:
    """Return the resolved keys that a result stores. Where and how it was written is left out."""
    values = {name: value for name, _, value in walk(config)}
    values |= {"out": None, "overwrite": False, "workers": None}
    return yaml.safe_dump(nested(values), sort_keys=False, allow_unicode=True)
