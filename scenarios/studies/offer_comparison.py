"""The `offer_comparison` study: what each kind of day-ahead offer earns and delivers.

The study follows Sinner et al. (2023), Tables 5 to 11.
"""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import load_plant
from agents.market.rules.performance import share
from agents.market.rules.standing import rolling_means
from cosim.data.inputs import load_inputs
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import hourly_mean
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from scenarios.market.run import trade
from scenarios.period import calendar_of
from scenarios.provenance import attributes
from scenarios.schema import MarketConfig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

# Each case's `offer=` option, and its factor on offer.regulation_share. The two fixed shares are
# the paper's 5% and 10%.
OFFERS = {
    "energy_only": ("energy_only", 1.0),
    "performance": ("performance", 1.0),
    "fixed_half_share": ("fixed_share", 0.5),
    "fixed_share": ("fixed_share", 1.0),
    "optimal": ("optimal", 1.0),
}
VARIABLES = {
    **along("offer", offer=("1", "kind of offer")),
    **along("subsidy", subsidy=("USD/MWh", "production subsidy, paid outside the market")),
    **along("month", month=("UTC", "start of the run's part of a calendar month")),
    **along(
        "offer",
        "subsidy",
        revenue=("USD", "all payments, the subsidy included", "higher"),
        market_revenue=("USD", "all payments but the subsidy"),
        regulation_revenue=(
            "USD",
            "payments for regulation capacity and mileage, less the performance charge",
        ),
        paper_revenue=(
            "USD",
            "revenue of the awards by Table 8 of Sinner et al., on hourly wind, with no subsidy",
        ),
        up_hours=("h", "hours with an award of regulation up"),
        down_hours=("h", "hours with an award of regulation down"),
        months_failed=(
            "1",
            "months failed under the operator's own rule, on the 4 s record",
            "lower",
        ),
        months_short=(
            "1",
            "months in which short_share was above 0.15 (Sinner et al., Table 5)",
            "adverse",
        ),
        low_score_hours=(
            "h",
            "hours with a mean score under 0.75 over the last 100 offered (Sinner et al., Table 6)",
            "adverse",
        ),
        mean_offer=("MW", "wind's mean regulation offer over all hours (Sinner et al., Table 7)"),
    ),
    **along(
        "offer",
        "subsidy",
        "month",
        short_share=(
            "1",
            "share of the hours with a regulation offer in which the wind fell short of it",
        ),
    ),
}
_TYPE_I_TARGET, _TYPE_II_TARGET, _TYPE_II_HOURS = 0.85, 0.75, 100  # section 5.3.1


def simulate(config: MarketConfig, on_day: OnDay) -> "xarray.Dataset":
    """Run the market once for each kind of offer, with and without the subsidy."""
    calendar = calendar_of(config, config.days)
    plant = load_plant(config.plant)
    inputs = load_inputs(config.data, calendar, Streams(config.seed), height_m=plant.wind_height_m)
    subsidies = sorted({0.0, config.offer.subsidy_per_mwh})
    result = Recorder(
        VARIABLES, {"offer": [*OFFERS], "subsidy": subsidies, "month": calendar.months()}
    )
    cases = list(product(enumerate(OFFERS.values()), enumerate(subsidies)))

    def count_day(case: int, done: int, days: int) -> None:
        on_day(case * days + done, len(cases) * days)

    for case, ((i, (name, part)), (j, subsidy)) in enumerate(cases):
        offer = replace(
            config.offer,
            name=name,
            subsidy_per_mwh=subsidy,
            regulation_share=part * config.offer.regulation_share,
        )
        varied = replace(config, offer=offer)
        run = trade(varied, calendar, range(0), inputs, plant, partial(count_day, case))
        wind_mw = hourly_mean(run["available_power"])
        for variable, value in (_earnings(run) | _delivery(run, wind_mw)).items():
            result[variable][i, j] = value
        result["paper_revenue"][i, j] = _paper_revenue(run, wind_mw, varied)
        result.notes += run.notes
        result.sources |= run.sources
        result.engine = run.engine
    return result.dataset(attributes(config, calendar, inputs, plant, result))


def _earnings(run: Recorder) -> dict[str, float | np.ndarray]:
    return {
        "revenue": run["revenue"],
        "market_revenue": run["energy_revenue"] + run["regulation_revenue"],
        "regulation_revenue": run["regulation_revenue"],
        "up_hours": np.count_nonzero(run["reg_up_award"]),
        "down_hours": np.count_nonzero(run["reg_down_award"]),
        "months_failed": run["months_failed"],
    }


