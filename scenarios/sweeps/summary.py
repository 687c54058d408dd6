"""The summary of a sweep: the comparison of its cases, and what that means for the plant."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.results import comparison
from cosim.results.ranking import Ranking, has_figures, key_of, value_text, without
from cosim.results.summary import Sections, quantity
from scenarios.finance.variables import BEST_HOURS
from scenarios.sweeps import sizing

if TYPE_CHECKING:
    import xarray

BEST, ONE_MORE_MWH = "The best case", "The value of one more MWh"
_FAULT = re.compile("bus_.*(latency_s|jitter_s|loss)")
_SPREAD = (
    "P90 is what 9 seeds in 10 do better than{}. Seeds vary what is synthetic or emulated, and "
    "nothing in your files{}."
)
_NO_LENDERS = ": with one year's prices and wind, this is no lender's P90"


def sections(sweep: "xarray.Dataset") -> Sections:
    """Return the sections that the command prints for a sweep."""
    return ranked_sections(sizing.ranking(sweep), most_rows=40) if has_figures(sweep) else {}


def ranked_sections(ranking: Ranking, most_rows: int) -> Sections:
    """Return the sections of a ranked sweep, with at most `most_rows` cases in each table."""
    found: Sections = {}
    shown = f" (the first {most_rows})" * (len(ranking.order) > most_rows)
    found[BEST] = list(_best(ranking))
    if len(ranking.dims) > 1 and (dependence := list(comparison.dependence(ranking))):
        found["What the answer depends on"] = dependence
    cases = "Cases, best first" + ", by their P50" * (ranking.spread is not None)
    figures = {str(one.name): one for one in ranking.figures}
    found[cases + shown] = comparison.case_table(ranking, figures, most_rows)
    if ranking.spread is not None:
        seeds = ranking.seeds
        table = comparison.spread_table(ranking, ("revenue", "energy"), most_rows)
        found[f"The spread over {seeds} seeds{shown}"] = table
        cautions = ", and rough with so few" * (seeds < 10), _NO_LENDERS * ("npv" in ranking.spread)
        found["Reading the spread"] = [_SPREAD.format(*cautions)]
    if sizing.sweeps_battery_size(ranking):
        found[ONE_MORE_MWH] = sizing.marginal_value_table(ranking)
    return found


def _best(ranking: Ranking) -> Iterator[str]:
    """Yield the sentences that name the best case, its margins, and the caveats on it."""
    objective, best = ranking.objective, ranking.order[0]
    name = ranking.objective_name
    claim = f"{ranking.label(best)} has the {objective.better.removesuffix('er')}est {name}:"
    yield f"{claim if best else f'The {name} is'} {quantity(objective[best])}."
    yield from _missed_targets(ranking)
    yield from (limit for dim in best for limit in _link_limit(ranking, dim))
    yield from (margin for dim in best for margin in comparison.margin(ranking, dim))
    yield from sizing.battery_findings(ranking)
    yield from sizing.losing_batteries(ranking)
    if any(not dim.startswith("battery") for dim in best):
        yield "Where a key is an assumption, its best value is only the most optimistic."
    if objective.name == "npv":
        if objective[best] < 0:
            yield f"The {name} is below 0: the costs are not repaid at economics.discount_rate."
        yield "Every year of the project is taken to be like the run, price spikes included."
    share = ranking.typical.get("best_hours_share")
    if share is not None and 0 < share[best] < 1 and not np.isclose(share[best], 1):
        yield f"The best {BEST_HOURS} hours made {quantity(share[best])} of this case's revenue."


def _missed_targets(ranking: Ranking) -> Iterator[str]:
    failed = ranking.typical.get("months_failed")
    if failed is not None and (months := float(failed[ranking.order[0]])):
        yield f"It missed the operator's targets in {months:g} of its months."
        if place := next((place for place in ranking.order if failed[place] == 0), None):
            lag = comparison.behind(ranking, place)
            yield f"The best that met them, {ranking.label(place)}, {lag}."


def _link_limit(ranking: Ranking, dim: str) -> Iterator[str]:
    """Yield sentences on the latency, jitter or loss at which the operator's target is missed.

    The other keys are held as in the best case.
    """
    typical = ranking.typical
    if not _FAULT.fullmatch(dim) or typical[dim].dtype.kind != "f" or "mean_score" not in typical:
        return
    line, key = typical.isel(without(ranking.order[0], dim)), key_of(typical, dim)
    unscored = ", ".join(map(value_text, line[dim][line.mean_score.isnull()].values))
    line = line.dropna(dim, subset=["mean_score"])
    fails = ((line.score_margin < 0) | (line.months_failed > 0)).values
    values, scores = [value_text(value) for value in line[dim].values], line.mean_score.values
    if fails.any():
        n = int(fails.argmax())
        before = f" It passes at {values[n - 1]}, with {scores[n - 1]:.2f}." * (n > 0)
        yield (
            f"The plant first fails the operator's target at {key}={values[n]}, "
            f"with a mean score of {scores[n]:.2f}.{before}"
        )
    elif values:
        yield f"The plant meets the operator's target up to {key}={values[-1]}."
    if unscored:
        yield f"At {key}={unscored} it has no score: it sold no regulation, or did not run."
