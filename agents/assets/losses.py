"""The losses between wind and meter that are given, and not simulated, each with a named cause.

The typical values, in `scenarios/conf/losses/typical.yaml`, are the defaults of NREL's System
Advisor Model, less what cosim simulates itself: curtailment, and the cables and main transformer.
"""

from dataclasses import dataclass, replace
from math import prod
from typing import Any, NamedTuple

from agents.assets.wind.plant import Plant
from cosim.config.keys import key


def _share(cause: str) -> Any:
    return key(0.0, f"share of the turbines' energy that is lost {cause}", 0, 0.9)


@dataclass
class LossesConfig:
    """The `losses.*` keys: for each cause, the share of the turbines' energy that it takes."""

    name: str = key("none", "set of losses, chosen by `losses=`", choices=("none", "typical"))
    availability: float = _share("to faults and maintenance, beyond any of `outages.*`")
    neighbour_wakes: float = _share("to the wakes of neighbouring plants")
    performance: float = _share("because they fall short of their power curve")
    environmental: float = _share("to soiling and icing")
    electrical: float = _share("in their own transformers and auxiliaries")


class Loss(NamedTuple):
    """A cause of loss at the rotors, and the share that it takes of what earlier causes leave."""

    cause: str
    share: float


def rotor_losses(config: LossesConfig) -> list[Loss]:
    """Return the losses that lower what the turbines can make, in the order of the waterfall."""
    causes = "availability", "neighbour_wakes", "performance", "environmental"
    return [Loss(cause, getattr(config, cause)) for cause in causes]


def kept_share(config: LossesConfig) -> float:
    """Return the share of the turbines' power that is left after all the losses at the rotors."""
    return prod(1 - loss.share for loss in rotor_losses(config))


def derated(plant: Plant, config: LossesConfig) -> Plant:
    """Return the plant with its power curves lowered by the losses at the rotors.

    The simulation and the forecast both use these curves, so the trader expects the losses.
    """
    return replace(plant, power_curve_mw=kept_share(config) * plant.power_curve_mw)
