"""The reserve study: share a reserve among turbines, and test how often it is available.

The method is that of Díaz et al. (2017). A turbine's depth is its curtailment, from 0 to 1
(off-line). The optimiser chooses the depths on the "seen" hours, so that the reserve's conditional
value at risk (CVaR) meets the request. They are then tested on the "unseen" hours.
"""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from agents.assets.wind.allocation import Problem, Terms, allocate, even, local_optima, lossless
from agents.assets.wind.reserve_risk import METHODS, TAILS, conditional_value, value_at_risk
from agents.trading.forecast.weather import hourly_wind
from cosim.data.inputs import load_inputs
from cosim.data.load import WEEK_H
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import HOUR_MS
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from grid.feeder import case33bw
from scenarios.period import calendar_from
from scenarios.provenance import calendar_span, description, provenance
from scenarios.studies.system_side import reserve_plant as plant
from scenarios.studies.system_side.config import ReserveConfig
from scenarios.studies.system_side.reserve_report import draw, sections

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

VARIABLES = {
    **along(
        reserve_price=("USD/MW/h", "cost of the chosen case, per MW of its request", "lower"),
        reserve_reliability=("fraction", "reliability of the chosen case", "higher"),
        reserve_request=("MW", "reserve requested in the chosen case", "higher"),
        uncurtailed_income=("USD/h", "mean income without curtailment, in the unseen hours"),
        feeder_loss=("MW", "mean feeder loss without curtailment, in the unseen hours", "adverse"),
        highest_voltage=(
            "1",
            "highest bus voltage without curtailment, in the unseen hours, per unit",
        ),
        standard_loss=("MW", "loss of case33bw with its standard loads and no wind"),
        standard_lowest_voltage=(
            "1",
            "lowest voltage of case33bw with its standard loads and no wind, per unit",
        ),
        optima_cost_spread=(
            "fraction",
            "extra cost of the median local optimum over the best, without losses",
        ),
        optima_distance=(
            "1",
            "difference in depth between the best and median local optima, summed over turbines",
        ),
    ),
    **along(
        "case",
        case=("1", "the chosen case, a variant of it, or a scenario of the paper's Table II"),
        confidence=("1", "confidence level of the VaR and CVaR: the paper's beta"),
        request=("MW", "reserve that is asked for"),
        most_reserve=("MW", "largest feasible request: the CVaR with every turbine off-line"),
        total_depth=("1", "sum of depth over the turbines"),
        off_line=("1", "number of turbines at a depth of 1"),
        partly_curtailed=("1", "number of turbines at a depth between 0 and 1"),
        seen_cvar=("MW", "CVaR of the reserve at the grid, in the hours that the optimiser saw"),
        seen_cost=("USD/h", "mean income given up, in the hours that the optimiser saw", "adverse"),
        unseen_cvar=(
            "MW",
            "CVaR of the reserve at the grid, in the hours that the optimiser did not see",
        ),
        unseen_var=("MW", "VaR: the reserve that is exceeded in a share beta of the unseen hours"),
        reliability=(
            "fraction",
            "share of the unseen hours in which the whole request was available",
        ),
        cost=("USD/h", "mean income given up in the unseen hours, at the chosen pay", "adverse"),
        curtailed_power=("MW", "mean curtailed power at the grid, in the unseen hours", "adverse"),
    ),
    **along(
        "node",
        node=("1", "node number as in the paper's Table I; the grid's bus comes before the first"),
        capacity_factor=(
            "fraction",
            "capacity factor of cosim's power curve in the node's Weibull wind",
        ),
        paper_capacity_factor=("fraction", "capacity factor in the paper's Table I"),
    ),
    **along("case", "node", depth=("1", "curtailment per unit of rated power: the paper's xi")),
    **along("level", level=("fraction", "share of the unseen hours")),
    **along(
        "case",
        "level",
        reserve_held=(
            "MW",
            "reserve that is reached or exceeded in a share level of the unseen hours",
        ),
    ),
    **along(
        "even_depth",
        even_depth=("1", "depth of curtailment given to every turbine alike"),
        even_var=("MW", "VaR of the reserve at even_depth, in the seen hours"),
        even_cvar=("MW", "the paper's CVaR of the reserve at even_depth, in the seen hours"),
        even_cautious=("MW", "cautious CVaR of the reserve at even_depth, in the seen hours"),
    ),
}
_KINDS, _PAPERS_MW = ("day_ahead", "wind"), 6.4 * plant.RATED_MW
# The scenarios of Table II, by number: beta, and the request in multiples of a turbine's rating.
_SCENARIOS = {6: (0.2, 6.4), 7: (0.4, 6.4), 8: (0.6, 6.4), 9: (0.8, 6.4), 10: (0.6, 12.8)}
_SCENARIOS |= {11: (0.8, 12.8), 12: (0.8, 3.2)}
_LEVELS, _DEPTHS = np.linspace(0, 1, 101).round(2), np.linspace(0, 1, 21).round(2)
_NODE_WIND_WARNING = (
    "The nodes' winds have the distributions of the paper's Table I, and an assumed correlation."
)
_TOLERANCE = 1e-6


