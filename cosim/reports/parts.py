"""The building blocks of a report page, and the style that its charts share."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

import plotly.graph_objects as go
import xarray

from cosim.kernel.units import unit_of
from cosim.results.plot import COLOURS, Draw, plot
from cosim.results.summary import Sections, Table

BLUE, ORANGE, GREEN, RED, PINK, SKY, BLACK, _ = COLOURS
SCALE = "Cividis"  # made for the colour-blind
_AXIS = {"gridcolor": "#e6e6e6", "zerolinecolor": "#999", "automargin": True, "title_standoff": 12}
_TEMPLATE = go.layout.Template(
    layout={
        "colorway": COLOURS,
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#222"},
        "margin": {"l": 60, "r": 32, "t": 30, "b": 45},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "modebar": {"orientation": "v"},  # clear of the legend
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
)


class Chart(NamedTuple):
    """An interactive Plotly chart with its caption. A wide chart takes the page's full width."""

    caption: str
    figure: go.Figure
    is_wide: bool = False


class Picture(NamedTuple):
    """A PNG image with its caption."""

    caption: str
    png: bytes


class Tile(NamedTuple):
    """A headline figure at the top of a page, already formatted as text."""

    label: str
    figure: str
    remark: str = ""


Block = Table | list[str] | Chart | Picture


class Part(NamedTuple):
    """A section of a page: a heading over tables, sentences, charts and pictures."""

    heading: str
    blocks: Sequence[Block]


class Page(NamedTuple):
    """The content of a report: its headline tiles, and then its sections."""

    tiles: list[Tile]
    parts: list[Part]


def figure(x_title: str, y_title: str, *traces: Any, **layout: Any) -> go.Figure:
    """Return a Plotly figure in the reports' style. `layout` goes to `update_layout`."""
    titles = {"xaxis_title": x_title, "yaxis_title": y_title}
    return go.Figure(traces).update_layout(template=_TEMPLATE, **titles, **layout)


def plain(text: str) -> str:
    """Escape a user's text, whose angle brackets Plotly would otherwise read as markup."""
    return escape(text, quote=False)


def axis_title(variable: xarray.DataArray) -> str:
    """Return a variable's name, or its config key, followed by its unit if it is numeric."""
    is_number = variable.dtype.kind in "if"
    unit = unit_of(variable).replace("USD", "$") or "no unit"
    return (variable.attrs.get("key") or str(variable.name)) + f" ({unit})" * is_number


def study_parts(result: xarray.Dataset, sections: Sections, draw: Draw) -> list[Part]:
    """Return a part for each section of a study's summary, and one for its plot."""
    parts = [Part(heading, [section]) for heading, section in sections.items()]
    return [*parts, Part("Plots", [Picture(result.attrs["title"], plot(result, draw))])]
