"""The keys of the operators' rules. One marked "assumed" is not verified against their manuals."""

from dataclasses import dataclass, field
from typing import ClassVar

from cosim.config.keys import Pluggable, key

OPERATORS = ("ercot", "pjm", "nyiso", "caiso", "spp", "miso", "isone")


@dataclass
class ErcotConfig:
    over_tolerance: float = key(0.1, "share by which a curtailed plant may overshoot", 0, 10)
    charge_missing: bool = key(True, "take back the pay for capacity that is not there (assumed)")
    charge_shortfall: bool = key(
        False, "charge under-generation while regulating, as NPRR879 would"
    )
    under_tolerance: float = key(0.05, "share by which it may then fall short", 0, 1)
    under_tolerance_mw: float = key(5.0, "or this, if more", 0, 1e4)
    regulating_tolerance: float = key(
        0.08, "share by which it may miss while regulating (assumed)", 0, 10
    )
    regulating_tolerance_mw: float = key(8.0, "or this, if more (assumed)", 0, 1e4)
    curtailed_tolerance: float = key(
        0.1, "share by which it may overshoot when held back (assumed)", 0, 10
    )
    curtailed_margin_mw: float = key(2.0, "base point this far below its limit: held back", 0, 1e4)
    curtailed_pass_share: float = key(0.95, "of a month's held-back intervals must pass", 0, 1)


@dataclass
class PjmConfig:
    min_score: float = key(0.25, "an hour that scores less earns nothing", 0, 1)
    max_delay_s: float = key(300.0, "longest delay that is tried, and that scores 0", 10, 1800)
    latency_s: float = key(10.0, "delay that costs nothing (its formula is assumed)", 0, 300)
    flat_signal: float = key(
        0.01, "spread, over the award, below which slopes are compared (assumed)", 1e-6, 1
    )
    slow_mileage: float = key(5.5, "of the slow signal, per MW and hour (assumed)", 0.01, 1000)


@dataclass
class NyisoConfig:
    payment_scaling: float = key(0.0, "the PSF of the performance factor K (assumed)", 0, 0.99)
    margin: float = key(1.0, "regulation margin over the award (assumed)", 0.01, 1000)
    allowance: float = key(0.1, "added to the performance index (assumed)", 0, 1)
    charge_factor: float = key(1.1, "of the payment for what was not performed", 0, 10)


@dataclass
class SppConfig:
    tolerance_mw: float = key(5.0, "5-minute deviation that rescinds the credit (assumed)", 0, 1e4)
    mileage_tolerance: float = key(0.05, "missing mileage that is forgiven (assumed)", 0, 1)
    mileage_factor: float = key(
        2.0, "mileage per MW and hour that the price already pays for (assumed)", 0, 1000
    )


@dataclass
class MisoConfig:
    min_mileage: float = key(0.7, "share of the desired mileage that passes (assumed)", 0, 1)
    failures: int = key(4, "failed intervals in a row that forfeit the hour", 1, 12)


@dataclass
class IsoneConfig:
    rate_tolerance: float = key(0.2, "shortfall in movement that forfeits the hour", 0, 1)
    capacity_tolerance: float = key(0.15, "mean error, over the award, that does so", 0, 10)


@dataclass
class RulesConfig(Pluggable):
    BASE: ClassVar[str] = "Rules"

    name: str = key("ercot", "set by `rules=`", choices=(*OPERATORS, "own"))
    one_product: bool = key(False, "up and down are sold as one, for the sum of their prices")
    target: float = key(0.85, "least score over an assessment period; 0: there is none", 0, 1)
    window_h: int | None = key(
        None, "that period, in regulating hours; unset: a calendar month", 1, 100_000
    )
    suspension_days: int = key(7, "without awards after a missed target (assumed)", 0, 36_600)
    least_award_mw: float = key(0.1, "smallest award of regulation (assumed)", 0, 1e4)
    sustain_h: float = key(0.5, "of full deployment that a battery must hold energy for", 0, 24)
    mileage_price: float = key(
        0.0, "$ per MW of movement; in PJM, per unit of mileage ratio (assumed)", 0, 1e4
    )
    penalty_floor_per_mwh: float = key(20.0, "lowest price of a deviation", 0, 1e4)
    ercot: ErcotConfig = field(default_factory=ErcotConfig)
    pjm: PjmConfig = field(default_factory=PjmConfig)
    nyiso: NyisoConfig = field(default_factory=NyisoConfig)
    spp: SppConfig = field(default_factory=SppConfig)
    miso: MisoConfig = field(default_factory=MisoConfig)
    isone: IsoneConfig = field(default_factory=IsoneConfig)
