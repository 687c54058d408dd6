"""Hydra's config folder. An option's first line is what `python -m cosim list` says of it."""

from hydra.core.config_store import ConfigStore

from scenarios.schema import RunConfig

ConfigStore.instance().store(name="schema", node=RunConfig)
