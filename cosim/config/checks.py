"""Filling a scenario's dataclass from the settings, and reporting all their mistakes at once."""

import re
from collections.abc import Container, Mapping
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import get_args

from cosim.config.groups import groups_of
from cosim.config.inputs import missing_files
from cosim.config.keys import NAME, Config, pluggable, sections, settable, walk
from cosim.config.layers import NO_EQUALS, Setting, Settings
from cosim.config.own_classes import plug_in
from cosim.config.values import value_of
from cosim.errors import InputError, Mistakes
from cosim.machine.files import absolute

SCENARIOS_OWN = ("_schema_", "_target_", "name")


def fill(
    config: Config,
    settings: Settings,
    chosen: Mapping[str, str],
    unchecked: Container[str],
    mistakes: Mistakes,
) -> None:
    """Set the keys of `config`, or raise the mistakes. The keys in `unchecked` keep their text."""
    _add_named_sections(config, settings, mistakes)
    declared = {name: field for name, field, _ in walk(config)}
    text, _, home, _ = settings.pop("code_dir", Setting())
    folder = absolute(text or "", home)
    for name, section in pluggable(config):
        with mistakes.noted():
            plug_in(name, section, chosen.get(name), settings, folder, unchecked, mistakes)
    parts = dict(sections(config))
    for name, (text, file, home, is_optional) in settings.items():
        with mistakes.noted():
            if name in SCENARIOS_OWN:
                raise InputError(f"{name} belongs to the scenario. Choose one with +scenario=.")
            if name in declared:
                leaf = declared[name].name
                value = text if name in unchecked else value_of(name, declared[name], text, home)
                setattr(parts[name.removesuffix(leaf)], leaf, value)
            elif not is_optional:
                raise InputError(_unknown(name, file, config))
    config.code_dir = str(folder) if any(part.own for _, part in pluggable(config)) else None
    if mistakes:
        mistakes.stop(*missing_files(config).values())


def _add_named_sections(config: Config, settings: Settings, mistakes: Mistakes) -> None:
    """Add each section that the user names, such as `agents.solar`, when a key of it is given."""
    for prefix, part in list(sections(config)):
        for declared in (one for one in fields(part) if type(getattr(part, one.name)) is dict):
            mapping, kind = prefix + declared.name, get_args(declared.type)[1]
            for key in [key for key in settings if key.startswith(f"{mapping}.")]:
                name, dot, _ = key.removeprefix(f"{mapping}.").partition(".")
                if dot and NAME.fullmatch(name):
                    getattr(part, declared.name)[name] = kind()
                else:
                    del settings[key]
                    mistakes.append(
                        f"{key} is not a key. Write {mapping}.NAME.{fields(kind)[0].name}, with a "
                        "NAME of letters, digits and underscores."
                    )


def _unknown(name: str, file: Path | None, config: Config) -> str:
    """Return the message for a name that is no key, with the keys that are nearest to it."""
    if name.startswith("~"):
        key = name.strip("~ ")
        return f"~{key} would delete a key, which cosim needs. To unset it, give {key}=null."
    if name.endswith(NO_EQUALS):
        return f"{name.strip()} is no command and no key=value. See python -m cosim --help."
    known = [*(key for key, _, _ in settable(config)), "scenario", *groups_of(config.name)]
    opening = f"{name}{f', in {file.name},' if file else ''} is not a key of {config.name}."
    if inside := [key for key in known if key.startswith(f"{name}.") and "._t" not in key]:
        return f"{opening} It is a section, with keys such as {', '.join(inside[:3])}."
    leaf = re.escape(name.rpartition(".")[2].lower())
    namesakes = [key for key in known if re.search(rf"(^|\.){leaf}(_|$)", key)]
    close = get_close_matches(name.lower(), known, 3, 0.75)
    best, *others = [*dict.fromkeys([*close[:1], *namesakes, *close])][:3] or [""]
    if not best:
        return f"{opening} To see its keys, run: python -m cosim list {config.name}"
    return f"{opening} Did you mean {best}?" + (f" Or {' or '.join(others)}?" if others else "")
