"""Render a study's plot as a PNG."""

import io
import re
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING

from cosim.data.config import STAND_IN
from cosim.results.summary import sources

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

Draw = Callable[["xarray.Dataset", "Figure"], None]
# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#F0E442")
_STYLE = {
    "text.parse_math": False,
    "axes.grid": True,
    "grid.alpha": 0.3,
    "axes.axisbelow": True,
    "date.converter": "concise",
}
# The first sentence of a warning such as "OTHER YEAR: ...", past any file's name in brackets.
_WARNING = re.compile(r"^(?!SYNTHETIC)[A-Z ]+: (?:\(.*?\)|.)*?\.(?= |$)", re.MULTILINE)


def plot(result: "xarray.Dataset", draw: Draw) -> bytes:
    """Return the PNG of what `draw` plots for a result.

    The result's title, stand-in inputs and warnings head the picture, since it may be shared
    without its summary.
    """
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    stand_ins = [
        f"{kind.replace('_', ' ')} {source}"
        for kind, source, _ in sources(result)
        if source in STAND_IN
    ]
    lines = [result.attrs["title"], *[f"({', '.join(stand_ins)})"] * bool(stand_ins)]
    lines += _WARNING.findall(result.attrs.get("stand_ins", ""))
    with rc_context(_STYLE | {"axes.prop_cycle": cycler(color=COLOURS)}):  # type: ignore[arg-type]
        figure = Figure((12, 8), layout="constrained")
        figure.suptitle("\n".join(textwrap.fill(line, 130) for line in lines), fontsize=11)
        draw(result, figure)
        figure.savefig(png := io.BytesIO(), format="png", dpi=110)
    return png.getvalue()
