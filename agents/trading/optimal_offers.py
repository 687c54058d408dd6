"""The optimal trader's day-ahead step: forecasts into an outlook, and a plan into offers.

The battery's hours depend on each other, so it offers the planned quantities. The wind's hours are
independent, so its limits and costs are offered as a curve, and the market solves that part of the
programme again at the true prices.
"""

from collections.abc import Mapping

import numpy as np

from agents.assets.storage.battery import BatteryConfig
from agents.market.limits import Limits, fitted_offers
from agents.market.rules.config import RulesConfig
from agents.messages import Ask, Offers
from agents.percentiles import chance_below, quantile
from agents.trading.offers import OfferConfig, battery_parts, expected_pay, firm_percentile
from agents.trading.programme import Outlook, Plan


def tomorrow(
    forecast_mw: np.ndarray,
    prices: np.ndarray,
    rated_mw: float,
    battery: BatteryConfig,
    rules: RulesConfig,
    config: OfferConfig,
) -> Outlook:
    """Return the programme's inputs for tomorrow, from the forecasts of power and prices.

    `prices` has a row each for energy, regulation up and regulation down. The wind's pay for
    regulation is reduced by its expected loss of pay, shortfall penalty and curtailed gusts.
    """
    wind_mw = quantile(forecast_mw, 0.5)
    firm_mw = quantile(forecast_mw, firm_percentile(config, rules))
    regulation_mw = np.minimum(firm_mw, config.regulation_share * rated_mw)
    price, pay = prices[0] + config.subsidy_per_mwh, prices[1:]

    unpaid = (1 - expected_pay(forecast_mw, regulation_mw, rules)) * pay
    penalty = np.maximum(prices[0], rules.penalty_floor_per_mwh)
    short = chance_below(forecast_mw, regulation_mw) * config.expected_deployment * penalty
    # Any award binds the plant to its set point, so gusts that no battery absorbs are curtailed.
    spill_mw = np.maximum(config.expected_spill * wind_mw - battery.size[0], 0)
    spill = spill_mw * np.maximum(price, 0) / np.maximum(regulation_mw, 1e-3)
    is_open = np.full((2, len(price)), np.nan)
    wind_pay = pay - unpaid - short - spill / (2 if rules.one_product else 1)
    return Outlook(wind_mw, price, is_open, firm_mw, regulation_mw, pay, wind_pay)


def offers_from_plan(
    plan: Plan,
    stored_value: np.ndarray,
    assets_mw: Mapping[str, np.ndarray],
    limits: Limits,
    outlook: Outlook,
    forecast_mw: np.ndarray,
    battery: BatteryConfig,
    rules: RulesConfig,
    config: OfferConfig,
) -> Offers:
    """Convert the programme's plan for tomorrow into day-ahead offers within the `limits`.

    `assets_mw` is the planned power of any further assets. Every ask is a fixed price, set at gate
    closure, that does not move with the energy price.
    """
    beneath_mw = plan.battery_down_mw * (not battery.grid_charging)
    firm_mw = np.maximum(outlook.firm_mw - beneath_mw, 0).round(6)
    top_mw = np.maximum(quantile(forecast_mw, config.energy_percentile), outlook.firm_mw)
    battery_mw, extra_mw = plan.discharge_mw - plan.charge_mw, top_mw - outlook.firm_mw
    # Wind that is meant for the battery is not for sale.
    kept_mw = np.clip(-battery_mw, 0, extra_mw)
    energy_mw = beneath_mw + battery_mw + kept_mw
    if not battery.grid_charging:
        energy_mw = np.maximum(energy_mw, -firm_mw)
    energy_mw = energy_mw + sum(assets_mw.values())

    def ask(price: np.ndarray) -> Ask:
        return Ask(price, np.zeros_like(price), np.zeros_like(price))

    def energy_ask(up_to_mw: np.ndarray | float) -> Ask:
        risk = chance_below(forecast_mw, np.minimum(up_to_mw, limits.export_mw))
        return ask(risk * rules.penalty_floor_per_mwh - (1 - risk) * config.subsidy_per_mwh)

    up_cost, down_cost = outlook.battery_pay - outlook.wind_pay
    deployed = config.expected_deployment * outlook.price
    firm_ask = energy_ask(outlook.firm_mw)
    eta = battery.efficiency
    selling = (battery_mw > 0) * (stored_value / eta + battery.wear_per_mwh)
    limit = np.where(energy_mw < 0, stored_value * eta, selling.clip(0))
    parts_mw = {f"{name}_energy_award": power_mw for name, power_mw in assets_mw.items()}
    offers = Offers(
        firm_mw,
        np.minimum(outlook.wind_regulation_mw, firm_mw),
        extra_mw - kept_mw,
        firm_ask,
        # Regulation up carries the firm block's risk premium too, or it would undercut energy.
        up_ask=ask(up_cost - deployed + firm_ask.fixed + config.subsidy_per_mwh),
        down_ask=ask(down_cost + deployed),
        extra_ask=energy_ask(top_mw),
        scheduled_mw=np.array([energy_mw, plan.battery_up_mw, plan.battery_down_mw]),
        scheduled_limit=limit - config.subsidy_per_mwh,
        parts_mw=parts_mw | battery_parts(battery_mw, plan.battery_up_mw, plan.battery_down_mw),
    )
    return fitted_offers(offers, limits, rules.one_product)
