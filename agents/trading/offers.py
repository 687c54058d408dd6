"""How much to offer a day ahead, and at what price (Sinner et al. 2023, section 5)."""

from dataclasses import dataclass
from math import floor
from typing import ClassVar

import numpy as np

from agents.market.rules.config import RulesConfig
from agents.market.rules.operators import OPERATORS
from agents.market.rules.performance import share
from agents.messages import Ask, Offers
from agents.percentiles import chance_below, quantile
from cosim.config.keys import Pluggable, key

_NAMES = ("optimal", "performance", "energy_only", "fixed_share", "own")
_INDEPENDENT_IN_MONTH, _INDEPENDENT_PER_HOUR = 60, 0.08  # the paper's footnotes 4 and 5


@dataclass
class OfferConfig(Pluggable):
    """The config keys of the trading strategies."""

    BASE: ClassVar[str] = "OfferStrategy"

    name: str = key("optimal", "trading strategy, set by `offer=`", choices=_NAMES)
    subsidy_per_mwh: float = key(
        0.0, "subsidy paid outside the market for energy at the POC", 0, 1e4
    )
    regulation_share: float = key(
        0.1,
        "most regulation offered from the wind in each direction, as a share of rated power",
        0,
        1,
    )
    confidence: float = key(
        0.96,
        "required probability that the wind suffices for the regulation target (equation 5)",
        0.001,
        0.9999,
    )
    independent_hours: int | None = key(
        None,
        "independent hours per assessment period (equation 5); unset: 60 a month, 8 per 100 hours",
        1,
        100_000,
    )
    energy_percentile: float = key(
        0.5,
        "level of the power forecast up to which energy is offered; 0.5 is the median",
        0,
        0.999,
    )
    expected_deployment: float = key(
        0.25, "share of a regulation award that is expected to be called", 0, 1
    )
    expected_spill: float = key(
        0.05, "share of wind power expected as gusts above a set point, for `offer=optimal`", 0, 1
    )
    price_days: int = key(
        7, "number of past days averaged into the price forecast, for `offer=optimal`", 1, 365
    )
    replan_h: int = key(2, "hours between real-time plans, for `offer=optimal`", 1, 10)


def offer_percentile(target: float, intervals: int, confidence: float) -> float:
    """Return the highest forecast percentile that meets a target with the given confidence.

    Sinner et al. (2023), equation 5. `intervals` counts the independent hours of an assessment
    period. As their number grows, the result tends to 1 - `target`, which is equations 3 and 4.
    """
    from scipy.special import bdtri

    allowed_misses = floor((1 - target) * intervals + 1e-9)
    return (
        float(bdtri(allowed_misses, intervals, confidence)) if allowed_misses < intervals else 1.0
    )


def firm_percentile(config: OfferConfig, rules: RulesConfig) -> float:
    """Return the forecast percentile that counts as firm wind under these rules (equation 5).

    The result is at most the median, since a lax target does not make more wind available.
    """
    in_period = _INDEPENDENT_PER_HOUR * rules.window_h if rules.window_h else _INDEPENDENT_IN_MONTH
    hours = config.independent_hours or max(round(in_period), 1)
    return min(offer_percentile(rules.target, hours, config.confidence), 0.5)


def expected_pay(
    forecast_mw: np.ndarray, regulation_mw: np.ndarray, rules: RulesConfig
) -> np.ndarray:
    """Return the share of the capacity payment that the plant expects to keep, by hour.

    These shares are the divisors in Table 4.
    """
    needed_mw = regulation_mw[:, None] * (2 if rules.one_product else 1)
    delivered = np.minimum(share(forecast_mw, needed_mw), 1)
    operator = OPERATORS.get(rules.name)  # a user's rules are taken to pay for what is delivered
    paid = operator.paid_share(delivered, rules) if operator else delivered
    return np.maximum(paid.mean(axis=1), 0.01)


def battery_parts(
    energy_mw: np.ndarray, up_mw: np.ndarray, down_mw: np.ndarray
) -> dict[str, np.ndarray]:
    """Return the quantities that the battery stands for, as `Offers.parts_mw` holds them."""
    return {
        "battery_energy_award": energy_mw,
        "battery_reg_up_award": up_mw,
        "battery_reg_down_award": down_mw,
    }


def make_offers(
    forecast_mw: np.ndarray, rated_mw: float, rules: RulesConfig, config: OfferConfig
) -> Offers:
    """Return the paper's day-ahead offers, from each hour's percentiles of power at the POC."""
    firm_mw = quantile(forecast_mw, firm_percentile(config, rules))
    backing_mw = {
        "performance": firm_mw,
        "energy_only": 0 * firm_mw,
        "fixed_share": quantile(forecast_mw, 0.5),
    }
    regulation_mw = np.minimum(backing_mw[config.name], config.regulation_share * rated_mw)
    firm_mw = np.maximum(firm_mw, regulation_mw)
    top_mw = np.maximum(quantile(forecast_mw, config.energy_percentile), firm_mw)

    # Tables 4 and 8. An ask is a fixed part, and multiples of the energy and penalty prices.
    subsidy, none = config.subsidy_per_mwh, np.zeros_like(firm_mw)
    risk, top_risk = chance_below(forecast_mw, firm_mw), chance_below(forecast_mw, top_mw)
    deployed = config.expected_deployment * (1 - chance_below(forecast_mw, regulation_mw))
    energy = np.array([-subsidy * (1 - risk), none, risk])
    is_scheme_4 = rules.name == "ercot"  # a penalty, in place of a cut in pay
    up = np.array([-subsidy * deployed, -deployed, risk * is_scheme_4])
    down = np.array([subsidy * deployed, deployed, none])
    # The market adds the opportunity cost of energy itself. Where the capacity payment can be cut,
    # the ask rises so that the expected payment still covers that cost.
    pay = 1.0 if is_scheme_4 else expected_pay(forecast_mw, regulation_mw, rules)
    opportunity_cost = [none, none + 1, none] - energy
    return Offers(
        firm_mw,
        regulation_mw,
        extra_mw=top_mw - firm_mw,
        energy_ask=Ask(*energy),
        up_ask=Ask(*(up + (1 - pay) * opportunity_cost) / pay),
        down_ask=Ask(*down / pay),
        extra_ask=Ask(-subsidy * (1 - top_risk), none, top_risk),
        scheduled_mw=np.zeros((3, len(firm_mw))),
        scheduled_limit=none,
    )
