"""Reading what is needed to run an earlier result again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from cosim.config.keys import flattened
from cosim.config.values import literal
from cosim.errors import InputError, cause_of
from cosim.machine.files import read_input
from cosim.results.file import locate, opened


class Earlier(NamedTuple):
    """The config of an earlier result, and that result's attributes."""

    config: Mapping[str, Any]
    attributes: Mapping[str, Any]

    @property
    def is_sweep(self) -> bool:
        """Whether the result is that of a sweep."""
        return "sweep" in self.attributes

    @property
    def axes(self) -> dict[str, list[str | None]]:
        """The values of a sweep's swept keys."""
        return yaml.safe_load(self.attributes.get("sweep", "{}"))

    @property
    def settings(self) -> dict[str, Any]:
        """The keys to start from, with those that followed a sweep's keys by interpolation.

        A result's own config is resolved, so any `${` in it is plain text.
        """
        if "format_version" not in self.attributes:
            return dict(self.config)
        values = {name: literal(value) for name, value in flattened(self.config).items()}
        return values | yaml.safe_load(self.attributes.get("sweep_interpolations", "{}"))

    def changed_inputs(self, attributes: Mapping[str, Any]) -> str:
        """Return a sentence that names the inputs which differ in a new result, if any do."""
        changed = [
            name.removeprefix("source_")
            for name, source in self.attributes.items()
            if name.startswith("source_") and attributes.get(name) != source
        ]
        sentence = f"These inputs differ from the earlier result's: {', '.join(changed)}."
        return sentence if changed else ""


def read_earlier(path: Path) -> Earlier:
    """Read a result file, or a YAML file that holds a whole config."""
    if (path := locate(path)).suffix == ".nc":
        with opened(path) as result:
            return earlier_of(result.attrs, f"--config: {path}")
    return earlier_of({"config": read_input("--config", path)}, f"--config: {path}")


def earlier_of(attributes: Mapping[str, Any], name: str) -> Earlier:
    """Parse a result's attributes. `name` is what a message calls that result."""
    try:
        config, axes, interpolations = (
            yaml.safe_load(attributes.get(part, "{}" * (part != "config")))
            for part in ("config", "sweep", "sweep_interpolations")
        )
    except (yaml.YAMLError, AttributeError, ValueError, RecursionError) as error:
        cause = cause_of(error)
        raise InputError(f"{name} has keys that cannot be read: {cause}. Give a result.") from error
    are_mappings = all(isinstance(part, dict) for part in (config, axes, interpolations))
    if not are_mappings or not all(isinstance(values, list) for values in axes.values()):
        raise InputError(f"{name} holds no keys. Give a result, or its config as YAML.")
    return Earlier(config, attributes)
