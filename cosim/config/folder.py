"""A user's folder of configs (`--config-dir`), which Hydra composes together with cosim's own."""

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from cosim.config.groups import PRIMARY, Tree, hydra_composes, quoted
from cosim.config.layers import MAIN_SCENARIO, Setting, Settings, choices_by_name, options
from cosim.errors import InputError, nearest

# Hydra's name for each of its keys that would have no effect, and that a file might set.
_WITHOUT_EFFECT = ("sweeper.params", "job.chdir", "job.env_set", "callbacks", "mode")


class Folder:
    """The folder of `--config-dir`, and the file in it that `--config-name` names, if any."""

    def __init__(self, path: Path, config_name: str | None) -> None:
        self.path, self.config_name = path, config_name
        names = sorted(file.stem for file in path.glob("*.yaml"))
        if config_name and not (path / f"{config_name}.yaml").is_file():
            raise InputError(
                f"There is no {config_name}.yaml in {path}. {nearest(config_name, names)}"
            )
        self.options = {group: [*known] for group, known in options().items()}
        for file in sorted(path.glob("*/**/*.yaml")):
            group, _, option = file.relative_to(path).with_suffix("").as_posix().partition("/")
            if option in options().get(group, ()):
                raise InputError(f"{file} is hidden by cosim's own {group}={option}. Rename it.")
            if group != "hydra":
                self.options.setdefault(group, []).append(option)
        self.composes = lru_cache(64)(self._composes)  # a sweep asks for each of its cases

    def _composes(self, overrides: tuple[str, ...], has_scenario: bool = True) -> Tree:
        """Compose the folder's files.

        If Hydra finds no group for an override, try again: for a group of cosim's with the main
        scenario beneath the files, and for a group of the user's with that group appended.
        """
        defaults: list[Any] = [PRIMARY]
        defaults += [] if has_scenario else [{"scenario": MAIN_SCENARIO}]
        defaults += [self.config_name] if self.config_name else []
        ConfigStore.instance().store("with_folder", {"defaults": [*defaults, "_self_"]})
        search = f"hydra.searchpath=[{quoted(f'file://{self.path}')}]"
        try:
            return hydra_composes("with_folder", search, *overrides)
        except InputError as error:
            absent = re.findall(r"Could not override '(\w+)'", str(error))
            if has_scenario and options().keys() & absent:
                try:
                    return self._composes(overrides, has_scenario=False)
                except InputError as other:  # the files may have a scenario that lacks this group
                    if "Multiple values for scenario" not in str(other):
                        raise
            again = tuple(f"+{w}" if w.partition("=")[0] in absent else w for w in overrides)
            if again == overrides:
                raise
            return self._composes(again, has_scenario)

    def layer(self, chosen: Mapping[str, str | None], words: list[str]) -> tuple[Settings, Tree]:
        """Return the settings that the folder gives with these options and Hydra's own `words`."""
        choices = (
            f"{group}={quoted(one)}" if one else f"~{group}" for group, one in chosen.items()
        )
        tree = self.composes((*words, *choices))
        for name in _WITHOUT_EFFECT:
            if OmegaConf.select(tree.hydra, name):
                raise InputError(
                    f"hydra.{name}, in {self.path}, has no effect in cosim. Remove it. "
                    "To sweep, give -m and the values in the command."
                )
        # A scenario that lacks `# @package _global_` has its keys under `scenario`.
        ordered = sorted(tree.settings.items(), key=lambda entry: entry[0].startswith("scenario."))
        settings = {name.removeprefix("scenario."): setting for name, setting in ordered}
        for group in chosen.keys() & settings.keys():
            if chosen[group] not in options().get(group, ()):
                raise InputError(
                    f"A file in {self.path} has `{group}: {settings[group].text}`, which hides "
                    f"{group}={chosen[group]}. Move that line into the file's defaults."
                )
        for name in ("_schema_", "_target_"):
            settings.pop(name, None)
        usual = {"scenario": Setting(MAIN_SCENARIO)} if chosen or self.config_name else {}
        return usual | choices_by_name(settings), tree
