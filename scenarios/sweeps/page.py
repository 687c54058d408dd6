"""The report page of a sweep."""

from collections.abc import Iterator
from functools import partial

import plotly.graph_objects as go
from xarray import DataArray, Dataset

from cosim.kernel.units import unit_of
from cosim.reports.parts import BLUE, ORANGE, Chart, Page, Part, Tile, axis_title, figure
from cosim.reports.sweep_charts import curves, heat_maps, seed_chart
from cosim.results.comparison import failures
from cosim.results.ranking import Ranking, has_figures, value_text
from cosim.results.summary import quantity
from cosim.results.sweep_variables import OK
from scenarios.finance.variables import ECONOMICS
from scenarios.market.variables import VARIABLES
from scenarios.sweeps import sizing
from scenarios.sweeps.summary import ONE_MORE_MWH, ranked_sections

_MOST_ROWS = 500


def page(sweep: Dataset) -> Page:
    """Return the report page of a sweep: the best case, any failures, charts and tables."""
    done = Tile("Cases that ran", f"{int((sweep.status == OK).sum())} of {sweep.status.size}")
    failed = [Part("Failed cases", [causes])] if (causes := failures(sweep)) else []
    if not has_figures(sweep):
        return Page([done], failed)
    ranking = sizing.ranking(sweep)
    objective, best = ranking.objective, ranking.order[0]
    tiles = [
        *(_setting_tile(sweep[dim][n], "in the best case") for dim, n in best.items()),
        *(
            _setting_tile(one, "selected from the sweep")
            for one in sweep.coords.values()
            if not one.dims
        ),
        Tile(ranking.objective_name, quantity(objective[best]), objective.long_name),
        done,
    ]
    answer, *details = (
        Part(
            heading, [section, *(_marginal_value_chart(ranking) if heading == ONE_MORE_MWH else ())]
        )
        for heading, section in ranked_sections(ranking, _MOST_ROWS).items()
    )
    charts = [
        *curves(ranking, partial(_charted, ranking)),
        *heat_maps(ranking),
        *seed_chart(sweep, ranking),
    ]
    return Page(tiles, [answer, *failed, *[Part("Each key", charts)] * bool(charts), *details])


def _setting_tile(value: DataArray, remark: str) -> Tile:
    unit = unit_of(value).replace("USD", "$") if value.dtype.kind in "if" else ""
    text = f"{value_text(value.item())} {unit}".rstrip()
    return Tile(value.attrs.get("key", value.name), text, remark)


def _charted(ranking: Ranking, dim: str) -> list[DataArray]:
    """Return the figures to chart against `dim`.

    A study shows all that it ranks by. A market run has too many, so it shows only the objective,
    the revenue and, against a key of the links, the tracking scores.
    """
    objective, *others = ranking.figures
    scores = [one for one in others if one.name in ("mean_score", "regulating_rmse")]
    left_out = (VARIABLES | ECONOMICS).keys() - {"revenue"}
    rest = [one for one in others if one.name not in left_out]
    return [*scores * dim.startswith("bus_"), objective, *rest]


def _marginal_value_chart(ranking: Ranking) -> Iterator[Chart]:
    steps = sizing.size_steps(ranking)
    gain = steps[ranking.objective.name]
    colours = [BLUE if value >= 0 else ORANGE for value in gain.values]
    bars = go.Bar(x=steps.span.values, y=gain.values, marker_color=colours)
    drawn = figure("step in size (MWh)", f"{axis_title(gain)} per MWh", bars)
    yield Chart(f"What each MWh of a step adds to {gain.name}", drawn)
