"""Putting a user's class into a section of the config, with its arguments as keys."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from cosim.config.keys import Pluggable, walk
from cosim.config.layers import OWN, Setting, Settings, options
from cosim.config.values import argument_of, as_text
from cosim.errors import InputError, Mistakes
from cosim.plugins.own_class import inspected


def plug_in(
    name: str,
    section: Pluggable,
    option: str | None,
    settings: Settings,
    folder: Path,
    unchecked: Container[str],
    mistakes: Mistakes,
) -> None:
    """Give a section the user's class that it names, and take its arguments out of `settings`.

    If `option` is one of cosim's, the class is set aside, but its arguments are still checked.
    """
    is_group = hasattr(section, "name")  # such as `controller`, and unlike `agents.solar`
    declared = {f"{name}.{key}" for key, _, _ in walk(section)}
    # These wait here, so that a class that is not found leaves no unknown keys behind.
    undeclared = {
        key: settings.pop(key)
        for key in list(settings)
        if key.startswith(f"{name}.") and key not in declared
    }
    named = settings.get(f"{name}._target_")
    if not named or not named.text:
        if option == OWN or not (is_group or named):
            what = f"{name}={OWN}" if is_group else name
            raise InputError(f"{what} needs {name}._target_=module.Class.")
        settings |= undeclared if is_group else {}
        return
    is_chosen = option == OWN or option not in options().get(name, ())
    if not is_chosen and not undeclared:
        return
    own, parameters = inspected(name, named.text, section.BASE, folder)
    for argument, parameter in parameters.items():
        key = f"{name}.{argument}"
        given = undeclared.pop(key, None) or settings.get(key)
        if not given and parameter.is_required:
            mistakes.append(f"{own.target} needs its argument {argument}. Give {key}=VALUE.")
        if not given and not parameter.has_default:
            continue
        text, _, home, _ = given or Setting(as_text(parameter.default), home=folder)
        value: Any = None
        with mistakes.noted():
            value = text if key in unchecked else argument_of(key, parameter.kind, text, home)
            if is_chosen and key in declared and section.SHARES_KEYS:
                settings[key] = Setting(as_text(value))
            elif is_chosen:
                settings.pop(key, None)
        own.arguments[argument] = parameter.kind, value
    settings |= undeclared
    if is_chosen:
        section.own = own
        if is_group:
            settings[f"{name}.name"] = Setting(OWN)
