"""Having OmegaConf resolve the interpolations among the settings, such as `${seed}`."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from cosim.config.groups import hydra_session
from cosim.config.keys import Config, nested, walk
from cosim.config.layers import Settings
from cosim.config.values import as_text, literal
from cosim.errors import Mistakes


def resolve(
    settings: Settings,
    texts: Mapping[str, str],
    known: Config,
    hydra: DictConfig,
    typed: Mapping[str, str | None],
    clock: DictConfig,
    mistakes: Mistakes,
) -> None:
    """Replace in `settings` each of `texts`, which are its interpolations, by its value.

    `known` is the config with every other value in place, and `clock` caches `${now:...}`.
    """
    values = {name: one.text for name, one in settings.items()}
    values |= {name: literal(value) for name, _, value in walk(known)}
    values = {name: value for name, value in values.items() if name not in texts}
    # Hydra fills these in only when it launches a job itself.
    style = hydra.job.config.override_dirname
    left_out = (*style.exclude_keys, "out", "hydra.run.dir", "hydra.sweep.dir")
    words = [f"{key}{style.kv_sep}{text}" for key, text in typed.items() if key not in left_out]
    values["hydra.job.override_dirname"] = style.item_sep.join(sorted(words))
    values["hydra.runtime.cwd"] = literal(str(Path.cwd()))
    values["hydra.runtime.output_dir"] = "${hydra.run.dir}"
    tree = OmegaConf.create({"hydra": hydra})
    tree.merge_with(nested(values))
    OmegaConf.copy_cache(clock, tree)
    with hydra_session():
        for name, text in texts.items():
            with suppress(OmegaConfBaseException):  # the same update is reported below
                OmegaConf.update(tree, name, text, merge=False)
        HydraConfig.instance().set_config(tree)
        for name in (name for name in texts if not name.startswith("hydra.")):
            try:
                OmegaConf.update(tree, name, texts[name], merge=False)
                value = OmegaConf.select(tree, name, throw_on_missing=True)
                for used in re.findall(r"(?<!\\)\${(\w[\w.]*)}", texts[name]):
                    if isinstance(OmegaConf.select(tree, used), DictConfig):
                        raise OmegaConfBaseException(f"{used} is a section, and not a key")
                if re.search(r"hydra.job\.(num|id)", texts[name]):
                    raise OmegaConfBaseException("cosim does not number its jobs")
                settings[name] = settings[name]._replace(text=as_text(value))
            except OmegaConfBaseException as error:
                cause = re.sub(r".*while resolving interpolation: ", "", str(error).split("\n")[0])
                mistakes.append(
                    f"{name}={settings.pop(name).text} cannot be resolved: {cause.strip(chr(34))}. "
                    "Correct it, or write \\${ if you mean those two characters."
                )
    OmegaConf.copy_cache(tree, clock)
