"""Sections of the config that users name, or fill with a class of their own."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_args

from omegaconf import DictConfig, OmegaConf, open_dict

from cosim.config.keys import pluggable, walk
from cosim.config.own_classes import OWN, AgentConfig, OwnClass, own_class
from cosim.errors import InputError
from cosim.machine.files import absolute
from cosim.plugins.modules import afresh

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")  # as NetCDF and the CF conventions like them
_TARGET = "._target_"


def layered(*layers: dict[str, Any]) -> tuple[dict[str, Any], set[str]]:
    """Later layers win, and naming a class chooses it. Also gives the keys of replaced classes."""
    settings: dict[str, Any] = {}
    stale: set[str] = set()
    for layer in layers:
        for name in filter(lambda name: name.endswith(_TARGET), layer):
            section = name.removesuffix(_TARGET)
            if layer[name] or settings.get(section) == OWN:
                settings.pop(section, None)
            if settings.get(name) not in (None, layer[name]):
                stale |= {key for key in settings if key.startswith(f"{section}.")}
        settings, stale = settings | layer, stale - layer.keys()
    return settings, stale


def add_named_sections(tree: DictConfig, settings: dict[str, Any]) -> Any:
    """Such as `agents.solar`, which is there as soon as one of its keys is given.

    Gives the tree as its dataclass, with those sections.
    """
    config = OmegaConf.to_object(tree)
    for prefix, kind, mapping in _mappings(config):
        for key in filter(lambda key: key.startswith(f"{prefix}."), settings):
            name, dot, _ = key.removeprefix(f"{prefix}.").partition(".")
            if not (dot and NAME.fullmatch(name)):
                raise InputError(
                    f"{key} is not a key. Write {prefix}.NAME.{fields(kind)[0].name}, with a "
                    "NAME of letters, digits and underscores."
                )
            with open_dict(OmegaConf.select(tree, prefix)) as sections:
                sections[name] = mapping[name] = kind()
    return config


def _mappings(config: Any, prefix: str = "") -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for declared in fields(config):
        if isinstance(value := getattr(config, declared.name), dict):
            yield prefix + declared.name, get_args(declared.type)[1], value
        elif is_dataclass(value):
            yield from _mappings(value, f"{prefix}{declared.name}.")


def own_classes(
    config: Any,
    settings: dict[str, Any],
    chosen: dict[str, Any],
    homes: dict[str, Path],
    stale: set[str],
) -> dict[str, OwnClass]:
    """By section. Their keys leave `settings`, as do those of a class that is not chosen."""
    folder = absolute(settings.get("code_dir") or "", homes.get("code_dir"))
    found = {}
    for name, section in pluggable(config):
        target, option = settings.get(name + _TARGET), chosen.get(name)
        if target and option in (None, OWN):
            found[name] = own_class(name, section, settings, folder, homes, stale)
            continue
        if option == OWN:
            raise InputError(f"{name}={OWN} needs {name}{_TARGET}=module.Class.")
        ours = {key for key, _, _ in walk(section, f"{name}.")}
        unused = {key for key in settings if key.startswith(f"{name}.")} - ours
        if isinstance(section, AgentConfig):  # a null class switches an agent off, keys and all
            if name + _TARGET not in settings:
                raise InputError(f"{name} needs {name}{_TARGET}=module.Class.")
        elif unused and target:  # one of our options was chosen over the class
            own_class(name, section, unknown := dict(settings), folder, homes, stale)
            unused -= unknown.keys()
        else:
            unused &= stale
        for key in unused:
            del settings[key]
    settings["code_dir"] = str(folder) if found else None
    return found


def plug_in(config: Any, found: dict[str, OwnClass]) -> None:
    for name, section in pluggable(config):
        section.own = found.get(name)
        if section.own and hasattr(section, "name"):
            section.name = OWN


def own_modules(config: Any) -> AbstractContextManager[None]:
    """Around a run. A class in a notebook may share the notebook's modules with the others."""
    classes = [section.own for _, section in pluggable(config) if section.own]
    if not classes:
        return nullcontext()
    is_shared = any(own.target.startswith("__main__.") for own in classes)
    names = {name for own in classes for name in own.modules if not is_shared}
    return afresh(names, Path(config.code_dir))


def own_attributes(config: Any, attributes: dict[str, Any]) -> dict[str, Any]:
    """A result's, with the users' classes that made it, and a note on any that took no part."""
    used, notes, sources = [], attributes.get("notes", "").splitlines(), dict[str, str]()
    for name, section in pluggable(config):
        if section.own and section.own.source:
            used.append(f", {name.rpartition('.')[2]} {section.own.target}")
            sources[f"source_{name.replace('.', '_')}"] = section.own.source
        elif section._target_:
            why = f"{config.name} has no use for it"
            if not section.own:
                why = f"{name}={section.name} was chosen"  # type: ignore[attr-defined]
            notes.append(f"{section._target_} did not run: {why}.")
    changed = {"title": attributes["title"] + "".join(used)}
    return attributes | sources | changed | ({"notes": "\n".join(notes)} if notes else {})
