"""The class that users derive a new kind of asset from, and the terms that it plans with."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from numpy.typing import ArrayLike

from agents.plugins.contract import Agent


class Terms(NamedTuple):
    """The columns and rows that an asset adds to each hour of the trader's linear programme.

    Every number may also be an array with one value for each hour.

    Parameters
    ----------
    columns : mapping of str to (low, high, gain)
        The variables, each with its bounds and with the dollars that one unit of it gains in an
        hour. One must be "power_mw", the asset's power toward the grid, whose sale or purchase the
        trader adds to its gain.
    rows : sequence of (low, factors, high)
        The constraints. In each hour the columns, times the `factors` that map their names to
        numbers, must add up to between `low` and `high`.
    before : mapping of str to float
        The present value of any column that carries a state from hour to hour. A row may then name
        its value of the hour before, as "NAME_before".

    Examples
    --------
    A heater of 5 MW fills a store of 20 MWh, which now holds 8 MWh and is drained at 2 MW.

    >>> terms = cosim.Terms(
    ...     columns={"power_mw": (-5, 0, 0), "heat": (0, 20, 0)},
    ...     rows=[(-2, {"heat": 1, "heat_before": -1, "power_mw": 1}, -2)],
    ...     before={"heat": 8},
    ... )
    """

    columns: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike]]
    rows: Sequence[tuple[ArrayLike, Mapping[str, ArrayLike], ArrayLike]] = ()
    before: Mapping[str, float] = MappingProxyType({})


class Asset(Agent, ABC):
    """The base class of an asset that the trader plans with the rest, such as a flexible load.

    Derive from it, write `plan`, name your class in the key `assets.NAME._target_`, and give its
    rating as `assets.NAME.rated_mw`. It gets a port on the net, shares the connection's limits, and
    its energy is bought or sold with the site's. It may `record` and `pay` as any agent may.

    Examples
    --------
    A load that runs whenever energy costs less than the 30 $/MWh that it makes of it:

    >>> class Electrolyser(cosim.Asset):
    ...     def plan(self, hours_ms):
    ...         return cosim.Terms({"power_mw": (-5, 0, -30)})
    >>> keys = {"assets.load._target_": Electrolyser, "assets.load.rated_mw": 5}
    >>> result = cosim.run("ercot_2019", {"days": 1, **keys})
    >>> round(float(result.load_power.min()))
    -5
    """

    @abstractmethod
    def plan(self, hours_ms: range) -> Terms:
        """Return what the asset can do in the coming hours. It is called whenever the trader plans.

        Parameters
        ----------
        hours_ms : range
            The start of each hour, in milliseconds since 1970 UTC. The first begins now, except in
            the plan for the run's first day, which is made on the day before.

        Returns
        -------
        Terms
            Its columns and rows. It must be able to meet them within the connection's limits.
        """

    def real_time(self, planned_mw: float) -> float:
        """Override this to depart from the plan. It returns the MW for the next 5 minutes.

        `planned_mw` is the plan's power for this hour, positive toward the grid.
        """
        return planned_mw

    def metered(self, power_mw: float) -> None:
        """Override this to learn the asset's mean power in the 5 minutes that have just ended.

        That is less than was asked for if a limit of the connection, or a fault, held it back.
        """
