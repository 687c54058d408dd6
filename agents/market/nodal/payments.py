"""What load pays, and what generators, the plant and the network receive, at nodal prices."""

import numpy as np

from agents.market.nodal.bids import awarded_mw
from agents.messages import Cleared
from grid.system.transmission import Transmission

PARTIES = ("load", "generators", "plant", "congestion_rent")


def energy_payments(system: Transmission, price: np.ndarray, cleared: Cleared) -> np.ndarray:
    """Return what each of `PARTIES` receives for the cleared energy at `price`, in $ per hour.

    The result has a row for each period and a column for each party. What load pays is negative.
    """
    start, end = system.branches.ends
    return np.column_stack(
        [
            -(price * cleared.served_mw).sum(axis=1),
            (price[:, system.generators.bus] * cleared.generator_mw).sum(axis=1),
            price[:, system.plant_bus] * awarded_mw(cleared.block_mw)[0],
            ((price[:, end] - price[:, start]) * cleared.flow_mw).sum(axis=1),
        ]
    )


def regulation_payments(cleared: Cleared) -> np.ndarray:
    """Return what each of `PARTIES` receives for regulation, by period. Load pays for all of it."""
    generators = (cleared.regulation_price * cleared.generator_regulation_mw.sum(axis=2)).sum(
        axis=1
    )
    plant = (cleared.regulation_price * awarded_mw(cleared.block_mw)[1:].T).sum(axis=1)
    return np.column_stack([-generators - plant, generators, plant, 0 * plant])
