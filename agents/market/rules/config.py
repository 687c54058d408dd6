"""The config keys of the operators' rules.

A key marked "assumed" is not verified against the operator's manuals.
"""

from dataclasses import dataclass, field
from typing import ClassVar

from cosim.config.keys import Pluggable, key

OPERATORS = ("ercot", "pjm", "nyiso", "caiso", "spp", "miso", "isone")


@dataclass
class ErcotConfig:
    """The config keys of ERCOT's scores and deviation charges."""

    over_tolerance: float = key(
        0.1,
        "share of the set point by which a curtailed plant may over-generate free of charge",
        0,
        10,
    )
    charge_missing: bool = key(
        True, "take back the pay for regulation capacity that is not available (assumed)"
    )
    charge_shortfall: bool = key(
        False, "charge under-generation while regulating, as NPRR879 would"
    )
    under_tolerance: float = key(
        0.05, "under-generation free of the shortfall charge, as a share of the set point", 0, 1
    )
    under_tolerance_mw: float = key(
        5.0, "under-generation free of the shortfall charge, if more than `under_tolerance`", 0, 1e4
    )
    regulating_tolerance: float = key(
        0.08, "error that passes while regulating, as a share of the set point (assumed)", 0, 10
    )
    regulating_tolerance_mw: float = key(
        8.0,
        "error that passes while regulating, if more than `regulating_tolerance` (assumed)",
        0,
        1e4,
    )
    curtailed_tolerance: float = key(
        0.1,
        "over-generation that passes while curtailed, as a share of the set point (assumed)",
        0,
        10,
    )
    curtailed_margin_mw: float = key(
        2.0,
        "least gap from base point to high limit for an interval to be scored as curtailed",
        0,
        1e4,
    )
    curtailed_pass_share: float = key(
        0.95, "share of a month's curtailed intervals that must pass", 0, 1
    )


@dataclass
class PjmConfig:
    """The config keys of PJM's performance score and mileage ratio."""

    min_score: float = key(
        0.25, "performance score below which an hour's regulation earns nothing", 0, 1
    )
    max_delay_s: float = key(
        300.0,
        "longest response delay that is tried, and the time over which the delay score falls by 1",
        10,
        1800,
    )
    latency_s: float = key(
        10.0, "response delay that does not lower the score (its formula is assumed)", 0, 300
    )
    flat_signal: float = key(
        0.01,
        "signal's standard deviation, per MW of award, below which slopes are compared (assumed)",
        1e-6,
        1,
    )
    slow_mileage: float = key(
        5.5,
        "mileage of PJM's slow regulation signal, per MW of award and hour (assumed)",
        0.01,
        1000,
    )


@dataclass
class NyisoConfig:
    """The config keys of NYISO's performance index and performance charge."""

    payment_scaling: float = key(
        0.0, "payment scaling factor (PSF) in the performance factor K (assumed)", 0, 0.99
    )
    margin: float = key(
        1.0,
        "regulation margin in the performance index, as a multiple of the award (assumed)",
        0.01,
        1000,
    )
    allowance: float = key(0.1, "allowance added to the performance index (assumed)", 0, 1)
    charge_factor: float = key(
        1.1, "charge for regulation not performed, as a multiple of its capacity payment", 0, 10
    )


@dataclass
class SppConfig:
    """The config keys of SPP's deviation tolerance and mileage payment."""

    tolerance_mw: float = key(
        5.0, "5-minute deviation above which the regulation credit is rescinded (assumed)", 0, 1e4
    )
    mileage_tolerance: float = key(
        0.05, "share of the called mileage that may be missing with no loss of pay (assumed)", 0, 1
    )
    mileage_factor: float = key(
        2.0,
        "mileage per MW of award and hour that the capacity price already pays for (assumed)",
        0,
        1000,
    )


@dataclass
class MisoConfig:
    """The config keys of MISO's mileage test."""

    min_mileage: float = key(
        0.7, "share of the called mileage that an interval needs to pass (assumed)", 0, 1
    )
    failures: int = key(
        4, "number of failed intervals in a row that forfeits the hour's pay", 1, 12
    )


@dataclass
class IsoneConfig:
    """The config keys of ISO New England's two tolerances."""

    rate_tolerance: float = key(
        0.2,
        "share of the called mileage that may be missing before the hour's pay is forfeited",
        0,
        1,
    )
    capacity_tolerance: float = key(
        0.15, "mean error, as a share of the award, above which the hour's pay is forfeited", 0, 10
    )


@dataclass
class RulesConfig(Pluggable):
    """The config keys that all operators' rules share, and a section for each operator's own."""

    BASE: ClassVar[str] = "Rules"

    name: str = key(
        "ercot", "operator whose rules apply, set by `rules=`", choices=(*OPERATORS, "own")
    )
    one_product: bool = key(
        False, "sell regulation up and down as one product, for the sum of their prices"
    )
    target: float = key(
        0.85, "least regulation score required over an assessment period; 0: no target", 0, 1
    )
    window_h: int | None = key(
        None,
        "length of the rolling assessment period, in regulating hours; unset: a calendar month",
        1,
        100_000,
    )
    suspension_days: int = key(
        7, "time without regulation awards after a missed target (assumed)", 0, 36_600
    )
    least_award_mw: float = key(0.1, "smallest award of regulation (assumed)", 0, 1e4)
    sustain_h: float = key(
        0.5, "duration of full regulation deployment for which a battery must hold energy", 0, 24
    )
    mileage_price: float = key(
        0.0,
        "price of mileage per MW of movement; in PJM, per unit of mileage ratio (assumed)",
        0,
        1e4,
    )
    penalty_floor_per_mwh: float = key(
        20.0, "lowest price at which a deviation from the set point is charged", 0, 1e4
    )
    ercot: ErcotConfig = field(default_factory=ErcotConfig)
    pjm: PjmConfig = field(default_factory=PjmConfig)
    nyiso: NyisoConfig = field(default_factory=NyisoConfig)
    spp: SppConfig = field(default_factory=SppConfig)
    miso: MisoConfig = field(default_factory=MisoConfig)
    isone: IsoneConfig = field(default_factory=IsoneConfig)
