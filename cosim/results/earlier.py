"""Running an earlier result again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from cosim.errors import InputError, cause_of
from cosim.machine.files import read_input
from cosim.results.file import locate, opened


class Earlier(NamedTuple):
    config: Mapping[str, Any]
    attributes: Mapping[str, Any]

    @property
    def is_sweep(self) -> bool:
        return "sweep" in self.attributes

    @property
    def axes(self) -> dict[str, list[str | None]]:
        """The values of a sweep's swept keys."""
        return yaml.safe_load(self.attributes.get("sweep", "{}"))

    def changed_inputs(self, attributes: Mapping[str, Any]) -> str:
        """A sentence on the inputs that are not what they were, if there are any."""
        changed = [
            name.removeprefix("source_")
            for name, source in self.attributes.items()
            if name.startswith("source_") and attributes.get(name) != source
        ]
        return f"These inputs differ from the earlier result's: {', '.join(changed)}." * bool(
            changed
        )


def read_earlier(path: Path) -> Earlier:
    """From a result, or from a YAML file that holds its config."""
    if (path := locate(path)).suffix == ".nc":
        with opened(path) as result:
            return earlier_of(result.attrs, f"--config: {path}")
    return earlier_of({"config": read_input("--config", path)}, f"--config: {path}")


def earlier_of(attributes: Mapping[str, Any], name: str) -> Earlier:
    try:
        config, axes = (yaml.safe_load(attributes.get(part, "")) for part in ("config", "sweep"))
    except (yaml.YAMLError, AttributeError, ValueError, RecursionError) as error:
        cause = cause_of(error)
        raise InputError(f"{name} has keys that cannot be read: {cause}. Give a result.") from error
    has_axes = isinstance(axes, dict) and all(isinstance(each, list) for each in axes.values())
    if not isinstance(config, dict) or ("sweep" in attributes and not has_axes):
        raise InputError(f"{name} holds no keys. Give a result, or its config as YAML.")
    return Earlier(config, attributes)
