"""What `list` prints: scenarios, options and keys, a line each."""

from collections.abc import Iterator

from cosim.config.compose import MAIN_SCENARIO, configure, defaults_of, options
from cosim.config.keys import settable, shown
from cosim.errors import InputError


def catalogue(words: list[str]) -> str:
    """`words` may name a scenario, whose own options and keys are then given."""
    if len(words) > 1:
        raise InputError("list takes one scenario at most, as in: list grid_code")
    scenario = words[0].removeprefix("+").removeprefix("scenario=") if words else MAIN_SCENARIO
    config = configure([f"scenario={scenario}"])
    keys = [
        _line(f"{name}={shown(value)}", declared.metadata["meaning"].replace("`", ""))
        for name, declared, value in settable(config)
    ]
    if words:
        return "\n".join([*_options(config.name, config), *keys])
    scenarios = [_line(f"+scenario={name}", what) for name, what in options()["scenario"].items()]
    others = f"Those are of {scenario}. For another scenario's: python -m cosim list SCENARIO"
    return "\n".join([*scenarios, "", *_options(scenario, config), *keys, "", others])


def _options(scenario: str, config: object) -> Iterator[str]:
    for group in defaults_of(scenario):
        for option, meaning in options()[group].items():
            is_chosen = getattr(config, group).name == option
            yield _line(f"{group}={option}", meaning + " (default)" * is_chosen)


def _line(setting: str, meaning: str) -> str:
    return f"{setting:<38} {meaning}"
