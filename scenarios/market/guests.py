"""Load the users' own classes that a config names, and give each a host agent."""

from collections.abc import Sequence
from typing import Any

from agents.assets.asset import Asset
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
from scenarios.market.variables import SITE_VARIABLES, VARIABLES
from scenarios.schema import ControlledConfig
from scenarios.site import limits_of

_RESERVED = {*VARIABLES, *ECONOMICS, *MESSAGES, *OF_A_SWEEP, *Cash._fields, "passed", "seed"}
_RESERVED -= SITE_VARIABLES.keys()  # users' agents had these names first, and may keep them


def own_classes_in_use(config: ControlledConfig) -> dict[str, Any]:
    """Return the users' classes that take part in this run, by the name of their role or agent.

    A class is left out if a study has chosen a built-in option in its place for this case.
    """
    found: dict[str, Any] = {}
    for section, part in pluggable(config):
        name = section.rpartition(".")[2]
        if name != section and name in (*LINKS, "controller", "offer", "rules"):
            raise InputError(f"{section}: cosim uses the name {name} itself. Choose another.")
        if name in found:
            raise InputError(f"{section}: {found[name].section} has that name too. Choose another.")
        if part.own and getattr(part, "name", OWN) == OWN:
            found[name] = part.own
    return found


class OwnAgents:
    """The users' classes in a run: their `hosts`, and the `book` of what they record.

    `controller` wraps the user's plant controller, and is None if there is none.
    """

    def __init__(
        self,
        config: ControlledConfig,
        world: World,
        plant: Plant,
        steps_ms: range,
        traced: range,
        assets: Sequence[Asset] = (),
    ) -> None:
        taken = [name for asset in assets for name in Asset.variables(asset)]
        self.book = Book(world.calendar, traced, _RESERVED.union(taken))
        self.hosts: dict[str, Host] = {}
        for name, own in own_classes_in_use(config).items():
            arrays = plant.rated_mw, plant.x_m.copy(), plant.y_m.copy()
            facts = PlantFacts(
                *arrays,
                *config.battery.size,
                limits_of(config).export_mw,
                steps_ms.step / SECOND_MS,
            )
            self.hosts[name] = Host(world, own, facts, self.book)
        self.controller = None
        if host := self.hosts.get("controller"):
            if not len(plant):
                raise InputError(
                    f"{host.title} commands turbines, and this site has none. Leave it out."
                )
            self.controller = OwnController(host, plant.rated_mw, steps_ms.start, steps_ms.step)

    def reasons_for_actors(self) -> list[str]:
        """Return the reasons why the fused engine cannot run these classes, if there are any."""
        causes = [f"{h.title} hears each step" for h in self.hosts.values() if h.hears_each_step]
        if self.controller and not self.controller.is_compiled:
            causes.append(f"the step of {self.controller.title} has no @numba.njit")
        return causes
