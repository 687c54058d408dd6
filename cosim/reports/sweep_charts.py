"""The charts of any sweep: curves against each key, heat maps, and the spread over seeds."""

from collections.abc import Callable, Iterator
from itertools import combinations, cycle
from typing import Any

import plotly.graph_objects as go
from xarray import DataArray, Dataset

from cosim.reports.parts import (
    SCALE,
    Chart,
    axis_title,
    figure,
    plain,
)
from cosim.results.ranking import Place, Ranking, key_of, value_text, without
from cosim.results.summary import quantity

_MOST_LINES, _MOST_MAPS, _MOST_LETTERS = 6, 6, 24
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x")


def _labels(values: DataArray) -> list[str]:
    """Return axis labels, cutting long ones (such as paths) to their ends if those are distinct."""
    whole = [value_text(value) for value in values.values]
    ends = [f"…{text[-_MOST_LETTERS:]}" if len(text) > _MOST_LETTERS else text for text in whole]
    return [*map(plain, ends if len(set(ends)) == len(ends) else whole)]


def _held_at(ranking: Ranking, held: Place) -> str:
    """Return the end of a caption, which names the values at which the other keys are held."""
    return f", at {ranking.label(held)}" * bool(held)


def curves(ranking: Ranking, charted: Callable[[str], list[DataArray]]) -> Iterator[Chart]:
    """Yield a chart of each figure against each swept key.

    `charted` returns the figures to plot against a dimension. If another key has few enough values,
    each of them gets a line.
    """
    typical = ranking.typical
    for dim in ranking.dims:
        line_dims = [d for d in ranking.dims if d != dim and typical.sizes[d] <= _MOST_LINES][:1]
        held: dict[str, Any]
        if line_dims:
            held = without(ranking.anchor, dim, *line_dims)
            where = _held_at(ranking, held)
        else:
            held, words = ranking.path(dim)
            where = f", {words}" if words else ""
        places = [{d: n} for d in line_dims for n in range(typical.sizes[d])] or [{}]
        across = typical[dim][held.get(dim, slice(None))]
        is_number = typical[dim].dtype.kind in "if"
        for variable in charted(dim):
            lines = [
                go.Scatter(
                    x=across.values if is_number else _labels(across),
                    y=variable[held | place].values,
                    name=plain(ranking.label(place)),
                    showlegend=bool(place),
                    connectgaps=True,
                    mode="lines+markers" if is_number else "markers",
                    marker={"symbol": symbol, "size": 9},
                    error_y=_bars_to_p90(ranking, variable, held | place),
                )
                for place, symbol in zip(places, cycle(_SYMBOLS))
            ]
            chart = figure(axis_title(typical[dim]), axis_title(variable), *lines)
            if not is_number:
                chart.update_layout(xaxis_type="category", scattermode="group", scattergap=0.6)
            caption = f"{variable.name} against {key_of(typical, dim)}{where}"
            yield Chart(caption + ": P50, with a bar to P90" * (ranking.spread is not None), chart)


def _bars_to_p90(ranking: Ranking, variable: DataArray, place: dict[str, Any]) -> dict[str, object]:
    """Return Plotly's error bars from P50 to P90, or none if the sweep has no seeds."""
    if ranking.spread is None:
        return {}
    gap = (ranking.spread[variable.name].sel(exceedance="P90") - variable)[place].values
    return {"symmetric": False, "array": gap.clip(0), "arrayminus": (-gap).clip(0)}


def heat_maps(ranking: Ranking) -> Iterator[Chart]:
    """Yield a heat map of the objective for each pair of swept keys, up to `_MOST_MAPS`."""
    objective = ranking.objective
    for across, up in list(combinations(ranking.dims, 2))[:_MOST_MAPS]:
        held = without(ranking.anchor, across, up)
        plane = objective[held].transpose(up, across)
        cells = go.Heatmap(
            x=_labels(plane[across]),
            y=_labels(plane[up]),
            z=plane.values,
            text=[[quantity(objective, value) for value in row] for row in plane.values],
            texttemplate="%{text}" if plane.sizes[across] <= 10 else "",
            colorscale=SCALE,
            reversescale=objective.better == "lower",
            colorbar={"title": {"text": axis_title(objective), "side": "right"}},
        )
        chart = figure(axis_title(plane[across]), axis_title(plane[up]), cells)
        chart.update_xaxes(type="category").update_yaxes(type="category")
        names = f"{key_of(ranking.typical, across)} and {key_of(ranking.typical, up)}"
        yield Chart(f"{objective.name} over {names}{_held_at(ranking, held)}", chart, is_wide=True)


def seed_chart(sweep: Dataset, ranking: Ranking) -> Iterator[Chart]:
    """Yield a chart of the best case's objective for each seed, if seeds were swept."""
    if ranking.spread is None:
        return
    held = ranking.order[0]
    outcomes, seeds = sweep[ranking.objective.name][held], _labels(sweep.seed)
    levels = [
        go.Scatter(
            x=[seeds[0], seeds[-1]],
            y=[float(ranking.spread[outcomes.name].sel(exceedance=level)[held])] * 2,
            name=level,
            mode="lines",
            line_dash=dash,
        )
        for level, dash in (("P50", "solid"), ("P90", "dash"))
    ]
    points = go.Scatter(x=seeds, y=outcomes.values, mode="markers", name="a seed", marker_size=9)
    chart = figure("seed", axis_title(outcomes), points, *levels, xaxis_type="category")
    yield Chart(f"{outcomes.name} of each seed{_held_at(ranking, held)}", chart, is_wide=True)