def _paper_revenue(run: Recorder, wind_mw: np.ndarray, config: MarketConfig) -> float:
    """Return the revenue in $ of the run's awards, settled as in the paper's Table 8.

    All energy earns the day-ahead price, and a fixed share of each regulation award is deployed.
    """
    price, up_mw, down_mw = run["day_ahead_price"], run["reg_up_award"], run["reg_down_award"]
    called_mw = np.minimum(wind_mw, up_mw) - np.minimum(wind_mw, down_mw)
    energy_mw = (wind_mw - up_mw).clip(0) + config.offer.expected_deployment * called_mw
    short_mw = (up_mw - wind_mw).clip(0) + (down_mw - wind_mw).clip(0)
    penalty = np.maximum(price, config.rules.penalty_floor_per_mwh)
    capacity = up_mw @ run["reg_up_price"] + down_mw @ run["reg_down_price"]
    return price @ energy_mw + capacity - penalty @ short_mw


def _delivery(run: Recorder, wind_mw: np.ndarray) -> dict[str, float | np.ndarray]:
    """Return the paper's measures of delivery, which compare each hour's offer with its wind.

    No tolerance is allowed.
    """
    offer_mw = run["regulation_offer"]
    is_offered = offer_mw > 0
    month = np.searchsorted(run.coordinates["month"], run.coordinates["hour"], "right") - 1
    is_covered = is_offered & (wind_mw >= offer_mw)
    covered_share = share(np.bincount(month, is_covered), np.bincount(month, is_offered))
    scores = np.minimum(share(wind_mw, offer_mw), 1)[is_offered]
    return {
        "short_share": 1 - covered_share,
        "months_short": np.count_nonzero(covered_share < _TYPE_I_TARGET),
        "low_score_hours": np.count_nonzero(
            rolling_means(scores, _TYPE_II_HOURS) < _TYPE_II_TARGET
        ),
        "mean_offer": offer_mw.mean(),
    }


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's tables: earnings at each subsidy, and delivery of regulation."""
    earnings = {
        "revenue": ("revenue ($)", ",.0f"),
        "market_revenue": ("from the market", ",.0f"),
        "regulation_revenue": ("for regulation", ",.0f"),
        "up_hours": ("hours up", ",.0f"),
        "down_hours": ("down", ",.0f"),
        "months_failed": ("months failed", ".0f"),
    }
    delivery = {
        "mean_offer": ("mean offer (MW)", ".2f"),
        "months_short": ("months short in over 15% of hours", ".0f"),
        "low_score_hours": ("hours scoring under 0.75", ",.0f"),
    }
    return {
        **{
            f"With a subsidy of {subsidy:g} $/MWh": table(
                result.sel(subsidy=subsidy), "offer", earnings
            )
            for subsidy in result.subsidy.values
        },
        "The wind's offers of regulation against the wind that came, with no tolerance": table(
            result.isel(subsidy=0), "offer", delivery
        ),
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot each offer's gain over energy alone, its hours of awards and its monthly shortfalls."""
    (gain, short), (up, down) = figure.subplots(2, 2)
    offers, count = result.drop_sel(offer="energy_only"), result.sizes["subsidy"]
    gain_k = (offers.revenue - result.revenue.sel(offer="energy_only")) / 1000
    for axes, values, title, unit in (
        (gain, gain_k, "Revenue over energy alone", "thousand $"),
        (up, offers.up_hours, "Regulation up awarded", "hours"),
        (down, offers.down_hours, "Regulation down awarded", "hours"),
    ):
        for j, subsidy in enumerate(result.subsidy.values):
            places = np.arange(offers.sizes["offer"]) + 0.4 * (j - (count - 1) / 2)
            label, colour = f"subsidy {subsidy:g} $/MWh", ("0.35", "0.7")[j]
            bars = axes.bar(places, values[:, j], 0.4, label=label, color=colour)
            axes.bar_label(bars, fmt="{:,.1f}" if axes is gain else "{:,.0f}", fontsize=9)
        axes.set_xticks(range(offers.sizes["offer"]), offers.offer.values)
        axes.set(title=title, ylabel=unit)
        axes.margins(y=0.25)
        axes.legend(ncols=2, fontsize=9)

    months = np.datetime_as_string(result.month.values + np.timedelta64(14, "h"), "M")
    for name in offers.offer.values:
        style = ".--" if name == "optimal" else ".-"
        short.plot(months, 100 * offers.short_share.sel(offer=name)[0], style, label=name)
    short.axhline(100 * (1 - _TYPE_I_TARGET), color="k", ls=":", label="the paper's limit")
    short.set(title="Hours with less wind than the regulation offered", ylabel="% of hours offered")
    short.set_ylim(0, 1.3 * short.get_ylim()[1])
    short.tick_params(axis="x", labelrotation=45, labelsize=8)
    short.legend(ncols=3, fontsize=8)
