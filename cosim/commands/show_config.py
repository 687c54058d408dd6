"""Hydra's flags `--cfg` and `--info`, which show a config and run nothing."""

import logging
from typing import Any

import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf

from cosim.config.compose import Composed
from cosim.config.groups import hydra_session
from cosim.config.keys import nested, walk
from cosim.config.values import literal
from cosim.errors import InputError, nearest


def config_text(composed: Composed, kind: str, package: str | None, is_resolved: bool) -> str:
    """Return the config as YAML. `kind` is `job`, `hydra` or `all`, and `package` a part of it."""
    tree = _keys(composed) if kind != "hydra" else {}
    if kind != "job":
        hydra: Any = OmegaConf.to_container(composed.tree.hydra, enum_to_str=True)
        tree["hydra"] = {name: part for name, part in hydra.items() if "help" not in name}
    if is_resolved and kind != "job":
        tree["hydra"]["run"]["dir"] = tree["hydra"]["sweep"]["dir"] = composed.config.out
    part: Any = tree
    for name in package.split(".") if package not in (None, "_global_") else ():
        if not isinstance(part, dict) or name not in part:
            known = nearest(name, part) if isinstance(part, dict) else "Give a section."
            raise InputError(f"--package {package} is not in the config. {known}")
        part = part[name]
    if not isinstance(part, dict):
        return "null" if part is None else str(part)
    heading = f"# @package {package}\n" * (part is not tree)
    return heading + yaml.safe_dump(part, sort_keys=False, allow_unicode=True).rstrip()


def show_info(composed: Composed, part: str) -> None:
    """Have Hydra print its plugins, its search path, the defaults list and the config."""
    store, logger = ConfigStore.instance(), logging.getLogger()
    handlers, level, tree = logger.handlers[:], logger.level, composed.tree
    store.store("all_keys", _keys(composed), "printed", "_global_")
    try:
        with hydra_session():
            hydra: Any = GlobalHydra.instance().hydra
            hydra.show_info(part, tree.primary, [*tree.overrides, "+printed=all_keys"])
    finally:
        logger.handlers, logger.level = handlers, level


def _keys(composed: Composed) -> dict[str, Any]:
    """Return every key with its value. Text that only looks like an interpolation is escaped."""
    written = composed.interpolations
    values = {name: value for name, _, value in walk(composed.config)}
    return nested({k: v if v == written.get(k) else literal(v) for k, v in values.items()})
