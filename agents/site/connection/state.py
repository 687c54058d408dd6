"""The state of the converters and of the network between them and the POC."""

from math import exp
from typing import NamedTuple

import numpy as np

from agents.records import PocState
from cosim.jit.records import Record, RecordGrid
from grid.converter import Converter
from grid.equivalent import Equivalent
from grid.net import Taps

_TAP_DEADBAND = 0.75  # of a tap's step


class ConnectionSettings(Record):
    """The constants of the converters' voltage support and of the tap changer."""

    step_s: float
    rated_mw: float  # of all turbines together
    support_gain: float  # the largest share of its error that dip support removes at a time
    tap_target_pu: float
    tap_deadband_pu: float
    tap_delay_s: float


class Connection(NamedTuple):
    """The constants and state of the converters, and of the network from them to the POC."""

    converter: Converter
    settings: ConnectionSettings
    nets: RecordGrid[Equivalent]  # equivalents, by topology and tap position
    is_cut_off: np.ndarray  # by topology: each turbine, and last the battery
    rated_mw: np.ndarray  # by turbine
    poc: PocState
    turbine_mvar: np.ndarray  # each turbine's reactive power in the last step


def connection(
    converter: Converter,
    nets: RecordGrid[Equivalent],
    is_cut_off: np.ndarray,
    rated_mw: np.ndarray,
    taps: Taps,
    tap_delay_s: float,
    step_s: float,
) -> Connection:
    """Return a connection in its initial state, with no current and the taps at their start."""
    settings = ConnectionSettings.one(
        step_s=step_s,
        rated_mw=rated_mw.sum(),
        support_gain=1 - exp(-step_s / converter["current_lag_s"]),
        tap_target_pu=taps.target_pu,
        tap_deadband_pu=_TAP_DEADBAND * taps.step_pu,
        tap_delay_s=tap_delay_s,
    )
    poc = PocState.one(tap=taps.start, active_limit_pu=converter["current_limit_pu"])
    return Connection(converter, settings, nets, is_cut_off, rated_mw, poc, np.zeros(len(rated_mw)))
