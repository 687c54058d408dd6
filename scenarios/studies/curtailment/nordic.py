"""The `nordic_regulating` study: when it pays a wind plant to bid regulating energy.

The study is hourly, and follows Hedberg (2015), section 7.1.1.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from agents.assets.wind.outages import Outages, OutagesConfig
from agents.assets.wind.plant import Plant, load_plant
from agents.assets.wind.wake_table import wake_notes
from agents.market import nordic as market
from agents.messages import PowerForecast
from agents.percentiles import EACH_FIFTH, LEVELS, quantile
from agents.trading.forecast.forecasters import DayAheadForecaster
from agents.trading.forecast.power_curve import PowerCurve
from agents.trading.forecast.weather import hourly_wind
from agents.trading.forecast.weather_service import WeatherService
from cosim.data import synthetic
from cosim.data.inputs import Inputs, load_inputs
from cosim.errors import InputError
from cosim.kernel.agent import OnDay, Progress, World
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from scenarios.finance.economics import HOURS_PER_YEAR
from scenarios.market.variables import VARIABLES as OF_A_RUN
from scenarios.period import calendar_from
from scenarios.provenance import calendar_span, description, provenance
from scenarios.site import steady_fleet
from scenarios.studies.curtailment.config import NordicConfig
from scenarios.studies.curtailment.nordic_report import draw, sections

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

_PRICE = "EUR/MWh"
VARIABLES = {
    **along(
        "hour",
        hour=("UTC", "start of the hour"),
        spot_price=(_PRICE, "day-ahead price"),
        up_price=(_PRICE, "price of regulating energy up"),
        down_price=(_PRICE, "price of regulating energy down"),
        available_power=("MW", "available power, by the plant's power curve"),
        sold_power=("MW", "power sold at the spot price: the median of the day-ahead forecast"),
        needed_margin=(
            _PRICE,
            "margin by which the down price must lie below the spot (Hedberg, equation 7)",
        ),
        down_bid=(
            _PRICE,
            "highest price worth paying to buy energy back: the spot less needed_margin",
        ),
        down_power=("MW", "power regulated down, in hours when down_price is below down_bid"),
        up_bid=(_PRICE, "lowest price worth asking for up-regulation, if it is sure to be called"),
        held_up_bid=(
            _PRICE,
            "lowest price worth asking for up-regulation that is called in up_share of the hours",
        ),
        early_compensation=(
            _PRICE,
            "compensation for curtailment ordered before 11:00 a day ahead (Hedberg, equation 5)",
        ),
        late_compensation=(
            _PRICE,
            "compensation for curtailment ordered late, at the down price (Hedberg, equation 6)",
        ),
    ),
    **along(
        down_gain=(
            "EUR",
            "gain from down-regulation in the hours that each repay certificates, risk and profit",
            "higher",
        ),
        revenue=(
            "EUR",
            "spot_revenue, certificate_revenue and down_gain, less imbalance_cost",
            "higher",
        ),
        spot_revenue=("EUR", "value of all the available energy at the spot price"),
        certificate_revenue=("EUR", "value of the certificates for all the available energy"),
        imbalance_cost=(
            "EUR",
            "cost of settling the forecast error at regulating prices",
            "adverse",
        ),
        energy=("MWh", "available energy"),
        down_energy=("MWh", "energy regulated down"),
        down_hours=("h", "hours in which down_price is below down_bid"),
        risk_price=(
            _PRICE,
            "expected cost of stops, spread over all the energy as in Hedberg's thesis",
        ),
        curtailed_risk_price=(_PRICE, "expected cost of stops, spread over down_energy alone"),
        thesis_down_gain=(
            "EUR",
            "gain from down_power, less its lost certificates and the expected cost of stops",
        ),
        thesis_risk_price=(_PRICE, "risk_price computed from the inputs in Hedberg's thesis"),
        up_share=("fraction", "share of hours in which up_price is above the spot price"),
        up_hours=("h", "hours in which up_price is above up_bid"),
        held_up_gain=(
            "EUR",
            "gain from holding 1 MW of headroom whenever there is wind, and selling it when called",
        ),
        hindsight_up_gain=(
            "EUR",
            "gain from holding 1 MW of headroom in up_hours alone, which needs hindsight",
        ),
    ),
}
_KINDS = ("day_ahead", "ancillary", "wind", "wind_forecast")
_THESIS_RISK_INPUTS = (
    65,
    137 / 365,
    0.05,
    2500,
    190_000,
)  # the arguments of risk_price, from appendix 11.3
_HALF_CENT, _LEAST_CURTAILED_MW = 0.005, 0.01
_METHOD = (
    "The plant is hourly, has no network and moves no price. It knows its output when it bids. "
    "Imbalance has two prices, as producers had until 2021, and no fees."
)


class Hours(NamedTuple):
    """Hourly spot, up and down prices in EUR/MWh, with the power available and the power sold."""

    spot: np.ndarray
    up: np.ndarray
    down: np.ndarray
    available_mw: np.ndarray
    sold_mw: np.ndarray


def simulate(config: NordicConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compute each hour's bids for down- and up-regulation, and the revenue that results."""
    calendar = calendar_from(config.start, config.days, config.timezone)
    plant = load_plant(config.plant)
    inputs = load_inputs(
        config.data, calendar, Streams(config.seed), _KINDS, plant.wind_height_m, is_nordic=True
    )
    sources, notes, _ = provenance(config.data, calendar, inputs, _KINDS)
    prices = _prices(config, calendar, inputs, notes)
    hours = Hours(*prices, *_powers_mw(config, calendar, inputs, plant, on_day, notes))

    result = Recorder(VARIABLES, {"hour": calendar.every(HOUR_MS)})
    names = ("spot_price", "up_price", "down_price", "available_power", "sold_power")
    result.fill(
        **dict(zip(names, hours, strict=True)),
        thesis_risk_price=market.risk_price(*_THESIS_RISK_INPUTS),
    )
    _bid_down(result, hours, config)
    _bid_up(result, hours, config)
    _settle(result, hours, config)
    area = "" if sources["day_ahead"] == synthetic.SOURCE else f" in {config.data.hub}"
    subject = f"{calendar_span(calendar)}{area}, {plant.rated_mw.sum():g} MW of wind"
    notes += [*wake_notes(plant, config.wake), _METHOD]
    warnings = _stand_ins(sources), inputs.wind.warning
    return result.dataset(description(config, subject, plant, sources, notes, *warnings))


