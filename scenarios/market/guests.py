"""The users' classes that a config names, each with its host."""

from typing import Any

from agents.assets.wind.plant import Plant
from agents.links import LINKS
from agents.market.settlement import Cash
from agents.plugins.book import Book
from agents.plugins.contract import PlantFacts
from agents.plugins.host import Host
from agents.site.own_controller.controller import OwnController
from cosim.config.keys import pluggable
from cosim.config.layers import OWN
from cosim.errors import InputError
from cosim.kernel.agent import World
from cosim.kernel.clock import SECOND_MS
from cosim.kernel.message_log import MESSAGES
from cosim.results.sweep_variables import OF_A_SWEEP
from scenarios.finance.variables import ECONOMICS
from scenarios.market.variables import VARIABLES
from scenarios.schema import ControlledConfig

_RESERVED = {*VARIABLES, *ECONOMICS, *MESSAGES, *OF_A_SWEEP, *Cash._fields, "passed", "seed"}


def playing(config: ControlledConfig) -> dict[str, Any]:
    """By the name that each goes by. A study may have chosen another option for this case."""
    found = {}
    for section, part in pluggable(config):
        name = section.rpartition(".")[2]
        if name != section and name in (*LINKS, "controller", "offer", "rules"):
            raise InputError(f"{section}: cosim uses the name {name} itself. Choose another.")
        if part.own and getattr(part, "name", OWN) == OWN:
            found[name] = part.own
    return found


class Guests:
    def __init__(
        self, config: ControlledConfig, world: World, plant: Plant, steps_ms: range, traced: range
    ) -> None:
        self.book = Book(world.calendar, traced, _RESERVED)
        self.hosts: dict[str, Host] = {}
        for name, own in playing(config).items():
            arrays = plant.rated_mw, plant.x_m.copy(), plant.y_m.copy()
            facts = PlantFacts(
                *arrays, *config.battery.size, config.active.cap_mw, steps_ms.step / SECOND_MS
            )
            self.hosts[name] = Host(world, own, facts, self.book)
        self.controller = None
        if host := self.hosts.get("controller"):
            self.controller = OwnController(host, plant.rated_mw, steps_ms.start, steps_ms.step)

    def need_actors(self) -> list[str]:
        """Why the fused engine cannot run them."""
        causes = [f"{h.title} hears each step" for h in self.hosts.values() if h.hears_each_step]
        if self.controller and not self.controller.is_compiled:
            causes.append(f"the step of {self.controller.title} has no @numba.njit")
        return causes
