"""A transmission system as a market sees it: DC flows, generators with offers, and load."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cosim.config.keys import key, path_key

TEST_NET, TEST_BUS = "rts24", "3"


@dataclass
class TransmissionConfig:
    """The config keys of the transmission system on which the nodal markets clear."""

    net: str | None = path_key(
        "transmission net, as a pandapower JSON file with costs; unset: `rts24`", (TEST_NET,)
    )
    bus: str | None = key(
        None, "name or index of the bus at which the plant connects; unset: bus 3 of `rts24`"
    )
    line_share: float = key(1.0, "share of each branch's rating that may be used", 0.001, 1000)
    must_run_share: float = key(1.0, "share of each generator's min_p_mw that must run", 0, 1)
    ramp_per_min: float = key(
        0.02,
        "ramp rate of a generator with no ramp_mw_per_min, as a share of its size (assumed)",
        1e-6,
        100,
    )
    cost_step_per_mwh: float = key(
        0.5, "price difference between the steps into which a quadratic cost is cut", 0.001, 1000
    )

    @property
    def is_own(self) -> bool:
        """Whether the net is a user's file and not the built-in test system."""
        return self.net not in (None, TEST_NET)


class Branches(NamedTuple):
    """The lines and transformers of the DC network model, with one value for each branch."""

    names: np.ndarray
    ends: np.ndarray  # two rows: each branch's from bus and to bus
    susceptance_mw: np.ndarray  # per radian
    shift_mw: np.ndarray  # the flow that a phase shift drives between equal angles
    limit_mw: np.ndarray


class Generators(NamedTuple):
    """The limits and stepped offers of the dispatchable generators other than the plant."""

    names: np.ndarray
    bus: np.ndarray
    least_mw: np.ndarray
    most_mw: np.ndarray
    ramp_mw_per_min: np.ndarray
    regulates: np.ndarray
    # The steps of all the generators' offers, above their minimum outputs.
    step_owner: np.ndarray
    step_mw: np.ndarray
    step_price: np.ndarray


class Transmission(NamedTuple):
    """A transmission system: its buses, loads, branches and generators, and the plant's bus."""

    buses: np.ndarray  # their names
    load_mw: np.ndarray  # each bus's load in the net, which is scaled with the system's load
    fixed_mw: np.ndarray  # each bus's other net withdrawal, which stays constant
    branches: Branches
    generators: Generators
    plant_bus: int
    source: str
    notes: list[str]