def _stand_ins(sources: dict[str, str]) -> str:
    """Return a warning that names the synthetic inputs, or an empty string if there are none."""
    kinds = [kind for kind, source in sources.items() if source == synthetic.SOURCE]
    if not kinds:
        return ""
    warning = f"SYNTHETIC: {', '.join(kinds)}. This is a seeded stand-in."
    if "wind" in kinds:
        warning += " Its wind is like West Texas's, and no Nordic record: give data.wind=FILE."
    if kinds != ["wind"]:
        warning += " For real prices give data.dir=FOLDER with Nord Pool's files, and data.hub."
    return warning


def _prices(
    config: NordicConfig, calendar: Calendar, inputs: Inputs, notes: list[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the hourly spot, up and down prices, after checking their order. Adds to `notes`."""
    every_hour, streams = calendar.every(HOUR_MS), Streams(config.seed)
    day_ahead, regulating = inputs.day_ahead, inputs.ancillary
    if day_ahead.source == synthetic.SOURCE:
        if regulating.source != synthetic.SOURCE:
            raise InputError("Regulating prices need their spot prices. Give data.day_ahead=FILE.")
        day_ahead = synthetic.nordic_spot(calendar, streams)
    spot = day_ahead.means(every_hour, "price")
    if regulating.source == synthetic.SOURCE:
        regulating = synthetic.nordic_regulating(spot, calendar, streams)
    up, down = (regulating.means(every_hour, name) for name in ("reg_up", "reg_down"))
    if (odd := np.sum((up < spot - _HALF_CENT) | (down > spot + _HALF_CENT))) > 0.25 * len(spot):
        raise InputError(
            f"data.ancillary: in {odd:,} of {len(spot):,} hours the spot price is not between the "
            "down and up prices. Give prices of regulating energy, not of capacity, for the spot's "
            "own area (data.hub), clock and currency."
        )
    notes += [f"In {odd:,} hours the spot is not between the down and up prices."] * bool(odd)
    return spot, up, down


def _powers_mw(
    config: NordicConfig,
    calendar: Calendar,
    inputs: Inputs,
    plant: Plant,
    on_day: OnDay,
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    """Return the hourly available power and its median day-ahead forecast. Adds to `notes`."""
    streams, hours_ms = Streams(config.seed), calendar.every(HOUR_MS)
    curve = PowerCurve(steady_fleet(plant, config.wake, config.turbine), config.turbulence)
    forecast = {name: one for name, one in OF_A_RUN.items() if name.startswith("forecast_")}
    world = World(
        calendar, Recorder(forecast, {"hour": hours_ms, "level": LEVELS[EACH_FIFTH].tolist()})
    )
    forecasts = world.bus.subscribe(PowerForecast)
    outages = Outages(OutagesConfig(), plant.rated_mw, calendar, streams)
    world.run(
        [
            WeatherService(world, inputs.wind, inputs.wind_forecast, config.forecast, streams),
            DayAheadForecaster(world, curve, (), outages, config.forecast, streams),
            Progress(world, on_day),
        ]
    )
    notes += world.recorder.notes
    sold_mw = quantile(np.vstack([day.percentiles_mw for day in forecasts.drain()]), 0.5)
    return curve.power_mw(*hourly_wind(inputs.wind, np.array(hours_ms))), sold_mw


def _bid_down(result: Recorder, hours: Hours, config: NordicConfig) -> None:
    """Record the bids for down-regulation (equation 7), the price of their risk, and their gain.

    Only power that was both sold and available can be bought back.
    """
    spot, certificate = hours.spot, config.certificate_eur_per_mwh
    years, event_cost = len(spot) / HOURS_PER_YEAR, config.stop_chance * config.stop_cost_eur
    annual_mwh = max(hours.available_mw.sum(), 1.0) / years
    surplus = spot - hours.down - market.needed_margin(spot, certificate, 0.0, config.profit_share)
    per_event = market.risk_price(1, years, config.stop_chance, config.stop_cost_eur, annual_mwh)
    risk = market.self_consistent_risk_price(surplus, per_event)
    needed = market.needed_margin(spot, certificate, risk, config.profit_share)
    offered_mw = config.bid_share * np.minimum(hours.available_mw, hours.sold_mw)
    down_mw = offered_mw * (surplus > risk)
    is_curtailed = down_mw > _LEAST_CURTAILED_MW
    mean_down_mw = down_mw[is_curtailed].mean() if is_curtailed.any() else np.nan
    gains = offered_mw * (spot - hours.down - certificate) - event_cost
    result.fill(
        risk_price=risk,
        needed_margin=needed,
        down_bid=spot - needed,
        down_power=down_mw * is_curtailed,
        down_hours=np.sum(surplus > risk),
        down_energy=down_mw[is_curtailed].sum(),
        thesis_down_gain=gains[is_curtailed].sum(),
        down_gain=gains[surplus * offered_mw > event_cost].sum(),
        curtailed_risk_price=event_cost / mean_down_mw,
    )


def _bid_up(result: Recorder, hours: Hours, config: NordicConfig) -> None:
    """Record the bids for up-regulation, and the gain from holding 1 MW of headroom.

    This reads the `risk_price` that `_bid_down` records.
    """
    spot, certificate = hours.spot, config.certificate_eur_per_mwh
    terms = spot, certificate, float(result["risk_price"]), config.profit_share
    is_called, bid = hours.up > spot + _HALF_CENT, market.lowest_up_bid(*terms, called_share=1.0)
    gains = np.minimum(hours.available_mw, 1) * (
        is_called * (hours.up + certificate) - spot - certificate
    )
    result.fill(
        up_bid=bid,
        held_up_bid=market.lowest_up_bid(*terms, is_called.mean()) if is_called.any() else np.nan,
        up_share=is_called.mean(),
        up_hours=np.sum(hours.up > bid),
        held_up_gain=gains.sum(),
        hindsight_up_gain=gains[hours.up > bid].sum(),
    )


def _settle(result: Recorder, hours: Hours, config: NordicConfig) -> None:
    """Record the revenue, the imbalance cost, and the compensation for ordered curtailment."""
    spot, up, down, available_mw, sold_mw = hours
    tariff, certificate = config.tariff_eur_per_mwh, config.certificate_eur_per_mwh
    subsidy = certificate if tariff is None else certificate + np.maximum(tariff - spot, 0)
    spot_revenue, certificate_revenue = available_mw @ spot, available_mw.sum() * certificate
    imbalance = market.imbalance_cost(available_mw - sold_mw, spot, up, down).sum()
    result.fill(
        early_compensation=market.compensation(spot, subsidy),
        late_compensation=market.compensation(down, subsidy),
        energy=available_mw.sum(),
        spot_revenue=spot_revenue,
        certificate_revenue=certificate_revenue,
        imbalance_cost=imbalance,
        revenue=spot_revenue + certificate_revenue - imbalance + result["down_gain"],
    )
