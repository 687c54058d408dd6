"""The state of the converters and of the network between them and the POC."""

from math import exp
from typing import NamedTuple

import numpy as np

from cosim.compiled import Record, record, records
from grid.net import Taps

_TAP_DEADBAND = 0.75  # of a tap's step
_MEASURED = ("power_mw", "reactive_mvar", "voltage_pu", "terminal_pu", "grid_x")
_GIVEN = (
    "wind_mw",
    "given_mvar",
    "wind_mvar",
    "battery_mvar",
    "support_pu",
    "active_limit_pu",
    "wind_share",
)
_LOSSES = ("loss_mw", "converter_loss_mw", "unexpected_loss_mw")
_TIMERS = ("low_s", "abnormal_s", "off_s", "tap_wait_s")
_POC = np.dtype(
    [(name, "c16") for name in ("wind_current", "battery_current")]
    + [(name, "f8") for name in (*_MEASURED, *_GIVEN, *_LOSSES, *_TIMERS)]
    + [(name, "i8") for name in ("tap", "topology")]
    + [
        (name, "?")
        for name in ("is_faulted", "is_off", "is_battery_off", "is_unsolved", "is_short")
    ],
)


class Connection(NamedTuple):
    converter: Record
    settings: Record
    nets: np.ndarray  # equivalents, by topology and tap position
    is_cut_off: np.ndarray  # by topology: each turbine, and last the battery
    rated_mw: np.ndarray
    poc: Record
    turbine_mvar: np.ndarray


def connection(
    converter: Record,
    nets: np.ndarray,
    is_cut_off: np.ndarray,
    rated_mw: np.ndarray,
    taps: Taps,
    tap_delay_s: float,
    step_s: float,
) -> Connection:
    settings = record(
        step_s=step_s,
        rated_mw=rated_mw.sum(),
        support_gain=1 - exp(-step_s / converter["current_lag_s"]),
        tap_target_pu=taps.target_pu,
        tap_deadband_pu=_TAP_DEADBAND * taps.step_pu,
        tap_delay_s=tap_delay_s,
    )
    poc = records(_POC, 1, tap=taps.start, active_limit_pu=converter["current_limit_pu"])[0]
    return Connection(converter, settings, nets, is_cut_off, rated_mw, poc, np.zeros(len(rated_mw)))
