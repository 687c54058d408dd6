"""A transmission system as a market sees it: DC flows, generators with offers, and load."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cosim.config.keys import key, path_key

TEST_NET, _TEST_BUS = "rts24", "3"


@dataclass
class TransmissionConfig:
    net: str | None = path_key("a pandapower JSON file with costs; unset: `rts24`", (TEST_NET,))
    bus: str | None = key(None, "where the plant joins it, by name or index; unset: `rts24`'s 3")
    line_share: float = key(1.0, "of each branch's rating that may be used", 0.001, 1000)
    must_run_share: float = key(1.0, "of each generator's min_p_mw that must run", 0, 1)
    ramp_per_min: float = key(
        0.02, "share of its size, for a generator with no ramp_mw_per_min (assumed)", 1e-6, 100
    )
    cost_step_per_mwh: float = key(0.5, "between the steps of a quadratic cost", 0.001, 1000)

    @property
    def is_own(self) -> bool:
        return self.net not in (None, TEST_NET)


class Branches(NamedTuple):
    names: np.ndarray
    ends: np.ndarray  # the bus from which each flow counts, and the bus to which
    susceptance_mw: np.ndarray  # per radian
    shift_mw: np.ndarray  # the flow that a phase shift drives between equal angles
    limit_mw: np.ndarray


class Generators(NamedTuple):
    names: np.ndarray
    bus: np.ndarray
    least_mw: np.ndarray
    most_mw: np.ndarray
    ramp_mw_per_min: np.ndarray
    regulates: np.ndarray
    # The steps of all their offers, above their least outputs.
    step_owner: np.ndarray
    step_mw: np.ndarray
    step_price: np.ndarray


class Transmission(NamedTuple):
    buses: np.ndarray  # their names
    load_mw: np.ndarray  # by bus, as the net has it; this moves with the system's load
    fixed_mw: np.ndarray  # what else each bus draws, and this does not
    branches: Branches
    generators: Generators
    plant_bus: int
    source: str
    notes: list[str]
