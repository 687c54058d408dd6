"""The `list` command: the scenarios, their options and their keys."""

import re

from cosim.config.compose import configure
from cosim.config.groups import groups_of
from cosim.config.keys import Config, settable
from cosim.config.layers import MAIN_SCENARIO, PACKAGED, options
from cosim.config.values import shown
from cosim.errors import InputError

_STUDY = "study: "
_MAIN_KEYS = (
    *("start", "days", "seed", "out", "data.dir", "data.hub", "plant.rows", "plant.columns"),
    *("battery.power_mw", "battery.energy_mwh"),
)
_MORE = """\
python -m cosim list SCENARIO  gives all options and keys of a scenario, or of a file of yours.
python -m cosim list battery   gives only the keys that begin so. It may follow a SCENARIO."""


def listing(words: list[str]) -> str:
    """Return an overview, or the options and keys of a scenario, or of one of its sections."""
    if not words:
        return _overview()
    config = configure([f"scenario={MAIN_SCENARIO}"])
    if not any(name.startswith(f"{words[0]}.") for name, _, _ in settable(config)):
        config = configure([f"scenario={words.pop(0).lstrip('+').removeprefix('scenario=')}"])
    if len(words) > 1:
        raise InputError(
            "list takes a scenario, a section or both, as in: list grid_code converter"
        )
    lines = [
        _line(f"{group}={option}", meaning_of(group, option) + " (default)" * (option == chosen))
        for group, chosen in _chosen(config).items()
        for option in options()[group]
    ]
    lines += _keys(config).values()
    if not (wanted := [line for line in lines if line.startswith("".join(words))]):
        raise InputError(f"No key of {config.name} begins with {words[0]}. Leave that out.")
    return "\n".join(wanted)


def meaning_of(group: str, option: str) -> str:
    """Return what a packaged option is for, which the first comment of its file says."""
    text = (PACKAGED / group / f"{option}.yaml").read_text("utf-8")
    return re.findall(r"^# (?!@)(.*)", text, re.M)[0]


def _overview() -> str:
    config = configure([f"scenario={MAIN_SCENARIO}"])
    meanings = {name: meaning_of("scenario", name) for name in options()["scenario"]}
    runs, studies = (
        [
            _line(f"+scenario={name}", meaning.removeprefix(_STUDY), 28)
            for name, meaning in meanings.items()
            if meaning.startswith(_STUDY) == is_study
        ]
        for is_study in (False, True)
    )
    groups = [
        _line(
            f"{group}={chosen}", "or " + ", ".join(o for o in options()[group] if o != chosen), 28
        )
        for group, chosen in _chosen(config).items()
    ]
    keys = _keys(config, 28)
    blocks = {
        "Market runs": runs,
        "Studies": studies,
        f"Options and main keys of {MAIN_SCENARIO}": [*groups, *(keys[k] for k in _MAIN_KEYS)],
    }
    return "\n\n".join(
        [*("\n".join([heading, *lines]) for heading, lines in blocks.items()), _MORE]
    )


def _chosen(config: Config) -> dict[str, str]:
    return {group: getattr(config, group).name for group in groups_of(config.name)}


def _keys(config: Config, width: int = 38) -> dict[str, str]:
    return {
        name: _line(f"{name}={shown(value)}", declared.metadata["meaning"].replace("`", ""), width)
        for name, declared, value in settable(config)
    }


def _line(setting: str, meaning: str, width: int = 38) -> str:
    return f"{setting:<{width}} {meaning}"
