"""The state of the converters and of the network between them and the POC."""

from collections.abc import Sequence
from math import exp
from typing import NamedTuple

import numpy as np

from agents.records import PocState
from cosim.jit.records import Record, Records
from grid.converter import Converter
from grid.equivalent import Equivalent, Port
from grid.losses import OwnUse
from grid.net import Taps

_TAP_DEADBAND = 0.75  # of a tap's step


class ConnectionSettings(Record):
    """The constants of the converters' voltage support, of own use and of the tap changer."""

    step_s: float
    site_mw: float  # the site's full power
    wind_mw: float  # the rating of all turbines together
    converters_mva: float  # that of the turbines and every inverter together
    sensed_port: int  # the port whose voltage governs ride-through: the first with any power
    support_gain: float  # the largest share of its error that dip support removes at a time
    turbine_use_share: float  # this and the next are the fields of `OwnUse`
    auxiliary_mw: float
    tap_target_pu: float
    tap_deadband_pu: float
    tap_delay_s: float


class Connection(NamedTuple):
    """The constants and state of the converters, and of the network from them to the POC.

    The generators are each turbine, each other asset, and last the battery.
    """

    converter: Converter
    settings: ConnectionSettings
    nets: np.ndarray  # the terms of the equivalents, by topology and tap position
    grid_x: np.ndarray  # the grid's reactance, by the same
    is_cut_off: np.ndarray  # by topology and generator
    rated_mw: np.ndarray  # by generator: its power when the site is at full power
    inverter_mva: np.ndarray  # the rating of each other asset's inverter
    ports: Records[Port]
    poc: PocState
    turbine_mvar: np.ndarray  # each turbine's reactive power in the last step
    asset_mva: np.ndarray  # the complex power that each other asset delivered in the last step


def connection(
    converter: Converter,
    equivalents: Sequence[Equivalent],
    rated_mw: np.ndarray,
    inverter_mva: np.ndarray,
    own_use: OwnUse,
    taps: Taps,
    tap_delay_s: float,
    step_s: float,
) -> Connection:
    """Return a connection in its initial state, with no current and the taps at their start."""
    is_live, nets, grid_x = map(np.array, zip(*equivalents, strict=True))
    assets = len(inverter_mva)
    turbine_mw, others_mw = np.split(rated_mw, [-1 - assets])
    settings = ConnectionSettings.one(
        step_s=step_s,
        site_mw=rated_mw.sum(),
        wind_mw=turbine_mw.sum(),
        converters_mva=turbine_mw.sum() + inverter_mva.sum() + converter["battery_mva"],
        sensed_port=np.flatnonzero([turbine_mw.sum(), *others_mw])[0],
        support_gain=1 - exp(-step_s / converter["current_lag_s"]),
        turbine_use_share=own_use.turbine_share,
        auxiliary_mw=own_use.auxiliary_mw,
        tap_target_pu=taps.target_pu,
        tap_deadband_pu=_TAP_DEADBAND * taps.step_pu,
        tap_delay_s=tap_delay_s,
    )
    return Connection(
        converter,
        settings,
        nets,
        grid_x,
        ~is_live,
        rated_mw,
        inverter_mva,
        ports=Port.array(assets + 2),
        poc=PocState.one(
            solved_source_pu=np.nan, tap=taps.start, active_limit_pu=converter["current_limit_pu"]
        ),
        turbine_mvar=np.zeros(len(turbine_mw)),
        asset_mva=np.zeros(assets, complex),
    )
