"""From the words of a command to a checked config.

Hydra composes the scenario with its options, the layers go over that, and OmegaConf resolves the
interpolations. Only then do values meet their types, so that all mistakes can be reported at once.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, NamedTuple

import yaml
from omegaconf import DictConfig, OmegaConf

from cosim.config.checks import SCENARIOS_OWN, fill
from cosim.config.folder import Folder
from cosim.config.groups import Tree, groups_of, packaged, take_hydras_keys, take_options
from cosim.config.interpolation import resolve
from cosim.config.keys import Config, nested, walk
from cosim.config.layers import Settings, layers_of, merged, options, setting, stored_layer
from cosim.errors import InputError, Mistakes


@dataclass
class Command:
    """What a command has besides its `key=value` words. All cases of a sweep share one."""

    stored: Mapping[str, Any] = field(default_factory=dict)  # an earlier result's config
    folder: Folder | None = None
    is_sweep: bool = False
    resolves: bool = True  # if not, interpolations stay in the config, which then cannot be run
    clock: DictConfig = field(default_factory=OmegaConf.create)  # it keeps the first `${now:...}`

    @property
    def options(self) -> dict[str, list[str]]:
        """The options of each group, the user's own included."""
        return self.folder.options if self.folder else options()


class Composed(NamedTuple):
    """A checked config, and how it came about."""

    config: Config
    interpolations: dict[str, str]  # by key, as they were written
    tree: Tree


def configure(words: Iterable[str], stored: Mapping[str, Any] | None = None) -> Config:
    """Return the scenario's dataclass, filled from `key=value` words over a `stored` config."""
    return composed(dict(map(setting, words)), Command(stored or {})).config


def composed(typed: Mapping[str, str | None], command: Command) -> Composed:
    """Compose and check a config. One `InputError` names all its mistakes, each on a line."""
    mistakes, stored = Mistakes(), stored_layer(command.stored)
    folder_key = "hydra.sweep.dir" if command.is_sweep else "hydra.run.dir"
    layers = [stored, *layers_of(typed, stored, command.options["scenario"])]
    settings = merged(layers, folder_key)
    words = take_hydras_keys(settings, command.is_sweep, mistakes)
    given = take_options(settings, command.options, mistakes)
    if command.folder:
        theirs, tree = command.folder.layer({g: one.text for g, one in given.items()}, words)
        ours = {g: one for g, one in given.items() if one.text in options().get(g, ())}
        layers.append(theirs)
        settings = merged([theirs, ours, settings], folder_key)
        given = take_options(settings, options(), mistakes)
        chosen, base = packaged(given, [], mistakes)
    else:
        chosen, base = packaged(given, words, mistakes)
        tree = base
    if "scenario" in stored:
        _drop_outdated(settings, stored, chosen, base.settings)
    for group in groups_of(chosen["scenario"]):
        if by_name := settings.pop(f"{group}.name", None):
            mistakes.append(f"{group}.name is not for setting. Give {group}={by_name.text}.")

    defaults = dict(base.settings)
    schema, target, name = (str(defaults.pop(key).text) for key in SCENARIOS_OWN)
    config = resolve_name(schema)(_target_=target, name=name)
    settings = merged([defaults, settings], folder_key)
    _give_way(settings, typed, config)
    _excuse_variables(settings, layers, config)
    interpolations = {k: str(s.text) for k, s in settings.items() if "${" in str(s.text)}
    if interpolations and command.resolves:
        with suppress(InputError):  # any mistake comes again below
            fill(known := deepcopy(config), dict(settings), chosen, interpolations, Mistakes())
        resolve(settings, interpolations, known, tree.hydra, typed, command.clock, mistakes)
    fill(config, settings, chosen, () if command.resolves else interpolations, mistakes)
    return Composed(config, interpolations, tree)


def _give_way(settings: Settings, typed: Mapping[str, str | None], config: Config) -> None:
    """Unset each key that would take the place of one that the command gives."""
    for name, declared, _ in walk(config):
        if replaced := declared.metadata.get("in_place_of"):
            is_overruled = name.removesuffix(declared.name) + replaced in typed
            if is_overruled and name not in typed:
                settings.pop(name, None)


def _excuse_variables(settings: Settings, layers: list[Settings], config: Config) -> None:
    """Allow Hydra's folders, and the names of a user's own that some interpolation refers to."""
    texts = " ".join(str(one.text) for layer in layers for one in layer.values())
    variables = {"hydra", *re.findall(r"\${(?:oc\.select:)?\.*(\w+)", texts)} - vars(config).keys()
    for name, one in settings.items():
        if name.partition(".")[0] in variables:
            settings[name] = one._replace(is_optional=True)


def _drop_outdated(
    settings: Settings, stored: Settings, chosen: dict[str, str], now: Settings
) -> None:
    """Remove the stored values that would hide what a newly chosen option sets."""
    if (earlier := stored["scenario"].text) != chosen["scenario"]:
        raise InputError(
            f"The earlier result has every key of {earlier}, and cannot become "
            f"{chosen['scenario']}. Leave scenario= out, or start without that result."
        )
    chosen_then, then = packaged(take_options(dict(stored), options(), Mistakes()), [], Mistakes())
    for name in now.keys() | then.settings.keys():
        group = name.partition(".")[0]
        is_new = chosen.get(group) != chosen_then.get(group)
        is_new |= now.get(name) != then.settings.get(name)
        if is_new and name in stored and settings.get(name) is stored[name]:
            del settings[name]


def as_yaml(config: Config) -> str:
    """Return the resolved keys that a result stores. Where and how it was written is left out."""
    values = {name: value for name, _, value in walk(config)}
    values |= {"out": None, "overwrite": False, "workers": None}
    return yaml.safe_dump(nested(values), sort_keys=False, allow_unicode=True)