class Case(NamedTuple):
    """One allocation to solve: its risk terms, energy price, loss model and requested reserve.

    `is_even` gives every turbine the same depth instead of optimising.
    """

    terms: Terms
    pay: str
    losses: bool
    request_mw: float | None
    is_even: bool = False


class Hours(NamedTuple):
    """The available power and the energy prices of a set of hours."""

    available: np.ndarray  # per unit, by hour and node
    prices: dict[str, np.ndarray]  # by kind of pay

    def only(self, hours: np.ndarray) -> "Hours":
        """Return the subset with the given indices."""
        return Hours(self.available[hours], {pay: one[hours] for pay, one in self.prices.items()})


class Allocator:
    """Allocates reserve among the turbines on their feeder.

    Cases often coincide, so `problem` and `depth` cache their answers.
    """

    def __init__(self, config: ReserveConfig, seen: Hours, unseen: Hours) -> None:
        self._config, self._hours = config, {True: seen, False: unseen}
        self.feeder = case33bw()
        self._load_mva = self.feeder.load_mva * config.feeder_loads
        self.problem, self.depth = cache(self._problem), cache(self._depth)

    def flow(self, power: np.ndarray) -> tuple[np.ndarray, ...]:
        """Solve the feeder's AC flow for the turbines' per-unit `power`, by hour and node."""
        return self.feeder.flow(plant.RATED_MW * power - self._load_mva)

    def _deliver(self, power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the per-unit power at the grid, and its sensitivity to each turbine's power."""
        _, delivered_mw, marginal = self.flow(power)
        return delivered_mw / plant.RATED_MW, marginal

    def _problem(self, terms: Terms, pay: str, losses: bool, is_seen: bool) -> Problem:
        available, prices = self._hours[is_seen]
        return Problem(available, prices[pay], terms, self._deliver if losses else lossless)

    def most_mw(self, terms: Terms, losses: bool = True) -> float:
        """Return the largest feasible request: the seen hours' CVaR with all turbines off-line."""
        return plant.RATED_MW * self.problem(terms, self._config.pay, losses, True).most

    def asked(self, case: Case) -> Case:
        """Return the case with its request filled in, if it had none.

        The default is the paper's request, or half of the largest feasible one if that is less.
        """
        usual_mw = min(_PAPERS_MW, self.most_mw(case.terms) / 2)
        return case._replace(request_mw=usual_mw) if case.request_mw is None else case

    def _depth(self, case: Case) -> np.ndarray | None:
        """Return each turbine's depth of curtailment, or None if the request is infeasible."""
        problem = self.problem(case.terms, case.pay, case.losses, True)
        if (request := (case.request_mw or 0.0) / plant.RATED_MW) > problem.most:
            return None
        random = Streams(self._config.seed).generator("starts")
        return even(problem, request) if case.is_even else allocate(problem, request, random)


def simulate(config: ReserveConfig, on_day: OnDay) -> "xarray.Dataset":
    """Allocate the reserve for the chosen case and its variants, and test each on unseen hours."""
    seen, unseen, described = _hours(config)
    allocator = Allocator(config, seen, unseen)
    terms = Terms(config.method, config.tail, config.confidence)
    chosen = allocator.asked(Case(terms, config.pay, config.losses, config.request_mw))
    if allocator.depth(chosen) is None:
        could_help = (config.request_mw or 0) < 0.7 * plant.RATED_MW * len(plant.WINDS)
        windier = ", or hold reserve in windier hours, with a lower windiest_share" * could_help
        raise InputError(
            f"request_mw={config.request_mw:g} breaks the CVaR constraint: with every turbine "
            f"off-line, tail={config.tail} at confidence={config.confidence:g} gives only "
            f"{allocator.most_mw(terms, config.losses):.3g} MW. Lower request_mw or "
            f"confidence{windier}."
        )
    if config.request_mw is None and chosen.request_mw != _PAPERS_MW:
        described["notes"] += (
            f"\nThe request is half of what is possible, and not the paper's {_PAPERS_MW:g} MW."
        )
    cases = _cases(chosen, allocator)
    coordinates = {"node": range(1, len(plant.WINDS) + 1), "case": list(cases)}
    grids = {"level": _LEVELS.tolist(), "even_depth": _DEPTHS.tolist()}
    result = Recorder(VARIABLES, coordinates | grids)
    for i, case in enumerate(cases.values()):
        for name, value in _assessed(allocator, case, config.pay).items():
            result[name][i] = value
        on_day(i + 1, len(cases))
    _add_background(result, allocator, chosen, unseen, config)
    return result.dataset(described)


def _hours(config: ReserveConfig) -> tuple[Hours, Hours, dict[str, str]]:
    """Return the seen hours, the unseen hours, and the result's attributes.

    Whole weeks are seen and unseen in turn, since one hour's wind is much like the next's.
    """
    calendar = calendar_from(config.start, config.days, config.timezone)
    streams = Streams(config.seed)
    inputs, hours_ms = load_inputs(config.data, calendar, streams, _KINDS), calendar.every(HOUR_MS)
    scores = plant.site_scores(hourly_wind(inputs.wind, np.array(hours_ms))[0])
    spot = inputs.day_ahead.means(hours_ms, "price")
    tariff = config.tariff_per_mwh or max(spot.mean(), 0.01)
    hours = Hours(
        plant.available_power(scores, config.correlation, streams),
        {"spot": spot, "tariff": np.full_like(spot, tariff)},
    )
    is_held = scores >= np.quantile(scores, 1 - config.windiest_share)
    is_odd = np.arange(len(spot)) // WEEK_H % 2 == 1
    seen, unseen = np.flatnonzero(is_held & ~is_odd), np.flatnonzero(is_held & is_odd)
    if not seen.size or not unseen.size:
        raise InputError(
            "No hour is left to optimise on, or none to test on. Raise days or windiest_share."
        )
    seen = streams.generator("seen").permutation(seen)[: config.seen_hours]
    sources, notes, _ = provenance(config.data, calendar, inputs, _KINDS)
    kinds = [kind for kind in _KINDS if sources[kind] == SYNTHETIC]
    warning = f"SYNTHETIC: {', '.join(['node_wind', *kinds])}. {_NODE_WIND_WARNING}"
    if config.windiest_share < 1:
        warning += (
            f"\nWINDY HOURS ONLY: every figure is of the windiest {config.windiest_share:.0%} of "
            "the hours, as a perfect forecast would choose them. The others hold no reserve."
        )
    notes.append(
        f"The optimiser saw {seen.size:,} hours, and is tested on {unseen.size:,} of other weeks. "
        f"The tariff is {tariff:.2f} $/MWh. The turbines run at unity power factor, with no wakes "
        "and no limit on voltage. One that is off-line is no spinning reserve, and an operator "
        "may not count it."
    )
    subject = f"{calendar_span(calendar)}, 32 turbines of 600 kW on case33bw"
    sources["node_wind"] = SYNTHETIC
    described = description(config, subject, None, sources, notes, warning, inputs.wind.warning)
    return hours.only(seen), hours.only(unseen), described


def _cases(chosen: Case, allocator: Allocator) -> dict[str, Case]:
    """Return the chosen case, variants that each change one choice, and the paper's scenarios.

    The names are the same whatever is chosen, so that a sweep's cases line up.
    """
    terms, cases = chosen.terms, {"chosen": chosen, "even": chosen._replace(is_even=True)}
    cases |= {name: chosen._replace(terms=terms._replace(method=name)) for name in METHODS}
    cases |= {pay: chosen._replace(pay=pay) for pay in ("tariff", "spot")}
    cases |= {"ac_losses": chosen._replace(losses=True), "lossless": chosen._replace(losses=False)}
    for tail in TAILS:
        other = allocator.asked(chosen._replace(terms=terms._replace(tail=tail), request_mw=None))
        cases[f"{tail}_tail"] = chosen if tail == terms.tail else other
    for number, (confidence, request) in _SCENARIOS.items():
        papers = Terms("delta", "paper", confidence)
        cases[f"scenario_{number}"] = Case(papers, "tariff", True, request * plant.RATED_MW)
    return cases


def _assessed(allocator: Allocator, case: Case, pay: str) -> dict[str, float | np.ndarray]:
    """Return a case's results, on AC flows and at `pay`, whatever the optimiser assumed."""
    _, tail, confidence = case.terms
    request_mw = case.request_mw or 0.0
    asked = {"confidence": confidence, "request": request_mw}
    asked["most_reserve"] = allocator.most_mw(case.terms)
    if (depth := allocator.depth(case)) is None:
        return dict(asked)
    seen, unseen = (allocator.problem(case.terms, pay, True, is_seen) for is_seen in (True, False))
    reserve_mw = plant.RATED_MW * unseen.reserve(depth)[0]
    return {
        **asked,
        "depth": depth,
        "total_depth": depth.sum(),
        "off_line": np.sum(depth > 0.995),
        "partly_curtailed": np.sum((depth > 0.005) & (depth <= 0.995)),
        "seen_cvar": plant.RATED_MW * seen.promised(depth),
        "seen_cost": plant.RATED_MW * seen.cost(depth),
        "unseen_cvar": conditional_value(reserve_mw, confidence, tail),
        "unseen_var": value_at_risk(reserve_mw, confidence),
        "reliability": np.mean(reserve_mw >= request_mw - _TOLERANCE),
        "cost": np.mean(unseen.price * reserve_mw),
        "curtailed_power": reserve_mw.mean(),
        "reserve_held": np.quantile(reserve_mw, 1 - _LEVELS),
    }


def _add_background(
    result: Recorder, allocator: Allocator, chosen: Case, unseen: Hours, config: ReserveConfig
) -> None:
    """Record the headline figures, and those of the feeder, the search and an even allocation."""
    seen, beta = allocator.problem(chosen.terms, chosen.pay, True, True), config.confidence
    evenly_mw = [plant.RATED_MW * seen.reserve(np.full(len(plant.WINDS), x))[0] for x in _DEPTHS]
    voltage_pu, delivered_mw, _ = allocator.flow(unseen.available)
    delivered_mw = delivered_mw + config.feeder_loads * allocator.feeder.load_mva.real.sum()
    standard = allocator.feeder.flow(-allocator.feeder.load_mva[None])
    without_losses = allocator.problem(chosen.terms, chosen.pay, False, True)
    request = float(result["request"][0]) / plant.RATED_MW
    optima = local_optima(without_losses, request, Streams(config.seed).generator("starts"))
    best, median = optima[0], optima[len(optima) // 2]
    result.fill(
        reserve_price=result["cost"][0] / (chosen.request_mw or np.nan),
        reserve_reliability=result["reliability"][0],
        reserve_request=result["request"][0],
        uncurtailed_income=np.mean(unseen.prices[config.pay] * delivered_mw),
        feeder_loss=np.mean(plant.RATED_MW * unseen.available.sum(axis=1) - delivered_mw),
        highest_voltage=abs(voltage_pu).max(),
        standard_loss=-standard.delivered_mw[0] - allocator.feeder.load_mva.real.sum(),
        standard_lowest_voltage=abs(standard.voltage_pu).min(),
        optima_cost_spread=(without_losses.cost(median) - without_losses.cost(best))
        / max(without_losses.cost(best), 1e-9),
        optima_distance=abs(median - best).sum(),
        capacity_factor=plant.capacity_factors(),
        paper_capacity_factor=plant.TABLE_I[:, 0] / 100,
        even_var=[value_at_risk(one, beta) for one in evenly_mw],
        even_cvar=[conditional_value(one, beta, "paper") for one in evenly_mw],
        even_cautious=[conditional_value(one, beta, "cautious") for one in evenly_mw],
    )
