"""Running an earlier result again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from cosim.errors import InputError


class Earlier(NamedTuple):
    config: Mapping[str, Any]
    attributes: Mapping[str, Any]

    def changed_inputs(self, attributes: Mapping[str, Any]) -> list[str]:
        """The inputs that are not what they were."""
        return [
            name.removeprefix("source_")
            for name, source in self.attributes.items()
            if name.startswith("source_") and attributes.get(name) != source
        ]


def read_earlier(path: Path) -> Earlier:
    """From a result file, or from a YAML file that holds its config."""
    attributes = {}
    try:
        if path.suffix == ".nc":
            import netCDF4

            with netCDF4.Dataset(path) as result:
                attributes = {name: result.getncattr(name) for name in result.ncattrs()}
        config = yaml.safe_load(attributes.get("config", "") if attributes else path.read_bytes())
    except (OSError, ValueError, yaml.YAMLError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"--config: cannot read {path}: {cause}. Give a result.nc.") from error
    if not isinstance(config, dict):
        raise InputError(
            f"--config: {path} holds no keys. Give a result.nc, or its config as YAML."
        )
    return Earlier(config, attributes)
