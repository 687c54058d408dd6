"""How much to offer a day ahead, and at what price (Sinner et al. 2023, section 5)."""

from dataclasses import dataclass
from math import floor

import numpy as np

from agents.messages import Ask, Offers
from cosim.keys import key


@dataclass
class OfferConfig:
    name: str = key(
        "performance", "set by `offer=`", choices=("performance", "energy_only", "fixed_share")
    )
    subsidy_per_mwh: float = key(0.0, "paid outside the market for energy at the POC", 0, 1e4)
    regulation_share: float = key(0.1, "most regulation each way, over rated power", 0, 1)
    confidence: float = key(0.96, "of meeting the monthly rule (equation 5)", 0.001, 0.9999)
    independent_hours: int = key(60, "in a month (equation 5)", 1, 100_000)
    energy_percentile: float = key(0.5, "of the forecast, up to which it offers energy", 0, 0.999)
    expected_deployment: float = key(0.25, "share of regulation expected to be called", 0, 1)


def offer_percentile(target: float, intervals: int, confidence: float) -> float:
    """Highest forecast percentile that meets an operator's target with the given confidence.

    Equation 5. `intervals` counts the independent hours of an assessment period.
    """
    from scipy.special import bdtri

    allowed_misses = floor((1 - target) * intervals + 1e-9)
    return (
        float(bdtri(allowed_misses, intervals, confidence)) if allowed_misses < intervals else 1.0
    )


def make_offers(
    mean_mw: np.ndarray, std_mw: np.ndarray, rated_mw: float, target: float, config: OfferConfig
) -> Offers:
    """Offers on a normal forecast of the power at the POC. `target` is the monthly pass share."""
    from scipy.special import ndtr, ndtri

    std_mw = np.maximum(std_mw, 1e-6)

    def quantile_mw(percentile: float) -> np.ndarray:
        return np.clip(mean_mw + ndtri(percentile) * std_mw, 0.0, rated_mw)

    def risk(power_mw: np.ndarray) -> np.ndarray:
        """F in the paper: the chance that less than this is there."""
        return ndtr((power_mw - mean_mw) / std_mw)

    firm_mw = quantile_mw(offer_percentile(target, config.independent_hours, config.confidence))
    backing_mw = {
        "performance": firm_mw,
        "energy_only": 0 * firm_mw,
        "fixed_share": quantile_mw(0.5),
    }
    regulation_mw = np.minimum(backing_mw[config.name], config.regulation_share * rated_mw)
    firm_mw = np.maximum(firm_mw, regulation_mw)
    top_mw = np.maximum(quantile_mw(config.energy_percentile), firm_mw)

    # Table 8. Each ask is fixed + per_price * energy price + per_penalty_price * penalty price.
    subsidy, none = config.subsidy_per_mwh, np.zeros_like(mean_mw)
    deployed = config.expected_deployment * (1 - risk(regulation_mw))
    return Offers(
        firm_mw,
        regulation_mw,
        extra_mw=top_mw - firm_mw,
        energy_ask=Ask(-subsidy * (1 - risk(firm_mw)), none, risk(firm_mw)),
        up_ask=Ask(-subsidy * deployed, -deployed, risk(firm_mw)),
        down_ask=Ask(subsidy * deployed, deployed, none),
        extra_ask=Ask(-subsidy * (1 - risk(top_mw)), none, risk(top_mw)),
    )
